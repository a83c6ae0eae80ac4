"""The Pyomo solver, against enumeration."""

import subprocess
import sys

import pyomo.environ as pyo
import pyomo.kernel as kernel
import pytest
from pyomo.gdp import Disjunction

from ilp2knap import ModelError
from truth import SEEDS, Program, dot, floats

Ending = pyo.TerminationCondition


def solve(model, **keywords):
    return pyo.SolverFactory("ilp2knap").solve(model, **keywords)


def coins():
    """The fewest coins of 1, 7 and 10 that make 14: two of 7."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var([1, 7, 10], domain=pyo.NonNegativeIntegers)
    model.amount = pyo.Param(initialize=14, mutable=True)
    model.total = pyo.Constraint(expr=sum(coin * model.x[coin] for coin in model.x) == model.amount)
    model.number = pyo.Objective(expr=sum(model.x.values()))
    return model


def translated(program):
    """The program with 7 added to its objective, and its rows in a block."""
    model = pyo.ConcreteModel()
    places = range(len(program.costs))
    model.x = pyo.Var(places, domain=pyo.Integers, bounds=dict(enumerate(program.bounds)))
    x = list(model.x.values())
    model.value = pyo.Objective(expr=dot(floats(program.costs), x) + 7, sense=f"{program.sense}imize")
    model.block = pyo.Block()
    model.block.rows = pyo.ConstraintList()
    for factors, *sides in program.rows:
        low, up = floats(None if side is None else side + 3 for side in sides)
        model.block.rows.add((low, dot(floats(factors), x) + 3, up))
    return model


def test_the_factory_finds_it_without_an_import_and_loads_it_only_then():
    script = """import sys, pyomo.environ as pyo
print("ilp2knap" in sys.modules, type(pyo.SolverFactory("ilp2knap")).__module__)"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False ilp2knap.pyomo\n"


@pytest.mark.parametrize("load", [True, False])
def test_results_agree_with_enumeration(load):
    for program in map(Program.random, SEEDS):
        model = translated(program)
        x = list(model.x.values())
        results = solve(model, load_solutions=load)
        if not program.points():
            assert results.solver.termination_condition == Ending.infeasible
            continue
        pyo.assert_optimal_termination(results)
        if not load:
            assert {each.value for each in x} == {None}
            model.solutions.load_from(results)
        # Pyomo leaves out a variable whose coefficients are all zero.
        program.assert_optimal([each.lb if each.value is None else each.value for each in x])
        assert results.problem.lower_bound == results.problem.upper_bound == float(program.values()[0] + 7)


def test_fixed_variables_parameters_and_inactive_rows_are_heeded(capsys):
    model = coins()
    model.never = pyo.Constraint(expr=model.x[7] == 0)
    model.never.deactivate()
    solve(model, tee=True)
    assert model.x.extract_values() == {1: 0, 7: 2, 10: 0}
    assert (model.x[7].stale, len(model.solutions)) == (False, 1)
    assert "objective  2" in capsys.readouterr().out
    model.amount = 15
    model.x[10].fix(1)
    solve(model)
    assert model.x.extract_values() == {1: 5, 7: 0, 10: 1}
    model.x.fix(1)
    assert solve(model).solver.termination_condition == Ending.infeasible


def test_a_block_and_a_kernel_model_get_their_values():
    model = pyo.ConcreteModel()
    model.part = pyo.Block()
    model.part.x = pyo.Var(domain=pyo.Integers, bounds=(2.5, 9))
    model.part.value = pyo.Objective(expr=model.part.x)
    other = kernel.block()
    other.x = kernel.variable(domain=kernel.Integers, lb=2.5, ub=9)
    other.value = kernel.objective(other.x)
    for each in (model.part, other):
        solve(each)
        assert each.x.value == 3


def test_options_limits_and_a_warm_start_reach_the_solve():
    model, solver = coins(), pyo.SolverFactory("ilp2knap", options={"best": 3})
    solver.solve(model, options={"engine": "sparse"})
    assert [each.objective for each in solver.answer.solutions] == [2, 5, 8]
    model.x.set_values({1: 14, 7: 0, 10: 0})
    results = solve(model, timelimit=0, warmstart=True)
    assert (results.solver.termination_condition, results.problem.upper_bound) == (Ending.maxTimeLimit, 14)
    assert not pyo.check_optimal_termination(results)
    model.total.deactivate()
    model.number.sense = pyo.maximize
    assert solve(model).solver.termination_condition == Ending.unbounded
    with pytest.raises(TypeError, match="no option 'mipgap'"):
        solve(model, options_string="mipgap=0.1")


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (lambda x: pyo.Constraint(expr=x[1] * x[7] >= 1), "extra is not linear"),
        (lambda x: pyo.Objective(expr=x[1]), "several active objectives"),
        (lambda x: pyo.SOSConstraint(var=x, sos=1), "SOSConstraint"),
        (lambda x: Disjunction(expr=[[x[1] >= 1], [x[10] >= 1]]), "Disjunction"),
        (lambda x: x[7].__setattr__("domain", pyo.Set(initialize=[0, 3, 4])), r"domain of x\[7\]"),
    ],
)
def test_what_it_cannot_solve_is_refused_and_not_dropped(extra, words):
    model = coins()
    model.extra = extra(model.x)
    with pytest.raises(ModelError, match=words):
        solve(model)
