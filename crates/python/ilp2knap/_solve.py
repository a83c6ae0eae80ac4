"""Solving, counting and listing. Each releases the interpreter lock, and raises KeyboardInterrupt at Ctrl-C."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import warn
from ._files import Path
from ._model import Model, inner
from ._numbers import Number
from ._options import SolveOptions
from ._results import Answer, Census, named

if TYPE_CHECKING:
    from typing_extensions import Unpack

Values = Mapping[str, Number] | Iterable[Number] | Path
"""A solution: by name, where one left out is 0; or all of them in order; or the path of a solution file."""


def solve(
    model: Model,
    *,
    best: int | None = None,
    gap: Number | None = None,
    start: Values | None = None,
    conflict: bool = False,
    **options: Unpack[SolveOptions],
) -> Answer:
    """Finds an optimum and proves it, or proves that there is none. Reaching a limit is a status, not an error.

    best: finds this many of the best solutions, in order.
    gap: stops once the relative gap is proved to be at most this.
    start: a solution to start from. One that is infeasible gets a warning, and is set aside.
    conflict: for an infeasible model, also finds a minimal set of rows that clash.
    cutoff: gives up solutions that are worse than this objective value.
    """
    names = inner(model).names()
    given = None if start is None else in_order(start, names, "start")
    found = _native.solve(inner(model), {**options, "best": best, "gap": gap, "start": given, "conflict": conflict})
    told = found["told"]
    solution = found["point"] and named(names, found["point"])
    rows, is_minimal = found["conflict"] or (None, None)
    return Answer(
        objective=solution.objective if solution and found["ray"] is None else None,
        solution=solution.values if solution else None,
        bound=found["bound"],
        gap=told["gap"],
        ray=found["ray"] and dict(zip(names, found["ray"], strict=True)),
        solutions=[named(names, point) for point in found["solutions"]],
        proved=found["proved"],
        conflict=rows,
        conflict_minimal=is_minimal,
        **_shared(told),
    )


def count(model: Model, **options: Unpack[SolveOptions]) -> Census:
    """Counts the solutions, or with a `cutoff` those whose objective value is at least as good."""
    if "cap" in options:
        raise TypeError("there is no option 'cap' here")
    return _census(model, dict(options))


def list_solutions(model: Model, cap: int = 1000, **options: Unpack[SolveOptions]) -> Census:
    """Lists up to `cap` of the solutions that `count` counts, or one if there are infinitely many."""
    if cap is None:
        raise TypeError("cap: expected an integer, not None")
    return _census(model, {**options, "cap": cap})


def _census(model: Model, options: dict[str, object]) -> Census:
    found, names = _native.census(inner(model), options), inner(model).names()
    solutions = [named(names, point) for point in found["solutions"]]
    return Census(count=found["count"], extent=found["extent"], solutions=solutions, **_shared(found["told"]))


def _shared(told: dict[str, Any]) -> dict[str, Any]:
    warn(told["warnings"])
    return {name: told[name] for name in ("status", "reason", "limit", "engine", "guides", "summary")}


def in_order(values: Values, names: Sequence[str], what: str) -> list[Number] | Path:
    """One value for each of `names`, unless `values` is a path."""
    if isinstance(values, str | os.PathLike):
        return values
    if isinstance(values, Mapping):
        for unknown in values.keys() - set(names):
            raise ValueError(f"{what}: there is no column {unknown!r}")
        return [values.get(name, 0) for name in names]
    ordered = list(values)
    if len(ordered) != len(names):
        raise ValueError(f"{what}: expected {len(names)} values, not {len(ordered)}")
    return ordered
