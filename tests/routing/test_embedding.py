import itertools

import numpy as np
import pytest

from routing import forests
from routing.devices import DeviceTooSmallError, resolve_device
from routing.embedding import embed_forest, layout_on, rooted_at, short_tour, spanning_tree
from routing.layout import Layout
from routing.pauli_matrix import pauli_matrix


def filled(device, size):
    everything = np.arange(size)
    return Layout(resolve_device(device, size), everything, everything[:0], everything[:0])


def lengths(layout, pairs):
    hops = layout.topology.distances_from(np.arange(len(layout.topology)))
    return np.array([hops[pair] for pair in pairs])


@pytest.mark.parametrize(
    "parents",
    [forests.binary_tree(256), forests.fenwick_forest(256), [*range(1, 256), -1]],
    ids=["binary", "fenwick", "chain"],
)
def test_edges_of_a_forest_on_a_grid_are_short(parents):
    layout = filled("grid", 256)
    forest = embed_forest(parents, layout)
    assert sorted(forest.qubits) == list(range(256))
    assert forest.parents == tuple(parents)
    # Two qubits of this grid, drawn at random, are 10.6 hops apart.
    assert lengths(layout, forest.edges).mean() < 2.5


@pytest.mark.parametrize("device", ["grid", "tree", "all-to-all"])
def test_spanning_trees_are_couplings_in_post_order(device):
    layout = filled(device, 36)
    tree = spanning_tree(layout)
    turned = rooted_at(tree, 35)
    assert (lengths(layout, tree.edges) == 1).sum() == 35
    assert turned.qubits[-1] == 35
    assert set(map(frozenset, turned.edges)) == set(map(frozenset, tree.edges))
    assert forests.post_order(tree.parents) == forests.post_order(turned.parents) == [*range(36)]


def test_the_tour_of_a_grid_is_a_path():
    layout = filled("grid", 100)
    tour = short_tour(layout).qubits
    assert sorted(tour) == list(range(100))
    assert lengths(layout, itertools.pairwise(tour)).mean() < 1.1


def test_seats_that_lie_apart_get_relays_if_there_is_room():
    paulis, grid = pauli_matrix([[(0, "X")], [(1, "Z")]], 2), resolve_device("grid", 9)
    layout = layout_on(paulis, grid, [0, 2], seed=0, effort=0.1)
    assert (sorted(layout.controls), layout.spare.tolist()) == ([0, 2], [1])
    assert set(layout.targets) < {3, 4, 5}
    with pytest.raises(DeviceTooSmallError, match="5 qubits are needed"):
        layout_on(paulis, resolve_device("grid", 4), [0, 3], seed=0, effort=0.1)
