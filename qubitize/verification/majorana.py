"""The paper's gadgets, as rotations in 2Λ + 1 dimensions.

With the parity Γ of all modes, the strings e = iΓγ^x_k, iΓγ^y_k and Γ anticommute. A gadget's
rotation is cos(φ/2) − sin(φ/2)·e_a·e_b, so it turns any combination of them by φ in the plane (a, b).
The combination with coefficients (ξ, η, w) is iΓ(a(v) + a†(u)) + wΓ, for u = ξ + iη and v = ξ − iη.
"""

import collections
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qubitize.verification import paulis
from qubitize.verification.action import Amplitudes
from qubitize.verification.mixer import Mixer
from qubitize.verification.paulis import Pauli, Rotation, Sum, set_bits, times
from qubitize.verification.sector import TOLERANCE, Sector, UnrecognisedError
from qubitize.verification.words import ROUNDING


class _Turn(NamedTuple):
    low: int
    high: int
    angle: float


class Majorana:
    """The product of rotations about one or two Majorana strings each."""

    def __init__(self, rotations: Sequence[Rotation], sector: Sector) -> None:
        self._sector, self._size = sector, sector.size
        # The modes ahead of each in the order of Jordan and Wigner.
        self._ahead, mask = [0] * sector.size, 0
        for mode, _ in reversed(sector.top_down):
            self._ahead[mode] = mask
            mask |= 1 << mode
        self._turns = [self._as_turn(rotation) for rotation in rotations]
        self._mixer = self._mixer_of(self._turns)

    def on_modes(self, amplitudes: Amplitudes) -> Amplitudes:
        """Applies the product, scaled to be 1 on the vacuum, to columns with one excitation."""
        count = amplitudes.shape[1]
        u = np.hstack([amplitudes, self._sector.probes(range(self._size))])
        u, v, w = self._turned(u, np.zeros_like(u), np.zeros(u.shape[1], complex))
        if (leak := max(np.abs(v[:, count:]).max(), np.abs(w[count:]).max())) > TOLERANCE:
            raise UnrecognisedError(
                f"The gadgets change the number of excitations, with an amplitude of {leak:.1e}."
            )
        return u[:, :count]

    def on_state_up_to_phase(self, state: Amplitudes) -> Amplitudes:
        """Applies it to the amplitudes (c, c₀) of the modes and the vacuum.

        The combinations that annihilate this state have (u, iw) = t·(c, c₀) and v·c = t·c₀².
        """
        modes, vacuum = state[:-1], state[-1]
        v = self._sector.probes(range(self._size))
        t = np.full(v.shape[1], float(modes.any()), complex)
        if modes.any():
            v += np.outer(modes.conj(), t * vacuum**2 - modes @ v) / np.vdot(modes, modes)
        u, _, w = self._turned(np.outer(modes, t), v, -1j * vacuum * t)
        images = np.vstack([u, 1j * w])
        result = max(images.T, key=np.linalg.norm)
        if np.linalg.norm(result) < TOLERANCE:
            return np.append(np.zeros(self._size, complex), 1)
        result = result / np.linalg.norm(result)
        if np.abs(images - np.outer(result, result.conj() @ images)).max() > TOLERANCE:
            raise UnrecognisedError("The gadget makes more than one excitation.")
        return result

    def on_state(self, state: Amplitudes) -> Amplitudes:
        """Applies it with its phase, which a rotation of combinations does not show.

        The rotations must mirror each other about a centre. Their product is then n·e_p, for a
        unit combination n and one string e_p, the pivot.
        """
        pairs, centre = _peel(self._turns)
        pivots = set(range(2 * self._size + 1))
        for early, late in pairs:
            if abs(early.angle + late.angle) < ROUNDING:
                pivots -= {late.low, late.high}
            else:
                pivots &= {late.low, late.high}
        for turn in centre:
            pivots &= {turn.low, turn.high}
        if not centre and all(abs(a.angle + b.angle) < ROUNDING for a, b in pairs):
            return state
        if not pivots or len({turn[:2] for turn in centre}) > 1:
            raise UnrecognisedError("The gadget's rotations do not mirror each other.")
        pivot = min(pivots)
        # A central rotation times e_p is e_p turned by half the angle.
        outward = [turn._replace(angle=turn.angle / 2) for turn in centre]
        outward += [late for _, late in reversed(pairs)]
        start = np.zeros((2 * self._size + 1, 1), complex)
        start[pivot] = 1
        normal: Sum = {}
        for index, value in enumerate(self._mixer_of(outward)(start).ravel().tolist()):
            if value:
                x, z, turns = self._string(index)
                normal[x, z] = value * paulis.POWERS_OF_I[turns]
        held: Sum = {(1 << k, 0): state[k] for k in np.flatnonzero(state[:-1]).tolist()}
        held = paulis.added(held, {(0, 0): state[-1]})
        for factor in (paulis.single(self._string(pivot)), normal):
            held = paulis.on_vacuum(paulis.multiplied(factor, held), 0)
        return self._sector.amplitudes_of(held)

    def _turned(
        self, u: Amplitudes, v: Amplitudes, w: Amplitudes
    ) -> tuple[Amplitudes, Amplitudes, Amplitudes]:
        turned = self._mixer(np.vstack([(u + v) / 2, (u - v) / 2j, w]))
        xi, eta = turned[: self._size], turned[self._size : -1]
        return xi + 1j * eta, xi - 1j * eta, turned[-1]

    def _mixer_of(self, turns: Iterable[_Turn]) -> Mixer:
        parts = ((low, high, math.cos(angle), math.sin(angle)) for low, high, angle in turns)
        moves = ((low, high, (cos, -sin, sin, cos)) for low, high, cos, sin in parts)
        return Mixer(moves, 2 * self._size + 1)

    def _string(self, index: int) -> Pauli:
        parity = (0, self._sector.register_mask, 0)
        if index == 2 * self._size:
            return parity
        is_y, mode = divmod(index, self._size)
        return times(parity, (1 << mode, self._ahead[mode] | is_y << mode, is_y), 1)

    def _as_turn(self, rotation: Rotation) -> _Turn:
        modes, rest = list(set_bits(rotation.x)), rotation.z
        for mode in modes:
            rest ^= self._ahead[mode]
        plane = [mode + self._size * (rest >> mode & 1) for mode in modes]
        if len(modes) == 1:
            plane.append(2 * self._size)
        elif not modes and rest:
            plane = [rest.bit_length() - 1, rest.bit_length() - 1 + self._size]
        if len(plane) == 2:
            low, high = sorted(plane)
            x, z, turns = times(self._string(low), self._string(high))
            if (x, z) == rotation[:2]:
                sign = 1 if turns == (rotation.turns + 1) % 4 else -1
                return _Turn(low, high, sign * rotation.angle)
        raise UnrecognisedError(
            f"A rotation on {self._sector.names(rotation.x or rotation.z)} is not about one or two "
            "Majorana strings, as those of a gadget are."
        )


def _peel(turns: list[_Turn]) -> tuple[list[tuple[_Turn, _Turn]], list[_Turn]]:
    """Takes first and last turns of one plane and size off together. Returns them and the rest."""
    lines: dict[int, collections.deque[int]] = collections.defaultdict(collections.deque)
    for index, turn in enumerate(turns):
        lines[turn.low].append(index)
        lines[turn.high].append(index)
    pairs, pending = [], list(lines)
    while pending:
        if len(line := lines[pending.pop()]) < 2:
            continue
        early, late = turns[line[0]], turns[line[-1]]
        low, high = lines[early.low], lines[early.high]
        are_ends = low[0] == high[0] and low[-1] == high[-1]
        if are_ends and abs(abs(early.angle) - abs(late.angle)) < ROUNDING:
            pairs.append((early, late))
            for side in (low, high):
                side.pop()
                side.popleft()
            pending += early[:2]
    return pairs, [turns[index] for index in sorted(set().union(*lines.values()))]
