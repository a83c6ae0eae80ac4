"""A Pyomo model as columns and rows, and its solve. Both of Pyomo's solver interfaces go through here."""

from typing import Any

from pyomo.core import Block, Constraint, Expression, ExternalFunction, Objective, Param, RangeSet, Set, Suffix, Var
from pyomo.core.base.enums import SortComponents
from pyomo.network import Port
from pyomo.repn import generate_standard_repn
from pyomo.repn.util import categorize_valid_components

from ._errors import ModelError
from ._model import Column, Model, Row
from ._native import VERSION
from ._numbers import Sum
from ._options import take_float_options
from ._results import Answer
from ._solve import solve

NAME, DESCRIPTION = "ilp2knap", "Exact solver of integer programs"
VERSION_PARTS = tuple(int(part) for part in VERSION.split("-")[0].split("."))
_UNDERSTOOD = {Block, Constraint, Expression, ExternalFunction, Objective, Param, Port, RangeSet, Set, Suffix, Var}


class Translation:
    """`model`, and Pyomo's variable for each of its columns. Fixed variables have become constants."""

    def __init__(self, block: Any, options: dict[str, Any]) -> None:
        """`options` are the keywords of `solve`, and those of `Model` on floats."""
        if not getattr(block, "is_constructed", lambda: True)():
            raise ValueError("the model is abstract; solve what its create_instance() returns")
        self._options = dict(options)
        reading = take_float_options(self._options)
        _, unknown = categorize_valid_components(block, active=True, valid=_UNDERSTOOD)
        if unknown:
            kinds = ", ".join(sorted(kind.__name__ for kind in unknown))
            raise ModelError(f"ilp2knap takes only linear constraints, and the model has active components of: {kinds}")
        objectives = list(block.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise ModelError(f"the model has several active objectives: {', '.join(each.name for each in objectives)}")

        self.variables: dict[str, Any] = {}
        self._names: dict[int, str] = {}
        self.objective: Any = objectives[0] if objectives else None
        costs, constant = self._linear(self.objective, self.objective.expr) if self.objective is not None else ({}, 0)
        constraints = block.component_data_objects(Constraint, active=True, sort=SortComponents.deterministic)
        rows = [self._row(constraint) for constraint in constraints]
        columns = [_column(name, variable, costs.get(name, 0)) for name, variable in self.variables.items()]
        sense: Any = "max" if self.objective is not None and not self.objective.is_minimizing() else "min"
        self.model = Model(columns, rows, sense=sense, constant=constant, name=block.name or "", **reading)

    def solve(self, warm_start: bool) -> Answer:
        options = dict(self._options)
        if warm_start:
            options["start"] = {name: variable.value or 0 for name, variable in self.variables.items()}
        return solve(self.model, **options)

    def _row(self, constraint: Any) -> Row:
        terms, constant = self._linear(constraint, constraint.body)
        sides = [constraint.lb, constraint.ub]
        return Row(constraint.name, terms, *(_less(side, constant) for side in sides))

    def _linear(self, owner: Any, expression: Any) -> tuple[dict[str, Any], Any]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise ModelError(f"{owner.name} is not linear")
        return dict(zip(map(self._name, form.linear_vars), form.linear_coefs, strict=True)), form.constant

    def _name(self, variable: Any) -> str:
        if id(variable) not in self._names:
            name = str(variable.name)
            # Variables of other models may share a name with this one's.
            while name in self.variables:
                name += "'"
            self._names[id(variable)], self.variables[name] = name, variable
        return self._names[id(variable)]


def _column(name: str, variable: Any, cost: Any) -> Column:
    if not (variable.is_integer() or variable.is_continuous()):
        raise ModelError(f"the domain of {name} is neither the integers nor the reals of an interval")
    return Column(name, cost, variable.lb, variable.ub, variable.is_integer())


def _less(side: Any, constant: Any) -> Any:
    """`side - constant`, without rounding."""
    return side if side is None or constant == 0 else Sum([side, -constant])
