"""Single timed runs of ilp2knap, a MIP solver or solvediophant, each checked, and cached on disk."""

import contextlib
import hashlib
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from .models import Model

PEERS = {"highs": "HiGHS", "scip": "SCIP", "scip-exact": "Exact SCIP", "cpsat": "CP-SAT"}
PACKAGES = {"highs": "highspy", "scip": "pyscipopt", "cpsat": "ortools"}
BRIEF, BRIEF_REPEATS = 0.1, 5
ENDINGS = "Total number of solutions|Stopped after number of solutions|Stopped in phase . after finding"
Result = TypeVar("Result")


@dataclass
class Run:
    """`status` is solved, limit, wrong, error or skipped."""

    status: str
    measured: float
    limit: float
    facts: dict[str, Any] = field(default_factory=dict)
    day: str = field(default_factory=lambda: date.today().isoformat())

    @property
    def solved(self) -> bool:
        return self.status == "solved"

    @property
    def found(self) -> bool:
        """Whether it ended with a checked solution."""
        return self.facts.get("objective") is not None and self.status in ("solved", "limit")

    @property
    def seconds(self) -> float:
        """The time that it counts for."""
        return self.measured if self.solved else self.limit

    def within(self, limit: float) -> "Run":
        """The same run, had it been given `limit`."""
        late = self.solved and self.measured > limit
        return Run("limit" if late else self.status, self.measured, limit, self.facts, self.day)


