"""Pauli strings on a device: their rotations and controlled forms, along Steiner trees.

A string is gathered on one qubit by controlled Paulis, acted on there, and spread out again. Each
of its qubits costs one gate each way. Another qubit on the tree costs two, and may be in any state.
"""

import collections
import heapq
import itertools
from collections.abc import Iterable, Mapping

from routing.gates import GateBuilder, X, Z
from routing.paths import bridge
from routing.topology import Topology

Axes = Mapping[int, int]
Row = tuple[int, int, int, int]

# Gathering on an X or Y takes CZs, which commute with the gates of neighbouring strings. That is
# worth a little more than one layer.
_PIVOT_BONUS = 1.5


class Router:
    """Routes operations through some of a device's qubits, which must be connected."""

    def __init__(self, topology: Topology, usable: Iterable[int]) -> None:
        self._neighbours: dict[int, list[int]] | None = None
        if not topology.is_complete:
            members = dict.fromkeys(usable)
            self._neighbours = {
                qubit: [other for other in topology.neighbours[qubit] if other in members]
                for qubit in members
            }

    def are_coupled(self, qubit: int, other: int) -> bool:
        return self._neighbours is None or other in self._neighbours[qubit]

    def rotate(self, builder: GateBuilder, string: Axes, angle: float) -> None:
        """exp(−i·angle·P/2), for the string P with the given axis on each qubit."""
        gather, pivot, axis = self._gather(string)
        for row in gather:
            builder.controlled(*row)
        builder.rotate(pivot, axis, angle)
        for row in reversed(gather):
            builder.controlled(*row)

    def control(self, builder: GateBuilder, control: int, string: Axes) -> None:
        """The string, applied where the qubit `control` is 1."""
        gather, pivot, axis = self._gather(string)
        if any(control in row[::2] for row in gather):
            for qubit, axis in string.items():
                self.link(builder, control, Z, qubit, axis)
            return
        for row in gather:
            builder.controlled(*row)
        self.link(builder, control, Z, pivot, axis)
        for row in reversed(gather):
            builder.controlled(*row)

    def link(
        self, builder: GateBuilder, qubit: int, axis: int, other: int, other_axis: int
    ) -> None:
        """C(axis, other_axis) between any two qubits."""
        if self.are_coupled(qubit, other):
            builder.controlled(qubit, axis, other, other_axis)
            return
        toward_other = self.steiner_tree([other, qubit])
        path = [qubit]
        while path[-1] != other:
            path.append(toward_other[path[-1]])
        bridge(builder, path, axis, other_axis)

    def steiner_tree(self, terminals: list[int]) -> dict[int, int]:
        """The parent of each qubit in a small tree that joins the terminals to the first of them.

        The tree grows toward the nearest terminal. Without limits on couplings it is binomial.
        """
        if self._neighbours is None:
            return {terminals[k]: terminals[k & (k - 1)] for k in range(1, len(terminals))}
        missing = set(terminals[1:])
        parents: dict[int, int] = {}
        reached_from: dict[int, int] = {}
        distance = {terminals[0]: 0}
        arrival = itertools.count()
        frontier = [(0, next(arrival), terminals[0])]
        while missing:
            hops, _, qubit = heapq.heappop(frontier)
            if qubit in missing:
                missing.remove(qubit)
                while distance[qubit]:
                    distance[qubit], parents[qubit] = 0, reached_from[qubit]
                    heapq.heappush(frontier, (0, next(arrival), qubit))
                    qubit = parents[qubit]
                continue
            for other in self._neighbours[qubit]:
                if hops + 1 < distance.get(other, hops + 2):
                    distance[other], reached_from[other] = hops + 1, qubit
                    heapq.heappush(frontier, (hops + 1, next(arrival), other))
        return parents

    def _gather(self, string: Axes) -> tuple[list[Row], int, int]:
        """Gates that conjugate the string to one factor with a plus sign; its qubit and axis.

        Leaves are folded in as they become ready, so the string ends at the centre of its tree.
        """
        terminals = sorted(string, key=lambda qubit: string[qubit] == Z)
        links: dict[int, list[int]] = collections.defaultdict(list)
        for child, parent in self.steiner_tree(terminals).items():
            links[child].append(parent)
            links[parent].append(child)
        axes, rows = dict(string), []
        ready = dict.fromkeys(links, 0)

        def priority(qubit: int) -> tuple[float, int]:
            return ready[qubit] + _PIVOT_BONUS * (axes[qubit] != Z), qubit

        leaves = sorted(priority(qubit) for qubit in links if len(links[qubit]) == 1)
        for _ in range(len(links) - 1):
            _, leaf = heapq.heappop(leaves)
            (inner,) = links[leaf]
            links[inner].remove(leaf)
            if inner not in axes:
                rows.append((leaf, _across(axes[leaf]), inner, Z))
                axes[inner] = Z
            rows.append((leaf, axes.pop(leaf), inner, _across(axes[inner])))
            ready[inner] = max(ready[inner], ready[leaf]) + 1
            if len(links[inner]) == 1:
                heapq.heappush(leaves, priority(inner))
        ((pivot, axis),) = axes.items()
        return rows, pivot, axis


def _across(axis: int) -> int:
    """An axis that anticommutes with the given one."""
    return X if axis == Z else Z
