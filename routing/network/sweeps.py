"""Sweeps: Gaussian elimination along the device's couplings. Best for dense matrices.

CNOT(a → b) between two controls adds row b to row a. A sweep gathers one bit of one column toward
its target by such additions, and clears it there with controlled Paulis. The additions are undone
only after the last sweep, so each sweep follows a few layers behind the one before.
"""

import dataclasses

import numpy as np

from routing import progress
from routing.bits import entries, packed_rows
from routing.gates import Floats, GateBuilder, Gates, Ints, X, Y, Z
from routing.network.gather import CLOCK, TYPICAL_TOLLS, sweep
from routing.patch import Patch
from routing.paths import bridge
from routing.pauli_matrix import PauliMatrix
from routing.rounding import coarse

# An elimination is judged in layers: a soft maximum, this wide, of when each node could deliver,
# plus so many layers for each gate and for each remaining entry, per node.
_SOFTNESS, _PER_GATE, _PER_ENTRY = 3.0, 4.0, 3.0
# How much fuller, as a logarithm, a column may be than another that is the patch's width away.
_LOCALITY = 3.0


@dataclasses.dataclass(frozen=True, eq=False)
class _Elimination:
    """The matrix, by node, and the nodes' clocks after the gates in `log`."""

    words: Ints
    clocks: Ints
    log: tuple[Ints, ...] = ()
    tolls: Floats = dataclasses.field(default_factory=TYPICAL_TOLLS.copy)
    cost: float = 0.0


class SweepRouter:
    """Routes a matrix between fixed nodes. The controls must be connected."""

    def __init__(self, paulis: PauliMatrix, patch: Patch, controls: Ints, targets: Ints) -> None:
        self._patch, self._targets = patch, targets
        self._is_target = np.isin(np.arange(len(patch)), targets)
        rows = packed_rows(paulis)
        self._words = np.zeros((len(patch), rows.shape[1]), np.int64)
        self._words[controls] = rows
        self._paths = [self._path_to_a_control(target) for target in targets.tolist()]

    def gates(self, tries: int, rng: np.random.Generator, limit: float = np.inf) -> Gates | None:
        """The network, or None once it is deeper than `limit`.

        Each sweep is tried `tries` ways from the best few eliminations so far. The emptiest column
        nearby goes next, which keeps the matrix sparse.
        """
        beam = [_Elimination(self._words, np.zeros((4, len(self._patch)), np.int64))]
        width = max(1, round(tries**0.5 / 1.5))
        apart = np.zeros(len(self._targets), np.int64)
        while (sizes := self._column_sizes(beam)).any():
            progress.advance("routing")
            urgency = np.where(sizes, np.log(np.maximum(sizes, 1)), np.inf)
            urgency += _LOCALITY * apart / len(self._patch) ** 0.5
            column = int((urgency + rng.normal(0, 0.03, len(sizes))).argmin())
            hops = self._patch.hops_from(self._paths[column][-1], self._is_target)
            apart = hops[[path[-1] for path in self._paths]]
            for half in range(2):
                options = [
                    self._swept(
                        beam[attempt % len(beam)], column, half, hops, rng if attempt else None
                    )
                    for attempt in range(tries)
                ]
                beam = sorted(options, key=lambda option: option.cost)[:width]
            if 2 * beam[0].clocks[CLOCK].max() > limit:
                return None
        forward = Gates.controlled(np.concatenate([np.empty((0, 4), np.int64), *beam[0].log]))
        return self._bridged(forward) + forward[~self._is_target[forward.table[:, 2]]].inverse()

    def _column_sizes(self, beam: list[_Elimination]) -> Ints:
        columns = np.concatenate([entries(state.words)[:, 1] for state in beam])
        return np.bincount(columns, minlength=len(self._targets))

    def _swept(
        self,
        state: _Elimination,
        column: int,
        half: int,
        hops: Ints,
        rng: np.random.Generator | None,
    ) -> _Elimination:
        """One more sweep. The first of a column spares one axis, and the second takes the rest."""
        tolls, spared = state.tolls, Z
        if rng is not None:
            tolls = coarse(np.sqrt(tolls * TYPICAL_TOLLS) * np.exp(rng.normal(0, 0.6, len(tolls))))
            spared = (Z, Z, X, Y)[rng.integers(4)]
        words, clocks, path = state.words.copy(), state.clocks.copy(), self._paths[column]
        graph = (self._patch.starts, self._patch.adjacent, self._is_target, hops)
        ends = (column, path[0], path[-1])
        log, left = sweep(*graph, *ends, 0 if half else spared, tolls, words, clocks)
        lateness = (clocks[CLOCK] + hops)[words.any(axis=1) | (hops <= 1)] / _SOFTNESS
        cost = _SOFTNESS * float(coarse(np.logaddexp.reduce(lateness)))
        cost += (_PER_GATE * (sum(map(len, state.log)) + len(log)) + _PER_ENTRY * left) / len(words)
        return _Elimination(words, clocks, (*state.log, log), tolls, cost)

    def _path_to_a_control(self, target: int) -> list[int]:
        """Just the target if it touches a control, and otherwise the way out through targets."""
        hops = self._patch.hops_from(target, ~self._is_target)
        reached = np.flatnonzero(~self._is_target & (hops > 0))
        path = [int(reached[hops[reached].argmin()])]
        if hops[path[0]] == 1:
            return [target]
        while path[-1] != target:
            nearer = self._patch.neighbours(path[-1])
            path.append(
                int(nearer[self._is_target[nearer] & (hops[nearer] == hops[path[-1]] - 1)][0])
            )
        return path[::-1]

    def _bridged(self, gates: Gates) -> Gates:
        """Routes the gates that end on a target with no control beside it."""
        buried = {path[0]: path[::-1] for path in self._paths if len(path) > 1}
        if not buried:
            return gates
        builder = GateBuilder()
        for qubit, axis, other, other_axis, _ in gates:
            bridge(builder, buried.get(other, (qubit, other)), axis, other_axis)
        return builder.build()
