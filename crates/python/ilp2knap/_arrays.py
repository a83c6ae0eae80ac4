"""The arguments of `milp`, as columns and rows.

SciPy makes a double of every number. Here each keeps its type, so long integers, fractions and float32 stay exact.
"""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint
from scipy.sparse import issparse

from ._errors import ModelError
from ._model import Column, Row
from ._numbers import Sum

_CONTINUOUS, _INTEGER, _SEMI_CONTINUOUS, _SEMI_INTEGER = range(4)

# Terms by column name, lower side, upper side.
_Constraint = tuple[dict[str, Any], Any, Any]


def program(c: Any, integrality: Any, bounds: Any, constraints: Any) -> tuple[list[Column], list[Row], int]:
    """The columns and rows, and how many of the columns, from the first, are the caller's."""
    costs = np.atleast_1d(_array(c, "`c`"))
    if costs.ndim != 1 or costs.size == 0:
        raise ValueError("`c` needs one dimension, and at least one entry")
    names = [f"x[{place}]" for place in range(costs.size)]
    kinds = _vector(_CONTINUOUS if integrality is None else integrality, len(names), "`integrality`")
    if not all(kind in range(4) for kind in kinds):
        raise ValueError("`integrality` takes only 0, 1, 2 and 3")
    lower, upper = (_vector(side, len(names), "`bounds`") for side in _sides(bounds))
    parts = zip(
        names, _entries(costs), lower, upper, (kind in (_INTEGER, _SEMI_INTEGER) for kind in kinds), strict=True
    )
    columns = [Column(*each) for each in parts]
    rows = [Row(f"A[{place}]", *each) for place, each in enumerate(_constraints(constraints, names))]
    for place, kind in enumerate(kinds):
        if kind in (_SEMI_CONTINUOUS, _SEMI_INTEGER):
            _allow_zero(place, columns, rows)
    return columns, rows, len(names)


def _allow_zero(place: int, columns: list[Column], rows: list[Row]) -> None:
    """Lets a column be 0 as well as within its bounds, by a binary `on` with lower * on <= column <= upper * on."""
    column: Any = columns[place]
    if column.lower <= 0 <= column.upper:
        return
    if column.lower == -np.inf or column.upper == np.inf:
        raise ModelError(f"{column.name} is semi-continuous or semi-integer, which needs finite bounds")
    name, lower, upper = column.name, column.lower, column.upper
    columns[place] = column._replace(lower=min(lower, 0), upper=max(upper, 0))
    columns.append(Column(f"{name} on", upper=1))
    rows.append(Row(f"{name} lower", {name: -1, f"{name} on": lower}, upper=0))
    rows.append(Row(f"{name} upper", {name: -1, f"{name} on": upper}, lower=0))


def _sides(bounds: Any) -> tuple[Any, Any]:
    if bounds is None:
        return 0, np.inf
    if isinstance(bounds, Bounds):
        return bounds.lb, bounds.ub
    try:
        return _pair(*bounds)
    except TypeError:
        raise ValueError("`bounds` needs to be a Bounds, or a tuple (lb, ub)") from None


def _pair(lb: Any = -np.inf, ub: Any = np.inf, keep_feasible: Any = False) -> tuple[Any, Any]:
    return lb, ub


def _constraints(given: Any, names: list[str]) -> list[_Constraint]:
    if given is None:
        return []
    if isinstance(given, LinearConstraint):
        return _block(given, names)
    try:
        given = list(given)
    except TypeError:
        raise ValueError(
            "`constraints` needs to be a LinearConstraint, a tuple (A, lb, ub), or a list of those"
        ) from None
    # As in SciPy, three things that fit as (A, lb, ub) are that, and otherwise they are three constraints.
    readings = [[given], given] if len(given) == 3 else [given, [given]]
    failures = []
    for blocks in readings:
        try:
            return [row for block in blocks for row in _block(block, names)]
        except ValueError as error:
            failures.append(error)
    is_list = any(isinstance(each, LinearConstraint | tuple) for each in given)
    raise failures[[blocks is given for blocks in readings].index(is_list)]


def _block(given: Any, names: list[str]) -> list[_Constraint]:
    if isinstance(given, LinearConstraint):
        given = (given.A, given.lb, given.ub)
    try:
        matrix, *sides = given
        lower, upper = _pair(*sides)
    except (TypeError, ValueError):
        raise ValueError("each of `constraints` needs to be a LinearConstraint, or a tuple (A, lb, ub)") from None
    if not issparse(matrix):
        matrix = np.atleast_2d(_array(matrix, "`A` of `constraints`"))
    if matrix.ndim != 2 or matrix.shape[1] != len(names):
        raise ValueError(f"`A` of `constraints` has the shape {matrix.shape}, and `c` has {len(names)} entries")
    if issparse(matrix):
        matrix = matrix.tocoo()
        rows, columns, entries = matrix.row, matrix.col, _array(matrix.data, "`A` of `constraints`")
    else:
        rows, columns = np.nonzero(matrix)
        entries = matrix[rows, columns]
    terms: list[dict[str, Any]] = [{} for _ in range(matrix.shape[0])]
    for row, column, entry in zip(rows.tolist(), columns.tolist(), _entries(entries), strict=True):
        # A sparse matrix may hold one entry in several parts.
        earlier = terms[row].get(names[column])
        if isinstance(earlier, Sum):
            earlier.append(entry)
        else:
            terms[row][names[column]] = entry if earlier is None else Sum([earlier, entry])
    lower, upper = (_vector(side, len(terms), "`lb` and `ub` of `constraints`") for side in (lower, upper))
    return list(zip(terms, lower, upper, strict=True))


def _array(given: Any, what: str) -> Any:
    if issparse(given):
        raise ValueError(f"{what}: expected a dense array, not a sparse one")
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{what}: the entries do not form an array") from None
    if array.dtype == np.float64 and isinstance(given, list | tuple):
        # NumPy would round a long integer that stands beside a float.
        return np.asarray(given, dtype=object)
    is_real = array.dtype.kind in "biuf" or (
        array.dtype == object and all(isinstance(entry, numbers.Real | Decimal) for entry in array.flat)
    )
    if not is_real:
        raise ValueError(f"{what}: expected real numbers")
    return array


def _vector(given: Any, length: int, what: str) -> list[Any]:
    array = _array(given, what)
    if array.shape not in ((), (1,), (length,)):
        raise ValueError(f"{what}: expected 1 or {length} entries, not the shape {array.shape}")
    return _entries(np.broadcast_to(array, (length,)))


def _entries(vector: Any) -> list[Any]:
    # `tolist` would widen a float32 to a double, whose shortest decimal is another.
    return list(vector if vector.dtype.kind == "f" and vector.dtype != np.float64 else vector.tolist())
