import cirq
import numpy as np
import pytest
import scipy.linalg

from routing.devices import resolve_device
from routing.gates import GateBuilder, X, Z
from routing.pauli_bits import PauliBits
from routing.rotations import Router
from tests.majoranas import axes_matrix, controlled_matrix, gates_matrix


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("device", ["grid", "tree", "all-to-all"])
def test_rotations_and_controlled_strings_are_exact_and_legal(device, seed):
    rng, topology = np.random.default_rng(seed), resolve_device(device, 6)
    support = rng.choice(range(1, 6), size=seed % 5 + 1, replace=False).tolist()
    string = {qubit: int(rng.integers(1, 4)) for qubit in support}
    router, rotation, controlled = Router(topology, range(6)), GateBuilder(), GateBuilder()
    router.rotate(rotation, string, 0.7)
    router.control(controlled, 0, string)
    for builder, expected in (
        (rotation, scipy.linalg.expm(-0.35j * axes_matrix(string, 6))),
        (controlled, controlled_matrix(axes_matrix({q - 1: a for q, a in string.items()}, 5))),
    ):
        gates = builder.build()
        assert all(b < 0 or topology.are_coupled(a, b) for a, _, b, _, _ in gates)
        cirq.testing.assert_allclose_up_to_global_phase(
            gates_matrix(gates, 6), expected, atol=1e-12
        )


@pytest.mark.parametrize(("device", "most"), [("all-to-all", 18), ("tree", 30), ("grid", 64)])
def test_a_long_string_takes_the_depth_of_a_broadcast(device, most):
    builder = GateBuilder()
    router = Router(resolve_device(device, 256), range(256))
    router.rotate(builder, dict.fromkeys(range(256), Z) | {0: X}, 0.1)
    assert builder.build().two_qubit_count == 2 * 255
    assert builder.build().depth <= most


def test_routes_keep_to_the_usable_qubits():
    builder = GateBuilder()
    Router(resolve_device("grid", 9), [0, 3, 6, 7, 8, 5, 2]).rotate(builder, {0: X, 2: Z}, 0.1)
    assert builder.build().qubits.tolist() == [0, 2, 3, 5, 6, 7, 8]


def test_products_of_strings_keep_their_phase():
    def matrix(string):
        return 1j**string.turns * axes_matrix(string.axes(), 3)

    for row in np.random.default_rng(0).integers(0, [8, 8, 4] * 2, size=(50, 6)).tolist():
        left, right = PauliBits(*row[:3]), PauliBits(*row[3:])
        np.testing.assert_allclose(matrix(left * right), matrix(left) @ matrix(right))
