"""Folds an integer linear program into one knapsack equation and solves it exactly.

    answer = ilp2knap.solve(ilp2knap.read("plan.lp"))
    print(answer.status, answer.objective, answer.solution)

`milp` takes what SciPy's does. `ilp2knap.pulp` and `ilp2knap.pyomo` have the solvers for those libraries.
"""

from ._errors import (
    Error,
    InfeasibleError,
    LiftError,
    LimitError,
    ModelError,
    ModelWarning,
    ReadError,
    UnboundedError,
    VerifyError,
)
from ._milp import milp
from ._model import Column, Model, Row, read
from ._native import VERSION as _VERSION
from ._reduce import Record, Reduction, lift, read_record, reduce, verify
from ._results import Answer, Census, Solution
from ._solve import count, list_solutions, solve

__version__ = _VERSION

__all__ = [
    "Answer",
    "Census",
    "Column",
    "Error",
    "InfeasibleError",
    "LiftError",
    "LimitError",
    "Model",
    "ModelError",
    "ModelWarning",
    "ReadError",
    "Record",
    "Reduction",
    "Row",
    "Solution",
    "UnboundedError",
    "VerifyError",
    "count",
    "lift",
    "list_solutions",
    "milp",
    "read",
    "read_record",
    "reduce",
    "solve",
    "verify",
]
