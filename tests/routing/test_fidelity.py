import cirq
import numpy as np
import pytest

from routing.fidelity import expected_fidelity
from routing.topology import Calibration, DeviceError, Topology

A, B, C = cirq.LineQubit.range(3)
EDGES = np.array([[0, 1], [1, 2]])
RATES = Calibration(
    two_qubit=np.array([0.1, 0.2]),
    single_qubit=np.array([0.01, 0.02, 0.03]),
    readout=np.array([0.3, 0.4, 0.5]),
)
LINE = Topology("custom", (A, B, C), EDGES, calibration=RATES)


def test_every_gate_and_measured_qubit_counts_with_its_own_rate():
    circuit = cirq.Circuit(
        cirq.X(B), cirq.CZ(C, B), cirq.CZ(A, B), cirq.CZ(A, B), cirq.measure(A, C, key="m")
    )
    assert expected_fidelity(circuit, LINE) == pytest.approx(0.98 * 0.8 * 0.9**2 * 0.7 * 0.5)


def test_no_figure_without_calibration():
    assert expected_fidelity(cirq.Circuit(cirq.X(A)), Topology("custom", (A, B, C), EDGES)) is None


@pytest.mark.parametrize("operation", [cirq.CZ(A, C), cirq.X(cirq.LineQubit(7)), cirq.CCZ(A, B, C)])
def test_an_unrouted_operation_is_refused(operation):
    with pytest.raises(DeviceError, match="Route the circuit"):
        expected_fidelity(cirq.Circuit(operation), LINE)
