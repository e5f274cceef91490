import numpy as np
import pytest

import qubitize
from qubitize.baselines import poulin_walk
from qubitize.baselines.poulin import unrouted_poulin
from tests.oracles import assert_is_walk, random_operator


@pytest.mark.parametrize(
    ("n_terms", "device"), [(1, "grid"), (2, "tree"), (3, "all-to-all"), (4, "tree"), (5, "grid")]
)
def test_chebyshev_identity(n_terms, device):
    operator = random_operator(10 + n_terms, n_qubits=2, n_terms=n_terms)
    assert_is_walk(operator, poulin_walk(operator, device))


def test_each_counted_toffoli_is_four_t_gates_in_the_circuit():
    walk = unrouted_poulin(qubitize.as_hamiltonian(random_operator(0, n_qubits=3, n_terms=20)))
    assert 4 * walk.toffolis == np.sum(np.abs(walk.program.step.angles) == np.pi / 4) == 8 * 18


def test_reflection_has_logarithmic_depth():
    small, large = (
        poulin_walk(qubitize.models.ising(size), "all-to-all").costs["reflection"].two_qubit_depth
        for size in (8, 128)
    )
    assert large < 2.5 * small


def test_verify_says_that_it_cannot_read_this_walk():
    with pytest.raises(qubitize.OptionError, match="Run it on a Cirq simulator"):
        qubitize.verify(poulin_walk("h2"))
