"""Google's virtual processors, through the optional `cirq_google`."""

import functools
from typing import Any

import cirq
import numpy as np

from routing.lowering import NATIVE_GATES
from routing.topology import Calibration, DeviceError, Topology

# Rainbow and Weber accept CZ, but it is not among their calibrated gates.
NATIVE_GATE = {"rainbow": "sqrt_iswap", "weber": "sqrt_iswap", "willow_pink": "cz"}
PROCESSORS = tuple(NATIVE_GATE)


@functools.cache
def processor(name: str) -> Any:
    """The `cirq_google.GridDevice` of that name."""
    return _engine().create_device_from_processor_id(name)


@functools.cache
def noise_properties(name: str) -> Any:
    """The published `cirq_google.GoogleNoiseProperties` of that processor."""
    return _engine().load_device_noise_properties(name)


def calibration(topology: Topology) -> Calibration:
    """The published error rates of the processor `topology.name`."""
    noise = noise_properties(topology.name)
    entangler = type(NATIVE_GATES[topology.native_gate])
    errors = {(op.gate_type, op.qubits): error for op, error in noise.gate_pauli_errors.items()}
    qubits = topology.qubits
    assert topology.edges is not None
    return Calibration(
        two_qubit=np.array([errors[entangler, (qubits[a], qubits[b])] for a, b in topology.edges]),
        single_qubit=np.array([errors[cirq.PhasedXZGate, (qubit,)] for qubit in qubits]),
        readout=np.array([np.mean(noise.readout_errors[qubit]) for qubit in qubits]),
    )


def _engine() -> Any:
    try:
        import cirq_google
    except ImportError as error:
        raise DeviceError(
            "Google's processors need cirq-google. In a clone of qubitize, run: "
            'pip install ".[google]"'
        ) from error
    return cirq_google.engine
