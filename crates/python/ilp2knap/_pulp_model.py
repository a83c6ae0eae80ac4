"""A PuLP problem as columns and rows, and a solution back in the problem."""

import math
from typing import Any

import pulp

from ._errors import ModelError, warn
from ._model import Column, Model, Row
from ._numbers import Exact, for_modeller, to_float

IS_PULP_4 = hasattr(pulp, "LpSolveStatus")


class Translation:
    """`model`, from the variables that the problem uses. `reading` has the keywords of `Model` on floats."""

    def __init__(self, lp: Any, mip: bool, reading: dict[str, Any]) -> None:
        if lp.has_sos() if IS_PULP_4 else lp.sos1 or lp.sos2:
            raise ModelError("it has SOS constraints")
        self._variables = lp.exported_variables() if IS_PULP_4 else lp.variables()
        self._constraints = _constraints(lp)
        costs = {} if lp.objective is None else _terms(lp.objective)
        columns = [
            Column(it.name, costs.get(it.name, 0), it.lowBound, it.upBound, mip and it.cat != pulp.LpContinuous)
            for it in self._variables
        ]
        rows = [Row(name, _terms(row), row.getLb(), row.getUb()) for name, row in self._constraints.items()]
        sense: Any = "max" if lp.sense == pulp.LpMaximize else "min"
        constant = 0 if lp.objective is None else lp.objective.constant
        self.model = Model(columns, rows, sense=sense, constant=constant, name=lp.name, **reading)

    def values(self) -> dict[str, Any]:
        return {variable.name: variable.varValue or 0 for variable in self._variables}

    def assign(self, values: dict[str, Exact] | None) -> None:
        """Gives the variables their values and the constraints their slacks, or clears those."""
        shown = to_float if IS_PULP_4 else for_modeller
        for variable in self._variables:
            variable.varValue = None if values is None else shown(values[variable.name])
            variable.dj = None
        if rounded := [name for name, it in (values or {}).items() if isinstance(it, int) and shown(it) != it]:
            warn([f"PuLP holds the value of {rounded[0]} as a float, which rounds it; the solver's `answer` is exact"])
        meaning = self.model._inner.number
        for row in self._constraints.values():
            row.pi = row.slack = None
            if values is not None and abs(row.constant) != math.inf:
                activity = sum(meaning(factor) * values[name] for name, factor in _terms(row).items() if values[name])
                # As from CBC: the right-hand side less the activity, whatever the sense.
                row.slack = shown(-meaning(row.constant) - activity)


def _terms(expression: Any) -> dict[str, Any]:
    return {variable.name: factor for variable, factor in expression.items()}


def _constraints(lp: Any) -> dict[str, Any]:
    """Each constraint, under a name of its own."""
    if not IS_PULP_4:
        # The public `constraints` warns of a change in PuLP 3.3, and it lacks the names of unnamed rows.
        return dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)
    named = {}
    for place, row in enumerate(lp.constraints()):
        name = row.name
        while name in named:
            name += f"#{place}"
        named[name] = row
    return named