def timed(command: list[str], allowance: float, folder: str | None = None) -> tuple[float, str, str]:
    """Seconds from the start of a process to its end, and its output. A timer ends it, as polling would blur times."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        timer = threading.Timer(allowance, lambda: process.kill())
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, cwd=folder)
        timer.start()
        try:
            process.wait()
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            process.kill()
        out.seek(0)
        err.seek(0)
        return seconds, out.read(), err.read()


def median_if_brief(once: Callable[[], Run]) -> Run:
    runs = [once()]
    while runs[0].measured < BRIEF and runs[-1].solved and len(runs) < BRIEF_REPEATS:
        runs.append(once())
    return middle(runs)


def middle(runs: list[Run]) -> Run:
    """The run of median time, unless one failed."""
    by_time = sorted(runs, key=lambda run: run.measured)
    return next((run for run in runs if not run.solved), by_time[len(runs) // 2])


@cache
def peer_build(solver: str) -> str:
    if solver in PACKAGES:
        return version(PACKAGES[solver])
    return subprocess.check_output(["scip", "--version"], text=True).splitlines()[0]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class Runner:
    def __init__(self, binary: Path, folder: Path, jobs: int, peers: list[str]) -> None:
        self.binary, self.build, self.jobs, self.peers = str(binary), digest(binary), jobs, peers
        self.version = subprocess.check_output([binary, "--version"], text=True).strip()
        self.faults: set[str] = set()
        self.stopping = False
        self.folder, self.lock = folder, threading.Lock()
        self.known: dict[str, Run] = {}
        for line in (line for log in folder.glob("runs-*.jsonl") for line in log.read_text().splitlines()):
            with contextlib.suppress(ValueError):  # A line cut short by a kill is measured again.
                key, run = json.loads(line)
                self.known[key] = Run(**run)

    def each(self, work: Callable[[Model], Result], models: Iterable[Model]) -> list[Result]:
        with ThreadPoolExecutor(self.jobs) as pool:
            try:
                return list(pool.map(work, models))
            except BaseException:
                self.stopping = True
                raise

    def cached(self, model: Model, label: str, build: str, limit: float, once: Callable[[], Run]) -> Run:
        """Each solver, the first word of `label`, has a file of its own: deleting that measures it afresh."""
        key = f"{digest(model.path)} {label} {build} jobs={self.jobs}"
        run = self.known.get(key)
        if not run or run.status == "error" or (run.status == "limit" and run.limit < limit):
            if self.stopping:
                raise InterruptedError
            run = once().within(limit)
            if self.stopping:  # A run cut short by Ctrl-C must not be kept as a time-out.
                raise InterruptedError
            with self.lock, (self.folder / f"runs-{label.split()[0]}.jsonl").open("a") as log:
                self.known[key] = run
                log.write("\n" + json.dumps([key, asdict(run)]))
                print(f"{model.name:28} {label:44} {run.status:7} {run.measured:8.4f} s", file=sys.stderr)
        return run.within(limit)

    def versions(self, runs: list[Run]) -> list[str]:
        """Ours, and those of the peers among `runs`."""
        return [self.version, *sorted({run.facts["version"] for run in runs if "version" in run.facts})]

    def noted(self, model: Model, run: Run) -> Run:
        if run.status in ("wrong", "error"):
            self.faults.add(model.name)
        return run

    def solve_once(self, model: Model, limit: float, flags: tuple[str, ...] = ("--threads", "1")) -> Run:
        command = [self.binary, "solve", str(model.path), "--json", "--time-limit", str(limit), *flags]
        seconds, out, _ = timed(command, limit + 2)
        answer = json.loads(out or '{"status": "error"}')
        if answer["status"] == "error":
            return self.noted(model, Run("limit" if seconds > limit else "error", seconds, limit))
        facts = {name: answer.get(name) for name in ("engine", "objective", "bound", "count", "capacity_bits")}
        facts["engine"] = "presolve" if answer.get("answer_from") == "presolve" else facts["engine"]
        facts |= {"folding": answer["seconds"].get("reduce"), "inside": answer["seconds"]["total"]}
        if answer["status"] == "limit":
            return Run("limit", seconds, limit, facts)
        counts = "--count" in flags
        right = int(answer["count"]) > 0 if counts else model.is_answered_by(answer["status"], answer["objective"])
        return self.noted(model, Run("solved" if right else "wrong", seconds, limit, facts))

    def ours(self, model: Model, limit: float, threads: int = 1, count: bool = False) -> Run:
        flags = ("--threads", str(threads), *["--count"] * count)

        def repeated() -> Run:
            return median_if_brief(lambda: self.solve_once(model, limit, flags))

        return self.noted(model, self.cached(model, " ".join(["ilp2knap", *flags]), self.build, limit, repeated))

    def round_trip(self, model: Model, limit: float) -> Run:
        """`reduce`, `solve` and `lift` as three whole processes, which share the limit."""
        steps = [
            ("reduced", ["reduce", str(model.path), "-o", "knapsack.mps", "--record", "record.json"]),
            ("optimal", ["solve", "knapsack.mps", "--solution", "knapsack.sol"]),
            ("feasible", ["lift", "record.json", "knapsack.sol"]),
        ]

        def once() -> Run:
            spent = 0.0
            facts: dict[str, Any] = {}
            with tempfile.TemporaryDirectory() as folder:
                for expected, words in steps:
                    limits = ["--threads", "1", "--time-limit", str(max(0, limit - spent))] * (words[0] != "lift")
                    seconds, out, _ = timed([self.binary, *words, *limits, "--json"], limit + 2, folder)
                    answer, spent = json.loads(out or "{}"), spent + seconds
                    facts = {words[0]: seconds, "capacity_bits": answer.get("capacity_bits")} | facts
                    if answer.get("status") != expected:
                        is_late = answer.get("status") == "limit" or seconds > limit + 2
                        has_failed = answer.get("status", "error") == "error"
                        return Run("limit" if is_late else "error" if has_failed else "wrong", spent, limit, facts)
            return Run(
                "solved" if model.is_answered_by("optimal", answer["objective"]) else "wrong", spent, limit, facts
            )

        return self.noted(model, self.cached(model, "ilp2knap round trip", self.build, limit, once))

    def judged(self, model: Model, limit: float, solver: str, words: list[str]) -> Run:
        """One run by `compare` or `batch`, which check it exactly and hold it against the known answer."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "known.solu").write_text(model.solu_line())
            command = [self.binary, *words, str(model.path), "--time-limit", str(limit), "--solu", "known.solu"]
            _, out, err = timed([*command, "--python", sys.executable], 2 * limit + 120, folder)
            results = Path(folder, "results.jsonl")
            entry = json.loads((results.read_text() if results.exists() else out) or "{}")
        if solver not in entry.get("settings", {}).get("versions", {}) or entry["error"]:
            raise OSError(f"{solver} did not run on {model.name}: {err.strip()}")
        facts = {name: entry[name] for name in ("rows", "columns", "capacity_bits")}
        if solver in PEERS:
            facts["version"] = f"{PEERS[solver]} {entry['settings']['versions'][solver]}"
        if not entry["runs"]:
            return Run("skipped", 0, limit, facts | {"note": entry["skipped"][0]["reason"]})
        run = entry["runs"][0]
        facts |= {name: run[name] for name in ("objective", "guides", "setting", "note")}
        status = run["status"] if run["status"] in ("limit", "wrong", "error") else "solved"
        return Run(status, run["seconds"], limit, facts | {"folding": run["phases"]["reduce"]})

    def mip(self, model: Model, solver: str, limit: float) -> Run:
        words = ["compare", "--json", "--only-peers", "--against", solver]
        return self.cached(model, solver, peer_build(solver), limit, lambda: self.judged(model, limit, solver, words))

    def route(self, model: Model, route: str, limit: float) -> Run:
        """`guided` or `alone`, by its own clock as the peers are: without the start of a process."""
        solver = "ilp2knap-alone" if route == "alone" else "ilp2knap"
        words = ["batch", "--routes", route, "--out", "results.jsonl"]

        def repeated() -> Run:
            return median_if_brief(lambda: self.judged(model, limit, solver, words))

        return self.noted(model, self.cached(model, f"ilp2knap {route}", self.build, limit, repeated))

    def solvediophant(self, model: Model, program: Path, flags: str, limit: float) -> Run:
        """Finds one solution if `flags` has -t1, else all. Its input is written before the clock starts."""
        rows, bounds = model.equations()

        def holds(line: str) -> bool:
            point = [int(word) for word in line.split()] + [-1]
            sums = (sum(a * x for a, x in zip(row, point, strict=True)) for row in rows)
            return all(0 <= x <= most for x, most in zip(point[:-1], bounds, strict=True)) and not any(sums)

        def once() -> Run:
            with tempfile.TemporaryDirectory() as folder:
                lines: list[Sequence[object]] = [[len(rows), len(bounds), 1], *rows]
                lines += [["BOUNDS", len(bounds)], bounds] if set(bounds) != {1} else []
                Path(folder, "system.txt").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
                seconds, out, err = timed([str(program), *flags.split(), "system.txt"], limit, folder)
            if seconds >= limit:
                return Run("limit", seconds, limit)
            points = {line.strip(" !") for line in out.splitlines() if re.fullmatch(r"[\d ]+!*", line)}
            # Counted at the limit, an ending that is misread here would flatter us.
            if not (re.search(ENDINGS, err) and points and all(map(holds, points))):
                raise OSError(f"solvediophant {flags} gave no valid solution of {model.name}: {err[-200:].strip()}")
            return Run("solved", seconds, limit, {"count": len(points)})

        return self.cached(model, f"solvediophant {flags}", digest(program), limit, lambda: median_if_brief(once))
