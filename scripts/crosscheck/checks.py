"""What ilp2knap is asked to do with a model, and how each answer is held against the truth."""

import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from .program import Program
from .reference import Truth

Answer = dict[str, Any]
DONE, FAILED, STOPPED = 0, 1, 3
REFUSALS = ("continuous", "engine")


class Disagreement(Exception):
    """ilp2knap said something false, or crashed."""


class Undecided(Exception):
    """It neither agreed nor disagreed. The message is `limit`, `declined` or `no reference`."""


@dataclass
class Checker:
    binary: Path
    folder: Path
    engine: str
    seconds: float
    threads: int
    flags: list[str]

    def ask(self, *words: str, may_decline: bool = False) -> Answer:
        command = [str(self.binary), *words, "--json"]
        if words[0] in ("solve", "reduce"):
            command += ["--time-limit", str(self.seconds), "--threads", str(self.threads)]
        try:
            done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=self.seconds + 60)
        except subprocess.TimeoutExpired:
            raise Disagreement(f"`{words[0]}` ran a minute past its limit") from None
        is_refusal = "the check failed" not in done.stderr and any(why in done.stderr for why in REFUSALS)
        if done.returncode == FAILED and may_decline and is_refusal:
            raise Undecided("declined")
        if done.returncode not in (DONE, STOPPED):
            raise Disagreement(f"`{words[0]}` ended with {done.returncode}: {' '.join(done.stderr.split())[:300]}")
        answer: Answer = json.loads(done.stdout)
        return answer

    def solved(self, program: Program, *words: str) -> Answer:
        may_decline = self.engine != "auto" or not program.is_pure
        return self.ask("solve", *words, "--check", "--engine", self.engine, *self.flags, may_decline=may_decline)

    def solve(self, program: Program, truth: Truth) -> None:
        judge(program, truth, self.solved(program, "model.lp"))

    def count(self, program: Program, truth: Truth) -> None:
        if truth.count is None or not program.is_pure:
            raise Undecided("no reference")
        answer = self.solved(program, "model.lp", "--count")
        count, is_complete = int(answer["count"]), answer["extent"] == "complete"
        if count > truth.count or (is_complete and count < truth.count) or answer["extent"] == "infinite":
            raise Disagreement(f"counted {count} ({answer['extent']}) of {truth.count}")
        if not is_complete:
            raise Undecided("limit")

    def written(self, program: Program, truth: Truth, *flags: str) -> bool:
        """Reduces and verifies; false if the reduction itself gave the verdict."""
        files = ["-o", "knapsack.mps", "--record", "record.json"]
        answer = self.ask("reduce", "model.lp", *files, *flags, may_decline=not program.is_pure)
        if answer["status"] != "reduced":
            judge(program, truth, answer)
            return False
        self.ask("verify", "model.lp", "knapsack.mps", "record.json")
        return True

    def verify(self, program: Program, truth: Truth) -> None:
        self.written(program, truth)
        self.written(program, truth, "--keep-optimum")

    def alone(self, program: Program, truth: Truth) -> None:
        if self.written(program, truth):
            status = self.solved(program, "knapsack.mps", "--solution", "knapsack.sol")["status"]
            lifted = self.ask("lift", "record.json", "knapsack.sol") if status == "optimal" else {}
            judge(program, truth, lifted | {"status": status})

    def run(self, check: str, program: Program, truth: Truth) -> None:
        (self.folder / "model.lp").write_text(program.lp())
        CHECKS[check](self, program, truth)


CHECKS: dict[str, Callable[[Checker, Program, Truth], None]] = {
    "solve": Checker.solve,
    "count": Checker.count,
    "verify": Checker.verify,
    "alone": Checker.alone,
}


def judge(program: Program, truth: Truth, answer: Answer) -> None:
    """At a limit too, the solution must hold and the bound must not pass the optimum."""
    status, value = answer["status"], None
    if answer.get("objective") is not None:
        value = program.value(
            [Fraction(answer["solution"].get(f"x{index}", 0)) for index in range(len(program.columns))]
        )
        if value != Fraction(answer["objective"]):
            raise Disagreement(f"its solution of value {answer['objective']} does not hold")
    if truth.status == "unknown":
        raise Undecided("no reference")
    if value is not None and (truth.optimum is None or value < truth.optimum):
        raise Disagreement(f"the reference is wrong: {truth.status} {truth.optimum}, but {value} is feasible")
    if truth.optimum is not None and answer.get("bound") is not None and Fraction(answer["bound"]) > truth.optimum:
        raise Disagreement(f"{status} with bound {answer['bound']}, but the optimum is {truth.optimum}")
    if status == "limit":
        raise Undecided("limit")
    if (status, value) != (truth.status, truth.optimum):
        raise Disagreement(f"{status} {value}, expected {truth.status} {truth.optimum}")
