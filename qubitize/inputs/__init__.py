"""Hamiltonians as users have them: objects, files, geometries and built-in models."""

from qubitize.inputs.sources import as_hamiltonian

__all__ = ["as_hamiltonian"]
