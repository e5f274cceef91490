"""Hamiltonians as users have them: objects, files, geometries and built-in models."""

from qubitize.inputs.geometry import from_geometry
from qubitize.inputs.sources import as_hamiltonian, read_hamiltonian

__all__ = ["as_hamiltonian", "from_geometry", "read_hamiltonian"]
