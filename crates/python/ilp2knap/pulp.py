"""ilp2knap as a solver for PuLP, from 2.8 to 4.

from ilp2knap.pulp import ILP2KNAP

problem.solve(ILP2KNAP(msg=False))
"""

from typing import Any

try:
    import pulp
except ImportError as error:
    raise ImportError("ilp2knap.pulp needs PuLP: pip install pulp") from error

from ._errors import ModelError, warn
from ._numbers import to_float
from ._options import FloatOptions, SolveOptions, take_float_options
from ._pulp_model import IS_PULP_4, Translation
from ._results import Answer
from ._solve import solve

__all__ = ["ILP2KNAP"]

_OWN_OPTIONS = SolveOptions.__optional_keys__ | FloatOptions.__optional_keys__ | {"best", "conflict"}
# By name, since each release of PuLP has only its own. These are the members of PuLP 4's `LpSolveStatus`.
_ENDINGS = {
    "optimal": "Optimal",
    "feasible": "GapLimit",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time": "TimeLimit",
    "memory": "MemoryLimit",
}
# Before PuLP 4: the problem's `status` and `sol_status`.
_STATUSES = {
    "optimal": ("LpStatusOptimal", "LpSolutionOptimal"),
    "feasible": ("LpStatusOptimal", "LpSolutionIntegerFeasible"),
    "infeasible": ("LpStatusInfeasible", "LpSolutionInfeasible"),
    "unbounded": ("LpStatusUnbounded", "LpSolutionUnbounded"),
}


class ILP2KNAP(pulp.LpSolver):  # type: ignore[misc]
    """Solves an `LpProblem` exactly, in this process. A float means what it does in an `ilp2knap.Model`.

    `timeLimit`, `gapRel`, `threads` and `warmStart` are as for PuLP's other solvers, and `msg` prints the summary.
    Further keywords are the options of `ilp2knap.solve`, and those of `ilp2knap.Model` on floats.

    Before PuLP 4 the status at a limit is `LpStatusNotSolved`, and `sol_status` says whether there is a solution.
    """

    name = "ILP2KNAP"
    answer: Answer | None = None
    """The exact result of the last solve."""

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        **options: Any,
    ) -> None:
        if unused := sorted(name for name, value in options.items() if value and name not in _OWN_OPTIONS):
            warn([f"ilp2knap has no use for these options: {', '.join(unused)}"], RuntimeWarning)
        own = {name: value for name, value in options.items() if name in _OWN_OPTIONS}
        super().__init__(
            mip=mip, msg=msg, timeLimit=timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart, **own
        )

    def available(self) -> bool:
        return True

    def copy(self) -> "ILP2KNAP":
        return type(self)(mip=self.mip, msg=self.msg, timeLimit=self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:
        """Returns an `LpSolveStats`, or before PuLP 4 the status."""
        began = pulp.apis.core.clocks() if IS_PULP_4 else None
        lp.checkDuplicateVars()
        given, self.answer = self.optionsDict, None
        options = {"time_limit": self.timeLimit} | {name: given[name] for name in given.keys() & _OWN_OPTIONS}
        try:
            translation = Translation(lp, self.mip, take_float_options(options))
            start = translation.values() if given.get("warmStart") else None
            answer = self.answer = solve(translation.model, gap=given.get("gapRel"), start=start, **options)
        except ModelError as error:
            raise pulp.PulpSolverError(f"ilp2knap cannot solve this: {error}") from error
        except (TypeError, ValueError) as error:
            raise pulp.PulpSolverError(str(error)) from error
        if self.msg:
            print(answer)
        translation.assign(answer.solution if answer.objective is not None else None)
        return self._stats(lp, answer, began) if IS_PULP_4 else _assign_status(lp, answer)

    def actualResolve(self, lp: Any) -> Any:
        lp.solver = self
        return self.actualSolve(lp)

    def _stats(self, lp: Any, answer: Answer, began: Any) -> Any:
        ending = pulp.LpSolveStatus[_ENDINGS[answer.limit or answer.status]]
        bound = None if answer.bound is None else to_float(answer.bound)
        stats = self.buildStats(lp, ending, answer.objective is not None, start=began, best_bound=bound)
        # PuLP adds up the objective in floats, which would show a gap at a proved optimum.
        stats.objective = None if answer.objective is None else to_float(answer.objective)
        return stats


def _assign_status(lp: Any, answer: Answer) -> int:
    found = "LpSolutionNoSolutionFound" if answer.objective is None else "LpSolutionIntegerFeasible"
    lp.assignStatus(*(getattr(pulp, name) for name in _STATUSES.get(answer.status, ("LpStatusNotSolved", found))))
    return int(lp.status)


# For `getSolver("ILP2KNAP")` and `listSolvers()`. Before PuLP 4 there is no public way.
if IS_PULP_4:
    pulp.apis.addSolver(ILP2KNAP)
else:
    getattr(pulp.apis, "_all_solvers", []).append(ILP2KNAP)
