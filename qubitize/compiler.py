"""The front door: checks the options, and hands over to a construction."""

import numbers
from typing import Any

import routing.progress
from qubitize.banding import banded_program, fewest_qubits
from qubitize.baselines.binary import binary_program, binary_qubit_count
from qubitize.compiled import CompiledWalk
from qubitize.default_walk import default_program
from qubitize.errors import OptionError, check_choice, check_search
from qubitize.hamiltonian import Hamiltonian
from qubitize.inputs import as_hamiltonian
from qubitize.paper import walk as paper
from routing.devices import Device, DeviceTooSmallError

ENCODINGS = (*paper.ENCODINGS, "binary")


def compile_for_device(
    hamiltonian: Any,
    device: Device = "grid",
    *,
    encoding: Any = None,
    gadget: str | None = None,
    seed: int = 0,
    effort: float = 1.0,
    max_qubits: int | None = None,
    mapping: str | None = None,
    progress: bool = False,
) -> CompiledWalk:
    """Compiles the walk W = S·V, for which ⟨G|Wᵐ|G⟩ = T_m((H − offset)/λ), onto a device.

    Args:
        hamiltonian: An `openfermion.QubitOperator`, or anything that `as_hamiltonian` takes.
        device: "grid", "tree" or "all-to-all", sized to fit; "willow_pink", "weber" or "rainbow";
            a `cirq.Device`; or a connected `networkx.Graph` of Cirq qubits.
        encoding: "unary", "tree", "fenwick", "grid", a forest of your own (see
            `qubitize.paper.Encoding`), or "binary", which has Toffoli gates and the fewest qubits.
            None chooses the shallowest.
        gadget: The reflection: "symmetric", "antisymmetric" or "givens". None chooses the best for
            the encoding.
        seed: The same input and seed give the same circuit.
        effort: Scales the time spent searching for a shallow circuit. 0 takes the first found.
        max_qubits: Bands anticommuting terms together until the walk fits in this many qubits.
        mapping: For fermions: "jordan-wigner" (the default), "bravyi-kitaev" or "parity".
        progress: Shows progress on standard error.

    Raises:
        HamiltonianError: If the Hamiltonian is not Hermitian, finite and more than a constant.
        DeviceError: If the device is unknown, not connected or too small.
        OptionError: If an option is unknown or out of range, or two options conflict.
    """
    _check_options(encoding, gadget, seed, effort, max_qubits)
    source = as_hamiltonian(hamiltonian, mapping=mapping)
    try:
        with routing.progress.shown(progress):
            compiled = _construct(source, device, encoding, gadget, int(seed), effort, max_qubits)
    except DeviceTooSmallError as error:
        if max_qubits is not None and _is_default(encoding, gadget):
            raise
        advice = _what_fits(source, error.available)
        raise DeviceTooSmallError(error.needed, error.available, advice) from None
    if max_qubits is not None and len(compiled.qubits) > max_qubits:
        raise OptionError(
            f"This encoding and gadget take {len(compiled.qubits)} qubits, more than "
            f"max_qubits={max_qubits}, and only the default walk is banded. "
            + _what_fits(source, max_qubits)
        )
    return compiled


def _construct(
    hamiltonian: Hamiltonian,
    device: Device,
    encoding: Any,
    gadget: str | None,
    seed: int,
    effort: float,
    max_qubits: int | None,
) -> CompiledWalk:
    if _is_named(encoding, "binary"):
        program = binary_program(hamiltonian, device, seed=seed)
        return CompiledWalk(hamiltonian, "binary", "toffoli", program)
    if not _is_default(encoding, gadget):
        return paper.paper_walk(hamiltonian, device, encoding, gadget, seed=seed, effort=effort)
    if max_qubits is None:
        program = default_program(hamiltonian, device, seed=seed, effort=effort)
    else:
        program = banded_program(hamiltonian, device, max_qubits, seed=seed, effort=effort)
    return CompiledWalk(hamiltonian, "unary", "givens", program)


def _check_options(encoding: Any, gadget: Any, seed: Any, effort: Any, max_qubits: Any) -> None:
    if isinstance(encoding, str):
        check_choice("encoding", encoding, ENCODINGS)
    if _is_named(encoding, "binary"):
        if gadget not in (None, "toffoli"):
            raise OptionError(f"The binary register has no {gadget!r} gadget. Leave gadget out.")
    elif gadget is not None:
        check_choice("gadget", gadget, paper.GADGETS)
    check_search(seed, effort)
    if max_qubits is not None and not isinstance(max_qubits, numbers.Integral):
        raise OptionError(f"max_qubits must be a whole number or None, not {max_qubits!r}.")


def _is_named(encoding: Any, name: str) -> bool:
    return isinstance(encoding, str) and encoding == name


def _is_default(encoding: Any, gadget: str | None) -> bool:
    return (encoding is None or _is_named(encoding, "unary")) and gadget in (None, "givens")


def _what_fits(hamiltonian: Hamiltonian, room: int) -> str:
    unary = hamiltonian.n_qubits + len(hamiltonian.terms)
    if unary <= room:
        return f"The default encoding and gadget fit, in {unary} qubits."
    banded, binary = fewest_qubits(hamiltonian), binary_qubit_count(hamiltonian)
    ways = []
    if banded <= room:
        ways.append(f"max_qubits={room} bands terms together, and goes down to {banded} qubits")
    if binary <= room:
        ways.append(f'encoding="binary" takes {binary} qubits')
    if ways:
        return f"What would fit: {'; '.join(ways)}."
    return (
        f"Use a larger device: banding (max_qubits) takes at least {banded} qubits, "
        f'and encoding="binary" takes {binary}.'
    )
