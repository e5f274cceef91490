"""A Cirq compiler for quantum simulation by qubitization without Toffoli gates.

The names in `__all__` are the public interface. They are imported on first use, so that the
command line starts at once.
"""

import importlib
from typing import Any

from qubitize._version import __version__

_HOMES = {
    "CompiledWalk": "qubitize.compiled",
    "compile_for_device": "qubitize.compiler",
    "Hamiltonian": "qubitize.hamiltonian",
    "read_hamiltonian": "qubitize.inputs",
    "as_hamiltonian": "qubitize.inputs",
    "HamiltonianError": "qubitize.errors",
    "OptionError": "qubitize.errors",
    "VerificationError": "qubitize.errors",
    "DeviceError": "routing.topology",
    "grid_device": "routing.devices",
    "verify": "qubitize.verification",
    "estimate_energy": "qubitize.estimation",
    "compare": "qubitize.report",
    "sweep": "qubitize.report",
    "to_qasm": "qubitize.outputs",
    "to_cirq_json": "qubitize.outputs",
    "save_walk": "qubitize.outputs",
    "load_walk": "qubitize.outputs",
}
_MODULES = ("models", "paper", "plots", "estimation", "baselines")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"qubitize.{name}")
    if name in _HOMES:
        return getattr(importlib.import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'qubitize' has no attribute {name!r}")
