import cirq
import numpy as np
import pytest

from qubitize import paper
from qubitize.errors import OptionError
from qubitize.paper import Encoding, PrepareGate, ReflectionGate, SelectGate
from tests.majoranas import basis_state, controlled_matrix, majorana_matrices, string_matrix

ENCODINGS = [Encoding.unary(4), Encoding.tree(4), Encoding.fenwick(4), Encoding([2, -1, -1, 2])]
WEIGHTS = [0.5, 0.2, 0.0, 0.3]
GATES = [
    paper.SymmetricGadget(["X", "-Z"], [0.3, 0.4]),
    paper.AntisymmetricGadget(["X", "-Z"], [0.3, 0.4]),
    paper.AntisymmetricGadget(["X", "-Z"], [0.3, 0.4], parents=[1, -1], relay=True),
    PrepareGate([1, -1], [0.25, 0.75], axis="y"),
    ReflectionGate([-1], [1.0], gadget="symmetric", relay=True),
    SelectGate(Encoding([1, -1], qubits=cirq.LineQubit.range(2)), ["-Y", "X"]),
]


@pytest.mark.parametrize("gadget", ["symmetric", "antisymmetric"])
@pytest.mark.parametrize("encoding", ENCODINGS, ids=lambda e: str(e.parents))
def test_prepare_and_reflection_have_exact_phases(encoding, gadget):
    g_x, g_y = (np.tensordot(np.sqrt(WEIGHTS), h, 1) for h in majorana_matrices(encoding.parents))
    reflection = ReflectionGate(encoding, WEIGHTS, gadget=gadget)
    for gate, expected in (
        (PrepareGate(encoding, WEIGHTS, gadget=gadget), g_x),
        (PrepareGate(encoding, WEIGHTS, gadget=gadget, axis="y"), g_y),
        (reflection, -1j * g_y @ g_x),
    ):
        np.testing.assert_allclose(cirq.unitary(gate), expected, atol=1e-13)
        relayed = cirq.unitary(gate.controlled())
        np.testing.assert_allclose(relayed, controlled_matrix(expected), atol=1e-13)
    states = np.array([basis_state(encoding.parents, node) for node in range(-1, 4)])
    amplitudes = np.sqrt([0, *WEIGHTS])
    np.testing.assert_allclose(
        states @ cirq.unitary(reflection) @ states.T,
        2 * np.outer(amplitudes, amplitudes) - np.eye(5),
        atol=1e-13,
    )


@pytest.mark.parametrize("encoding", ENCODINGS, ids=lambda e: str(e.parents))
def test_select_applies_each_signed_string_on_its_state(encoding):
    gate = SelectGate(encoding, ["-XY", "ZI", "-II", "YZ"])
    matrix = cirq.unitary(gate)
    for node, sign, letters in zip(
        range(-1, 4), (1, -1, 1, -1, 1), ("II", "XY", "ZI", "II", "YZ"), strict=True
    ):
        state = basis_state(encoding.parents, node)[:, None]
        expected = np.kron(state, sign * string_matrix(dict(enumerate(letters)), 2))
        np.testing.assert_allclose(matrix @ np.kron(state, np.eye(4)), expected, atol=1e-13)
    np.testing.assert_allclose(cirq.unitary(gate**-1), matrix.conj().T, atol=1e-13)


@pytest.mark.parametrize("gate", GATES, ids=lambda gate: type(gate).__name__)
def test_gates_are_native_to_cirq(gate):
    cirq.testing.assert_implements_consistent_protocols(
        gate, exponents=(-1,), setup_code="import cirq, numpy as np, qubitize"
    )
    circuit = cirq.Circuit(gate.on(*cirq.LineQubit.range(cirq.num_qubits(gate))))
    assert cirq.read_json(json_text=cirq.to_json(circuit)) == circuit
    assert hash(cirq.read_json(json_text=cirq.to_json(gate))) == hash(gate)
    assert [other == gate for other in GATES].count(True) == 1
    assert max(len(op.qubits) for op in cirq.decompose(circuit)) <= 2


def test_whole_powers_of_a_reflection():
    gate = ReflectionGate([1, -1], [0.25, 0.75])
    assert gate**-3 == gate
    assert gate**2 == cirq.IdentityGate(2)
    assert cirq.pow(gate, 0.5, None) is None


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PrepareGate([-1, 0], [0.5, 0.6]), "sum to 1"),
        (lambda: PrepareGate([-1, 0], [1.5, -0.5]), "least is -0.5"),
        (lambda: PrepareGate([-1, 0], [1.0]), "Expected 2 weights"),
        (lambda: PrepareGate([-1], [1.0], axis="z"), "x, y"),
        (lambda: ReflectionGate([-1], [1.0], gadget="givens"), "symmetric, antisymmetric"),
        (lambda: SelectGate([-1, 0], ["X"]), "2 nodes, and there are 1"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(OptionError, match=message):
        build()
