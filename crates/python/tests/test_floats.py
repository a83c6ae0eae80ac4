"""A float means what its digits do in a file, by whichever route it comes."""

import math
import pickle
import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import ilp2knap
from ilp2knap import Column, Model, ModelWarning, Row
from truth import SEEDS, Program, dot, pulp_integers

# Each route maximises `costs` over integers within `bounds`, under rows of factors and an upper side. It returns the
# exact answer. The libraries are imported late, so that one route can be tested where only its own is installed.


def by_model(costs, bounds, rows, **options):
    threads, names = options.pop("threads", None), [f"x{place}" for place in range(len(costs))]
    columns = [Column(name, cost, *bound) for name, cost, bound in zip(names, costs, bounds, strict=True)]
    rows = [Row(f"r{i}", dict(zip(names, factors, strict=True)), upper=side) for i, (factors, side) in enumerate(rows)]
    return ilp2knap.solve(Model(columns, rows, sense="max", **options), threads=threads)


def by_milp(costs, bounds, rows, **options):
    from scipy.optimize import Bounds, LinearConstraint

    constraints = [LinearConstraint(factors, ub=side) for factors, side in rows]
    given = {"integrality": 1, "bounds": Bounds(*zip(*bounds, strict=True)), "constraints": constraints}
    answer = ilp2knap.milp([-cost for cost in costs], options=options, **given).answer
    return replace(answer, objective=answer.objective and -answer.objective)


def by_pulp(costs, bounds, rows, **options):
    import pulp

    from ilp2knap.pulp import ILP2KNAP

    problem, solver = pulp.LpProblem(sense=pulp.LpMaximize), ILP2KNAP(msg=False, **options)
    x = pulp_integers(problem, *bounds)
    problem += pulp.lpDot(costs, x)
    for factors, side in rows:
        problem += pulp.lpDot(factors, x) <= side
    problem.solve(solver)
    return solver.answer


def pyomo_model(costs, bounds, rows):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(costs)), domain=pyo.Integers, bounds=dict(enumerate(bounds)))
    model.value = pyo.Objective(expr=dot(costs, model.x.values()), sense=pyo.maximize)
    model.rows = pyo.ConstraintList()
    for factors, side in rows:
        model.rows.add((None, dot(factors, model.x.values()), side))
    return model


def by_pyomo(*program, **options):
    import pyomo.environ as pyo

    solver = pyo.SolverFactory("ilp2knap")
    solver.solve(pyomo_model(*program), options=options)
    return solver.answer


def by_pyomo_contrib(*program, **options):
    model = pyomo_model(*program)
    from pyomo.contrib.solver.common.factory import SolverFactory

    solver = SolverFactory("ilp2knap", load_solutions=False, raise_exception_on_nonoptimal_result=False)
    solver.solve(model, threads=options.pop("threads", None), solver_options=options)
    return solver.answer


def by_file(path, costs, bounds, rows, **options):
    def total(factors):
        return " ".join(f"+ {factor!r} x{place}" for place, factor in enumerate(factors))

    lines = ["Maximize", total(costs), "Subject To", *(f"{total(factors)} <= {side!r}" for factors, side in rows)]
    lines += ["Bounds", *(f"{low!r} <= x{place} <= {up!r}" for place, (low, up) in enumerate(bounds))]
    path.write_text("\n".join([*lines, "General", *(f"x{place}" for place in range(len(costs))), "End"]))
    return ilp2knap.solve(ilp2knap.read(path, **options))


every_route = pytest.mark.parametrize("route", [by_model, by_milp, by_pulp, by_pyomo, by_pyomo_contrib])


def largest(factor=1.0, side=99.0, upper=99.0):
    """The largest x with `factor * x <= side` and `x <= upper`."""
    return [1.0], [(0.0, upper)], [([factor], side)]


def noisy(seed):
    """A random program whose numbers have each moved by a few floats, or by many, as arithmetic moves them."""
    program, draw = Program.random(seed), random.Random(seed)
    steps = draw.choice([[0, 1, 2], [0, 0, 1, 3, 4, 5, 6, 40]])

    def moved(number):
        return float(number) + draw.choice([-1, 1]) * draw.choice(steps) * math.ulp(number) * bool(number)

    rows = [(factors, up) for factors, _, up in program.rows if up is not None]
    rows += [([-factor for factor in factors], -low) for factors, low, _ in program.rows if low is not None]
    rows = [([*map(moved, factors)], moved(side)) for factors, side in rows]
    return [*map(moved, program.costs)], [(moved(low), moved(up)) for low, up in program.bounds], rows


