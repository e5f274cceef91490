import cirq
import numpy as np
import openfermion
import pytest
import scipy.linalg

import qubitize
from qubitize.baselines import trotter_step
from tests.oracles import random_operator

OPERATOR = random_operator(2, n_qubits=3, n_terms=8)
MATRIX = openfermion.get_sparse_operator(OPERATOR - OPERATOR.constant).toarray()


def controlled_part(step):
    unitary = step.circuit.unitary(qubit_order=[step.estimator, *step.system_qubits])
    unitary /= unitary[0, 0]
    np.testing.assert_allclose(unitary[:8], np.eye(8, 16), atol=1e-10)
    return unitary[8:, 8:]


@pytest.mark.parametrize("device", ["grid", "tree", "all-to-all"])
def test_converges_to_the_exact_evolution_at_first_order(device):
    errors = []
    for count in (10, 100, 1000):
        step = controlled_part(trotter_step(OPERATOR, device, time=1 / count))
        difference = np.linalg.matrix_power(step, count) - scipy.linalg.expm(1j * MATRIX)
        errors.append(np.linalg.norm(difference, 2))
    assert errors[2] < 2e-3
    np.testing.assert_allclose(np.divide(errors[:2], errors[1:]), 10, rtol=0.05)


def test_kitaevs_circuit_gives_both_parts_of_the_overlap():
    step = trotter_step(OPERATOR, "tree", time=0.3)
    state = cirq.testing.random_superposition(8, random_state=0)
    expected = state.conj() @ np.linalg.matrix_power(controlled_part(step), 3) @ state
    for imaginary, part in ((False, expected.real), (True, expected.imag)):
        final = step.hadamard_test(3, imaginary=imaginary).final_state_vector(
            initial_state=np.append(state, np.zeros(8)),
            qubit_order=[step.estimator, *step.system_qubits],
            ignore_terminal_measurements=True,
            dtype=np.complex128,
        )
        assert 2 * np.linalg.norm(final[:8]) ** 2 - 1 == pytest.approx(part, abs=1e-9)


def test_bad_arguments():
    with pytest.raises(qubitize.OptionError, match="time"):
        trotter_step(OPERATOR, time=float("nan"))
    with pytest.raises(qubitize.OptionError, match="seed"):
        trotter_step(OPERATOR, time=1, seed="one")
    with pytest.raises(qubitize.OptionError, match="power"):
        trotter_step(OPERATOR, time=1).hadamard_test(-1)
