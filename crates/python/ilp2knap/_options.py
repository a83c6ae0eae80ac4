"""The keyword arguments that several calls share. They are named after the command's flags; `None` is the default."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._native import text
from ._numbers import Number


class FloatOptions(TypedDict, total=False):
    """How to read a float, or a decimal in a file."""

    decimals: Literal["doubles", "exact", "fractions"] | None
    tolerance: Number | None
    huge_numbers: str | None


class ReadOptions(FloatOptions, total=False):
    """Those, and how to read what else is ambiguous in a file. `ilp2knap solve --help` lists the choices."""

    sense: Literal["min", "max"] | None
    marked_integers: str | None
    objective_row: str | None
    objective_rhs: str | None
    negative_upper: str | None
    repeated_bounds: str | None
    sets: str | None
    binary_bounds: str | None


class FoldOptions(TypedDict, total=False):
    """The limits, in seconds and bytes, and how the rows are folded."""

    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    cutoff: Number | None
    method: str | None
    effort: Literal["quick", "normal", "high"] | None
    c: str | None
    order: str | Sequence[str] | None
    presolve: bool | None
    lp_bounds: bool | None
    lp: str | None


class SolveOptions(FoldOptions, total=False):
    """Those, and how the equation is solved."""

    engine: str | None
    guides: bool | None
    unfold: bool | None
    check: bool | None


def take_float_options(options: dict[str, Any]) -> dict[str, Any]:
    """Removes from an adapter's `options` those that are for `Model`, and returns them."""
    return {name: options.pop(name) for name in options.keys() & FloatOptions.__optional_keys__}


def read_flags(options: Mapping[str, object]) -> list[str]:
    """The command's flags for these reading options."""
    for name in options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"there is no option {name!r} here")
    given = {name: value for name, value in options.items() if value is not None}
    if "tolerance" in given:
        given["tolerance"] = text(given["tolerance"])
    return [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
