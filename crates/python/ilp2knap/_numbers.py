"""Numbers of any type, made exact."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat

from ._native import text

Exact = int | Fraction
"""What ilp2knap returns."""

Number = SupportsFloat
"""What it takes: an int, float, Fraction or Decimal, or one of NumPy's. `Model` says what a float means."""

# As in model files. A larger exponent is a slip, and would take long to expand.
_MOST_EXPONENT = 1000
_LONGEST_SHOWN = 40


class Sum(list[Number]):
    """Stands for one number of a model. Each part is read by itself, and then they are added without rounding."""


def numpy_digits(value: object) -> str | None:
    """The shortest decimal of a NumPy float in its own precision: float32(0.1) is a tenth. `None` for other types."""
    numpy = sys.modules.get("numpy")
    if not (numpy and isinstance(value, numpy.floating)):
        return None
    is_plain = 1e-4 <= abs(float(value)) < 1e16
    return str((numpy.format_float_positional if is_plain else numpy.format_float_scientific)(value, trim="-"))


def fraction(value: object) -> Fraction:
    """The value of a number that is no float."""
    numpy = sys.modules.get("numpy")
    if isinstance(value, numbers.Rational):
        # A Fraction of NumPy's integers would overflow.
        return Fraction(int(value.numerator), int(value.denominator))
    if numpy and isinstance(value, numpy.bool_):
        return Fraction(bool(value))
    if not isinstance(value, Decimal):
        raise TypeError(f"expected a real number, not {type(value).__name__}")
    if not value.is_finite():
        raise ValueError(f"expected a finite number, not {str(value).lower()}")
    if abs(int(value.as_tuple().exponent)) > _MOST_EXPONENT:
        raise ValueError(f"the exponent is beyond {_MOST_EXPONENT}")
    return Fraction(value)


def to_float(value: Exact) -> float:
    """The nearest float, which may be infinite."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def for_modeller(value: Exact) -> float:
    """A float, as modelling libraries expect. An integer that a float would change stays an `int`."""
    nearest = to_float(value)
    return value if isinstance(value, int) and nearest != value else nearest


def brief(value: Exact | None) -> str:
    """For a `repr`. Python refuses to print an int of more than 4,300 digits."""
    digits = "None" if value is None else text(value)
    return digits if len(digits) <= _LONGEST_SHOWN else f"{digits[:12]}...({len(digits)} characters)"
