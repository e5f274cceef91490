import numpy as np
import pytest

from routing.gates import Gates, X, Z
from routing.schedule import cancel_pairs, reordered
from tests.gate_oracles import random_gates, unitary


@pytest.mark.parametrize("seed", range(20))
def test_reordering_and_cancelling_keep_the_unitary(seed):
    gates = random_gates(seed)
    for changed in (reordered(gates, seed=seed), cancel_pairs(gates)):
        np.testing.assert_allclose(unitary(changed, 4), unitary(gates, 4), atol=1e-12)
        assert changed.depth <= gates.depth


def test_a_chain_of_commuting_gates_takes_two_layers():
    chain = Gates.controlled([(q, Z, q + 1, Z) for q in range(30)])
    assert (chain.depth, reordered(chain).depth) == (30, 2)


def test_a_ladder_of_cnots_cannot_be_reordered():
    assert reordered(Gates.controlled([(q, Z, q + 1, X) for q in range(30)])).depth == 30


def test_a_list_and_its_inverse_cancel_completely():
    gates = random_gates(0, length=200, rotations=0)
    assert len(cancel_pairs(gates + gates.inverse())) == 0
