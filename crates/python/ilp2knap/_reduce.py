"""The one equation: folding a model into it, lifting its solutions, and proving the two equivalent."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Literal

from . import _files, _native
from ._errors import warn
from ._model import Model, inner
from ._numbers import Exact, brief
from ._options import FoldOptions, ReadOptions, read_flags
from ._results import Solution, named
from ._solve import Values, in_order

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kept = Literal["all", "optimum", "cutoff", "feasibility"]


class Record:
    """Everything between a model and its knapsack: what lifts a solution, and the proof that `verify` checks.

    The knapsack is: minimise `costs · x` over integers with `0 <= x <= bounds` and `weights · x == capacity`.
    """

    names: tuple[str, ...]
    weights: tuple[int, ...]
    bounds: tuple[int, ...]
    costs: tuple[int, ...]
    capacity: int
    kept: Kept
    """Which of the model's solutions the knapsack has."""

    def __init__(self, record: _native.Record) -> None:
        self._inner = record
        items = record.items()
        self.names, self.weights, self.bounds, self.costs = zip(*items, strict=True) if items else ((),) * 4
        self.capacity, self.kept, self._unit, self._offset = record.heading()

    @cached_property
    def model(self) -> Model:
        """The model that was folded."""
        return Model._wrap(self._inner.model())

    def objective(self, cost: int) -> Exact:
        """The model's objective value for a total cost in the knapsack, or the bound on it for a bound on that."""
        value = self._offset + self._unit * int(cost)
        return value.numerator if value.denominator == 1 else value

    def lift(self, values: Values) -> Solution:
        """The model's solution for a solution of the knapsack.

        A value within 0.0001 of an integer is rounded to it. The result is then checked without tolerance, against the
        knapsack and the model.
        """
        point, warnings = _native.lift(self._inner, in_order(values, self.names, "values"))
        warn(warnings)
        return named(inner(self.model).names(), point)

    def write_record(self, path: _files.Path) -> None:
        """Writes the record as the command's `--record` does."""
        _files.write(path, self._inner.to_bytes())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self.names)} items, capacity {brief(self.capacity)}, keeps {self.kept}>"


class Reduction(Record):
    """The result of `reduce`: a record, with the knapsack as a model."""

    def __init__(self, reduction: _native.Reduction) -> None:
        super().__init__(reduction.record())
        self._reduction = reduction

    @cached_property
    def knapsack(self) -> Model:
        """The knapsack as a model of one row, to solve or to write."""
        return Model._wrap(self._reduction.knapsack())

    def explain(self) -> str:
        """Each step in words."""
        return self._reduction.explain()


def reduce(
    model: Model, *, keep_all: bool = False, keep_optimum: bool = False, **options: Unpack[FoldOptions]
) -> Reduction:
    """Folds `model` into one equation, as small as can be found.

    keep_all: fails rather than give a knapsack that keeps only an optimum.
    keep_optimum: adds the reductions that keep only an optimum. The equation is often far smaller.

    Raises InfeasibleError or UnboundedError if that is proved on the way, and LimitError at a limit.
    """
    return Reduction(_native.reduce(inner(model), {**options, "keep_all": keep_all, "keep_optimum": keep_optimum}))


def read_record(path: _files.Path) -> Record:
    """Reads a record of any release. This checks its syntax, and `verify` its proof."""
    return Record(_native.read_record(path))


def lift(record: Record | _files.Path, values: Values) -> Solution:
    """`Record.lift`, for a record or its file."""
    return _record(record).lift(values)


def verify(
    model: Model | _files.Path,
    knapsack: Model | _files.Path,
    record: Record | _files.Path,
    **options: Unpack[ReadOptions],
) -> Kept:
    """Proves in exact arithmetic that `knapsack` is equivalent to `model`, and says which solutions it keeps.

    Raises VerifyError, with the step, if the proof fails. `options` say how to read the model's file.
    """
    flags = read_flags(options)
    if flags and isinstance(model, Model):
        raise TypeError("reading options apply to a file, not to a Model")
    first, second = (inner(each) if isinstance(each, Model) else each for each in (model, knapsack))
    kept, warnings = _native.verify(first, second, _record(record)._inner, flags)
    warn(warnings)
    return kept


def _record(record: Record | _files.Path) -> Record:
    return record if isinstance(record, Record) else read_record(record)
