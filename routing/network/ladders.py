"""Finds strings in a matrix, and the ladders of CNOTs between targets that shrink them.

If two columns are nearly equal, adding one target's value to the other leaves only their
difference to be applied. Along a Jordan-Wigner order this shrinks every string to its ends. The
order is found from the columns alone, as a minimum spanning forest under the Hamming distance.
"""

import dataclasses
import itertools
from collections.abc import Callable
from typing import TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse
from scipy.sparse import csgraph

from routing.gates import Ints

# A 0/1 matrix: the rows that apply one fixed axis to each target.
Plane: TypeAlias = scipy.sparse.csr_array
_LONG_ROW = 4


@dataclasses.dataclass(frozen=True, eq=False)
class Ladder:
    """A plane as `outer`, plus `inner` on the values that the targets hold after the links.

    Attributes:
        links: (child, parent) columns, leaves first. Each adds the child's value to the parent's.
    """

    links: Ints
    inner: Plane
    outer: Plane


def find_ladder(
    plane: Plane, distances: Callable[[Ints], Ints] | None = None, reach: float = np.inf
) -> Ladder | None:
    """A ladder that shortens the long rows, or None if there is none.

    Args:
        plane: The matrix.
        distances: Gives the matrix of hops between some targets. None ignores the device.
        reach: About the most hops that a value may travel to its root.
    """
    is_long = np.diff(plane.indptr) >= _LONG_ROW
    strings = plane[is_long]
    columns = np.flatnonzero(strings.sum(axis=0) >= 2)
    if len(columns) < 2:
        return None
    hops = np.zeros((len(columns), len(columns))) if distances is None else distances(columns)
    forest = _similarity_forest(strings[:, columns], hops)
    links = columns[_rooted_links(forest, reach)]
    if not len(links):
        return None

    n_columns = plane.shape[1]
    linked = np.isin(np.arange(n_columns), links)
    addition = Plane((np.ones(len(links), np.int64), (links[:, 1], links[:, 0])), (n_columns,) * 2)
    affected = _masked(plane, is_long, linked)
    shrunk = _modulo_two(affected + affected @ addition)
    gains = np.diff(shrunk.indptr) < np.diff(affected.indptr)
    if not gains.any():
        return None
    return Ladder(
        links, _masked(shrunk, gains, linked), _modulo_two(plane + _masked(plane, gains, linked))
    )


def _similarity_forest(strings: Plane, hops: np.ndarray) -> nx.Graph:
    """Joins columns whose difference, with the hops between them, is lighter than either."""
    dense = strings.astype(np.float32).toarray()
    overlap = dense.T @ dense
    sizes = overlap.diagonal()
    cost = sizes[:, None] + sizes - 2 * overlap + hops / 2 + 1
    cost[cost >= 0.8 * np.minimum(sizes[:, None], sizes)] = 0
    tree = csgraph.minimum_spanning_tree(np.triu(cost, 1)).tocoo()
    forest = nx.Graph()
    for a, b in zip(tree.row.tolist(), tree.col.tolist(), strict=True):
        forest.add_edge(a, b, weight=max(float(hops[a, b]), 1.0))
    return forest


def _rooted_links(forest: nx.Graph, reach: float) -> Ints:
    """Cuts trees that are too wide, at long links near their middle, and roots them centrally."""
    links: list[tuple[int, int]] = []
    pending = [min(tree) for tree in nx.connected_components(forest)]
    while pending:
        start, _ = _farthest(forest, pending.pop())
        end, along = _farthest(forest, start)
        path = nx.shortest_path(forest, start, end)
        width = along[end]
        if width > 2 * reach:
            cut = min(
                itertools.pairwise(path),
                key=lambda e: max(along[e[0]], width - along[e[1]]) - 8 * forest.edges[e]["weight"],
            )
            forest.remove_edge(*cut)
            pending += cut
        else:
            root = min(path, key=lambda node: abs(2 * along[node] - width))
            links += reversed([(child, parent) for parent, child in nx.bfs_edges(forest, root)])
    return np.array(links, dtype=np.int64).reshape(-1, 2)


def _farthest(forest: nx.Graph, start: int) -> tuple[int, dict[int, float]]:
    lengths = nx.single_source_dijkstra_path_length(forest, start)
    return max(lengths, key=lengths.__getitem__), lengths


def _masked(plane: Plane, rows: np.ndarray, columns: np.ndarray) -> Plane:
    kept = plane.copy()
    kept.data *= np.repeat(rows, np.diff(plane.indptr)) & columns[plane.indices]
    kept.eliminate_zeros()
    return kept


def _modulo_two(plane: Plane) -> Plane:
    reduced = Plane(plane)
    reduced.data %= 2
    reduced.eliminate_zeros()
    return reduced
