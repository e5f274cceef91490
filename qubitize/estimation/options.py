"""Checks of numeric arguments."""

import math
import numbers
from typing import Any

from qubitize.errors import OptionError


def check_positive(name: str, value: Any) -> None:
    """Raises `OptionError` unless the value is a finite number above zero."""
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_real and math.isfinite(value) and value > 0):
        raise OptionError(f"{name} must be a finite number above zero, not {value!r}.")


def check_whole(name: str, value: Any, least: int, most: float = math.inf) -> None:
    """Raises `OptionError` unless the value is a whole number in the range."""
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not (is_whole and least <= value <= most):
        allowed = f"{least} or more" if most == math.inf else f"from {least} to {most:,}"
        raise OptionError(f"{name} must be a whole number, {allowed}, not {value!r}.")
