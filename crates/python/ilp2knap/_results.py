"""What the calls return. Every solution in them has passed the exact check against its model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ._numbers import Exact, brief


@dataclass(frozen=True, repr=False)
class Solution:
    """A point of the model."""

    objective: Exact
    values: dict[str, Exact]
    """By column name, in the model's order, zeros included."""

    def __repr__(self) -> str:
        return f"<Solution: objective {brief(self.objective)}, {len(self.values)} columns>"


def named(names: Sequence[str], point: tuple[Exact, list[Exact]]) -> Solution:
    return Solution(point[0], dict(zip(names, point[1], strict=True)))


@dataclass(frozen=True, repr=False)
class _Result:
    reason: str | None
    """What decided the status, in words, where no engine did."""
    limit: Literal["time", "memory"] | None
    """The limit that was reached."""
    engine: str | None
    """The engine that finished or ran last; `presolve` if the equation left nothing to search."""
    guides: Literal["given", "recovered", "absent"]
    """Where the rows came from that it pruned with, beside the one equation."""
    summary: str
    """What the command would print. `str()` gives it too."""

    def __str__(self) -> str:
        return self.summary


@dataclass(frozen=True, repr=False)
class Answer(_Result):
    """The result of `solve`, in the model's own sense and units."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "limit"]
    """`feasible` is within the `gap` that was asked for. At a `limit`, nothing is proved but the bound."""
    objective: Exact | None
    """The value of `solution`; `None` without one, or if the model is unbounded."""
    solution: dict[str, Exact] | None
    """The best solution found, by column name, in the model's order, zeros included."""
    bound: Exact | None
    """No solution is better than this."""
    gap: float | None
    """|objective - bound| / |objective|."""
    ray: dict[str, Exact] | None
    """If unbounded: a direction that can be added to `solution` any number of times."""
    solutions: list[Solution]
    """Best first: up to `best` of them, or else up to one."""
    proved: int
    """So many of `solutions` are proved to be the best."""
    conflict: list[str] | None
    """With `conflict=True`, if infeasible: the names of rows that have no solution together."""
    conflict_minimal: bool | None
    """Whether it is proved that each of those rows is needed."""

    def __repr__(self) -> str:
        return f"<Answer: {self.status}, objective {brief(self.objective)}, bound {brief(self.bound)}>"


@dataclass(frozen=True, repr=False)
class Census(_Result):
    """The result of `count` and `list_solutions`."""

    status: Literal["feasible", "infeasible", "limit"]
    count: int | None
    """The solutions counted or listed; `None` if there are infinitely many."""
    extent: Literal["complete", "capped", "partial", "infinite"]
    """Unless it is `complete`, the model has or may have more than `count`."""
    solutions: list[Solution]
    """In lexicographic order. Empty for a count."""

    def __repr__(self) -> str:
        return f"<Census: count {brief(self.count)}, {self.extent}>"
