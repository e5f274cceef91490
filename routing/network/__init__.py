"""Routed networks that apply row k of a matrix of Paulis where the control of row k is 1."""

from routing.network.search import NetworkSearch, pauli_network

__all__ = ["NetworkSearch", "pauli_network"]
