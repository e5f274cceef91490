"""How likely a circuit is to run without a fault, from a device's published error rates."""

import math

import cirq

from routing.topology import DeviceError, Topology


def expected_fidelity(circuit: cirq.AbstractCircuit, topology: Topology) -> float | None:
    """Π(1 − error) over the gates and the measured qubits, or None without calibration data.

    Decay while a qubit waits is left out, so the figure errs on the hopeful side.

    Raises:
        DeviceError: If an operation is not on one of the device's qubits or couplings.
    """
    calibration = topology.calibration
    if calibration is None or topology.edges is None:
        return None
    edge_index = {(low, high): edge for edge, (low, high) in enumerate(topology.edges.tolist())}
    errors: list[float] = []
    for operation in circuit.all_operations():
        qubits = tuple(sorted(topology.index.get(qubit, -1) for qubit in operation.qubits))
        is_measurement = cirq.is_measurement(operation)
        if -1 in qubits or not (is_measurement or len(qubits) < 2 or qubits in edge_index):
            raise DeviceError(
                f"{operation} is not on a qubit or a coupling of the device {topology.name}. "
                "Route the circuit first."
            )
        if is_measurement:
            errors.extend(calibration.readout[qubit] for qubit in qubits)
        elif len(qubits) == 1:
            errors.append(calibration.single_qubit[qubits[0]])
        elif qubits:
            errors.append(calibration.two_qubit[edge_index[qubits[0], qubits[1]]])
    return float(math.prod(1 - error for error in errors))
