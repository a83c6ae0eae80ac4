"""Runs a solver from its pip package. Embedded in the ilp2knap binary, and started as `python -c`.

    SOLVER                                   prints the version and the interpreter
    SOLVER SECONDS THREADS                   solves ./model.mps
    cpsat SECONDS THREADS WORKERS BOUND      the same, with the workers on THREADS cores and columns within BOUND

The answer is one JSON object on the last line of standard output. The clock starts after the imports.
"""

import sys

# `python -c` would prefer a highspy.py or json.py in the working folder to the real one.
sys.path[:] = [folder for folder in sys.path if folder]

import json
import os
import time
from collections.abc import Callable

MODEL = "model.mps"
Values = dict[str, float]
Solve = Callable[[float, int], "tuple[str, Values | None]"]


def highs() -> tuple[str, Solve]:
    import highspy

    solver = highspy.Highs()

    def solve(seconds: float, threads: int) -> "tuple[str, Values | None]":
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("mip_abs_gap", 0.0)
        solver.setOptionValue("threads", threads)
        start = time.perf_counter()
        if solver.readModel(MODEL) == highspy.HighsStatus.kError:
            return "HiGHS refused the model", None
        # Set after reading, where a time-out would look like a refusal.
        solver.setOptionValue("time_limit", max(0.0, seconds - (time.perf_counter() - start)))
        solver.run()
        status = solver.modelStatusToString(solver.getModelStatus())
        if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return status, None
        return status, dict(zip(solver.getLp().col_names_, solver.getSolution().col_value))

    return solver.version(), solve


def scip() -> tuple[str, Solve]:
    import pyscipopt

    solver = pyscipopt.Model()

    def solve(seconds: float, threads: int) -> "tuple[str, Values | None]":
        solver.hideOutput()
        solver.setParams({"limits/gap": 0.0, "limits/absgap": 0.0, "limits/time": seconds, "lp/threads": threads})
        solver.readProblem(MODEL)
        if threads > 1:
            solver.setParams({"parallel/minnthreads": threads, "parallel/maxnthreads": threads})
            solver.solveConcurrent()
        else:
            solver.optimize()
        if not solver.getNSols():
            return solver.getStatus(), None
        best = solver.getBestSol()
        return solver.getStatus(), {column.name: solver.getSolVal(best, column) for column in solver.getVars()}

    return f"{solver.getMajorVersion()}.{solver.getMinorVersion()}.{solver.getTechVersion()}", solve


def idle_ticks() -> dict[int, int]:
    with open("/proc/stat") as file:
        lines = [line.split() for line in file if line.startswith("cpu") and line[3].isdigit()]
    return {int(words[0][3:]): int(words[4]) for words in lines}


def pin(count: int) -> None:
    """Keeps this process on `count` cores: the one that the scheduler gave it, then the idlest, as others may run."""
    with open("/proc/self/stat") as file:
        current = int(file.read().rpartition(")")[2].split()[36])
    before = idle_ticks()
    end = time.monotonic() + 0.05 * (count > 1)
    while time.monotonic() < end:  # Asleep, this core would look idle to a neighbour.
        pass
    after = idle_ticks()
    cores = sorted(
        os.sched_getaffinity(0), key=lambda core: (core != current, before.get(core, 0) - after.get(core, 0))
    )
    os.sched_setaffinity(0, cores[:count])


def cpsat() -> tuple[str, Solve]:
    import numpy  # noqa: F401 (the helper would import it on the clock, to return the solution)
    import ortools
    from ortools.linear_solver.python import model_builder_helper as helper

    if len(sys.argv) > 4 and int(sys.argv[4]) > int(sys.argv[3]):
        pin(int(sys.argv[3]))

    def solve(seconds: float, threads: int) -> "tuple[str, Values | None]":
        model, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("sat")
        if not model.import_from_mps_file(MODEL):
            return "CP-SAT refused the model", None
        solver.set_time_limit_in_seconds(seconds)
        gaps = "relative_gap_limit:0 absolute_gap_limit:0"
        solver.set_solver_specific_parameters(f"num_workers:{sys.argv[4]} mip_max_bound:{sys.argv[5]} {gaps}")
        solver.solve(model)
        name = solver.status().name
        status = "time limit" if name in ("FEASIBLE", "NOT_SOLVED") else name
        if name == "UNKNOWN_STATUS":  # It explains itself where its presolve found "infeasible or unbounded".
            status = solver.status_string() or "time limit"
        if not solver.has_solution():
            return status, None
        return status, {model.var_name(index): value for index, value in enumerate(solver.variable_values())}

    return ortools.__version__, solve


def main() -> None:
    version, solve = {"highs": highs, "scip": scip, "cpsat": cpsat}[sys.argv[1]]()
    if len(sys.argv) == 2:
        pins = hasattr(os, "sched_setaffinity") and os.path.exists("/proc/stat")
        print(json.dumps({"version": version, "python": sys.executable, "pins": pins}))
        return
    start = time.perf_counter()
    status, values = solve(float(sys.argv[2]), int(sys.argv[3]))
    seconds = time.perf_counter() - start
    in_order = values and [values[f"x{column + 1}"] for column in range(len(values))]
    print(json.dumps({"status": status, "values": in_order or None, "seconds": seconds}))


if __name__ == "__main__":
    main()
