"""Saves a compiled walk whole, as plain JSON. docs/outputs.md describes the format."""

import json
from collections.abc import Sequence
from typing import Any

import cirq
import numpy as np

from qubitize._version import __version__
from qubitize.compiled import CompiledWalk
from qubitize.errors import OptionError
from qubitize.hamiltonian import Hamiltonian
from qubitize.outputs.files import FileError, Path, write_atomically
from routing.gates import Gates
from routing.topology import Topology

FORMAT = "qubitize-walk"
VERSION = 1
GATE_LISTS = ("prepare", "step", "opening", "closing")
GATE_COLUMNS = ("qubit", "axis", "other_qubit", "other_axis")
ERROR_RATES = ("two_qubit", "single_qubit", "readout")


def save_walk(compiled: CompiledWalk, path: Path) -> None:
    """Writes the walk to `path`, atomically, for `load_walk` and `qubitize verify`."""
    if not isinstance(compiled, CompiledWalk):
        raise OptionError(
            f"save_walk takes a CompiledWalk and then a path, not a {type(compiled).__name__}."
        )
    program, register = compiled._program, compiled._program.register
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"qubitize {__version__}",
        "encoding": compiled.encoding,
        "gadget": compiled.gadget,
        "hamiltonian": _hamiltonian(compiled.hamiltonian),
        "device": _device(program.topology),
        "system": program.system,
        "estimator": program.estimator,
        "register": {
            "qubits": register.qubits,
            "bands": register.bands,
            "parents": register.parents,
        },
        **{name: _gates(getattr(program, name)) for name in GATE_LISTS},
        "in_select": program.in_select.astype(int),
    }
    lines = (f'"{name}":{_to_json(value)}' for name, value in content.items())
    write_atomically(path, "{" + ",\n".join(lines) + "}\n")


def read_qubits(described: Any) -> tuple[cirq.Qid, ...]:
    """Qubits from Cirq's JSON form of them. No other kind of object is ever built."""

    def resolve(cirq_type: str) -> Any:
        kinds = (resolver(cirq_type) for resolver in cirq.DEFAULT_RESOLVERS)
        return next((k for k in kinds if isinstance(k, type) and issubclass(k, cirq.Qid)), None)

    return tuple(cirq.read_json(json_text=json.dumps(described), resolvers=[resolve]))


def _to_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())


def _hamiltonian(hamiltonian: Hamiltonian) -> dict[str, Any]:
    return {
        "terms": [" ".join(f"{p}{qubit}" for qubit, p in term) for term in hamiltonian.terms],
        "coefficients": hamiltonian.coefficients,
        "offset": hamiltonian.offset,
        "n_qubits": hamiltonian.n_qubits,
        "n_electrons": hamiltonian.n_electrons,
        "spin": hamiltonian.spin,
        "hartree_fock": hamiltonian.hartree_fock,
        "dropped_weight": hamiltonian.dropped_weight,
        "notes": hamiltonian.notes,
    }


def _device(topology: Topology) -> dict[str, Any]:
    rates = topology.calibration
    return {
        "name": topology.name,
        "native_gate": topology.native_gate,
        "qubits": _qubits(topology.qubits),
        "edges": topology.edges,
        "calibration": rates and {name: getattr(rates, name) for name in ERROR_RATES},
    }


def _qubits(qubits: Sequence[cirq.Qid]) -> Any:
    try:
        described = json.loads(cirq.to_json(qubits, indent=None))
        if read_qubits(described) == tuple(qubits):
            return described
    except (TypeError, ValueError):
        pass
    raise FileError(
        f"Qubits such as {qubits[0]!r} do not survive Cirq's JSON, so the walk cannot be saved. "
        "Relabel the device with GridQubit, LineQubit or NamedQubit."
    )


def _gates(gates: Gates) -> dict[str, np.ndarray]:
    return {**dict(zip(GATE_COLUMNS, gates.table.T, strict=True)), "angle": gates.angles}
