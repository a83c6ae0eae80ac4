"""The equation, lifting and the proof."""

import itertools
import json
import pickle

import pytest

import ilp2knap
from ilp2knap import Column, Model, Row
from truth import PLAN, ROOT, SEEDS, Program, dot, hard_model


def test_the_equations_solutions_lift_to_the_models_one_to_one():
    checked = 0
    for program in map(Program.random, SEEDS):
        try:
            reduction = ilp2knap.reduce(program.model(), keep_all=True)
        except ilp2knap.InfeasibleError:
            assert not program.points()
            continue
        assert ilp2knap.verify(program.model(), reduction.knapsack, reduction) == reduction.kept == "all"
        if len(reduction.bounds) > 5:
            continue
        box = itertools.product(*(range(bound + 1) for bound in reduction.bounds))
        items = [each for each in box if dot(reduction.weights, each) == reduction.capacity]
        lifted = [reduction.lift(each) for each in items]
        assert sorted(tuple(each.values.values()) for each in lifted) == program.points()
        assert [each.objective for each in lifted] == [reduction.objective(dot(reduction.costs, x)) for x in items]
        checked += 1
    assert checked > 10


def test_the_papers_example_has_its_capacity():
    model = ilp2knap.read(ROOT / "instances/paper-example-5-1.mps")
    reduction = ilp2knap.reduce(model, method="theorem-5.1", c="b", presolve=False, lp_bounds=False)
    assert reduction.capacity == 924
    assert "theorem-5.1" in reduction.explain()


def test_weights_have_any_size():
    long = 10**4400
    columns = [Column(name, 1, upper=3) for name in "xyz"]
    model = Model(columns, [Row("r", {"x": long, "y": long + 1, "z": 2 * long + 3}, 3 * long + 4, 3 * long + 4)])
    reduction = ilp2knap.reduce(model, presolve=False, lp_bounds=False)
    assert reduction.capacity > long
    assert "characters" in repr(reduction)
    assert reduction.lift(ilp2knap.solve(reduction.knapsack).solution).values == {"x": 0, "y": 1, "z": 1}


def test_files_are_verified_and_lifted_and_a_false_record_is_refused(tmp_path):
    knapsack, record, solution = (tmp_path / name for name in ("knapsack.mps", "record.json", "knapsack.sol"))
    reduction = ilp2knap.reduce(ilp2knap.read(PLAN), effort="quick")
    reduction.knapsack.write(knapsack)
    reduction.write_record(record)
    assert ilp2knap.verify(PLAN, knapsack, record) == "all"
    items = ilp2knap.solve(ilp2knap.read(knapsack)).solution
    solution.write_text("".join(f"{name} {value}\n" for name, value in items.items()))
    assert float(ilp2knap.lift(record, solution).objective) == 3297.8
    assert ilp2knap.lift(record, [value + 1e-7 for value in items.values()]) == reduction.lift(items)

    with pytest.raises(ilp2knap.LiftError, match="not an integer"):
        reduction.lift([0.5] * len(items))
    with pytest.raises(ilp2knap.LiftError):
        reduction.lift({})
    content = json.loads(record.read_text())
    content["record"]["folds"][0] |= {"t1": "1", "t2": "1"}
    record.write_text(json.dumps(content))
    with pytest.raises(ilp2knap.VerifyError, match="fold 1") as caught:
        ilp2knap.verify(PLAN, knapsack, record)
    assert pickle.loads(pickle.dumps(caught.value)).step == "fold 1"
    record.write_text("{")
    with pytest.raises(ilp2knap.ReadError, match=r"record\.json"):
        ilp2knap.read_record(record)


def test_a_record_of_release_0_1_is_verified():
    stem = ROOT / "crates/ilp2knap/tests/reports/pyomo-decimal"
    with pytest.warns(ilp2knap.ModelWarning, match="release 0.1"):
        assert ilp2knap.verify(f"{stem}.mps", f"{stem}-0.1.mps", f"{stem}-0.1.json") == "all"


def test_without_an_equation_the_exception_says_why():
    with pytest.raises(ilp2knap.InfeasibleError):
        ilp2knap.reduce(Model([Column("x", upper=3)], [Row("r", {"x": 2}, 3, 3)]))
    with pytest.raises(ilp2knap.UnboundedError):
        ilp2knap.reduce(Model([Column("x", -1)]))
    with pytest.raises(ilp2knap.LimitError, match="time limit"):
        ilp2knap.reduce(hard_model(), time_limit=0)
