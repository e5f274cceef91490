"""Places controls and targets on a device."""

import numpy as np
from scipy.sparse import csgraph

from routing.layout import Layout
from routing.topology import Topology


def place(paulis, topology: Topology, *, seed: int = 0, effort: float = 1.0) -> Layout:
    rows, columns = paulis.shape
    if topology.is_complete:
        order = np.arange(rows + columns)
    else:
        order = csgraph.breadth_first_order(topology.adjacency, 0)[0].astype(np.int64)
    return Layout(topology, order[:rows], order[rows : rows + columns], order[:0])
