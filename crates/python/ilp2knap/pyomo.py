"""ilp2knap as a Pyomo solver. Once the package is installed, the factories of both of Pyomo's interfaces find it.

results = pyomo.environ.SolverFactory("ilp2knap").solve(model)
results = pyomo.contrib.solver.common.factory.SolverFactory("ilp2knap").solve(model)
"""

import importlib
import math
import time
from typing import Any

try:
    from pyomo.core import SymbolMap
    from pyomo.core.base.PyomoModel import ModelSolutions
    from pyomo.core.kernel.block import IBlock
    from pyomo.opt import OptSolver, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
    from pyomo.opt.base import solvers
    from pyomo.opt.results.solution import Solution
    from pyomo.version import version_info
except ImportError as error:
    raise ImportError("ilp2knap.pyomo needs Pyomo: pip install pyomo") from error

from ._errors import warn
from ._native import VERSION
from ._numbers import Exact, for_modeller, to_float
from ._pyomo_model import DESCRIPTION, NAME, VERSION_PARTS, Translation
from ._results import Answer

__all__ = ["ILP2KNAP"]

_STATUSES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    # Pyomo's other solvers too say `optimal` within the gap that was asked for.
    "feasible": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "memory": (SolverStatus.aborted, TerminationCondition.resourceInterrupt),
}
# These keywords of `solve` concern files, labels and duals, of which there are none.
_IDLE = {"file_determinism", "io_options", "keepfiles", "report_timing", "suffixes", "symbolic_solver_labels"}
# After `from pyomo.__future__ import solver_factory_v3`, the plain name is the factory of the new interface.
_FACTORY = getattr(solvers, "LegacySolverFactory", solvers.SolverFactory)


@_FACTORY.register(NAME, doc=DESCRIPTION)
class ILP2KNAP(OptSolver):  # type: ignore[misc]
    """Solves a linear model exactly, in this process. A float means what it does in an `ilp2knap.Model`.

    `options` are those of `ilp2knap.solve`, such as `gap` and `threads`, and those of `ilp2knap.Model` on floats.
    """

    answer: Answer | None = None
    """The exact result of the last solve."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**{"type": NAME, **settings})
        self._capabilities.linear = self._capabilities.integer = True

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return VERSION_PARTS

    def warm_start_capable(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        warmstart: bool = False,
        options: dict[str, Any] | None = None,
        options_string: str = "",
        **others: Any,
    ) -> Any:
        """Returns Pyomo's `SolverResults`, and gives the model's variables their values if there is a solution."""
        began, self.answer = time.perf_counter(), None
        if unused := sorted(name for name, value in others.items() if value and name not in _IDLE):
            warn([f"ilp2knap has no use for these keywords: {', '.join(unused)}"], RuntimeWarning)
        given = {"time_limit": timelimit, **self.options, **(options or {})}
        given |= self._options_string_to_dict(options_string)
        translation = Translation(model, given)
        answer = self.answer = translation.solve(warmstart)
        if tee:
            print(answer)

        results = _results(translation, answer)
        results.solver.wallclock_time = time.perf_counter() - began
        if answer.solution is not None and answer.objective is not None:
            _attach(results, translation, answer.solution, answer.status == "optimal")
            if load_solutions:
                _load(results, model)
        return results


def _results(translation: Translation, answer: Answer) -> Any:
    results, model = SolverResults(), translation.model
    results.solver.name = f"ilp2knap {VERSION}"
    results.solver.status, results.solver.termination_condition = _STATUSES[answer.limit or answer.status]
    results.solver.termination_message = answer.reason or answer.status
    problem = results.problem
    problem.name, problem.number_of_objectives = model.name, int(translation.objective is not None)
    problem.number_of_variables, problem.number_of_constraints = model._inner.heading()[3:]
    if translation.objective is not None:
        problem.sense = translation.objective.sense
    lower, upper = (answer.bound, answer.objective) if model.sense == "min" else (answer.objective, answer.bound)
    problem.lower_bound = -math.inf if lower is None else to_float(lower)
    problem.upper_bound = math.inf if upper is None else to_float(upper)
    return results


def _attach(results: Any, translation: Translation, values: dict[str, Exact], is_optimal: bool) -> None:
    """Puts the solution where `model.solutions.load_from(results)` finds it."""
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    solution.gap = abs(results.problem.upper_bound - results.problem.lower_bound)
    for name, value in values.items():
        symbols.addSymbol(translation.variables[name], name)
        solution.variable[name] = {"Value": for_modeller(value)}
    solution.symbol_map, solution.default_variable_value = symbols, None
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, None


def _load(results: Any, model: Any) -> None:
    """Moves the solution into the model, as Pyomo's own solvers do."""
    if isinstance(model, IBlock):
        model.load_solution(results.solution(0))
    else:
        # Only a whole model keeps solutions, and `model` may be one of its blocks.
        keeper = model.solutions if hasattr(model, "solutions") else ModelSolutions(model)
        keeper.load_from(results)
    results.solution.clear()


# Before this release, the new interface was a preview under other names.
if version_info[:3] >= (6, 9, 2):
    importlib.import_module("._pyomo_contrib", __package__)
