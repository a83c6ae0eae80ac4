"""`milp`, against enumeration and SciPy's own."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from ilp2knap import milp
from truth import SEEDS, Program, floats, market_split, packing

FORMS = {
    "object": lambda a, low, up: LinearConstraint(a, low, up),
    "tuple": lambda a, low, up: (a, low, up),
    "tuples": lambda a, low, up: list(zip(a, low, up, strict=True)),
    "objects": lambda a, low, up: [LinearConstraint(*each) for each in zip(a, low, up, strict=True)],
    "csr": lambda a, low, up: LinearConstraint(sparse.csr_array(a), low, up),
    "lil": lambda a, low, up: (sparse.lil_matrix(a), low, up),
    "float32": lambda *parts: tuple(np.array(part, dtype=np.float32) for part in parts),
}


@pytest.mark.parametrize("form", FORMS)
def test_results_agree_with_enumeration_and_scipy(form):
    for program in map(Program.random, SEEDS):
        program.sense = "min"
        a, low, up = zip(*program.rows, strict=True)
        parts = [floats(row) for row in a], floats(low, -np.inf), floats(up, np.inf)
        given = {"c": floats(program.costs), "integrality": 1, "bounds": Bounds(*zip(*program.bounds, strict=True))}
        ours = milp(constraints=FORMS[form](*parts), **given)
        theirs = scipy.optimize.milp(constraints=LinearConstraint(*parts), **given)
        assert (ours.status, ours.success) == (theirs.status, theirs.success)
        assert {name: type(ours[name]) for name in theirs} == {name: type(theirs[name]) for name in theirs}
        assert ours.success == bool(program.points())
        if ours.success:
            program.assert_optimal(ours.x)
            assert (ours.fun, ours.mip_dual_bound, ours.mip_gap) == (float(program.values()[0]), ours.fun, 0)


def test_semi_integers_agree_with_scipy():
    draw = np.random.default_rng(1)
    for _ in range(30):
        low = draw.integers(0, 4, 4)
        given = {
            "c": draw.integers(-9, 9, 4),
            "integrality": draw.choice([1, 3], 4),
            "bounds": (low, low + draw.integers(1, 4, 4)),
            "constraints": (draw.integers(0, 9, (2, 4)), 5, 30),
        }
        ours, theirs = milp(**given), scipy.optimize.milp(**given)
        assert (ours.status, ours.fun) == (theirs.status, theirs.fun and pytest.approx(theirs.fun))
    assert list(milp([1, -1], integrality=[2, 3], bounds=([-3.5, -4], [-1, -2])).x) == [-3.5, 0]


def test_long_integers_and_fractions_are_not_rounded():
    long = 2**70
    result = milp([1, 1], integrality=1, constraints=([[long + 1, long], [0.5, 0]], [3 * long + 2, 0], 3 * long + 2))
    assert list(result.x) == [2, 1]
    result = milp([1], integrality=1, constraints=([Fraction(1, 3)], 10**400))
    assert (result.x[0], result.answer.objective) == (np.inf, 3 * 10**400)
    in_parts = sparse.coo_array((np.int8([100, 100]), ([0, 0], [0, 0])))
    assert milp([-1], integrality=1, constraints=(in_parts, 0, 999)).fun == -4


def test_each_ending_has_scipys_code():
    a, b = market_split()
    stopped = milp(
        np.ones(len(a[0])), integrality=1, bounds=(0, 1), constraints=(a, b, b), options={"time_limit": 0.01}
    )
    refused = milp([-2, -1], constraints=([[2, 3], [5, 4]], 0, [7, 13]))
    results = [stopped, milp(1, integrality=1, bounds=(0.2, 0.8)), milp(-1, integrality=1), refused]
    assert [(each.status, each.success, each.x, each.fun) for each in results] == [
        (code, False, None, None) for code in (1, 2, 3, 4)
    ]
    assert "x[0], x[1]" in refused.message
    assert "finite bounds" in milp(1, integrality=3, bounds=(2, np.inf)).message


def test_options_are_passed_on_and_left_as_they_were(capsys):
    values, weights, capacities = packing()
    given = {"integrality": 1, "bounds": (0, 1), "constraints": (weights, 0, capacities)}
    options = {"mip_rel_gap": 0.5, "disp": True, "presolve": False, "engine": "sparse", "node_limit": 5}
    with pytest.warns(RuntimeWarning, match="options: node_limit$"):
        near = milp(-np.array(values), options=options, **given)
    assert len(options) == 5
    assert (near.status, near.answer.status) == (0, "feasible")
    assert -sum(capacities) <= near.mip_dual_bound < near.fun == -np.dot(values, near.x)
    assert near.mip_gap == pytest.approx((near.fun - near.mip_dual_bound) / -near.fun)
    assert "engine     sparse" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"c": []}, "`c` needs"),
        ({"c": None}, "`c`: expected real"),
        ({"c": [1, np.nan]}, r"column x\[1\]: expected a finite number"),
        ({"c": sparse.coo_array([[1, 2]])}, "`c`: expected a dense"),
        ({"integrality": [1, 4]}, "`integrality` takes"),
        ({"integrality": [1, 1, 1]}, "`integrality`: expected 1 or 2"),
        ({"bounds": 3}, "`bounds` needs"),
        ({"bounds": (0, ["1", 2])}, "`bounds`: expected real"),
        ({"bounds": (0, [1, np.nan])}, r"column x\[1\]"),
        ({"constraints": 3}, "`constraints` needs"),
        ({"constraints": ([[1, 2, 3]], 0, 1)}, r"shape \(1, 3\)"),
        ({"constraints": [LinearConstraint([1, 2, 3])] * 3}, r"shape \(1, 3\)"),
        ({"constraints": ([[1, 2], [3]], 0, 1)}, "do not form an array"),
        ({"constraints": ([[1, 2]], [0, 0], 1)}, "`lb` and `ub`"),
        ({"constraints": ([[1, 2], [np.inf, 0]], 0, 1)}, r"row A\[1\]: expected a finite number"),
    ],
)
def test_a_bad_argument_is_named(given, words):
    with pytest.raises(ValueError, match=words):
        milp(**{"c": [1, 2], **given})
