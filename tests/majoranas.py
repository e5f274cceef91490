"""Dense matrices of the paper's formulas, and of gate lists, for tests to compare with."""

import functools

import numpy as np

PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


def string_matrix(letters, n_qubits):
    """The product of `letters[q]` on each qubit q that it names. Qubit 0 is the leftmost."""
    return functools.reduce(np.kron, (PAULIS[letters.get(q, "I")] for q in range(n_qubits)))


def axes_matrix(axes, n_qubits):
    return string_matrix({qubit: "IXZY"[axis] for qubit, axis in axes.items()}, n_qubits)


def gates_matrix(gates, n_qubits):
    matrix = np.eye(2**n_qubits, dtype=complex)
    for qubit, axis, other, other_axis, angle in gates:
        first = axes_matrix({qubit: axis}, n_qubits)
        if other < 0:
            matrix = np.cos(angle / 2) * matrix - 1j * np.sin(angle / 2) * first @ matrix
        else:
            odd = matrix - axes_matrix({other: other_axis}, n_qubits) @ matrix
            matrix = matrix - (odd - first @ odd) / 2
    return matrix


def random_forest(seed, n_nodes):
    """Parents in no particular order."""
    rng = np.random.default_rng(seed)
    labels = [*rng.permutation(n_nodes).tolist(), -1]
    parents = [0] * n_nodes
    for node in range(n_nodes):
        parents[labels[node]] = labels[rng.integers(-1, node)]
    return parents


def line_of(parents, node):
    """The node and its ancestors."""
    return [] if node == -1 else [node, *line_of(parents, parents[node])]


def basis_state(parents, node):
    """|μ_node⟩."""
    return string_matrix(dict.fromkeys(line_of(parents, node), "X"), len(parents))[:, 0]


def majorana_matrices(parents):
    """The γ^x and the γ^y of each node, from the flip and update sets."""
    size = len(parents)

    def below(node):
        children = [child for child in range(size) if parents[child] == node]
        return [member for child in children for member in (*below(child), child)]

    x_strings, y_strings, parity = [None] * size, [None] * size, np.eye(2**size)
    for node in below(-1):
        update = string_matrix(dict.fromkeys(line_of(parents, node), "X"), size)
        x_strings[node] = update @ parity
        flip_set = [k for k in range(size) if node in (k, parents[k])]
        parity = parity @ string_matrix(dict.fromkeys(flip_set, "Z"), size)
        y_strings[node] = 1j * update @ parity
    return np.array(x_strings), np.array(y_strings)


def controlled_matrix(matrix):
    """Controlled by a further qubit on the left."""
    return np.kron(np.diag([1, 0]), np.eye(len(matrix))) + np.kron(np.diag([0, 1]), matrix)