@every_route
@pytest.mark.filterwarnings("ignore::ilp2knap.ModelWarning")
def test_random_noisy_models_have_the_answers_of_their_files(route, tmp_path):
    readings, changed = [{}, {"decimals": "exact"}, {"decimals": "fractions"}, {"tolerance": 1e-9}], set()
    for program in map(noisy, SEEDS):
        endings = []
        for options in readings:
            ours, theirs = route(*program, **options), by_file(tmp_path / "noisy.lp", *program, **options)
            assert (ours.status, ours.objective) == (theirs.status, theirs.objective)
            endings.append((ours.status, ours.objective))
        changed |= {place for place, ending in enumerate(endings) if ending != endings[0]}
    assert changed >= {1, 3}


@every_route
@pytest.mark.parametrize(
    ("program", "usual", "advised"),
    [
        (largest(factor=1.1 * 3, side=33.0), 10, 9),
        (largest(side=0.29 * 100), 29, 28),
        (largest(upper=0.3 / 0.1), 3, 2),
        (largest(factor=0.666667, side=2.0), 2, 3),
        (largest(factor=5 / 3, side=5.0), 2, 3),
        (largest(side=2.9999999999998987), 2, 3),
        (largest(side=0.3 - 0.1 - 0.2), None, 0),
        (largest(side=1e21, upper=1e30), None, 10**21),
    ],
)
def test_the_advice_of_a_warning_changes_the_answer_and_ends_the_warning(route, program, usual, advised):
    with pytest.warns(ModelWarning) as caught:
        assert route(*program).objective == usual
    (warning,) = caught
    name, value = re.search(r"; (\w+)='?([\w-]+)", str(warning.message)).groups()
    assert route(*program, **{name: float(value) if name == "tolerance" else value}).objective == advised


@every_route
@pytest.mark.parametrize("options", [{}, {"tolerance": 1e-9}])
def test_a_tolerance_is_no_cure_for_a_noisy_bound_and_does_not_hide_it(route, options):
    with pytest.warns(ModelWarning, match=r"^2.9999999999998987 in the bounds of x.*; round it"):
        assert route(*largest(upper=2.9999999999998987), **options).objective == 2


@every_route
def test_a_cost_is_mended_without_a_warning(route):
    assert route([0.1 * 3, 1 / 3], [(0, 1), (0, 0)], []).objective == Fraction(3, 10)


@every_route
def test_0_threads_means_the_default(route):
    assert route(*largest(), threads=0).objective == 99


@pytest.mark.parametrize("options", [{"decimals": "doubles"}, {"tolerance": 0}, {"tolerance": 1e-9}])
def test_a_choice_ends_the_warning_and_keeps_the_reading(options):
    assert by_model(*largest(1.1 * 3, 33.0, 1 / 0.1 - 2e-15), **options).objective == 10


def test_an_equation_with_a_huge_side_stays_an_equation():
    assert ilp2knap.solve(Model([Column("x", -1)], [Row("r", {"x": 1}, 1e25, 1e25)])).solution == {"x": 10**25}


@pytest.mark.parametrize("decimals", [None, "exact"])
@pytest.mark.parametrize("cost", [0.1 * 3, 0.7 * 3])
def test_a_cutoff_admits_the_cost_that_is_the_same_float(cost, decimals):
    model = Model([Column("x", cost, upper=5)], decimals=decimals)
    assert [ilp2knap.count(each, cutoff=cost).count for each in (model, pickle.loads(pickle.dumps(model)))] == [2, 2]


@pytest.mark.filterwarnings("ignore::ilp2knap.ModelWarning")
def test_the_parts_of_a_number_are_read_before_they_are_added():
    import pyomo.environ as pyo
    from scipy.sparse import coo_array

    model = pyomo_model([1], [(0, 9)], [])
    model.row = pyo.Constraint(expr=model.x[0] + 1.1 * 3 <= 6.3)
    in_parts = coo_array(([1.1 * 3, -3.0, 0.7], ([0] * 3, [0] * 3)))
    pyo.SolverFactory("ilp2knap").solve(model)
    assert model.x[0].value == 3
    assert ilp2knap.milp([-1], integrality=1, constraints=(in_parts, 0, 3)).x == [3]
    assert ilp2knap.milp([-1], integrality=3, bounds=(2, 0.3 / 0.1)).x == [3]
