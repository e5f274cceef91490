"""Opens a saved walk. The file is checked for sense here, and for correctness by `verify`."""

import json
import os
import re
from typing import Any

import cirq
import numpy as np

from qubitize.compiled import CompiledWalk
from qubitize.hamiltonian import Hamiltonian, PauliTerm
from qubitize.inputs import limits
from qubitize.outputs import saving
from qubitize.outputs.files import FileError, Path
from qubitize.program import Register, WalkProgram
from routing.gates import NO_QUBIT, Floats, Gates, Ints
from routing.lowering import NATIVE_GATES
from routing.topology import Calibration, Topology

MAX_BYTES = 2**31
_TERM = re.compile(r"[XYZ][0-9]{1,9}(?: [XYZ][0-9]{1,9})*+")


def load_walk(path: Path) -> CompiledWalk:
    """The walk that `save_walk` wrote to `path`.

    Raises:
        FileError: If the file is missing, damaged, or from a later version of the format.
    """
    try:
        return _walk(_Fields(_document(path), ""))
    except OSError as error:
        raise FileError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    except FileError as error:
        raise FileError(f"{os.fspath(path)}: {error}") from None


def _document(path: Path) -> dict[str, Any]:
    not_a_walk = "This is not a saved walk. Make one with: qubitize compile HAMILTONIAN --save FILE"
    with open(os.path.expanduser(path), "rb") as file:
        head = file.read(4096)
        if b"{" not in head[:64]:
            raise FileError(not_a_walk)
        if os.fstat(file.fileno()).st_size > MAX_BYTES:
            raise FileError(f"The file is larger than the limit of {MAX_BYTES:,} bytes.")
        data = head + file.read()
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        damaged = f"The saved walk is damaged or cut short ({error}). Compile and save it again."
        raise FileError(damaged if saving.FORMAT.encode() in head else not_a_walk) from None
    if not isinstance(document, dict) or document.get("format") != saving.FORMAT:
        raise FileError(not_a_walk)
    if document.get("version") != saving.VERSION:
        raise FileError(
            f"The walk is in version {document.get('version')!r} of the format, and this qubitize "
            f"reads version {saving.VERSION}. Upgrade qubitize."
        )
    return document


class _Fields:
    """One JSON object of the file. Compiled loops trust their indices, so each one is checked."""

    def __init__(self, content: dict[str, Any], prefix: str) -> None:
        self._content, self._prefix = content, prefix

    def require(self, holds: object, name: str, rule: str) -> None:
        if not holds:
            raise FileError(f"The saved walk is damaged: {self._prefix}{name} must {rule}.")

    def get(self, name: str, *kinds: type) -> Any:
        self.require(name in self._content, name, "be present")
        self.require(type(self._content[name]) in kinds, name, f"be of type {kinds[0].__name__}")
        return self._content[name]

    def has(self, name: str) -> bool:
        self.require(name in self._content, name, "be present")
        return self._content[name] is not None

    def part(self, name: str) -> "_Fields":
        return _Fields(self.get(name, dict), f"{self._prefix}{name}.")

    def items(self, name: str, *kinds: type, length: int | None = None) -> list[Any]:
        values = self.get(name, list)
        self.require(set(map(type, values)) <= set(kinds), name, f"hold only {kinds[0].__name__}")
        self.require(length in (None, len(values)), name, f"have {length} entries")
        return values

    def real(self, name: str) -> float:
        value = self.get(name, float, int)
        self.require(abs(value) <= 1e308, name, "be finite")
        return float(value)

    def reals(self, name: str, length: int) -> Floats:
        values = self.items(name, float, int, length=length)
        self.require(all(abs(value) <= 1e308 for value in values), name, "be finite")
        return np.array(values, dtype=np.float64)

    def indices(self, name: str, start: int, stop: int, length: int | None = None) -> Ints:
        values = self.items(name, int, length=length)
        inside = not values or start <= min(values) <= max(values) < stop
        self.require(inside, name, f"lie from {start} to {stop - 1}")
        return np.array(values, dtype=np.int64)

    def rows(self, name: str, stop: int) -> list[list[int]]:
        rows = self.items(name, list)
        _Fields({name: [i for row in rows for i in row]}, self._prefix).indices(name, 0, stop)
        return rows


def _walk(saved: _Fields) -> CompiledWalk:
    hamiltonian = _hamiltonian(saved.part("hamiltonian"))
    topology = _topology(saved.part("device"))
    width = len(topology)
    system = tuple(saved.indices("system", 0, width, hamiltonian.n_qubits).tolist())
    register = _register(saved.part("register"), width, len(hamiltonian.terms))
    placed = system + register.qubits
    saved.require(len(set(placed)) == len(placed), "system and register.qubits", "be distinct")
    estimator = saved.get("estimator", int)
    saved.require(0 <= estimator < width, "estimator", "be a qubit of the device")
    gates = {name: _gates(saved.part(name), width) for name in saving.GATE_LISTS}
    program = WalkProgram(
        topology=topology,
        system=system,
        register=register,
        in_select=saved.indices("in_select", 0, 2, len(gates["step"])).astype(bool),
        estimator=estimator,
        **gates,
    )
    return CompiledWalk(hamiltonian, saved.get("encoding", str), saved.get("gadget", str), program)


