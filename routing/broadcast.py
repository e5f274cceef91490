"""Spanning trees along which one qubit reaches all the others quickly."""

import collections
import dataclasses
import heapq

import numpy as np
from scipy.sparse import csgraph

from routing.gates import Ints
from routing.topology import Topology


@dataclasses.dataclass(frozen=True)
class BroadcastTree:
    """A rooted tree of device qubits.

    Attributes:
        root: Where the broadcast starts.
        edges: (parent, child) pairs. A parent comes before its children, which it serves in order.
    """

    root: int
    edges: tuple[tuple[int, int], ...]

    def depth_first_edges(self) -> list[tuple[int, int]]:
        """The edges, each followed at once by those of its child's subtree."""
        below = collections.defaultdict(list)
        for edge in reversed(self.edges):
            below[edge[0]].append(edge)
        ordered, stack = [], below[self.root]
        while stack:
            ordered.append(stack.pop())
            stack += below[ordered[-1][1]]
        return ordered


def broadcast_tree(
    topology: Topology,
    members: Ints,
    relays: Ints | None = None,
    *,
    first_delay: float = 1.0,
    later_delay: float = 1.0,
) -> BroadcastTree:
    """A tree on the members, and on those relays that help to connect them.

    A qubit reaches its first child after `first_delay`, and each further one `later_delay` later.
    """
    if topology.is_complete:
        return _complete_tree(members.tolist(), first_delay, later_delay)
    nodes = members if relays is None else np.concatenate([members, relays])
    part = topology.restricted(nodes)
    trees = [
        _shortest_path_tree(part, root, len(members), first_delay, later_delay)
        for root in centres(part, len(members))
    ]
    _, root, edges = min(trees, key=lambda tree: (tree[0], len(tree[2])))
    labels = nodes.tolist()
    return BroadcastTree(labels[root], tuple((labels[a], labels[b]) for a, b in edges))


def _complete_tree(members: list[int], first_delay: float, later_delay: float) -> BroadcastTree:
    free_at = [(first_delay, 0)]
    edges = []
    for child in range(1, len(members)):
        time, parent = heapq.heappop(free_at)
        edges.append((members[parent], members[child]))
        heapq.heappush(free_at, (time + later_delay, parent))
        heapq.heappush(free_at, (time + first_delay, child))
    return BroadcastTree(members[0], tuple(edges))


def _hops(topology: Topology, source: int) -> np.ndarray:
    return csgraph.shortest_path(topology.adjacency, "D", unweighted=True, indices=source)


def centres(topology: Topology, n_members: int, count: int = 5) -> list[int]:
    """Qubits of small eccentricity, judged against a few far-flung members."""
    from_first = _hops(topology, 0)
    eccentricity = np.where(np.isfinite(from_first), 0.0, np.inf)
    probe = from_first
    for _ in range(8):
        eccentricity = np.maximum(eccentricity, _hops(topology, int(probe[:n_members].argmax())))
        probe = _hops(topology, int(eccentricity.argmin()))
    best = np.argsort(eccentricity, kind="stable")[:count]
    return best[np.isfinite(eccentricity[best])].tolist()


def _shortest_path_tree(
    topology: Topology, root: int, n_members: int, first_delay: float, later_delay: float
) -> tuple[float, int, list[tuple[int, int]]]:
    """From the rim inward, the slowest subtrees choose first the parent that they delay least."""
    hops = _hops(topology, root)
    reached = np.flatnonzero(np.isfinite(hops))
    levels: list[list[int]] = [[] for _ in range(int(hops[reached].max()) + 1)]
    for node in reached.tolist():
        levels[int(hops[node])].append(node)
    finish = [0.0] * len(topology)
    children: list[list[int]] = [[] for _ in range(len(topology))]

    def finish_with(parent: int, child: int) -> float:
        delay = first_delay + later_delay * len(children[parent])
        return max(finish[parent], finish[child] + delay)

    for level in range(len(levels) - 1, 0, -1):
        needed = [node for node in levels[level] if node < n_members or children[node]]
        options = {n: [p for p in topology.neighbours[n] if hops[p] == level - 1] for n in needed}
        for node in sorted(needed, key=lambda n: (-finish[n], len(options[n]))):
            parent = min(
                options[node],
                key=lambda p: (p >= n_members and not children[p], finish_with(p, node)),
            )
            finish[parent] = finish_with(parent, node)
            children[parent].append(node)
    edges = [(parent, child) for level in levels for parent in level for child in children[parent]]
    return finish[root], root, edges
