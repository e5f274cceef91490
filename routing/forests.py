"""Forests, given as the parent of each node or −1 for a root."""

from collections.abc import Sequence

ROOT = -1


def families(parents: Sequence[int]) -> list[list[int]]:
    """The children of each node in rising order. A last entry, at index `ROOT`, lists the roots."""
    children: list[list[int]] = [[] for _ in range(len(parents) + 1)]
    for node, parent in enumerate(parents):
        children[parent].append(node)
    return children


def post_order(parents: Sequence[int]) -> list[int]:
    """Each node after its subtree, and siblings in rising order. Nodes on or below a cycle miss."""
    children = families(parents)
    backward, stack = [], list(children[ROOT])
    while stack:
        backward.append(stack.pop())
        stack += children[backward[-1]]
    return backward[::-1]


def renumbered(parents: Sequence[int], order: Sequence[int]) -> tuple[int, ...]:
    """The same forest, in which node k is the former node `order[k]`."""
    label = {node: k for k, node in enumerate(order)} | {ROOT: ROOT}
    return tuple(label[parents[node]] for node in order)


def height(parents: Sequence[int]) -> int:
    """The most edges between a node and its root."""
    level = [-1] * (len(parents) + 1)
    for node in reversed(post_order(parents)):
        level[node] = level[parents[node]] + 1
    return max(level)


def subtree_sizes(parents: Sequence[int]) -> list[int]:
    sizes = [1] * (len(parents) + 1)
    for node in post_order(parents):
        sizes[parents[node]] += sizes[node]
    return sizes[:-1]


def binary_tree(n_nodes: int) -> tuple[int, ...]:
    """The complete binary tree, numbered in post-order."""
    heap = [(node - 1) // 2 for node in range(n_nodes)]
    return renumbered(heap, post_order(heap))


def fenwick_forest(n_nodes: int) -> tuple[int, ...]:
    """The first nodes of the infinite Fenwick tree, which is numbered in post-order."""
    above = (node | (node + 1) for node in range(n_nodes))
    return tuple(parent if parent < n_nodes else ROOT for parent in above)
