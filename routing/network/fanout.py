"""Fan-outs: each target's value visits its controls along a tree. Best for sparse matrices.

One CNOT a hop carries the value outward, and one takes it back. It picks up the values of the
controls that it passes, which adds only a phase that depends on the controls. A leaf takes one
controlled Pauli. A control on the way takes none: it is entered with Y and left with X, and
X·Y = iZ.
"""

import dataclasses
import math

import numpy as np

from routing.gates import Gates, Ints, X, Y, Z
from routing.network.ladders import Plane, find_ladder
from routing.network.steiner import (
    CLOSE,
    IS_TERMINAL,
    NODE,
    OPEN,
    PARENT,
    Nets,
    Trees,
    steiner_trees,
)
from routing.network.timeline import Timeline
from routing.patch import Patch
from routing.pauli_matrix import PauliMatrix, planes

_MOST_LEVELS = 3


@dataclasses.dataclass(frozen=True, eq=False)
class Stage:
    """Planes to apply, by axis, and ladders with what is to be applied inside each."""

    planes: dict[int, Plane]
    ladders: list[tuple[int, Ints, "Stage"]]

    @property
    def size(self) -> int:
        """The number of entries and links to be routed."""
        own = sum(plane.nnz for plane in self.planes.values())
        return own + sum(2 * len(links) + inner.size for _, links, inner in self.ladders)


@dataclasses.dataclass(frozen=True)
class Style:
    """How the trees are routed; see `steiner_trees`."""

    directness: float = 0.5
    aversion: float = 1.0
    passes: int = 3

    def varied(self, rng: np.random.Generator) -> "Style":
        directness = float(np.clip(self.directness + rng.normal(0, 0.2), 0, 1))
        return Style(directness, self.aversion * math.exp(rng.normal(0, 1)), self.passes)


class FanOutRouter:
    """Routes matrices between fixed nodes. Every target in use must touch a control."""

    def __init__(self, patch: Patch, controls: Ints, targets: Ints) -> None:
        self._patch, self._controls, self._targets = patch, controls, targets
        self._is_target = np.isin(np.arange(len(patch)), targets)
        self._hops: dict[int, Ints] = {}

    def reaches(self, targets: Ints) -> bool:
        """Whether each of these nodes touches a control."""
        return not any(self._is_target[self._patch.neighbours(t)].all() for t in targets.tolist())

    def plan(self, paulis: PauliMatrix, *, split_y: bool, reach: float) -> Stage:
        """Splits the matrix by axis, and its strings into ladders of at most `reach` hops."""
        return self._stage(planes(paulis, split_y=split_y), reach, _MOST_LEVELS if reach else 0)

    def gates(self, stage: Stage, style: Style, rng: np.random.Generator) -> Gates:
        timeline = Timeline(len(self._patch))
        timed = self._pack(stage, timeline, np.zeros(len(self._patch), np.int64), style, rng)
        times = np.concatenate([times for _, times in timed])
        return Gates.join(gates for gates, _ in timed)[np.argsort(times, kind="stable")]

    def _stage(self, by_axis: dict[int, Plane], reach: float, levels: int) -> Stage:
        stage = Stage(dict(by_axis), [])
        for axis, plane in by_axis.items():
            ladder = find_ladder(plane, self._distances, reach) if levels else None
            if ladder is not None:
                stage.planes[axis] = ladder.outer
                inner = self._stage({axis: ladder.inner}, reach, levels - 1)
                stage.ladders.append((axis, self._targets[ladder.links], inner))
        return stage

    def _distances(self, columns: Ints) -> Ints:
        for column in columns.tolist():
            if column not in self._hops:
                hops = self._patch.hops_from(self._targets[column], self._is_target)
                self._hops[column] = hops[self._targets]
        return np.array([self._hops[column][columns] for column in columns.tolist()])

    def _pack(
        self, stage: Stage, timeline: Timeline, ready: Ints, style: Style, rng: np.random.Generator
    ) -> list[tuple[Gates, Ints]]:
        """Books the ladders first, and fits the stage's own trees round them."""
        timed = []
        written = ready.copy()
        for axis, links, inner in stage.ladders:
            tap_axis = X if axis == Z else Z
            nets = Nets(links[:, 0].copy(), np.arange(len(links) + 1), links[:, 1].copy())
            trees = self._trees(nets, style, rng)
            branches = np.stack([trees.starts[:-1], trees.starts[1:]], axis=1)
            axes = np.full(len(links), axis)
            rise = timeline.pack(trees.table, branches, axes, tap_axis, written)
            timed.append(_emit(trees.table, branches, axes, tap_axis, rise))
            timed += self._pack(inner, timeline, written, style, rng)
            fall = timeline.pack(trees.table, branches[::-1].copy(), axes, tap_axis, written)[::-1]
            timed.append(_emit(trees.table, branches, axes, tap_axis, fall))
            span = trees.table[branches[:, 0], CLOSE]
            timeline.block(links[:, 0], rise, fall + span, axis)
            timeline.block(links[:, 1], rise + span // 2, fall + span // 2, None)
            np.maximum.at(timeline.read_until, links[:, 1], fall + span // 2)
            # A ladder on another axis must wait for everything that happened inside this one.
            written[links] = timeline.read_until[links]

        columns = [plane.tocsc() for plane in stage.planes.values()]
        sizes = np.concatenate([np.diff(column.indptr) for column in columns])
        nets = Nets(
            sources=np.tile(self._targets, len(columns)),
            starts=np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]),
            terminals=self._controls[np.concatenate([column.indices for column in columns])],
        )
        trees = self._trees(nets, style, rng)
        table = trees.table
        firsts = np.flatnonzero(self._is_target[table[:, PARENT]])
        branches = np.stack([firsts, np.append(firsts, len(table))[1:]], axis=1)
        net_of = np.searchsorted(trees.starts, firsts, side="right") - 1
        axes = np.array(list(stage.planes))[net_of // len(self._targets)]
        order = np.argsort(-(table[firsts, CLOSE] + 1) * rng.uniform(1, 1.5, len(firsts)))
        starts = timeline.pack(table, branches[order], axes[order], 0, ready)
        return [*timed, _emit(table, branches, axes, 0, starts[np.argsort(order)])]

    def _trees(self, nets: Nets, style: Style, rng: np.random.Generator) -> Trees:
        return steiner_trees(self._patch, self._is_target, nets, **vars(style), rng=rng)


def _emit(
    table: Ints, branches: Ints, axes: Ints, tap_axis: int, starts: Ints
) -> tuple[Gates, Ints]:
    """The gates of branches that cover the table in order, and twice the layer of each."""
    start = np.repeat(starts, branches[:, 1] - branches[:, 0])
    read = np.full(len(table), Z)
    read[branches[:, 0]] = axes
    is_relay = table[:, OPEN] < table[:, CLOSE]
    is_tapped = is_relay & (table[:, IS_TERMINAL] == 1)
    entry_axis = np.where(is_tapped, Y, np.where(is_relay, X, tap_axis or Z))
    opening = np.stack([table[:, PARENT], read, table[:, NODE], entry_axis], axis=1)
    closing = opening[is_relay]
    closing[:, 3] = X
    gates = Gates.controlled(opening) + Gates.controlled(closing)
    gates += Gates.rotations(table[is_tapped, PARENT], read[is_tapped], -math.pi / 2)
    closed_at = 2 * (start + table[:, CLOSE])
    times = [2 * (start + table[:, OPEN]), closed_at[is_relay], closed_at[is_tapped] + 1]
    return gates, np.concatenate(times)
