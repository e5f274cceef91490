"""Seeded Hamiltonians, writers for each file format, and matrices built without the readers."""

import functools
import itertools
import json

import numpy as np

PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


def random_labels(seed, n_qubits=4, n_terms=6):
    """{label: coefficient}, with a constant, mixed signs and sizes twelve decades apart."""
    rng = np.random.default_rng(seed)
    labels = ["I" * n_qubits, "I" * (n_qubits - 1) + "Y"]
    labels += ["".join(rng.choice(list("IXYZ"), n_qubits)) for _ in range(n_terms)]
    return {label: float(rng.normal() * 10.0 ** rng.integers(-8, 5)) for label in labels}


def labels_of(hamiltonian):
    """{label: coefficient} of a Hamiltonian, with qubit 0 leftmost."""
    pairs = [*zip(hamiltonian.terms, hamiltonian.coefficients, strict=True)]
    pairs += [((), hamiltonian.offset)] * bool(hamiltonian.offset)
    qubits = range(hamiltonian.n_qubits)
    return {"".join(dict(term).get(q, "I") for q in qubits): c for term, c in pairs}


def matrix_of(hamiltonian):
    labels = labels_of(hamiltonian).items()
    return sum(c * functools.reduce(np.kron, map(PAULIS.get, label)) for label, c in labels)


def lowest_energy(hamiltonian, n_electrons=None):
    """The lowest eigenvalue, among states with that many ones if a number is given."""
    matrix = matrix_of(hamiltonian)
    kept = [i for i in range(len(matrix)) if n_electrons in (None, i.bit_count())]
    return np.linalg.eigvalsh(matrix[np.ix_(kept, kept)])[0]


def basis_energy(hamiltonian, bits):
    """⟨bits|H|bits⟩."""
    return hamiltonian.offset + sum(
        c * (-1) ** sum(bits[q] for q, _ in term)
        for term, c in zip(hamiltonian.terms, hamiltonian.coefficients, strict=True)
        if all(letter == "Z" for _, letter in term)
    )


def indexed(label, gap=" "):
    return gap.join(f"{letter}{q}" for q, letter in enumerate(label) if letter != "I")


def _lines(header, row):
    return lambda labels: header + "".join(row(p, c) + "\n" for p, c in labels.items())


WRITERS = {
    "openfermion": lambda labels: (
        "QubitOperator:\n" + " +\n".join(f"{complex(c)} [{indexed(p)}]" for p, c in labels.items())
    ),
    "expression": lambda labels: " ".join(
        f"{'-+'[c > 0]} {abs(c)} * {indexed(p, '') or 'I'}" for p, c in labels.items()
    ),
    "coefficient first": _lines("", lambda p, c: f"{c} {p}"),
    "label first": _lines("", lambda p, c: f"{indexed(p) or 'I'}  {c}"),
    "csv": _lines("pauli,coefficient\n", lambda p, c: f"{p},{c}"),
    "csv with parts": _lines("re,im,term\n", lambda p, c: f'{c},0.0,"{indexed(p)}"'),
    "semicolons": _lines("Term;Wert\n", lambda p, c: f"{p};{c}".replace(".", ",")),
    "tabs": _lines("", lambda p, c: f"{c}\t{p}"),
    "json mapping": lambda labels: json.dumps(labels, indent=1),
    "json pairs": lambda labels: json.dumps([[p, [c, 0]] for p, c in labels.items()]),
    "json records": lambda labels: json.dumps(
        {"paulis": [{"label": p, "coeff": {"real": c, "imag": 0}} for p, c in labels.items()]}
    ),
    "json columns": lambda labels: json.dumps({"paulis": [*labels], "coeffs": [*labels.values()]}),
    "json lines": _lines("", lambda p, c: json.dumps({"pauli": p, "coefficient": c})),
}


def random_integrals(seed, n=2):
    """h[spin, p, q] and (pq|rs)[spin, spin, p, q, r, s], with the symmetries of real orbitals."""
    rng = np.random.default_rng(seed)
    one, two = rng.normal(size=(2, n, n)), rng.normal(size=(2, 2, n, n, n, n))
    for axes in ((0, 1, 3, 2, 4, 5), (0, 1, 2, 3, 5, 4), (1, 0, 4, 5, 2, 3)):
        two = two + two.transpose(axes)
    return one + one.transpose(0, 2, 1), two


def restricted(one, two):
    return np.broadcast_to(one[0], one.shape), np.broadcast_to(two[0, 0], two.shape)


def annihilators(n_modes):
    lower = np.array([[0, 1], [0, 0]])
    return [
        functools.reduce(np.kron, [PAULIS["Z"]] * j + [lower] + [PAULIS["I"]] * (n_modes - j - 1))
        for j in range(n_modes)
    ]


def fock_matrix(core, one, two):
    """The electronic Hamiltonian from its definition, with mode 2p + spin on that qubit."""
    n = one.shape[1]
    a = annihilators(2 * n)
    matrix = core * np.eye(4**n)
    for u, p, q in np.ndindex(one.shape):
        matrix += one[u, p, q] * a[2 * p + u].T @ a[2 * q + u]
    for u, v, p, q, r, s in np.ndindex(two.shape):
        product = a[2 * p + u].T @ a[2 * r + v].T @ a[2 * s + v] @ a[2 * q + u]
        matrix += two[u, v, p, q, r, s] / 2 * product
    return matrix


def integral_lines(array, index=lambda position, p: p + 1):
    """An FCIDUMP line for each entry whose index pairs are in falling order."""
    lines = []
    for indices in itertools.product(range(len(array)), repeat=array.ndim):
        if indices[0] >= indices[1] and indices[-2] >= indices[-1]:
            numbers = [*itertools.starmap(index, enumerate(indices)), 0, 0][:4]
            lines.append(f" {array[indices]:.17E} {' '.join(map(str, numbers))}\n")
    return "".join(lines)


def fcidump_text(core, one, two, header="&FCI NORB={n},NELEC=2,MS2=0,\n ORBSYM=1,1,\n&END\n"):
    body = integral_lines(two[0, 0]) + integral_lines(one[0])
    return header.format(n=one.shape[1]) + body + f" {core} 0 0 0 0\n"


def unrestricted_fcidump_text(core, one, two):
    blocks = (two[0, 0], two[1, 1], two[0, 1], one[0], one[1])
    body = "".join(integral_lines(block) + " 0.0 0 0 0 0\n" for block in blocks)
    return f"&FCI NORB={one.shape[1]},NELEC=3,MS2=1,IUHF=1,\n/\n{body} {core} 0 0 0 0\n"
