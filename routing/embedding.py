"""Lays forests over the controls of a layout."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph

from routing.broadcast import broadcast_tree
from routing.devices import DeviceTooSmallError
from routing.forests import ROOT, binary_tree, families, post_order, renumbered, subtree_sizes
from routing.gates import Ints
from routing.layout import Layout
from routing.pauli_matrix import PauliMatrix
from routing.placement import place
from routing.rotations import Router
from routing.topology import Topology

_SOURCES_AT_ONCE = 512
_SIBLING_DELAY = 2.0


@dataclasses.dataclass(frozen=True)
class Embedding:
    """A forest on device qubits: node k sits on `qubits[k]`, below the node `parents[k]`."""

    qubits: tuple[int, ...]
    parents: tuple[int, ...]

    @classmethod
    def of_edges(cls, root: int, edges: Sequence[tuple[int, int]]) -> Embedding:
        """The tree of these (parent, child) pairs of qubits, numbered in post-order."""
        qubits = [root, *(child for _, child in edges)]
        node_at = {qubit: node for node, qubit in enumerate(qubits)}
        parents = [ROOT, *(node_at[parent] for parent, _ in edges)]
        order = post_order(parents)
        return cls(tuple(qubits[node] for node in order), renumbered(parents, order))

    @property
    def edges(self) -> list[tuple[int, int]]:
        """The (parent, child) pairs of qubits, those above the smallest subtrees first."""
        nodes = np.argsort(subtree_sizes(self.parents), kind="stable").tolist()
        children = (node for node in nodes if self.parents[node] != ROOT)
        return [(self.qubits[self.parents[node]], self.qubits[node]) for node in children]

    def flattened(self) -> Embedding:
        """The same nodes without edges."""
        return Embedding(self.qubits, (ROOT,) * len(self.qubits))


def spanning_tree(layout: Layout) -> Embedding:
    """A shallow tree of couplings on the controls, and on the spare qubits that it needs."""
    if layout.topology.is_complete:
        return Embedding(tuple(layout.controls.tolist()), binary_tree(len(layout.controls)))
    tree = broadcast_tree(
        layout.topology, layout.controls, layout.spare, later_delay=_SIBLING_DELAY
    )
    return Embedding.of_edges(tree.root, tree.edges)


def rooted_at(tree: Embedding, root: int) -> Embedding:
    """The same edges, hung from the qubit `root`."""
    parents = list(tree.parents)
    below, node = ROOT, tree.qubits.index(root)
    while node != ROOT:
        above, parents[node] = parents[node], below
        below, node = node, above
    order = post_order(parents)
    return Embedding(tuple(tree.qubits[node] for node in order), renumbered(parents, order))


def short_tour(layout: Layout) -> Embedding:
    """The controls as a row of roots, each near the one before.

    The next is the nearest control not yet visited, and of those the one with fewest ways out.
    """
    if layout.topology.is_complete:
        return Embedding(tuple(layout.controls.tolist()), (ROOT,) * len(layout.controls))
    hops = _hops_between_controls(layout)
    ways_out = (hops == 1).sum(axis=1)
    left = np.arange(len(hops))
    order = [int(np.lexsort((-hops.max(axis=1), ways_out))[0])]
    while len(left := left[left != order[-1]]):
        ways_out -= hops[order[-1]] == 1
        nearest = left[hops[order[-1], left] == hops[order[-1], left].min()]
        order.append(int(nearest[ways_out[nearest].argmin()]))
    return Embedding(tuple(layout.controls[order].tolist()), (ROOT,) * len(order))


def embed_forest(parents: Sequence[int], layout: Layout) -> Embedding:
    """Puts a forest with a node for each control on the controls, keeping its edges short.

    Each subtree gets a compact region, with its root in the middle. The rest of the region is cut
    across its longest extent, again and again, until each child has a part.
    """
    if layout.topology.is_complete:
        return Embedding(tuple(layout.controls.tolist()), tuple(parents))
    hops = _hops_between_controls(layout)
    children, sizes = families(parents), subtree_sizes(parents)
    seat = np.zeros(len(parents), dtype=np.int64)
    work = [(children[ROOT], np.arange(len(parents)))]
    while work:
        siblings, region = work.pop()
        one_end = region[hops[region[0], region].argmax()]
        other_end = region[hops[one_end, region].argmax()]
        if len(siblings) > 1:
            filled = np.cumsum([sizes[node] for node in siblings])
            cut = int(np.abs(filled[:-1] - filled[-1] / 2).argmin())
            along = hops[one_end, region] - hops[other_end, region]
            if (above := parents[siblings[0]]) != ROOT:
                # The side with more siblings has more edges to the parent, and lies toward it.
                is_near = hops[seat[above], one_end] <= hops[seat[above], other_end]
                along *= 1 if is_near == (2 * (cut + 1) >= len(siblings)) else -1
                along += hops[seat[above], region] * (2 * (cut + 1) > len(siblings))
            first, second = np.split(region[np.argsort(along, kind="stable")], [filled[cut]])
            work += [(siblings[: cut + 1], first), (siblings[cut + 1 :], second)]
            continue
        (node,) = siblings
        sample = region[:: len(region) // 64 + 1]
        # A node with one child leads a chain, which should follow its parent and not the region.
        cost = hops[np.ix_(region, sample)].mean(axis=1) * (1 if len(children[node]) > 1 else -0.1)
        if parents[node] != ROOT:
            cost += 0.7 * hops[seat[parents[node]], region]
        seat[node] = region[cost.argmin()]
        if children[node]:
            work.append((children[node], region[region != seat[node]]))
    return Embedding(tuple(layout.controls[seat].tolist()), tuple(parents))


def nearest_qubits(topology: Topology, sources: Sequence[int], count: int) -> Ints:
    """The sources, and then other qubits by their distance from them: `count` in all."""
    if topology.is_complete:
        hops = np.isin(np.arange(len(topology)), sources, invert=True)
    else:
        hops = csgraph.dijkstra(topology.adjacency, indices=sources, min_only=True)
    return np.argsort(hops, kind="stable")[:count].astype(np.int64)


def layout_on(
    paulis: PauliMatrix, topology: Topology, seats: Sequence[int], *, seed: int, effort: float
) -> Layout:
    """A layout whose controls are the given qubits, each row near where `place` would put it."""
    router = Router(topology, range(len(topology)))
    relays = np.setdiff1d(list(router.steiner_tree(list(seats))), seats).astype(np.int64)
    taken = [*seats, *relays.tolist()]
    needed = len(taken) + paulis.shape[1]
    if needed > len(topology):
        raise DeviceTooSmallError(needed, len(topology))
    region = nearest_qubits(topology, taken, needed)
    part = dataclasses.replace(topology.restricted(region), name="custom")
    free = place(paulis, part, seed=seed, effort=effort)

    def moved(wished: Ints, allowed: Ints) -> Ints:
        return region[allowed[linear_sum_assignment(part.distances_from(wished)[:, allowed])[1]]]

    controls = moved(free.controls, np.flatnonzero(np.isin(region, seats)))
    return Layout(topology, controls, moved(free.targets, np.arange(len(taken), needed)), relays)


def _hops_between_controls(layout: Layout) -> np.ndarray:
    """Distances on paths that avoid the targets."""
    count = len(layout.controls)
    part = layout.topology.restricted(np.concatenate([layout.controls, layout.spare]))
    batches = np.array_split(np.arange(count), count // _SOURCES_AT_ONCE + 1)
    kind = np.int16 if len(part) < 2**15 else np.int32
    rows = [csgraph.dijkstra(part.adjacency, indices=b)[:, :count].astype(kind) for b in batches]
    return np.concatenate(rows)
