"""Matrices of Pauli axes: a row for each string, and a column for each qubit that they act on."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import scipy.sparse

from routing.gates import AXIS_OF_LETTER, X, Y, Z

# The entries are the axes X, Z and Y of `routing.gates`.
PauliMatrix: TypeAlias = scipy.sparse.csr_array


def pauli_matrix(strings: Sequence[Sequence[tuple[int, str]]], n_columns: int) -> PauliMatrix:
    """The matrix of strings given as (qubit, letter) pairs."""
    starts = np.cumsum([0, *map(len, strings)])
    columns = np.array([qubit for string in strings for qubit, _ in string], dtype=np.int64)
    axes = np.array([AXIS_OF_LETTER[c] for string in strings for _, c in string], dtype=np.int8)
    return PauliMatrix((axes, columns, starts), shape=(len(strings), n_columns))


def planes(paulis: PauliMatrix, *, split_y: bool) -> dict[int, scipy.sparse.csr_array]:
    """A 0/1 matrix for each axis. With `split_y`, a Y counts as both an X and a Z."""
    by_axis = {}
    for axis in (X, Z) if split_y else (X, Y, Z):
        plane = paulis.astype(np.int64)
        plane.data[:] = (plane.data & axis) != 0 if split_y else plane.data == axis
        plane.eliminate_zeros()
        by_axis[axis] = plane
    return by_axis


def combine_rows(selection: scipy.sparse.csr_array, paulis: PauliMatrix) -> PauliMatrix:
    """For each row of the 0/1 matrix `selection`, the product of the chosen strings, unsigned."""
    parts = []
    for axis, plane in planes(paulis, split_y=True).items():
        part = selection.astype(np.int64) @ plane
        part.data = axis * (part.data % 2)
        parts.append(part)
    product = PauliMatrix(parts[0] + parts[1]).astype(np.int8)
    product.eliminate_zeros()
    product.sort_indices()
    return product
