"""The errors that users can cause. All are `ValueError`s."""

import math
import numbers
from collections.abc import Collection


class HamiltonianError(ValueError):
    """The input is not a Hamiltonian that we can compile."""


class OptionError(ValueError):
    """An argument has a value that we do not accept."""


class VerificationError(ValueError):
    """A circuit is not the walk that it claims to be."""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raises `OptionError`, listing the choices, unless `value` is one of them."""
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"Unknown {what} {value!r}. Choose one of: {', '.join(choices)}.")


def check_seed(seed: object) -> None:
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise OptionError(f"The seed must be a whole number, 0 or more, not {seed!r}.")


def check_search(seed: object, effort: object) -> None:
    """Raises `OptionError` unless these can seed and scale the compiler's search."""
    check_seed(seed)
    if not isinstance(effort, numbers.Real) or not 0 <= float(effort) < math.inf:
        raise OptionError(f"The effort must be a number, 0 or more, not {effort!r}. 1 is usual.")
