"""Pauli strings as bit masks, with exact phases."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator


@dataclasses.dataclass(frozen=True, slots=True)
class PauliBits:
    """i^turns times a tensor product of X, Y and Z.

    Attributes:
        x: Bit q is set if qubit q has X or Y.
        z: Bit q is set if qubit q has Z or Y.
        turns: The power of i in front, from 0 to 3.
    """

    x: int
    z: int
    turns: int = 0

    def __mul__(self, right: PauliBits) -> PauliBits:
        x, z = self.x ^ right.x, self.z ^ right.z
        # Y = iXZ, and each Z on the left passes each X on the right.
        y_factors = (self.x & self.z).bit_count() + (right.x & right.z).bit_count()
        y_factors -= (x & z).bit_count()
        passes = (self.z & right.x).bit_count()
        return PauliBits(x, z, (self.turns + right.turns + y_factors + 2 * passes) % 4)

    def axes(self) -> dict[int, int]:
        """The axis on each qubit of the support, as `routing.gates` numbers them."""
        return {q: (self.x >> q & 1) + 2 * (self.z >> q & 1) for q in set_bits(self.x | self.z)}


def set_bits(mask: int) -> Iterator[int]:
    """The positions of the ones, in rising order."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
