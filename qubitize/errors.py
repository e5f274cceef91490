"""The errors that users can cause. All are `ValueError`s."""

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
