"""`solve`, its options, `count` and `list_solutions`, against enumeration."""

from fractions import Fraction

import pytest

import ilp2knap
from ilp2knap import Column, Model, ModelWarning, Row
from truth import PLAN, SEEDS, Program, dot, packing


def point(values):
    return tuple(values.values())


def test_a_file_is_solved_in_exact_numbers():
    answer = ilp2knap.solve(ilp2knap.read(PLAN))
    assert (answer.status, answer.objective, answer.bound) == ("optimal", Fraction("3297.8"), Fraction("3297.8"))
    assert answer.solution == {"chairs": 25, "tables": 6, "desks": 12, "shelves": 6}
    assert {type(value) for value in answer.solution.values()} == {int}
    assert "objective  3297.8" in str(answer)


@pytest.mark.parametrize("options", [{}, {"engine": "branch", "threads": 1}, {"guides": False, "presolve": False}])
def test_optima_agree_with_enumeration(options):
    statuses = set()
    for program in map(Program.random, SEEDS):
        answer = ilp2knap.solve(program.model(), **options)
        statuses.add(answer.status)
        if program.points():
            program.assert_optimal(point(answer.solution))
            assert (answer.status, answer.objective, answer.proved) == ("optimal", program.values()[0], 1)
            assert answer.engine in (options.get("engine", answer.engine), "presolve", None)
        else:
            assert (answer.status, answer.objective, answer.solution) == ("infeasible", None, None)
    assert statuses == {"optimal", "infeasible"}


def test_an_unbounded_model_has_a_point_and_a_ray():
    answer = ilp2knap.solve(Model([Column("x", -1), Column("y")], [Row("r", {"x": 2, "y": -3}, 1, 1)]))
    assert (answer.status, answer.objective) == ("unbounded", None)
    assert dot((2, -3), point(answer.solution)) == 1
    assert dot((2, -3), point(answer.ray)) == 0 < answer.ray["x"]


def test_counts_and_lists_agree_with_enumeration():
    for program in map(Program.random, SEEDS):
        points, model = program.points(), program.model()
        census = ilp2knap.count(model)
        assert (census.count, census.extent, census.solutions) == (len(points), "complete", [])
        assert [point(each.values) for each in ilp2knap.list_solutions(model, 2000).solutions] == points
        capped = ilp2knap.list_solutions(model, 2)
        assert (capped.count, capped.extent) == ((2, "capped") if len(points) > 2 else (len(points), "complete"))
    endless = ilp2knap.count(Model([Column("x")]))
    assert (endless.count, endless.extent) == (None, "infinite")


