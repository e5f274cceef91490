"""Fewer qubits: pairwise anticommuting terms share a register qubit."""

from qubitize.banding.walk import banded_program, fewest_qubits

__all__ = ["banded_program", "fewest_qubits"]
