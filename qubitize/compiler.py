"""The front door: checks the options, and hands over to a construction."""

import math
import numbers
from typing import Any

from qubitize.compiled import CompiledWalk
from qubitize.default_walk import default_program
from qubitize.errors import OptionError, check_choice
from qubitize.inputs import as_hamiltonian
from routing.devices import Device

ENCODINGS = ("unary", "tree", "fenwick", "grid", "binary")
GADGETS = ("symmetric", "antisymmetric", "givens")


def compile_for_device(
    hamiltonian: Any,
    device: Device = "grid",
    *,
    encoding: Any = None,
    gadget: str | None = None,
    seed: int = 0,
    effort: float = 1.0,
    max_qubits: int | None = None,
    mapping: str | None = None,
    progress: bool = False,
) -> CompiledWalk:
    """Compiles the qubitization walk of a Hamiltonian for a device."""
    hamiltonian = as_hamiltonian(hamiltonian, **({"mapping": mapping} if mapping else {}))
    if encoding == "binary":
        from qubitize.baselines.binary import binary_program

        program = binary_program(hamiltonian, device, seed=seed)
        return CompiledWalk(hamiltonian, "binary", "toffoli", program)
    if max_qubits is not None:
        from qubitize.banding import banded_program

        program = banded_program(hamiltonian, device, max_qubits, seed=seed, effort=effort)
        return CompiledWalk(hamiltonian, "unary", "givens", program)
    if encoding in (None, "unary") and gadget in (None, "givens"):
        program = default_program(hamiltonian, device, seed=seed, effort=effort)
        return CompiledWalk(hamiltonian, "unary", "givens", program)
    from qubitize.paper import paper_walk

    return paper_walk(hamiltonian, device, encoding, gadget, seed=seed, effort=effort)