def test_a_cutoff_keeps_the_solutions_that_are_as_good():
    for program in map(Program.random, SEEDS):
        values, model, sign = program.values(), program.model(), 1 if program.sense == "min" else -1
        if not values:
            continue
        cutoff = values[len(values) // 3]
        good = [each for each in program.points() if sign * dot(program.costs, each) <= sign * cutoff]
        assert ilp2knap.count(model, cutoff=float(cutoff)).count == len(good)
        assert [point(each.values) for each in ilp2knap.list_solutions(model, cutoff=cutoff).solutions] == good
        assert ilp2knap.solve(model, cutoff=values[0] - sign * Fraction(1, 100)).status == "infeasible"


def test_the_best_solutions_come_in_order():
    for program in map(Program.random, SEEDS):
        answer = ilp2knap.solve(program.model(), best=7)
        points = [point(each.values) for each in answer.solutions]
        assert [each.objective for each in answer.solutions] == program.values()[:7]
        assert [dot(program.costs, each) for each in points] == program.values()[:7]
        assert len(set(points) & set(program.points())) == len(points) == answer.proved


def test_a_start_changes_no_optimum():
    for program in map(Program.random, SEEDS):
        for start in program.points()[:: 1 + len(program.points()) // 2]:
            by_name = {name: value for name, value in zip(program.names, start, strict=True) if value}
            for given in (start, by_name):
                program.assert_optimal(point(ilp2knap.solve(program.model(), start=given).solution))


def test_a_start_is_the_answer_if_there_is_no_time_for_another(tmp_path):
    path = tmp_path / "start.sol"
    path.write_text("=obj= 0\nchairs 25\ntables 6\ndesks 12\nshelves 6\n")
    model = ilp2knap.read(PLAN)
    for start in ([25, 6, 12, 6], iter([25.0, 6, 12, 6])):
        answer = ilp2knap.solve(model, start=start, time_limit=0)
        assert (answer.status, answer.objective, answer.proved) == ("limit", Fraction("3297.8"), 0)
    assert "accepted" in ilp2knap.solve(model, start=path).summary


def test_an_infeasible_start_is_set_aside_with_its_row():
    model = Model([Column("x", 1, upper=9)], [Row("cap", {"x": 2}, upper=9)], sense="max")
    with pytest.warns(ModelWarning, match="row cap") as caught:
        assert ilp2knap.solve(model, start=[9]).objective == 4
    assert [each.filename for each in caught] == [__file__]


def test_a_gap_is_proved_and_optimal_means_that_it_is_closed():
    for program in map(Program.random, SEEDS):
        answer, sign = ilp2knap.solve(program.model(), gap=0.3), 1 if program.sense == "min" else -1
        if program.points():
            assert point(answer.solution) in program.points()
            assert sign * answer.bound <= sign * program.values()[0] <= sign * answer.objective
            assert abs(answer.objective - answer.bound) <= Fraction(3, 10) * abs(answer.objective)
            assert answer.status == ("optimal" if answer.objective == answer.bound else "feasible")


def test_a_wide_gap_stops_early():
    values, weights, capacities = packing()
    columns = [Column(str(place), value, upper=1) for place, value in enumerate(values)]
    rows = [Row(f"r{i}", {str(j): a for j, a in enumerate(weights[i])}, upper=capacities[i]) for i in range(9)]
    model = Model(columns, rows, sense="max")
    near = ilp2knap.solve(model, gap=0.5, threads=1)
    assert near.status == "feasible"
    assert 0 < near.gap <= 0.5
    assert near.objective < near.bound <= sum(capacities)


def test_a_conflict_has_no_solution_and_needs_each_of_its_rows():
    sizes = set()
    for program in (Program.random(seed, rows=5) for seed in SEEDS):
        answer = ilp2knap.solve(program.model(), conflict=True)
        if program.points():
            assert (answer.status, answer.conflict, answer.conflict_minimal) == ("optimal", None, None)
            continue
        rows = [program.rows[int(name[1:])] for name in answer.conflict]
        assert (answer.status, answer.conflict_minimal, program.points(rows)) == ("infeasible", True, [])
        assert all(program.points(rows[:place] + rows[place + 1 :]) for place in range(len(rows)))
        sizes.add(len(rows))
    assert len(sizes) > 1


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"timelimit": 1}, TypeError, "no option 'timelimit'"),
        ({"time_limit": float("nan")}, ValueError, "time_limit: expected seconds"),
        ({"time_limit": "1"}, TypeError, "time_limit"),
        ({"memory_limit": -1}, ValueError, "memory_limit: expected bytes"),
        ({"threads": -1}, ValueError, "threads: expected an integer from 0"),
        ({"engine": "fast"}, ValueError, "engine: .*sparse"),
        ({"method": "radix", "c": "b"}, ValueError, "has no c"),
        ({"order": ["nothing"]}, ValueError, "no such row"),
        ({"cutoff": float("inf")}, ValueError, "cutoff: expected a finite number"),
        ({"gap": -0.1}, ValueError, "gap"),
        ({"best": 0}, ValueError, "best: expected an integer from 1"),
        ({"best": 2, "gap": 0.1}, ValueError, "gap"),
        ({"best": 2, "conflict": True}, ValueError, "cannot be combined"),
        ({"start": [1]}, ValueError, "start: expected 4 values, not 1"),
        ({"start": {"stools": 1}}, ValueError, "start: there is no column 'stools'"),
        ({"start": "absent.sol"}, FileNotFoundError, "absent.sol"),
    ],
)
def test_a_bad_option_is_named(options, error, words):
    with pytest.raises(error, match=words):
        ilp2knap.solve(ilp2knap.read(PLAN), **options)


def test_continuous_columns_give_fractions_or_are_named():
    x, y, z = Column("x", 3, upper=4), Column("y", 2, integer=False), Column("z", 1, integer=False)
    answer = ilp2knap.solve(Model([x, y], [Row("r", {"x": 2, "y": 3}, upper=15)], sense="max"))
    assert (answer.objective, answer.solution) == (Fraction(50, 3), {"x": 4, "y": Fraction(7, 3)})
    rows = [Row("r", {"y": 2, "z": 3}, upper=7), Row("s", {"y": 5, "z": 4}, upper=13)]
    with pytest.raises(ilp2knap.ModelError, match="y, z"):
        ilp2knap.solve(Model([y, z], rows, sense="max"))


def test_a_check_replays_the_record():
    model = ilp2knap.read(PLAN)
    assert "1 record replayed" in ilp2knap.solve(model, check=True).summary
    assert "replayed" not in ilp2knap.solve(model).summary


def test_a_rounded_decimal_is_repeated_beside_the_verdict(tmp_path):
    (tmp_path / "third.lp").write_text("min\n x\nst\n 0.333333333 x = 1\ngeneral\n x\nend\n")
    with pytest.warns(ModelWarning):
        model = ilp2knap.read(tmp_path / "third.lp")
    answer = ilp2knap.solve(model)
    assert answer.status == "infeasible"
    assert "caveat" in answer.summary
