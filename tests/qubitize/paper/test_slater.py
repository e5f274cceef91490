import cirq
import numpy as np
import openfermion
import pytest

from qubitize.errors import OptionError
from qubitize.paper import slater_determinant


def random_orbitals(n_electrons, n_modes, real=False):
    return openfermion.random_unitary_matrix(n_modes, real=real, seed=n_electrons)[:n_electrons]


def assert_prepares(circuit, orbitals, qubits=None):
    order = qubits or cirq.QubitOrder.DEFAULT
    state = circuit.final_state_vector(qubit_order=order, dtype=complex)
    expected = openfermion.jw_slater_determinant(np.asarray(orbitals, dtype=complex))
    cirq.testing.assert_allclose_up_to_global_phase(state, expected, atol=1e-10, rtol=0)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize(
    ("n_electrons", "n_modes"), [(1, 1), (1, 4), (2, 5), (3, 6), (4, 4), (5, 7)]
)
def test_matches_openfermion_on_a_line(n_electrons, n_modes, real):
    orbitals = random_orbitals(n_electrons, n_modes, real)
    circuit = slater_determinant(orbitals)
    assert_prepares(circuit, orbitals)
    pairs = [op.qubits for op in circuit.all_operations() if len(op.qubits) > 1]
    assert all(first.is_adjacent(second) for first, second in pairs)
    assert len(pairs) <= n_electrons * (2 * n_modes - n_electrons - 1)


@pytest.mark.parametrize("seed", range(6))
def test_sparse_orbitals_in_any_order(seed):
    rng = np.random.default_rng(seed)
    orbitals = np.zeros((4, 7), complex)
    orbitals[:2, :3], orbitals[2, 3:5], orbitals[3, 5] = random_orbitals(2, 3), [0.6, -0.8j], 1
    orbitals = orbitals[rng.permutation(4)][:, rng.permutation(7)]
    assert_prepares(slater_determinant(orbitals), orbitals)


def test_a_basis_state_takes_no_two_qubit_gate():
    circuit = slater_determinant(np.eye(5)[[3, 1]])
    assert abs(circuit.final_state_vector()[0b01010]) == pytest.approx(1)
    assert all(len(op.qubits) == 1 for op in circuit.all_operations())


def test_no_electron_is_the_vacuum():
    assert slater_determinant(np.zeros((0, 2))).final_state_vector().tolist() == [1, 0, 0, 0]


def test_only_the_span_counts_and_qubits_keep_their_order():
    orbitals, qubits = random_orbitals(2, 4), cirq.GridQubit.rect(1, 4)[::-1]
    mixed = np.array([[2e-9, 1e-9j], [0.5, -3]]) @ orbitals
    assert_prepares(slater_determinant(mixed, qubits), orbitals, qubits)


@pytest.mark.parametrize(
    ("orbitals", "qubits", "message"),
    [
        ([1, 0], None, "shape"),
        (np.eye(3)[:, :2], None, "transpose"),
        ([[1, 1, 0], [2, 2, 0]], None, "Orbital 1 is zero or a combination"),
        ([[0, 0]], None, "Orbital 0 is zero"),
        ([[np.nan, 1]], None, "nan or inf"),
        ([["a", 1]], None, "matrix of numbers"),
        ([[1, 0]], [cirq.q(0), cirq.q(0)], "distinct Cirq qubits"),
    ],
)
def test_bad_input_is_named(orbitals, qubits, message):
    with pytest.raises(OptionError, match=message):
        slater_determinant(orbitals, qubits)
