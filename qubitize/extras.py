"""Optional dependencies, imported only when they are needed."""

import importlib
from types import ModuleType


class MissingExtraError(ImportError, ValueError):
    """A feature needs an optional dependency that is not installed."""


def require(module: str, extra: str) -> ModuleType:
    """Imports `module`, or raises an error with the command that installs the extra `extra`."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs the package {module.partition('.')[0]}, which could not be imported "
            f'({error}). In a clone of qubitize, install it with: pip install ".[{extra}]"'
        ) from error
