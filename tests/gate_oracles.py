"""Gate lists as matrices and tableaus, built from their definitions."""

import functools
import math

import numpy as np
import stim

from routing.gates import NO_QUBIT, GateBuilder

LETTERS = "IXZY"
PAULIS = [np.eye(2), np.array([[0, 1], [1, 0]]), np.diag([1, -1]), np.array([[0, -1j], [1j, 0]])]


def random_gates(seed, n_qubits=4, length=30, rotations=0.3):
    rng, builder = np.random.default_rng(seed), GateBuilder()
    for _ in range(length):
        qubit, other = rng.permutation(n_qubits)[:2].tolist()
        axis, other_axis = rng.choice([1, 2, 3], 2, p=[0.15, 0.7, 0.15]).tolist()
        if rng.random() < rotations:
            builder.rotate(qubit, axis, rng.choice([rng.normal(), math.pi / 2, math.pi]))
        else:
            builder.controlled(qubit, axis, other, other_axis)
    return builder.build()


def unitary(gates, n_qubits):
    """The matrix, with qubit 0 as the most significant bit."""

    def pauli(qubit, axis):
        return functools.reduce(np.kron, [PAULIS[axis * (q == qubit)] for q in range(n_qubits)])

    one = matrix = np.eye(2**n_qubits, dtype=complex)
    for qubit, axis, other, other_axis, angle in gates:
        if other == NO_QUBIT:
            gate = math.cos(angle / 2) * one - 1j * math.sin(angle / 2) * pauli(qubit, axis)
        else:
            gate = one - (one - pauli(qubit, axis)) @ (one - pauli(other, other_axis)) / 2
        matrix = gate @ matrix
    return matrix


def tableau(gates, n_qubits):
    """Stim's tableau of controlled Paulis and quarter turns."""
    lines = [f"I {n_qubits - 1}"]
    for qubit, axis, other, other_axis, angle in gates:
        if other == NO_QUBIT:
            assert abs(angle) == math.pi / 2
            lines.append(f"SQRT_{LETTERS[axis]}{'_DAG' * (angle < 0)} {qubit}")
        else:
            lines.append(f"{LETTERS[axis]}C{LETTERS[other_axis]} {qubit} {other}")
    return stim.Tableau.from_circuit(stim.Circuit("\n".join(lines)))


def assert_applies_rows(gates, paulis, layout):
    """Control k applies row k up to a phase, nothing else happens, and all gates are coupled."""
    size = len(layout.topology)
    for qubit, _, other, _, _ in gates:
        assert other == NO_QUBIT or layout.topology.are_coupled(qubit, other)
    action, dense = tableau(gates, size), paulis.toarray()
    for control, row in zip(layout.controls.tolist(), dense, strict=True):
        assert action.z_output(control) == _single(size, control, "Z")
        image = action.x_output(control)
        assert ["IXYZ"[image[q]] for q in layout.targets.tolist()] == [LETTERS[a] for a in row]
    # With every control in |0⟩, the targets are left alone.
    for target in layout.targets.tolist():
        for letter, image in (("X", action.x_output(target)), ("Z", action.z_output(target))):
            rest = image * _single(size, target, letter)
            assert rest.sign == 1
            assert set(rest.pauli_indices()) == set(rest.pauli_indices("Z")) - set(layout.targets)


def _single(size, qubit, letter):
    string = stim.PauliString(size)
    string[qubit] = letter
    return string
