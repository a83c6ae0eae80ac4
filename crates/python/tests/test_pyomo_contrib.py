"""The solver of Pyomo's `contrib.solver` interface, against enumeration."""

import io
import math
import subprocess
import sys

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import SolverBase
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

import ilp2knap
from test_pyomo import coins, translated
from truth import SEEDS, Program, dot, packing

QUIET = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


def solve(model, **settings):
    return SolverFactory("ilp2knap").solve(model, **settings)


@pytest.mark.parametrize(
    ("first", "is_loaded"),
    [("pass", False), ("import ilp2knap.pyomo", True), ("import pyomo.contrib.solver.common.factory", False)],
)
def test_each_factory_has_its_own_solver_under_the_one_name(first, is_loaded):
    script = f"""{first}
import sys, pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
print("ilp2knap" in sys.modules)
old, new = pyo.SolverFactory, SolverFactory
print(*(type(factory("ilp2knap")).__name__ for factory in (new, old, new, old)))"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == f"{is_loaded}\nSolver ILP2KNAP Solver ILP2KNAP\n"


def test_it_stays_in_the_new_factory_where_that_is_made_the_usual_one():
    script = """import pyomo.environ as pyo
from pyomo.__future__ import solver_factory_v3
import ilp2knap.pyomo
print(type(pyo.SolverFactory("ilp2knap")).__name__)"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "Solver\n"


def test_results_agree_with_enumeration():
    for program in map(Program.random, SEEDS):
        model = translated(program)
        results = solve(model, **QUIET)
        assert {each.value for each in model.x.values()} == {None}
        if not program.points():
            assert results.termination_condition == TerminationCondition.provenInfeasible
            assert (results.solution_status, results.incumbent_objective) == (SolutionStatus.noSolution, None)
            continue
        pyo.assert_optimal_termination(results)
        results.solution_loader.load_vars()
        program.assert_optimal([each.lb if each.value is None else each.value for each in model.x.values()])
        assert results.incumbent_objective == results.objective_bound == float(program.values()[0] + 7)


def test_a_solve_loads_the_values_and_describes_itself():
    model, solver, log = coins(), SolverFactory("ilp2knap"), io.StringIO()
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.dual[model.total] = 5
    results = solver.solve(model, tee=log)
    assert (model.x.extract_values(), model.x[7].stale, len(model.dual)) == ({1: 0, 7: 2, 10: 0}, False, 0)
    assert isinstance(solver, SolverBase) and solver.available() and not solver.is_persistent()
    assert (results.solver_name, ".".join(map(str, results.solver_version))) == ("ilp2knap", ilp2knap.__version__)
    assert "objective  2" in log.getvalue() and log.getvalue() == results.solver_log + "\n"
    assert results.timing_info.wall_time > 0
    assert solver.config.tee == []
    with pytest.raises(util.NoDualsError):
        results.solution_loader.get_duals()


def test_the_loader_has_each_of_the_best_solutions():
    model = coins()
    model.unused, model.fixed = pyo.Var(), pyo.Var()
    model.fixed.fix(4)
    loader = SolverFactory("ilp2knap", solver_options={"best": 3}).solve(model).solution_loader
    assert [sum(loader.solution(each).get_vars().values()) for each in loader.get_solution_ids()] == [2, 5, 8]
    assert list(loader.get_vars([model.x[7], model.unused, model.fixed]).values()) == [2, 4]
    with pytest.raises(ValueError, match="no solution 3"):
        loader.solution(3).load_vars()


def test_a_limit_is_not_optimal_and_a_gap_is():
    values, weights, capacities = packing()
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(values)), domain=pyo.Binary, initialize={0: 1})
    model.value = pyo.Objective(expr=dot(values, model.x.values()), sense=pyo.maximize)
    model.rows = pyo.Constraint(range(len(weights)), rule=lambda m, i: dot(weights[i], m.x.values()) <= capacities[i])
    results = solve(model, time_limit=0, warmstart_discrete_vars=True, **QUIET)
    assert results.termination_condition == TerminationCondition.maxTimeLimit
    assert (results.solution_status, results.incumbent_objective) == (SolutionStatus.feasible, values[0])
    assert results.objective_bound >= values[0]
    results = solve(model, rel_gap=0.5, threads=1)
    pyo.assert_optimal_termination(results)
    assert pyo.value(model.value) == results.incumbent_objective < results.objective_bound


def test_what_has_no_optimum_raises_pyomos_errors_unless_told_not_to():
    model = coins()
    assert solve(model, solver_options={"cutoff": 1}, **QUIET).termination_condition.name == "objectiveLimit"
    model.total.deactivate()
    model.number.sense = pyo.maximize
    with pytest.raises(util.NoOptimalSolutionError):
        solve(model)
    with pytest.raises(util.NoFeasibleSolutionError):
        solve(model, raise_exception_on_nonoptimal_result=False)
    results = solve(model, **QUIET)
    assert (results.termination_condition, results.objective_bound) == (TerminationCondition.unbounded, math.inf)
    with pytest.raises(util.NoSolutionError):
        results.solution_loader.load_vars()


def test_what_it_cannot_heed_is_named():
    model = coins()
    with pytest.warns(RuntimeWarning, match="abs_gap"):
        solve(model, abs_gap=1)
    with pytest.raises(TypeError, match="no option 'mipgap'"):
        solve(model, solver_options={"mipgap": 0.1})
    model.extra = pyo.Constraint(expr=model.x[1] * model.x[7] >= 1)
    with pytest.raises(util.IncompatibleModelError, match="extra is not linear") as caught:
        solve(model)
    assert isinstance(caught.value, ilp2knap.ModelError)
