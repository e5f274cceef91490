import math
import re

import cirq
import numpy as np
import pytest
import sympy

import qubitize
from qubitize.outputs import to_qasm
from tests.oracles import random_operator

qiskit = pytest.importorskip("qiskit")


def load(text):
    if text.startswith("OPENQASM 2.0;"):
        return qiskit.qasm2.loads(text, strict=True)
    pytest.importorskip("qiskit_qasm3_import")
    return qiskit.qasm3.loads(text)


def assert_same_unitary(text, circuit, qubits):
    loaded = load(text).remove_final_measurements(inplace=False)
    found = qiskit.quantum_info.Operator(loaded).reverse_qargs().data
    expected = circuit.unitary(qubit_order=qubits)
    overlap = np.vdot(found, expected)
    np.testing.assert_allclose(found * overlap / abs(overlap), expected, atol=1e-12, rtol=0)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("device", ["grid", "rainbow"])
def test_every_circuit_has_the_same_unitary_in_qiskit(device, version):
    if device == "rainbow":
        pytest.importorskip("cirq_google")
    compiled = qubitize.compile_for_device(random_operator(version, n_terms=3), device)
    assert_same_unitary(to_qasm(compiled, version=version), compiled.walk, compiled.qubits)
    for circuit in (compiled.prepare, compiled.hadamard_test(2)):
        assert_same_unitary(to_qasm(compiled, circuit, version=version), circuit, compiled.qubits)


@pytest.mark.parametrize("version", [2, 3])
def test_comments_map_to_the_device_and_the_estimator_is_measured(version, tmp_path):
    compiled = qubitize.compile_for_device("0.5 X1 - 0.3 Z3")
    circuit = compiled.hadamard_test(1)
    text = to_qasm(compiled, circuit, version=version, path=tmp_path / "test.qasm")
    assert (tmp_path / "test.qasm").read_text() == text
    pattern = r"// q\[\d+\] = cirq.GridQubit\((\d+), (\d+)\)(?:, system qubit (\d+))?"
    places = {cirq.GridQubit(int(r), int(c)): role for r, c, role in re.findall(pattern, text)}
    assert tuple(places) == compiled.qubits
    assert [places[qubit] for qubit in compiled.system_qubits] == ["0", "1", "2", "3"]
    loaded = load(text)
    assert [register.name for register in loaded.cregs] == ["m_estimator"]
    measured = loaded.find_bit(loaded.data[-1].qubits[0]).index
    assert {compiled.qubits[measured]} == circuit[-1].qubits


@pytest.mark.parametrize("version", [2, 3])
def test_angles_keep_every_digit(version):
    exponents = [1e-20 / math.pi, 1e-9, 0.12345678901234567]
    gates = [
        cirq.PhasedXZGate(x_exponent=x, z_exponent=0, axis_phase_exponent=0) for x in exponents
    ]
    loaded = load(to_qasm(cirq.Circuit(gate(cirq.q(0)) for gate in gates), version=version))
    assert [step.operation.params[0] for step in loaded.data] == [math.pi * x for x in exponents]


@pytest.mark.parametrize("version", [2, 3])
def test_a_users_own_gates_and_keys(version):
    a, b, c = qubits = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(
        cirq.H(a), cirq.CNOT(c, a), cirq.FSimGate(0.3, 1)(a, b), cirq.CCX(a, b, c)
    )
    circuit += [cirq.measure(a, b, key="a b"), cirq.measure(c, key="a-b")]
    text = to_qasm(circuit, version=version)
    assert_same_unitary(text, circuit, qubits)
    assert [register.size for register in load(text).cregs] == [2, 1]


@pytest.mark.parametrize(
    "operation",
    [
        cirq.X(cirq.q(0)) ** sympy.Symbol("t"),
        cirq.X(cirq.q(0)).with_classical_controls("m"),
        cirq.depolarize(0.1)(cirq.q(0)),
    ],
)
def test_what_qasm_cannot_hold_is_refused(operation):
    with pytest.raises(ValueError, match="Cannot write"):
        to_qasm(cirq.Circuit(operation))


def test_bad_arguments():
    with pytest.raises(ValueError, match="Choose 2 or 3"):
        to_qasm(cirq.Circuit(), version=4)
    with pytest.raises(ValueError, match="Call to_qasm"):
        to_qasm("h2")
