"""The part `shares`: each engine's counted work against the clock, and `auto` against the best single engine."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from .models import Corpus, Model
from .page import Section, cell, conditions, figure, table, write_times
from .runs import Run, Runner, timed

TIERS = ("basic", "hard", "dense", "wide")
OPTIMISERS = ("table", "sparse", "residue", "lattice", "branch", "dense")
COUNTERS = ("series", "sparse", "lattice", "branch")
ACCOUNT = re.compile(r"the (\w+) engine ends after ([\d.]+) s of counted work, which took ([\d.]+) s")
# Seconds. A shorter search is mostly setting up, and says little of the shares.
NOTICEABLE = 0.05
# A ratio beyond this, either way, makes an outlier.
FAR = 4


@dataclass
class Task:
    """A model to solve or to count, with the run of `auto` and of each engine that was tried alone."""

    model: Model
    counts: bool
    runs: dict[str, Run]

    @property
    def name(self) -> str:
        return self.model.name + ", count" * self.counts

    @property
    def best(self) -> str | None:
        solved = [engine for engine, run in self.runs.items() if engine != "auto" and run.solved]
        return min(solved, key=lambda engine: self.runs[engine].seconds, default=None)

    @property
    def overhead(self) -> float:
        """`auto`'s time over the best engine's, and 1 if no engine alone is faster."""
        return max(1, self.runs["auto"].seconds / self.runs[self.best].seconds) if self.best else 1


def search(runner: Runner, model: Model, counts: bool, engine: str, limit: float) -> Run:
    """Its time is that of the search alone. An engine that refuses the model is skipped."""
    # `table` would otherwise get a longer presolve than the others.
    flags = ["--threads", "1", "--effort", "quick", "--engine", engine, *["--count"] * counts]

    def once() -> Run:
        command = [runner.binary, "solve", str(model.path), "--json", "-v", "--time-limit", str(limit), *flags]
        _, out, err = timed(command, limit + 2)
        answer = json.loads(out or "{}")
        if "seconds" not in answer or "solve" not in answer["seconds"]:
            return Run("skipped", limit, limit)
        accounts = [[name, float(counted), float(took)] for name, counted, took in ACCOUNT.findall(err)]
        facts = {"accounts": accounts, "count": answer.get("count"), "total": answer["seconds"]["total"]}
        if answer["status"] == "limit" or answer.get("extent") == "limit":
            return Run("limit", limit, limit, facts)
        is_right = counts or model.is_answered_by(answer["status"], answer["objective"])
        return Run("solved" if is_right else "wrong", answer["seconds"]["solve"], limit, facts)

    return runner.noted(model, runner.cached(model, " ".join(["shares", *flags]), runner.build, limit, once))


def measured(runner: Runner, model: Model, counts: bool, limit: float) -> Task:
    runs = {"auto": search(runner, model, counts, "auto", limit)}
    if runs["auto"].status != "skipped" and runs["auto"].seconds >= NOTICEABLE:
        # An engine matters only if it is faster than all before it, so each gets no longer than the best so far.
        for engine in COUNTERS if counts else OPTIMISERS:
            allowed = min((run.facts["total"] for run in runs.values() if run.solved), default=limit)
            runs[engine] = search(runner, model, counts, engine, allowed)
    if len({run.facts["count"] for run in runs.values() if run.solved}) > 1:
        runner.faults.add(f"{model.name} (the counts differ)")
    return Task(model, counts, runs)


def clock_table(tasks: list[Task]) -> str:
    """From the runs of `auto`, where a false account takes time from the other engines."""
    ratios: dict[str, list[tuple[float, str]]] = {}
    for task in tasks:
        for engine, counted, took in task.runs["auto"].facts.get("accounts", []):
            if max(counted, took) >= NOTICEABLE:
                name = "unfolding" if engine == "auto" else engine
                ratios.setdefault(name, []).append((max(took, 1e-4) / max(counted, 1e-4), task.name))
    rows = [
        [
            f"`{engine}`",
            len(own),
            figure(median(ratio for ratio, _ in own)),
            *(f"{figure(ratio)} (`{name}`)" for ratio, name in (min(own), max(own))),
            sum(not 1 / FAR <= ratio <= FAR for ratio, _ in own),
        ]
        for engine, own in sorted(ratios.items())
    ]
    return table(["Engine", "Runs", "Clock over count, median", "Least", "Most", f"Off by over {FAR} times"], rows)


def overhead_table(groups: dict[str, list[Task]]) -> str:
    def row(name: str, tasks: list[Task]) -> list[object]:
        compared = [task for task in tasks if task.best or (len(task.runs) > 1 and task.runs["auto"].solved)]
        if not compared:
            return [name, 0, None, None, None, None]
        worst = max(compared, key=lambda task: task.overhead)
        return [
            name,
            len(compared),
            figure(geometric_mean(task.overhead for task in compared)),
            f"{figure(worst.overhead)} (`{worst.model.name}`, {worst.best or 'auto'})",
            sum(task.overhead > FAR for task in compared),
            sum(not task.runs["auto"].solved for task in compared),
        ]

    headings = [
        "Files",
        "Compared",
        "`auto` over the best engine",
        "At worst",
        f"Over {FAR} times",
        "Only an engine alone",
    ]
    return table(headings, (row(name, tasks) for name, tasks in groups.items()))


def shares(runner: Runner, corpus: Corpus, limit: float, docs: Path) -> Section:
    def group(models: list[Model], counts: bool) -> list[Task]:
        return runner.each(lambda model: measured(runner, model, counts, limit), models)

    groups = {f"`{tier}`": group(corpus.matching("*", tiers=(tier,)), False) for tier in TIERS}
    groups["Counts"] = group([*corpus.counts(), *corpus.matching("textbook/*", tiers=TIERS)], True)
    tasks = [task for own in groups.values() for task in own]
    lines = (
        [task.name, cell(task.runs["auto"]), task.best, task.best and cell(task.runs[task.best])]
        for task in tasks
        if len(task.runs) > 1
    )
    link = write_times(docs, "shares", ["file", "auto", "best engine", "its seconds"], lines)
    runs = [run for task in tasks for run in task.runs.values()]
    method = f"The limit is {limit:g} s. {conditions(runs, runner.jobs, runner.version)} {link}"
    return Section("\n\n".join([clock_table(tasks), overhead_table(groups), method]))
