"""ilp2knap in Pyomo's newer solver interface, `pyomo.contrib.solver`."""

import math
import time
from datetime import datetime, timezone
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.factory import Factory
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import solution_loader, util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.core import Suffix
from pyomo.core.staleflag import StaleFlagManager

from ._errors import ModelError, warn
from ._numbers import for_modeller, to_float
from ._pyomo_model import DESCRIPTION, NAME, VERSION_PARTS, Translation
from ._results import Answer

_ENDINGS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "feasible": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time": TerminationCondition.maxTimeLimit,
    "memory": TerminationCondition.interrupted,
}
# The second is its name in earlier releases of Pyomo.
_Loader: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase


class IncompatibleModelError(ModelError, util.IncompatibleModelError):  # type: ignore[misc]
    """A refused model, for those who catch Pyomo's error and those who catch ours."""


class Solver(SolverBase):  # type: ignore[misc]
    """Solves a linear model exactly, in this process. A float means what it does in an `ilp2knap.Model`.

    `solver_options` are the keywords of `ilp2knap.solve`, and those of `ilp2knap.Model` on floats.
    """

    name = NAME
    CONFIG = BranchAndBoundConfig()
    CONFIG.declare(
        "warmstart_discrete_vars",
        ConfigValue(default=False, domain=Bool, description="Start from the values that the variables have."),
    )
    answer: Answer | None = None
    """The exact result of the last solve."""

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return VERSION_PARTS

    def solve(self, model: Any, **settings: Any) -> Any:
        """Returns Pyomo's `Results`. `settings` replace those of `config` for this solve."""
        started, began, self.answer = datetime.now(timezone.utc), time.perf_counter(), None
        config = self.config(value=settings, preserve_implicit=True)
        if config.abs_gap:
            warn(["ilp2knap has no use for these options: abs_gap"], RuntimeWarning)
        options = {"time_limit": config.time_limit, "threads": config.threads, "gap": config.rel_gap}
        options |= config.solver_options.value()
        timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        timer.start("optimize")
        try:
            translation = Translation(model, options)
            answer = self.answer = translation.solve(config.warmstart_discrete_vars)
        except ModelError as error:
            raise IncompatibleModelError(str(error)) from None
        finally:
            timer.stop("optimize")
        for stream in config.tee:
            stream.write(f"{answer}\n")

        results = _results(translation, answer, has_cutoff=options.get("cutoff") is not None)
        results.solution_loader = SolutionLoader(model, translation, answer)
        results.solver_name, results.solver_version, results.solver_config = self.name, self.version(), config
        results.timing_info.start_timestamp, results.timing_info.timer = started, timer
        results.timing_info.wall_time = time.perf_counter() - began
        if config.raise_exception_on_nonoptimal_result and results.solution_status != SolutionStatus.optimal:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if answer.objective is None:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results


def _results(translation: Translation, answer: Answer, has_cutoff: bool) -> Any:
    results = Results()
    results.solver_log = str(answer)
    # Under a cutoff, `infeasible` says only that nothing is as good as that.
    is_cut_off = has_cutoff and answer.status == "infeasible"
    ending = TerminationCondition.objectiveLimit if is_cut_off else _ENDINGS[answer.limit or answer.status]
    results.termination_condition = ending
    if answer.objective is not None:
        # To Pyomo a solution within the gap that was asked for is optimal.
        results.solution_status = SolutionStatus.feasible if answer.limit else SolutionStatus.optimal
    if translation.objective is not None:
        results.incumbent_objective = None if answer.objective is None else to_float(answer.objective)
        no_bound = -math.inf if translation.model.sense == "min" else math.inf
        results.objective_bound = no_bound if answer.bound is None else to_float(answer.bound)
    return results


class SolutionLoader(_Loader):  # type: ignore[misc]
    """The solutions of one solve, numbered from 0 and best first. There are several if `best` was asked for."""

    def __init__(self, model: Any, translation: Translation, answer: Answer) -> None:
        self._pyomo_model, self._variables = model, translation.variables
        self._solutions = [] if answer.objective is None else answer.solutions
        self._chosen: int | None = None

    def get_number_of_solutions(self) -> int:
        return len(self._solutions)

    def get_solution_ids(self) -> list[int]:
        return list(range(len(self._solutions)))

    def _set_solution_id(self, solution_id: int | None) -> int | None:
        if solution_id is not None and solution_id not in range(len(self._solutions)):
            raise ValueError(f"there is no solution {solution_id!r}")
        earlier, self._chosen = self._chosen, solution_id
        return earlier

    def get_vars(self, vars_to_load: Any = None) -> Any:
        """Of `vars_to_load`, one that is fixed keeps its value, and one that the model does not use is left out."""
        if not self._solutions:
            raise util.NoSolutionError()
        exact = self._solutions[self._chosen or 0].values
        values = ComponentMap((variable, for_modeller(exact[name])) for name, variable in self._variables.items())
        if vars_to_load is None:
            return values
        return ComponentMap((it, values.get(it, it.value)) for it in vars_to_load if it in values or it.fixed)

    # Its name in earlier releases of Pyomo.
    get_primals = get_vars

    def get_duals(self, cons_to_load: Any = None) -> Any:
        raise util.NoDualsError()

    def get_reduced_costs(self, vars_to_load: Any = None) -> Any:
        raise util.NoReducedCostsError()

    def load_solution(self) -> None:
        self.load_vars()
        self.load_import_suffixes()

    def load_import_suffixes(self) -> None:
        """There are no duals to load, so this only clears what another solver has left."""
        for suffix in self._pyomo_model.component_objects(Suffix, active=True):
            if suffix.import_enabled():
                suffix.clear()


# The `register` of this factory would also replace the solver of this name in the older one.
Factory.register(SolverFactory, NAME, doc=DESCRIPTION)(Solver)
