"""A first placement on a tree, in which few ties cross the edges that all traffic shares."""

import numpy as np
from scipy.sparse import csgraph

from routing.forests import ROOT, subtree_sizes
from routing.gates import Ints
from routing.placement.affinity import Affinity
from routing.placement.spectral import lowest_modes
from routing.rounding import coarse
from routing.topology import Topology

_RANDOM_VIEWS = 30


def subtree_sites(affinity: Affinity, tree: Topology, rng: np.random.Generator) -> Ints:
    """The site of each item.

    The tree is cut at its most even edge, again and again. Each time the items are split in the
    same proportion, along the combination of low modes that severs the least affinity.
    """
    order, parents = csgraph.depth_first_order(tree.adjacency, 0)
    parents[0] = ROOT
    sizes = np.array(subtree_sizes(parents.tolist()))
    # Each subtree is a range of places in the depth-first order.
    ends = np.arange(len(tree)) + sizes[order]

    modes = lowest_modes(affinity, rng)
    unit = np.eye(modes.shape[1])
    mixtures = rng.normal(size=(len(unit), _RANDOM_VIEWS)) * (np.arange(len(unit)) < 4)[:, None]
    views = coarse(modes @ np.hstack([unit, -unit, mixtures]))

    sites = np.empty(len(tree), np.int64)
    work = [(np.arange(len(tree)), np.arange(len(tree)), affinity)]
    while work:
        places, items, ties = work.pop()
        if len(places) <= 4:
            sites[items] = order[places]
            continue
        counts = np.searchsorted(places, ends[places]) - np.arange(len(places))
        top = 1 + int(np.abs(2 * counts[1:] - len(places)).argmin())
        below = (places >= places[top]) & (places < ends[places[top]])
        splits = np.argsort(np.argsort(views[items], axis=0, kind="stable"), axis=0) < counts[top]
        moved = splits[:, coarse(((ties @ splits) * ~splits).sum(axis=0)).argmin()]
        for part, chosen in ((below, moved), (~below, ~moved)):
            work.append((places[part], items[chosen], ties[chosen][:, chosen]))
    return sites
