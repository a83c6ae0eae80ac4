"""A model, read from a file or built in code."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, NamedTuple

from . import _files, _native
from ._errors import warn
from ._numbers import Exact, Number
from ._options import ReadOptions, read_flags

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Column(NamedTuple):
    """A variable. A bound of `None` or infinity is no bound."""

    name: str
    cost: Number = 0
    lower: Number | None = 0
    upper: Number | None = None
    integer: bool = True


class Row(NamedTuple):
    """The constraint `lower <= sum of terms <= upper`. `terms` has the coefficients by column name."""

    name: str
    terms: Mapping[str, Number]
    lower: Number | None = None
    upper: Number | None = None


class Model:
    """An integer linear program in exact numbers. It cannot be changed, so threads may share it.

    A float means what its `repr` does in a file: `0.1` is a tenth, `1.1 * 3` is 3.3, and a bound of `1e30` is none.
    `decimals`, `huge_numbers` and `tolerance` are as for `read`. Rows hold exactly, unless `tolerance` moves each side
    of each row out by `tolerance * max(1, |side|)`.
    """

    # How a cutoff that is a float is read, also after pickling.
    _decimals: Literal["doubles", "exact", "fractions"] | None = "exact"

    def __init__(
        self,
        columns: Iterable[Column],
        rows: Iterable[Row] = (),
        *,
        sense: Literal["min", "max"] = "min",
        constant: Number = 0,
        name: str = "",
        decimals: Literal["doubles", "exact", "fractions"] | None = None,
        tolerance: Number | None = None,
        huge_numbers: Literal["infinite", "finite"] | None = None,
    ) -> None:
        if sense not in ("min", "max"):
            raise ValueError(f"sense: expected 'min' or 'max', not {sense!r}")
        if tolerance is not None and _native.text(tolerance).startswith("-"):
            raise ValueError("tolerance: expected a number from 0 up")
        column_parts = [(name, cost, lower, upper, bool(integer)) for name, cost, lower, upper, integer in columns]
        row_parts = [(name, dict(terms), lower, upper) for name, terms, lower, upper in rows]
        flags = read_flags({"decimals": decimals, "tolerance": tolerance, "huge_numbers": huge_numbers})
        self._inner = _native.Model(name, sense == "max", constant, column_parts, row_parts, flags)
        self._decimals = decimals
        warn(self._inner.warnings)

    @classmethod
    def _wrap(cls, inner: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._inner = inner
        return model

    @property
    def name(self) -> str:
        return self._inner.heading()[0]

    @property
    def sense(self) -> Literal["min", "max"]:
        return "max" if self._inner.heading()[1] else "min"

    @property
    def constant(self) -> Exact:
        """It is added to the objective."""
        return self._inner.heading()[2]

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(Column(*parts) for parts in self._inner.columns())

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """The rows, with their sides as a tolerance has moved them."""
        return tuple(Row(name, MappingProxyType(dict(terms)), *sides) for name, terms, *sides in self._inner.rows())

    def write(self, path: _files.Path, format: Literal["mps", "lp"] | None = None) -> None:
        """Writes the model with every digit, as CPLEX-LP if the name ends in `.lp`, else as MPS.

        Without `format`, an ending that names another format, such as `.opb`, is a ValueError.
        A name that ends in `.gz` is compressed.
        """
        if format not in ("mps", "lp", None):
            raise ValueError(f"format: expected 'mps' or 'lp', not {format!r}")
        content = self._inner.to_bytes(f"model.{format}" if format else os.fspath(path))
        _files.write(path, gzip.compress(content) if os.fspath(path).lower().endswith(".gz") else content)

    def __reduce__(self) -> tuple[partial[Model], tuple[object, ...]]:
        rows = [row._replace(terms=dict(row.terms)) for row in self.rows]
        make = partial(Model, sense=self.sense, constant=self.constant, name=self.name, decimals=self._decimals)
        return make, (self.columns, rows)

    def __repr__(self) -> str:
        name, _, _, columns, rows = self._inner.heading()
        return f"<Model {name!r}: {self.sense}, {rows} rows, {columns} columns>"


def inner(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected an ilp2knap.Model, such as read() gives, not {type(model).__name__}")
    return model._inner


def read(path: _files.Path, **options: Unpack[ReadOptions]) -> Model:
    """Reads MPS, CPLEX-LP or OPB, plain or compressed. What had to be assumed comes as a `ModelWarning`."""
    model, warnings = _native.read(path, read_flags(options))
    warn(warnings)
    return Model._wrap(model)
