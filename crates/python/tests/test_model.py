"""Models from files and from Python's numbers."""

import gzip
import math
import pickle
import random
import struct
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import ilp2knap
from ilp2knap import Column, Model, ModelWarning, Row
from truth import PLAN


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1, Fraction(1, 10)),
        (-0.0, 0),
        (1e23, 10**23),
        (5e-324, Fraction(5, 10**324)),
        (True, 1),
        (Fraction(6, 3), 2),
        (Decimal("0.30"), Fraction(3, 10)),
        (np.float64(2.5e-7), Fraction(1, 4_000_000)),
        (np.float32(0.1), Fraction(1, 10)),
        (np.float16(0.1), Fraction(1, 10)),
        (np.int8(-128), -128),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (np.True_, 1),
        pytest.param(-(10**5000), -(10**5000), id="long"),
    ],
)
def test_a_number_of_any_type_is_taken_exactly(given, meant):
    cost = Model([Column("x", given)]).columns[0].cost
    assert cost == meant
    assert type(cost) is type(meant)


@pytest.mark.filterwarnings("ignore::ilp2knap.ModelWarning")
def test_a_float_means_what_python_prints_as_a_file_would_have_it(tmp_path):
    draw = random.Random(1)
    costs = [cost for cost in struct.unpack("2000d", draw.randbytes(16000)) if math.isfinite(cost)]
    costs += [draw.randrange(10**4) / 100 * draw.randrange(100) for _ in range(2000)] + [2**50 + 0.25]
    columns = [Column(f"x{place}", cost) for place, cost in enumerate(costs)]
    assert [column.cost for column in Model(columns, decimals="exact").columns] == [Fraction(repr(it)) for it in costs]
    terms = " ".join(f"+ {column.cost!r} {column.name}" for column in columns)
    path = tmp_path / "costs.lp"
    path.write_text(f"Minimize\n{terms}\nSubject To\nGeneral\n{' '.join(it.name for it in columns)}\nEnd\n")
    assert Model(columns).columns == ilp2knap.read(path).columns


def test_numbers_beyond_pythons_limit_on_digits_are_solved_and_shown():
    long = 10**4400
    model = Model([Column("x", long, upper=5), Column("y", 1)], [Row("r", {"x": long, "y": 1}, 3 * long + 1)])
    answer = ilp2knap.solve(model)
    assert answer.objective == 3 * long + 1
    assert "4401 characters" in repr(answer)
    assert "4401 characters" in repr(answer.solutions)
    assert "3" + "0" * 4399 + "1" in str(answer)


@pytest.mark.parametrize(
    ("columns", "rows", "error", "words"),
    [
        ([Column("x", math.nan)], [], ValueError, "column x: expected a finite number, not nan"),
        ([Column("x", lower=math.inf)], [], ValueError, "column x: expected a finite number, not inf"),
        ([Column("x", upper=np.float32("nan"))], [], ValueError, "column x: expected a finite number, not nan"),
        ([Column("x", Decimal("1e999999999"))], [], ValueError, "column x: the exponent"),
        ([Column("x", "1")], [], TypeError, "column x: expected a real number, not str"),
        ([Column("x", 1j)], [], TypeError, "not complex"),
        ([Column("x"), Column("x")], [], ValueError, "column x: an earlier column"),
        ([Column("x")], [Row("r", {"x": -math.inf})], ValueError, "row r: expected a finite number, not -inf"),
        ([Column("x")], [Row("r", {"y": 1})], ValueError, "row r: there is no column 'y'"),
        ([Column("x")], [Row("r", {}), Row("r", {})], ValueError, "row r: an earlier row"),
    ],
)
def test_a_bad_value_is_named_with_its_place(columns, rows, error, words):
    with pytest.raises(error, match=words):
        Model(columns, rows)


def test_an_infinity_on_the_open_side_is_no_bound():
    model = Model([Column("x", 0, -math.inf, np.float32("inf"))], [Row("r", {"x": 1}, Decimal("-inf"), np.inf)])
    assert model.columns[0][2:4] == model.rows[0][2:4] == (None, None)


