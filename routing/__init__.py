"""Graphs and bits: devices, placement, trees, parity networks and scheduling.

This package knows nothing of Hamiltonians. It is internal to `qubitize`, which re-exports the
names that users need.
"""
