#!/usr/bin/env python3
"""Time the root relaxations of a corpus tier: our simplex method beside HiGHS's, both without presolve.

cargo build --profile dist -p simplex --example root_relaxation
scripts/root_lp.py target/dist/examples/root_relaxation CORPUS
"""

import argparse
import csv
import gzip
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import highspy


def time_highs(path: Path) -> tuple[bool, float, int, float]:
    """Whether it found an optimum, the objective, the iterations and the seconds."""
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "presolve": "off", "solver": "simplex", "solve_relaxation": True}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / path.name.removesuffix(".gz")
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        solver.readModel(str(plain))
    start = time.perf_counter()
    solver.run()
    seconds, info = time.perf_counter() - start, solver.getInfo()
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return is_optimal, info.objective_function_value, info.simplex_iteration_count, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", help="the root_relaxation example")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--tier", default="wide")
    args = parser.parse_args()
    with (args.corpus / "expected.tsv").open() as table:
        files = [row["file"] for row in csv.DictReader(table, delimiter="\t") if row["tier"] == args.tier]
    times: list[tuple[float, float]] = []
    print("file\tstatus\titerations\tHiGHS's\tseconds\tHiGHS's\tratio\tseconds per 1e9 of work")
    for name in files:
        done = subprocess.run([args.program, args.corpus / name], capture_output=True, text=True, check=True)
        _, status, objective, iterations, work, seconds = done.stdout.split("\t")
        is_optimal, optimum, their_iterations, theirs = time_highs(args.corpus / name)
        if is_optimal != (status == "Optimal") or (
            is_optimal and abs(float(objective) - optimum) > 1e-6 * (1 + abs(optimum))
        ):
            status += f", {objective}: DIFFERS from {optimum}"
        ours = float(seconds)
        times.append((ours, theirs))
        figures = f"{ours:.4f}\t{theirs:.4f}\t{ours / theirs:.2f}\t{1e9 * ours / int(work):.1f}"
        print(f"{name}\t{status}\t{iterations}\t{their_iterations}\t{figures}", flush=True)
    ratios = [ours / theirs for ours, theirs in times]
    print(
        f"{len(files)} files; our time over HiGHS's: geometric mean {statistics.geometric_mean(ratios):.2f}", end=", "
    )
    print(f"in total {sum(t[0] for t in times) / sum(t[1] for t in times):.2f}, worst {max(ratios):.2f}", end=", ")
    print(f"above 2 on {sum(ratio > 2 for ratio in ratios)}")


if __name__ == "__main__":
    main()
