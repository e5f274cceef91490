"""Networks of controlled Paulis."""

from routing.gates import GateBuilder, Gates, Z
from routing.layout import Layout
from routing.paths import bridge, shortest_path


def pauli_network(paulis, layout: Layout, *, seed: int = 0, effort: float = 1.0) -> Gates:
    builder = GateBuilder()
    entries = paulis.tocoo()
    for row, column, axis in zip(entries.row, entries.col, entries.data, strict=True):
        path = shortest_path(layout.topology, layout.controls[row], layout.targets[column])
        bridge(builder, path, Z, int(axis))
    return builder.build()
