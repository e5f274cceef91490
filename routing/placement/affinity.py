"""Which rows and targets want to be near each other.

The *items* to place are the rows, and then the targets.
"""

from typing import TypeAlias

import numpy as np
import scipy.sparse

from routing.network.ladders import find_ladder
from routing.pauli_matrix import PauliMatrix, planes

Affinity: TypeAlias = scipy.sparse.csr_array
# A column with more entries than this shares its tree among them, so each entry counts for less.
_SMALL_COLUMN = 10
# The pull of a target on a row, against about 1 for a row that is nearly the same.
_TARGET_PULL = 0.25


def anchor_affinity(paulis: PauliMatrix) -> Affinity:
    """Ties each row to the targets that it acts on, apart from strings that a ladder removes."""
    ties = Affinity(paulis.shape)
    for plane in planes(paulis, split_y=False).values():
        ladder = find_ladder(plane)
        kept = plane if ladder is None else ladder.outer
        ties += kept * np.minimum(1, _SMALL_COLUMN / np.maximum(kept.sum(axis=0), 1))
    # A row that is nothing but a string, and a target that only strings cross, are tied loosely.
    support = (paulis != 0).astype(float)
    for axis in (1, 0):
        is_loose = np.expand_dims(ties.sum(axis=axis) == 0, axis)
        ties += support * (is_loose / np.maximum(np.expand_dims(support.sum(axis=axis), axis), 1))
    ties = Affinity(ties)
    ties.eliminate_zeros()
    return _symmetric(ties)


def similarity_affinity(paulis: PauliMatrix, neighbours: int = 8) -> Affinity:
    """Ties each row to the rows most like it, and loosely to the targets that it acts on."""
    n_rows, n_items = paulis.shape[0], sum(paulis.shape)
    bits = scipy.sparse.hstack(list(planes(paulis, split_y=True).values()))
    signs = 1 - 2 * bits.toarray().astype(np.float32)
    neighbours = min(neighbours, n_rows - 1)
    rows, columns, weights = [], [], []
    # Rows are sorted by their first factors, so a window of them holds most that are alike.
    for start in range(0, n_rows, 512):
        low = max(0, start - 2048)
        differences = (
            signs.shape[1] - signs[start : start + 512] @ signs[low : start + 2560].T
        ) / 2
        own = np.arange(len(differences))
        differences[own, own + start - low] = np.inf
        nearest = np.argsort(differences, axis=1, kind="stable")[:, :neighbours]
        rows.append(np.repeat(own + start, neighbours))
        columns.append(nearest.ravel() + low)
        weights.append(2 / (1 + np.take_along_axis(differences, nearest, axis=1).ravel()))
    entries = (np.concatenate(weights), (np.concatenate(rows), np.concatenate(columns)))
    ties = Affinity(entries, shape=(n_items, n_items), dtype=float)
    return Affinity(ties + ties.T + _symmetric((paulis != 0) * _TARGET_PULL))


def _symmetric(ties: Affinity) -> Affinity:
    return Affinity(scipy.sparse.block_array([[None, ties], [ties.T, None]]))
