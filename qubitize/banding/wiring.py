"""How the system's qubits reach each other, and how the register's qubits reach the system."""

import itertools

import numpy as np
import scipy.sparse
from scipy.sparse import csgraph

from routing.gates import GateBuilder, X, Z
from routing.layout import Layout
from routing.paths import bridge
from routing.rotations import Router
from routing.topology import Topology

# Besides the links of a shortest spanning tree, a link may be this many times their median length.
_DETOUR = 1.5


class Wiring:
    """Links between system qubits, which are numbered as in the Hamiltonian.

    Each qubit of the device belongs to the nearest system qubit. Two system qubits can be linked
    if their territories touch, by a path that passes through no third one.
    """

    def __init__(self, layout: Layout) -> None:
        topology, self.targets = layout.topology, layout.targets.tolist()
        self.is_complete = topology.is_complete
        self._column = {qubit: column for column, qubit in enumerate(self.targets)}
        self._paths: dict[tuple[int, int], list[int]] = {}
        edges = None
        if topology.edges is not None:
            hops, self._toward, owners = csgraph.dijkstra(
                topology.adjacency, indices=self.targets, min_only=True, return_predecessors=True
            )
            lengths = hops[topology.edges].sum(axis=1)
            for a, b in topology.edges[np.argsort(lengths, kind="stable")].tolist():
                ends = self._column[owners[a]], self._column[owners[b]]
                if ends[0] != ends[1] and ends not in self._paths:
                    self._paths[ends] = self.way_in(a)[::-1] + self.way_in(b)
                    self._paths[ends[::-1]] = self._paths[ends][::-1]
            edges = self._short_links()
        names = tuple(topology.qubits[qubit] for qubit in self.targets)
        self.router = Router(Topology("custom", names, edges), range(len(names)))

    def way_in(self, qubit: int) -> list[int]:
        """A shortest path from a qubit of the device to the system."""
        path = [qubit]
        while path[-1] not in self._column:
            path.append(int(self._toward[path[-1]]))
        return path

    def entry(self, control: int) -> int | None:
        """The system qubit that a control reaches first, or None if it is coupled to all."""
        return None if self.is_complete else self._column[self.way_in(control)[-1]]

    def duration(self, column: int, other: int) -> int:
        return 1 if self.is_complete else 1 + 4 * ((len(self._paths[column, other]) - 1) // 2)

    def link(
        self, builder: GateBuilder, column: int, axis: int, other: int, other_axis: int
    ) -> None:
        """C(axis, other_axis) between two linked system qubits."""
        ends = [self.targets[column], self.targets[other]]
        bridge(builder, ends if self.is_complete else self._paths[column, other], axis, other_axis)

    def control(self, builder: GateBuilder, control: int, column: int, axis: int) -> None:
        """C(Z, axis) from a control to its entry. Only the control travels: the system is busy."""
        path = [control] if self.is_complete else self.way_in(control)[:-1]
        carry = [row for a, b in itertools.pairwise(path) for row in ((a, X, b, Z), (a, Z, b, X))]
        for row in (*carry, (path[-1], Z, self.targets[column], axis), *reversed(carry)):
            builder.controlled(*row)

    def _short_links(self) -> np.ndarray:
        links = np.array([ends for ends in self._paths if ends[0] < ends[1]], int).reshape(-1, 2)
        if not len(links):
            return links
        lengths = np.array([len(self._paths[a, b]) - 1 for a, b in links.tolist()])
        graph = scipy.sparse.csr_array(
            (lengths, tuple(links.T.astype(np.int32))), shape=(len(self.targets),) * 2
        )
        tree = csgraph.minimum_spanning_tree(graph).tocoo()
        needed = np.sort(np.stack([tree.row, tree.col], axis=1), axis=1)
        return np.unique(
            np.vstack([needed, links[lengths <= _DETOUR * np.median(tree.data)]]), axis=0
        )
