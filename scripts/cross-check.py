#!/usr/bin/env python3
"""Hold ilp2knap against CP-SAT and enumeration on seeded random models of many kinds. Needs `pip install ortools`.

  solve    the verdict, the optimum, the solution and any bound
  count    `solve --count`, where there are at most 1,000 solutions
  verify   `reduce`, with and without --keep-optimum, writes a record that `verify` accepts
  alone    `reduce`, `verify`, `solve` on the written equation, and `lift`

Every `solve` has `--check`, so a record that does not hold is a disagreement too.
Each model that disagrees is saved, and the first of each family and check also in a shrunken form.

Example: scripts/cross-check.py --models 3000 --engine branch --checks solve
"""

import argparse
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from crosscheck.checks import CHECKS, Checker, Disagreement, Undecided
from crosscheck.families import FAMILIES, make
from crosscheck.program import Program
from crosscheck.reference import Answers, truth
from crosscheck.shrink import shrink
from generate import positive
from measure import ROOT, cache_folder

OUTCOMES = ["agreed", "limit", "declined", "no reference", "DISAGREED"]


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--binary", type=Path, default=ROOT / "target/release/ilp2knap", help="default: target/release/ilp2knap")
    add("--models", type=positive, default=2000, help="default: %(default)s")
    add("--seed", type=int, default=0, help="of the first model of each family (default: 0)")
    add("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES), metavar="NAME", help=", ".join(FAMILIES))
    add("--checks", nargs="+", choices=CHECKS, default=["solve", "count"], help="default: solve count")
    add("--engine", default="auto", help="default: auto")
    add("--flags", type=shlex.split, default=[], help="more for `solve`, as in --flags=--no-presolve")
    add("--time-limit", type=float, default=2, metavar="S", help="for each run (default: 2)")
    add("--threads", type=positive, default=1, help="default: 1")
    add("--cache", type=Path, default=cache_folder("cross-check"), help="of the right answers (default: %(default)s)")
    add("--save", type=Path, default=ROOT / "target/cross-check", help="default: target/cross-check")
    return parser.parse_args()


def outcome(checker: Checker, check: str, program: Program, answers: Answers | None) -> tuple[str, str]:
    """One of OUTCOMES, and what was false."""
    try:
        checker.run(check, program, answers.of(program) if answers else truth(program))
    except Undecided as why:
        return str(why), ""
    except Disagreement as what:
        return "DISAGREED", str(what)
    return "agreed", ""


def save(checker: Checker, check: str, program: Program, what: str, file: Path, also_small: bool) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f"\\ {check}, engine {checker.engine}: {what}\n{program.lp()}")
    print(f"{file}: {what}", flush=True)
    if also_small:
        small = shrink(program, lambda smaller: outcome(checker, check, smaller, None)[0] == "DISAGREED")
        if small != program:
            save(checker, check, small, outcome(checker, check, small, None)[1], file.with_suffix(".small.lp"), False)


def main() -> None:
    chosen = options()
    answers, families = Answers(chosen.cache / "answers.jsonl"), chosen.families
    tally: Counter[tuple[str, str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        # A copy, so that a rebuild does not change the program in mid-run.
        binary = Path(shutil.copy(chosen.binary, folder))
        checker = Checker(binary, Path(folder), chosen.engine, chosen.time_limit, chosen.threads, chosen.flags)
        try:
            for index in range(chosen.models):
                family, seed = families[index % len(families)], chosen.seed + index // len(families)
                program = make(family, seed)
                for check in chosen.checks:
                    result, what = outcome(checker, check, program, answers)
                    tally[family, check, result] += 1
                    if what:
                        file = chosen.save / f"{family}-{seed}-{check}.lp"
                        save(checker, check, program, what, file, also_small=tally[family, check, result] == 1)
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)

    rows = {
        f"{family} {check}": [tally[family, check, result] for result in OUTCOMES] for family, check, _ in sorted(tally)
    }
    totals = [sum(counts[index] for counts in rows.values()) for index in range(len(OUTCOMES))]
    print(" " * 26 + "".join(f"{result:>14}" for result in OUTCOMES))
    for name, cells in (rows | {"all": totals}).items():
        print(f"{name:26}" + "".join(f"{cell:>14}" for cell in cells))
    if totals[-1] or not totals[0]:
        sys.exit(f"error: {totals[-1]} disagreements, {totals[0]} agreements")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"error: {error}")
