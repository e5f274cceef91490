"""Turns what a user calls a device into a `Topology`."""

import dataclasses
import math
from collections.abc import Iterable
from typing import TypeAlias

import cirq
import networkx as nx
import numpy as np

from routing import google
from routing.lowering import NATIVE_GATES
from routing.topology import DeviceError, Topology

Device: TypeAlias = str | cirq.Device | nx.Graph
SIZED_TO_FIT = ("grid", "tree", "all-to-all")
DEVICE_NAMES = SIZED_TO_FIT + google.PROCESSORS


class DeviceTooSmallError(DeviceError):
    """The circuit needs more qubits than the device has."""

    def __init__(self, needed: int, available: int, advice: str = "Use a larger device.") -> None:
        super().__init__(needed, available, advice)
        self.needed, self.available, self.advice = needed, available, advice

    def __str__(self) -> str:
        return (
            f"The device is too small: it has {self.available} qubits, "
            f"and {self.needed} qubits are needed. {self.advice}"
        )


def grid_device(
    rows: int,
    columns: int,
    *,
    dead_qubits: Iterable[cirq.GridQubit | tuple[int, int]] = (),
    dead_couplers: Iterable[Iterable[cirq.GridQubit | tuple[int, int]]] = (),
) -> nx.Graph:
    """A square grid of `cirq.GridQubit`s, less the given qubits and pairs of qubits."""
    if rows < 1 or columns < 1:
        raise DeviceError(f"A grid needs at least one row and column, not {rows}×{columns}.")
    graph = nx.relabel_nodes(nx.grid_2d_graph(rows, columns), _grid_qubit)
    couplers = [tuple(map(_grid_qubit, pair)) for pair in dead_couplers]
    qubits = [_grid_qubit(qubit) for qubit in dead_qubits]
    unknown = [pair for pair in couplers if len(pair) != 2 or not graph.has_edge(*pair)]
    for part in [*unknown, *(qubit for qubit in qubits if qubit not in graph)]:
        raise DeviceError(f"{part} is not part of a {rows}×{columns} grid. Count from (0, 0).")
    graph.remove_edges_from(couplers)
    graph.remove_nodes_from(qubits)
    return graph


def resolve_device(device: Device | Topology, n_qubits: int) -> Topology:
    """The topology of a device that has room for `n_qubits`."""
    if isinstance(device, Topology):
        topology = device
    elif isinstance(device, str):
        topology = _named(device, n_qubits)
    elif isinstance(device, cirq.Device):
        topology = _from_cirq(device)
    elif isinstance(device, nx.Graph):
        topology = _from_graph(device)
    else:
        raise DeviceError(
            f"A {type(device).__name__} is not a device. Pass a cirq.Device, a networkx.Graph of "
            f"Cirq qubits, or one of: {', '.join(DEVICE_NAMES)}."
        )
    if len(topology) < n_qubits:
        raise DeviceTooSmallError(n_qubits, len(topology))
    return topology


def grown(topology: Topology, n_qubits: int) -> Topology:
    """A topology of at least `n_qubits` that extends this one, if this one was sized to fit."""
    if len(topology) >= n_qubits or topology.name not in SIZED_TO_FIT:
        return resolve_device(topology, n_qubits)
    if topology.name != "grid":
        return _named(topology.name, n_qubits)
    columns = sum(isinstance(q, cirq.GridQubit) and q.row == 0 for q in topology.qubits)
    return grid_topology(math.ceil(n_qubits / columns), columns)


def grid_topology(rows: int, columns: int) -> Topology:
    """A full grid, numbered row by row."""
    cells = np.arange(rows * columns).reshape(rows, columns)
    across = np.stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()], axis=1)
    down = np.stack([cells[:-1].ravel(), cells[1:].ravel()], axis=1)
    return Topology(
        "grid", tuple(cirq.GridQubit.rect(rows, columns)), np.concatenate([across, down])
    )


