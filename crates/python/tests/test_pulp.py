"""The PuLP solver, against enumeration. It is run under PuLP 3 and under PuLP 4."""

import pulp
import pytest

from ilp2knap import ModelWarning
from ilp2knap.pulp import ILP2KNAP
from truth import SEEDS, Program, dot, floats, packing, pulp_integers

IS_PULP_4 = int(pulp.__version__.split(".")[0]) >= 4
# Each ending as PuLP 4 tells it, and as PuLP 3 does.
ENDINGS = {
    "optimal": (("Optimal", True), ("Optimal", "Optimal Solution Found")),
    "within the gap": (("GapLimit", True), ("Optimal", "Solution Found")),
    "late with a solution": (("TimeLimit", True), ("Not Solved", "Solution Found")),
    "late": (("TimeLimit", False), ("Not Solved", "No Solution Found")),
    "out of memory": (("MemoryLimit", False), ("Not Solved", "No Solution Found")),
    "infeasible": (("Infeasible", False), ("Infeasible", "No Solution Exists")),
    "unbounded": (("Unbounded", False), ("Unbounded", "Solution is Unbounded")),
}


def assert_ending(problem, result, ending):
    if IS_PULP_4:
        assert (result.status_str, result.has_solution) == ENDINGS[ending][0]
    else:
        assert result == problem.status
        assert (pulp.LpStatus[result], pulp.LpSolution[problem.sol_status]) == ENDINGS[ending][1]


def add(problem, row):
    """The constraint as the problem holds it."""
    held = problem.addConstraint(row)
    return held if IS_PULP_4 else row


def test_results_agree_with_enumeration():
    for program in map(Program.random, SEEDS):
        problem = pulp.LpProblem(sense=pulp.LpMaximize if program.sense == "max" else pulp.LpMinimize)
        x = pulp_integers(problem, *program.bounds)
        problem += pulp.lpDot(floats(program.costs), x) + 7
        rows = []
        for factors, low, up in program.rows:
            total = pulp.lpDot(floats(factors), x)
            rows += [(add(problem, total >= float(low)), factors, low)] if low is not None else []
            rows += [(add(problem, total <= float(up)), factors, up)] if up is not None else []
        solver = ILP2KNAP(msg=False)
        result = problem.solve(solver)
        assert_ending(problem, result, "optimal" if program.points() else "infeasible")
        if not program.points():
            assert {each.varValue for each in x} == {None}
            continue
        # PuLP leaves out a variable whose coefficients are all zero.
        point = [each.lowBound if each.varValue is None else each.varValue for each in x]
        program.assert_optimal(point)
        assert solver.answer.objective == program.values()[0] + 7
        assert all(row.slack == float(side - dot(factors, map(int, point))) for row, factors, side in rows)
        if IS_PULP_4:
            assert (result.objective, result.gap_abs) == (float(program.values()[0] + 7), 0)


def test_a_problem_is_solved_again_after_each_change(capsys):
    problem = pulp.LpProblem()
    x, y = pulp_integers(problem, (0, None), (0, None))
    problem += x + 2 * x + 5 * y == 2**50 + 1
    assert_ending(problem, problem.solve(pulp.getSolver("ILP2KNAP")), "optimal")
    assert 3 * int(x.varValue) + 5 * int(y.varValue) == 2**50 + 1
    assert "status     optimal" in capsys.readouterr().out
    problem += x + y <= 1, "few"
    assert_ending(problem, problem.resolve(), "infeasible")
    assert x.varValue is None

    problem = pulp.LpProblem()
    problem += -pulp_integers(problem, (0, None))[0]
    assert_ending(problem, problem.solve(ILP2KNAP(msg=False)), "unbounded")


def test_a_value_that_no_float_holds_is_kept_or_warned_of():
    problem, solver = pulp.LpProblem(), ILP2KNAP(msg=False)
    x, y = pulp_integers(problem, (2**30, 2**30), (0, None))
    problem += y == 2**30 * x + 1
    if IS_PULP_4:
        with pytest.warns(ModelWarning, match="value of x1 as a float"):
            problem.solve(solver)
    else:
        problem.solve(solver)
    assert (y.varValue, solver.answer.solution["x1"]) == (2**60 + (not IS_PULP_4), 2**60 + 1)


def test_a_limit_is_not_called_optimal_and_keeps_the_warm_start():
    values, weights, capacities = packing()
    problem = pulp.LpProblem(sense=pulp.LpMaximize)
    x = pulp_integers(problem, *[(0, 1)] * len(values))
    problem += pulp.lpDot(values, x)
    for row, capacity in zip(weights, capacities, strict=True):
        problem += pulp.lpDot(row, x) <= capacity
    assert_ending(problem, problem.solve(ILP2KNAP(msg=False, timeLimit=0)), "late")
    assert_ending(problem, problem.solve(ILP2KNAP(msg=False, memory_limit=1)), "out of memory")
    x[0].setInitialValue(1)
    assert_ending(problem, problem.solve(ILP2KNAP(msg=False, timeLimit=0, warmStart=True)), "late with a solution")
    assert problem.objective.value() == values[0]
    assert_ending(problem, problem.solve(ILP2KNAP(msg=False, gapRel=0.5, threads=1)), "within the gap")


def test_options_survive_a_copy_and_reach_the_solve():
    problem = pulp.LpProblem()
    (x,) = pulp_integers(problem, (0, 9))
    problem += x >= 1, "some"
    problem += 0.1 * 3 * x == 0.6, "noisy"
    solver = ILP2KNAP(msg=False, timeLimit=60, conflict=True, decimals="exact")
    for copy in (solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        problem.solve(copy)
        assert (copy.timeLimit, copy.answer.conflict) == (60, ["noisy"])
    with pytest.warns(RuntimeWarning, match="gapAbs"):
        ILP2KNAP(gapAbs=1)


def test_a_slack_is_of_the_numbers_as_they_were_read():
    problem = pulp.LpProblem()
    (x,) = pulp_integers(problem, (0, 99))
    problem += -x
    row = add(problem, 1.1 * 3 * x <= 33)
    problem.solve(ILP2KNAP(msg=False, tolerance=1e-9))
    assert (x.varValue, row.slack) == (10, 0)


def test_what_cannot_be_solved_raises_pulps_error():
    problem = pulp.LpProblem()
    x, y = pulp_integers(problem, (0, None), (0, None))
    problem += -2 * x - y
    problem += 2 * x + 3 * y <= 7
    problem += 5 * x + 4 * y <= 13
    with pytest.raises(pulp.PulpSolverError, match="x0, x1"):
        problem.solve(ILP2KNAP(mip=False))
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "either", {x: 1, y: 2})
    else:
        problem.sos1["either"] = {x: 1, y: 2}
    with pytest.raises(pulp.PulpSolverError, match="SOS"):
        problem.solve(ILP2KNAP())
