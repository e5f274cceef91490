"""Layouts worth routing: a spectral first guess, annealed."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from routing import progress
from routing.gates import Ints
from routing.layout import Layout
from routing.network.search import NetworkSearch, is_dense
from routing.pauli_matrix import PauliMatrix
from routing.placement.affinity import Affinity, anchor_affinity, similarity_affinity
from routing.placement.annealing import annealed, settle_targets
from routing.placement.regions import coordinates, growth_order
from routing.placement.spectral import spectral_sites
from routing.placement.subtrees import subtree_sites
from routing.topology import Topology

# `place` compares layouts with about this many qubits in all. Small layouts vary the most.
_QUBITS_COMPARED = 400


def place(paulis: PauliMatrix, topology: Topology, *, seed: int = 0, effort: float = 1.0) -> Layout:
    """One good layout. The controls are connected, and no spare qubit is used."""
    rng = np.random.default_rng(seed)
    count = max(1, round(effort * _QUBITS_COMPARED / sum(paulis.shape)))
    layouts = list(itertools.islice(candidate_layouts(paulis, topology, rng, effort), count))
    if len(layouts) == 1:
        return layouts[0]
    return min(layouts, key=lambda layout: NetworkSearch(paulis, layout, rng).cost)


def candidate_layouts(
    paulis: PauliMatrix, topology: Topology, rng: np.random.Generator, effort: float
) -> Iterator[Layout]:
    """Independent layouts, more of them for a small matrix or a high effort."""
    n_rows, n_items = paulis.shape[0], sum(paulis.shape)
    used = np.unique(paulis.indices)
    size = n_rows + len(used)
    dense = is_dense(n_rows, len(used))
    if topology.is_complete:
        qubits = np.arange(n_items)
    else:
        qubits = growth_order(topology, size, n_items, square=not dense)

    def layout(sites: Ints) -> Layout:
        # Targets that no row acts on sit beyond the others.
        targets = np.empty(paulis.shape[1], np.int64)
        targets[used] = qubits[sites[n_rows:]]
        targets[np.setdiff1d(np.arange(len(targets)), used)] = qubits[size:]
        return Layout(topology, qubits[sites[:n_rows]], targets, qubits[:0])

    if topology.is_complete or size < 3:
        yield layout(np.arange(size))
        return
    region = topology.restricted(qubits[:size])
    matrix = PauliMatrix(paulis[:, used])
    affinities = [] if dense else [(anchor_affinity(matrix), 1.8)]
    if dense or (n_rows > 2 * len(used) and len(used) ** 2 < 4 * n_rows):
        affinities.append((similarity_affinity(matrix), 1.0))
    count = max(1, round(math.sqrt(effort) * min(12, max(2, 1200 / size**0.9))))
    for index in range(count):
        progress.advance("placing")
        affinity, power = affinities[index % len(affinities)]
        yield layout(_sites(region, affinity, n_rows, power, math.sqrt(effort), rng))


def _sites(
    region: Topology,
    affinity: Affinity,
    n_rows: int,
    power: float,
    effort: float,
    rng: np.random.Generator,
) -> Ints:
    size = len(region)
    if region.is_tree:
        sites = subtree_sites(affinity, region, rng)
    else:
        sites = spectral_sites(affinity, coordinates(region), min(size, 160), rng)
    # The cost of a move grows with the ties of an item, so a well-tied item moves less often.
    moves = effort * size * min(10_000 * size / max(affinity.nnz, size), 2 * size + 1400)
    return annealed(
        region,
        affinity,
        settle_targets(region, sites, n_rows),
        n_rows,
        moves=round(moves),
        heat=5.0,
        power=power,
        crowding=1.0,
        seed=int(rng.integers(2**62)),
    )