def _named(name: str, n_qubits: int) -> Topology:
    if name == "grid":
        columns = math.ceil(math.sqrt(n_qubits))
        return grid_topology(math.ceil(n_qubits / columns), columns)
    if name == "tree":
        # A binary heap. The row of a qubit is its level, and the column its place in the level.
        levels = [(node + 1).bit_length() - 1 for node in range(n_qubits)]
        qubits = tuple(cirq.GridQubit(row, node + 1 - 2**row) for node, row in enumerate(levels))
        children = np.arange(1, n_qubits)
        return Topology(name, qubits, np.stack([(children - 1) // 2, children], axis=1))
    if name == "all-to-all":
        return Topology(name, tuple(cirq.LineQubit.range(n_qubits)), None)
    if name in google.PROCESSORS:
        topology = _from_graph(google.processor(name).metadata.nx_graph)
        topology = dataclasses.replace(topology, name=name, native_gate=google.NATIVE_GATE[name])
        return dataclasses.replace(topology, calibration=google.calibration(topology))
    raise DeviceError(f"Unknown device {name!r}. Choose one of: {', '.join(DEVICE_NAMES)}.")


def _from_cirq(device: cirq.Device) -> Topology:
    if device.metadata is None:
        raise DeviceError(
            f"The device {type(device).__name__} has no metadata, so its couplings are unknown. "
            "Pass a networkx.Graph of its qubits, or 'all-to-all'."
        )
    graph = nx.Graph(device.metadata.nx_graph)
    graph.add_nodes_from(device.metadata.qubit_set)
    topology = _from_graph(graph)
    pair = next(((a, b) for a, b in graph.edges if a != b), None)
    if pair is None:
        return topology
    single = cirq.PhasedXZGate(x_exponent=0.3, z_exponent=0.2, axis_phase_exponent=0.1)
    for name, gate in NATIVE_GATES.items():
        if _accepts(device, gate.on(*pair)) and _accepts(device, single.on(pair[0])):
            return dataclasses.replace(topology, native_gate=name)
    raise DeviceError(
        "The device must accept cirq.PhasedXZGate, and cirq.CZ or cirq.SQRT_ISWAP. Pass "
        "device.metadata.nx_graph instead, and convert with cirq.optimize_for_target_gateset."
    )


def _accepts(device: cirq.Device, operation: cirq.Operation) -> bool:
    try:
        device.validate_operation(operation)
    except ValueError:
        return False
    return True


def _from_graph(graph: nx.Graph) -> Topology:
    for node in graph:
        if not isinstance(node, cirq.Qid) or node.dimension != 2:
            raise DeviceError(
                f"The device's node {node!r} is not a Cirq qubit. Use networkx.relabel_nodes to "
                "map each node to a cirq.GridQubit or cirq.LineQubit."
            )
    qubits = tuple(sorted(graph))
    index = {qubit: position for position, qubit in enumerate(qubits)}
    pairs = sorted({tuple(sorted((index[a], index[b]))) for a, b in graph.edges() if a != b})
    parts = sorted(nx.connected_components(nx.Graph(graph)), key=lambda p: (-len(p), min(p)))
    if len(parts) > 1:
        raise DeviceError(
            f"The device is not connected: no path leads from {min(parts[0])} to {min(parts[1])}. "
            f"Pass one of its {len(parts)} connected parts; the largest has {len(parts[0])} qubits."
        )
    if len(qubits) > 2 and 2 * len(pairs) == len(qubits) * (len(qubits) - 1):
        return Topology("custom", qubits, None)
    return Topology("custom", qubits, np.array(pairs, dtype=np.int64).reshape(-1, 2))


def _grid_qubit(place: cirq.GridQubit | tuple[int, int]) -> cirq.GridQubit:
    return place if isinstance(place, cirq.GridQubit) else cirq.GridQubit(*place)
