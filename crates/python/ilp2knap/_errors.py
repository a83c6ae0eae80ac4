"""The package's exceptions, and its warning."""

import os
import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of ilp2knap's own exceptions."""


class ReadError(Error, ValueError):
    """A file is malformed. The message names it, the line and the cause."""


class ModelError(Error, ValueError):
    """The model cannot be handled as asked, most often for continuous columns that are not provably integral."""


class LiftError(Error, ValueError):
    """The values do not solve the knapsack."""


class VerifyError(Error):
    """The record does not prove that the knapsack is equivalent to the model."""

    def __init__(self, step: str, cause: str) -> None:
        super().__init__(step, cause)
        self.step = step
        self.cause = cause

    def __str__(self) -> str:
        return f"the record does not prove the equivalence: {self.step}: {self.cause}"


class InfeasibleError(Error):
    """`reduce` proved that the model has no solution, so there is no equation."""


class UnboundedError(Error):
    """`reduce` proved that the model is unbounded, so there is no equation."""


class LimitError(Error):
    """A limit on time or memory ended a call that has no partial result. `solve` and `count` give a status instead."""


class ModelWarning(UserWarning):
    """Something was assumed or set aside, or a number may not be what was meant."""


def warn(messages: Iterable[str], category: type[Warning] = ModelWarning) -> None:
    """Issues each as a warning about the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