def test_a_warning_names_the_float_and_its_place():
    with pytest.warns(ModelWarning, match="^0.30000000000000004 in row r is read as 0.3,"):
        assert ilp2knap.solve(Model([Column("x")], [Row("r", {"x": 0.1 * 3}, 0.6, 0.6)])).solution == {"x": 2}
    with pytest.warns(ModelWarning, match=r"^1e\+30 in the bounds of x is read as infinite"):
        assert Model([Column("x", upper=np.float32(1e30))]).columns[0].upper is None
    assert Model([Column("x", upper=Decimal("1e30"))]).columns[0].upper == 10**30


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_odd_names_survive_a_file_and_a_pickle(tmp_path, suffix):
    names = ["a b", "x[1,'é']", "End", "1e5", "\\ *", "line\nbreak", "\x1b[2J", "数"]
    columns = [Column(name, place, upper=3) for place, name in enumerate(names)]
    model = Model(columns, [Row("<= 5:", dict.fromkeys(names, 0.5), upper=2)], sense="max")
    model.write(tmp_path / f"odd.{suffix}")
    for copy in (ilp2knap.read(tmp_path / f"odd.{suffix}"), pickle.loads(pickle.dumps(model))):
        assert (copy.columns, copy.rows, copy.sense) == (model.columns, model.rows, "max")
    answer = ilp2knap.solve(model)
    assert (list(answer.solution), answer.objective) == (names, 27)
    assert pickle.loads(pickle.dumps(answer)) == answer
    assert "\x1b" not in str(answer)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "third.lp"
    path.write_text("old")
    with pytest.raises(ilp2knap.ModelError, match="1/3 has no exact decimal form"):
        Model([Column("x", Fraction(1, 3))]).write(path)
    with pytest.raises(FileNotFoundError, match=r"absent.plan\.lp"):
        Model([Column("x")]).write(tmp_path / "absent/plan.lp")
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


def test_a_bad_file_is_named_with_its_line(tmp_path):
    path = tmp_path / "bad.lp"
    with pytest.raises(FileNotFoundError) as caught:
        ilp2knap.read(path)
    assert caught.value.filename == str(path)
    path.write_text("Minimize\n x\nSubject To\n x >= one two\nEnd\n")
    with pytest.raises(ilp2knap.ReadError, match=r"bad\.lp, line \d"):
        ilp2knap.read(path)
    with pytest.raises(TypeError, match=r"such as read\(\) gives, not str"):
        ilp2knap.solve(str(path))


def test_reading_options_are_the_commands(tmp_path):
    path = tmp_path / "noise.lp"
    path.write_text("Maximize\n x\nSubject To\n x <= 28.999999999999996\nGeneral\n x\nEnd\n")
    with pytest.warns(ModelWarning, match="line 4"):
        assert ilp2knap.solve(ilp2knap.read(path)).objective == 29
    assert ilp2knap.solve(ilp2knap.read(path, decimals="exact")).objective == 28
    assert ilp2knap.solve(ilp2knap.read(path, decimals="exact", tolerance=1e-9)).objective == 29
    assert ilp2knap.read(PLAN, sense="min").sense == "min"
    with pytest.raises(ValueError, match="min, max"):
        ilp2knap.read(PLAN, sense="up")
    with pytest.raises(TypeError, match="no option 'help'"):
        ilp2knap.read(PLAN, help=True)


def test_an_ending_of_another_format_is_refused_unless_the_format_is_given(tmp_path):
    model = ilp2knap.read(PLAN)
    with pytest.raises(ValueError, match=r"\.opb"):
        model.write(tmp_path / "plan.opb")
    assert not list(tmp_path.iterdir())
    model.write(tmp_path / "plan.opb", "mps")
    assert "ENDATA" in (tmp_path / "plan.opb").read_text()
    model.write(tmp_path / "plan.lp.gz")
    assert b"Subject To" in gzip.decompress((tmp_path / "plan.lp.gz").read_bytes())
