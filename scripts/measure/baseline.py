"""The part `baseline`: two builds of ilp2knap in turns, so that a change in the machine's load meets both alike."""

from statistics import geometric_mean

from .models import Corpus, Model
from .page import Section, figure, names, table
from .runs import BRIEF, BRIEF_REPEATS, Run, Runner, middle

TIERS = ("basic", "hard", "dense", "wide")
# A file that only one build solves within the short limit gives the other this many times as long.
SECOND_CHANCE = 5


def in_turns(builds: tuple[Runner, Runner], model: Model, limit: float) -> list[Run]:
    rounds = [[build.solve_once(model, limit) for build in builds]]
    if any(run.solved for run in rounds[0]):
        for index, build in enumerate(builds):
            if rounds[0][index].status == "limit":
                rounds[0][index] = build.solve_once(model, SECOND_CHANCE * limit)
    while all(run.solved and run.measured < BRIEF for run in rounds[0]) and len(rounds) < BRIEF_REPEATS:
        rounds.append([build.solve_once(model, limit) for build in builds])
    return [middle(list(runs)) for runs in zip(*rounds, strict=True)]


def baseline(ours: Runner, other: Runner, corpus: Corpus, limit: float) -> Section:
    rows, remarks = [], []
    for tier in TIERS:
        runs = {model: in_turns((ours, other), model, limit) for model in corpus.matching("*", tiers=(tier,))}
        both = {model: (new.seconds, old.seconds) for model, (new, old) in runs.items() if new.solved and old.solved}
        ratios = {model: new / old for model, (new, old) in both.items()}
        totals = [sum(side) for side in zip(*both.values(), strict=True)]
        solved = [sum(pair[side].solved for pair in runs.values()) for side in (0, 1)]
        means = [figure(geometric_mean(ratios.values())), figure(totals[0] / totals[1])] if both else [None, None]
        rows.append([tier, len(runs), *solved, *means])
        lost = [model for model, (new, old) in runs.items() if old.solved and not new.solved]
        worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:5]
        slowest = ", ".join(f"`{model.name}` {figure(ratios[model])}" for model in worst)
        remarks.append(f"- {tier}: lost {names(lost) or 'none'}. Highest ratios: {slowest}.")
    headings = [
        "Tier",
        "Files",
        "We solve",
        "The baseline solves",
        "Our time over its, geometric mean",
        "By total time",
    ]
    method = f"Whole processes on one thread, where both solve the file. The limit is {limit:g} s, and"
    method += f" {SECOND_CHANCE * limit:g} s for a file that the other build solves."
    return Section("\n\n".join([table(headings, rows), "\n".join(remarks), method]))
