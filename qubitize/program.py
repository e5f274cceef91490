"""A routed walk on integer qubits: what each construction produces, and what is saved."""

from __future__ import annotations

import dataclasses
import functools
import math

import numpy as np
from numpy.typing import NDArray

from routing import progress
from routing.gates import Gates, X
from routing.schedule import cancel_pairs, shallow_order
from routing.topology import Topology


@dataclasses.dataclass(frozen=True)
class Register:
    """The register's states |μ_k⟩, and the terms that each selects.

    Attributes:
        qubits: The device qubits of the register.
        bands: For each state k, the indices of its terms in the Hamiltonian: one, or several that
            anticommute, or none for a qubit that only relays. With c the coefficients of these
            terms, V applies Σ c·p / ‖c‖ on |μ_k⟩, and its weight in |G⟩ is ‖c‖ / λ.
        parents: For a generalised unary encoding, the parent of each state or −1. |μ_k⟩ has a 1 on
            `qubits[k]` and on the qubits of its ancestors. None for the binary register, in which
            |μ_k⟩ has a 1 on `qubits[0]`, and bit j of k on `qubits[1 + j]`.
    """

    qubits: tuple[int, ...]
    bands: tuple[tuple[int, ...], ...]
    parents: tuple[int, ...] | None


@dataclasses.dataclass(frozen=True, eq=False)
class WalkProgram:
    """The gates of a walk W = S·V. Qubits outside the system start in |0⟩.

    On the vacuum, where all qubits outside the system are 0, V = 1 and S = −1.

    Attributes:
        topology: The device.
        system: The device qubit of each of the Hamiltonian's qubits.
        register: The encoding.
        prepare: Takes the vacuum to |G⟩.
        step: V and then S, interleaved where they commute.
        in_select: Whether each gate of `step` belongs to V.
        estimator: The qubit that a Hadamard test measures.
        opening: Takes the vacuum to an equal superposition of an idle branch, on which V = 1 and
            S = −1, and a branch with |G⟩. The idle branch has the estimator in |0⟩.
        closing: Brings the branches together, so that ⟨Z⟩ of the estimator is their overlap.
    """

    topology: Topology
    system: tuple[int, ...]
    register: Register
    prepare: Gates
    step: Gates
    in_select: NDArray[np.bool_]
    estimator: int
    opening: Gates
    closing: Gates

    @functools.cached_property
    def select(self) -> Gates:
        return self.step[self.in_select]

    @functools.cached_property
    def reflection(self) -> Gates:
        return self.step[~self.in_select]

    @functools.cached_property
    def qubits(self) -> tuple[int, ...]:
        """Every qubit in use, in rising order."""
        touched = (self.prepare + self.step + self.opening + self.closing).qubits.tolist()
        return tuple(sorted({*touched, *self.system, *self.register.qubits, self.estimator}))

    def hadamard_test(self, power: int) -> Gates:
        """Gates after which ⟨Z⟩ of the estimator is ⟨T_power(H')⟩.

        The last reflection is left out, since ⟨G|S = ⟨G|. Each of the others gives the idle branch
        a factor −1, which an odd count leaves to be undone by flipping the estimator.
        """
        reflections = max(power - 1, 0)
        parts = [self.opening, *[self.step] * reflections, *[self.select] * min(power, 1)]
        parts.append(self.closing)
        if reflections % 2:
            parts.append(Gates.rotations(self.estimator, X, math.pi))
        return Gates.join(parts)


def scheduled_step(
    select: Gates, reflection: Gates, *, seed: int = 0, rounds: int = 4
) -> tuple[Gates, NDArray[np.bool_]]:
    """The `step` and `in_select` of a program with these stages."""
    progress.advance("scheduling")
    select = cancel_pairs(select)
    step = select + cancel_pairs(reflection)
    order = shallow_order(step, rounds=rounds, seed=seed)
    return step[order], order < len(select)
