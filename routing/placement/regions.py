"""Chooses the part of a device to use, and gives it coordinates."""

import heapq
import math

import cirq
import numpy as np
from scipy.sparse import csgraph

from routing.broadcast import centres
from routing.gates import Floats, Ints
from routing.rounding import settled
from routing.topology import Topology


def lattice_points(topology: Topology) -> Ints | None:
    """(row, column) of each qubit, if the couplings are those of a square grid."""
    grid = [q for q in topology.qubits if isinstance(q, cirq.GridQubit)]
    if len(grid) < len(topology) or topology.edges is None or topology.is_tree:
        return None
    points = np.array([(qubit.row, qubit.col) for qubit in grid], dtype=np.int64)
    steps = np.abs(points[topology.edges[:, 0]] - points[topology.edges[:, 1]]).sum(axis=1)
    return points if (steps == 1).all() else None


def growth_order(topology: Topology, n_active: int, n_sites: int, *, square: bool) -> Ints:
    """`n_sites` qubits, of which the first `n_active` (and any first few) are connected and close.

    On a grid they form a square, or else a diamond, which is quicker to cross. Where error rates
    are known, they are the best such set.
    """
    if topology.calibration is not None and topology.edges is not None:
        return _best_calibrated(topology, n_active, n_sites)
    centre = centres(topology, len(topology))[0]
    remoteness = topology.distances_from(centre)[0].astype(float)
    if (points := lattice_points(topology)) is not None:
        side = math.ceil(math.sqrt(n_active))
        offsets = np.abs(points - points[centre] - (0.5 if side % 2 == 0 else 0.0))
        if square and len(topology) > 1.2 * side**2:
            remoteness = offsets.max(axis=1) + 1e-3 * remoteness
        else:
            remoteness += 1e-3 * offsets.max(axis=1)
    return _grow(topology, centre, remoteness, n_sites)


def coordinates(topology: Topology) -> Floats:
    """Points in the plane that are close where the qubits are."""
    if (points := lattice_points(topology)) is not None:
        return points.astype(float)
    landmarks = np.linspace(0, len(topology) - 1, min(len(topology), 30)).astype(int)
    squares = topology.distances_from(landmarks).T.astype(float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    # Unequal weights single out the axes of a symmetric device, and their signs.
    weights = np.linspace(1, 1.1, len(landmarks)) ** 2
    vectors, values, _ = np.linalg.svd(squares * weights, full_matrices=False)
    return settled(vectors[:, :2] * np.sqrt(values[:2]))


def _grow(topology: Topology, start: int, remoteness: Floats, size: int) -> Ints:
    frontier, seen = [(0.0, start)], {start}
    order: list[int] = []
    while len(order) < size:
        _, qubit = heapq.heappop(frontier)
        order.append(qubit)
        for other in topology.neighbours[qubit]:
            if other not in seen:
                seen.add(other)
                heapq.heappush(frontier, (float(remoteness[other]), other))
    return np.array(order, dtype=np.int64)


def _best_calibrated(topology: Topology, n_active: int, n_sites: int) -> Ints:
    """Grows a region from each qubit along good couplers, and keeps the one of least error."""
    calibration, edges = topology.calibration, topology.edges
    assert calibration is not None and edges is not None
    errors = topology.adjacency.copy()
    for ends in (edges, edges[:, ::-1]):
        errors[ends[:, 0], ends[:, 1]] = calibration.two_qubit + np.median(calibration.two_qubit)
    # A qubit meets dozens of gates for each time that it is read.
    own_error = calibration.single_qubit + calibration.readout / 30

    def error(order: Ints) -> float:
        inside = np.isin(edges, order[:n_active]).all(axis=1)
        if not inside.any():
            return float(own_error[order[:n_active]].mean())
        # More couplers between the same qubits make for shorter routes.
        sparseness = math.sqrt(n_active / inside.sum())
        return sparseness * (
            calibration.two_qubit[inside].mean() + own_error[order[:n_active]].mean()
        )

    remoteness = csgraph.dijkstra(errors) + own_error
    return min(
        (_grow(topology, q, remoteness[q], n_sites) for q in range(len(topology))), key=error
    )