def _hamiltonian(saved: _Fields) -> Hamiltonian:
    n_qubits = saved.get("n_qubits", int)
    saved.require(0 < n_qubits <= limits.MAX_QUBITS, "n_qubits", "be within the limits")
    terms: list[PauliTerm] = []
    for label in saved.items("terms", str):
        saved.require(_TERM.fullmatch(label), "terms", "be Pauli strings like 'X0 Z2'")
        terms.append(tuple((int(factor[1:]), factor[0]) for factor in label.split()))
        qubits = [qubit for qubit, _ in terms[-1]]
        in_order = qubits == sorted(set(qubits)) and qubits[-1] < n_qubits
        saved.require(in_order, "terms", "name qubits below n_qubits, in rising order")
    saved.require(terms and terms == sorted(set(terms)), "terms", "be sorted and distinct")
    coefficients = saved.reals("coefficients", len(terms))
    sizes = np.abs(coefficients)
    saved.require(0 < sizes.min() <= sizes.max() <= 1e302, "coefficients", "be finite, not zero")
    has_bits = saved.has("hartree_fock")
    bits = tuple(saved.indices("hartree_fock", 0, 2, n_qubits).tolist()) if has_bits else None
    return Hamiltonian(
        terms=tuple(terms),
        coefficients=tuple(coefficients.tolist()),
        offset=saved.real("offset"),
        n_qubits=n_qubits,
        n_electrons=saved.get("n_electrons", int, type(None)),
        spin=saved.get("spin", int, type(None)),
        hartree_fock=bits,
        dropped_weight=saved.real("dropped_weight"),
        notes=tuple(saved.items("notes", str)),
    )


def _topology(saved: _Fields) -> Topology:
    described = saved.items("qubits", dict)
    try:
        qubits = saving.read_qubits(described)
        valid = all(isinstance(qubit, cirq.Qid) and qubit.dimension == 2 for qubit in qubits)
        valid = valid and len(set(qubits)) == len(sorted(qubits))
    except (TypeError, ValueError, KeyError, AttributeError, RecursionError):
        valid = False
    saved.require(valid, "qubits", "be distinct Cirq qubits")
    native_gate = saved.get("native_gate", str)
    saved.require(native_gate in NATIVE_GATES, "native_gate", f"be {' or '.join(NATIVE_GATES)}")
    edges, calibration = None, None
    if saved.has("edges"):
        pairs = saved.rows("edges", len(qubits))
        saved.require(all(len(p) == 2 and p[0] != p[1] for p in pairs), "edges", "be pairs")
        edges = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    if saved.has("calibration"):
        lengths = (0 if edges is None else len(edges), len(qubits), len(qubits))
        rates = map(saved.part("calibration").reals, saving.ERROR_RATES, lengths)
        calibration = Calibration(**dict(zip(saving.ERROR_RATES, rates, strict=True)))
    return Topology(saved.get("name", str), qubits, edges, native_gate, calibration)


def _register(saved: _Fields, width: int, n_terms: int) -> Register:
    qubits = tuple(saved.indices("qubits", 0, width).tolist())
    bands = tuple(map(tuple, saved.rows("bands", n_terms)))
    selected = sorted(term for band in bands for term in band)
    saved.require(selected == list(range(n_terms)), "bands", "hold each term once")
    if not saved.has("parents"):
        saved.require(2 * len(bands) <= 2 ** len(qubits), "qubits", "be enough for the bands")
        return Register(qubits, bands, None)
    saved.require(len(qubits) == len(bands), "bands", "be as many as the qubits")
    parents = saved.indices("parents", -1, len(bands), len(bands))
    # Each round doubles the steps taken towards the root, beyond which lies −1.
    ancestors = np.append(parents, -1)
    for _ in range(len(parents).bit_length()):
        ancestors = ancestors[ancestors]
    saved.require((ancestors == -1).all(), "parents", "form a forest")
    return Register(qubits, bands, tuple(parents.tolist()))


def _gates(saved: _Fields, width: int) -> Gates:
    qubit = saved.indices("qubit", 0, width)
    axis = saved.indices("axis", 1, 4, len(qubit))
    other = saved.indices("other_qubit", NO_QUBIT, width, len(qubit))
    other_axis = saved.indices("other_axis", 0, 4, len(qubit))
    angles = saved.reals("angle", len(qubit))
    alone = other == NO_QUBIT
    saved.require((qubit != other).all(), "other_qubit", "differ from qubit")
    saved.require(((other_axis == 0) == alone).all(), "other_axis", "be 0 just for rotations")
    saved.require(not angles[~alone].any(), "angle", "be 0 for a controlled Pauli")
    return Gates(np.stack([qubit, axis, other, other_axis], axis=1), angles)
