"""`milp`, in place of SciPy's."""

from collections.abc import Mapping
from typing import Any

from ._errors import ModelError, warn
from ._model import Model
from ._numbers import to_float
from ._options import SolveOptions, take_float_options
from ._results import Answer
from ._solve import solve

_STATUSES = {
    "optimal": (0, "Optimization terminated successfully. The optimum is proved exactly."),
    "feasible": (0, "Optimization terminated successfully. The gap is proved to be within mip_rel_gap."),
    "time": (1, "Time limit reached."),
    "memory": (1, "Memory limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
}
_REFUSED = 4
_OWN_OPTIONS = SolveOptions.__optional_keys__ | {"best", "conflict"}


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x` exactly. It takes the arguments of `scipy.optimize.milp`, and returns its `OptimizeResult`.

    A float means what it does in a `Model`. A model whose continuous variables are not provably integral after scaling
    has the status 4, and a message that names them. The result's extra field `answer` is the exact `Answer`.

    `options` has SciPy's `time_limit`, `mip_rel_gap`, `presolve` and `disp`, the options of `solve`, and the
    `decimals`, `tolerance` and `huge_numbers` of `Model`.
    """
    try:
        import numpy as np
        from scipy.optimize import OptimizeResult
    except ImportError as error:
        raise ImportError("ilp2knap.milp needs SciPy: pip install scipy") from error
    from ._arrays import program

    given = dict(options or {})
    is_shown, gap, reading = given.pop("disp", False), given.pop("mip_rel_gap", None), take_float_options(given)
    if unused := sorted(name for name in given.keys() - _OWN_OPTIONS if given.pop(name) is not None):
        warn([f"ilp2knap has no use for these options: {', '.join(unused)}"], RuntimeWarning)

    result = OptimizeResult(dict.fromkeys(["x", "fun", "mip_node_count", "mip_dual_bound", "mip_gap", "answer"]))
    try:
        columns, rows, size = program(c, integrality, bounds, constraints)
        answer: Answer = solve(Model(columns, rows, **reading), gap=gap, **given)
    except ModelError as error:
        result.update(status=_REFUSED, success=False, message=f"ilp2knap cannot solve this: {error}")
        return result
    if is_shown:
        print(answer)
    status, message = _STATUSES[answer.limit or answer.status]
    result.update(status=status, success=status == 0, message=message, answer=answer)
    if answer.solution is not None and answer.objective is not None:
        result.x = np.array([to_float(value) for value in answer.solution.values()][:size])
        result.fun = to_float(answer.objective)
        result.mip_dual_bound = -np.inf if answer.bound is None else to_float(answer.bound)
        result.mip_gap = np.inf if answer.gap is None else answer.gap
        # The engines have no common count of nodes.
        result.mip_node_count = 0
    return result
