"""The paper's walk, routed: any generalised unary encoding with any gadget."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qubitize.compiled import CompiledWalk
from qubitize.errors import check_choice
from qubitize.givens import givens_tree
from qubitize.hamiltonian import Hamiltonian
from qubitize.paper.encodings import Encoding, as_encoding
from qubitize.paper.routed import RoutedAntisymmetric, RoutedGadget, RoutedSymmetric, encoder
from qubitize.paper.seating import Seating, seat, without_idle_target
from qubitize.program import Register, WalkProgram, scheduled_step
from qubitize.select import select_gates
from routing.devices import Device
from routing.embedding import Embedding, short_tour, spanning_tree
from routing.forests import ROOT
from routing.gates import Gates, X, Y, Z
from routing.layout import Layout
from routing.pauli_matrix import pauli_matrix
from routing.rotations import Router
from routing.schedule import cancel_pairs, reordered
from routing.topology import Topology

ENCODINGS = ("unary", "tree", "fenwick", "grid")
GADGETS = ("symmetric", "antisymmetric", "givens")


@dataclasses.dataclass(frozen=True, eq=False)
class _RegisterGates:
    """All of a `WalkProgram` that does not touch the system."""

    forest: Embedding
    prepare: Gates
    reflection: Gates
    estimator: int
    opening: Gates
    closing: Gates


def paper_walk(
    hamiltonian: Hamiltonian,
    device: Device | Topology,
    encoding: Any,
    gadget: str | None,
    *,
    seed: int,
    effort: float,
) -> CompiledWalk:
    """What `compile_for_device` returns for a choice of encoding or gadget."""
    gadget = "givens" if gadget is None else gadget
    check_choice("gadget", gadget, GADGETS)
    if encoding is None:
        names = ("unary", "grid") if gadget == "antisymmetric" else ("unary",)
        walks = [
            paper_walk(hamiltonian, device, n, gadget, seed=seed, effort=effort) for n in names
        ]
        return min(walks, key=lambda walk: walk.costs["walk"].two_qubit_depth)
    if isinstance(encoding, str):
        check_choice("encoding", encoding, ENCODINGS)
    else:
        encoding = as_encoding(encoding)
    seating = seat(
        hamiltonian, device, encoding, with_estimator=gadget != "givens", seed=seed, effort=effort
    )
    layout = seating.layout
    term_at = {
        qubit: k for k, qubit in enumerate(layout.controls[: len(hamiltonian.terms)].tolist())
    }
    weight_at = {qubit: float(hamiltonian.weights[term]) for qubit, term in term_at.items()}
    if gadget == "givens":
        parts = _givens(seating, weight_at)
    else:
        kind = RoutedSymmetric if gadget == "symmetric" else RoutedAntisymmetric
        parts = min(_gadgets(seating, weight_at, kind), key=lambda p: p.reflection.depth)
        layout = without_idle_target(layout)
    select = _select(hamiltonian, layout, seating.forest, term_at, seed=seed, effort=effort)
    step, in_select = scheduled_step(select, parts.reflection, seed=seed)
    bands = tuple((term_at[q],) if q in term_at else () for q in parts.forest.qubits)
    program = WalkProgram(
        topology=layout.topology,
        system=tuple(layout.targets[: hamiltonian.n_qubits].tolist()),
        register=Register(parts.forest.qubits, bands, parts.forest.parents),
        prepare=_packed(parts.prepare),
        step=step,
        in_select=in_select,
        estimator=parts.estimator,
        opening=_packed(parts.opening),
        closing=_packed(parts.closing),
    )
    name = "custom" if isinstance(encoding, Encoding) else encoding
    return CompiledWalk(hamiltonian, name, gadget, program)


def _select(
    hamiltonian: Hamiltonian,
    layout: Layout,
    forest: Embedding | None,
    term_at: dict[int, int],
    *,
    seed: int,
    effort: float,
) -> Gates:
    qubits = layout.controls.tolist() if forest is None else list(forest.qubits)
    terms = [hamiltonian.terms[term_at[q]] if q in term_at else () for q in qubits]
    signs = [hamiltonian.coefficients[term_at[q]] if q in term_at else 1.0 for q in qubits]
    return select_gates(
        pauli_matrix(terms, len(layout.targets)),
        signs,
        _with_controls(layout, qubits),
        parents=None if forest is None else forest.parents,
        seed=seed,
        effort=effort,
    )


def _with_controls(layout: Layout, qubits: list[int]) -> Layout:
    spare = layout.spare[~np.isin(layout.spare, qubits)]
    return dataclasses.replace(layout, controls=np.array(qubits, dtype=np.int64), spare=spare)


def _register_router(layout: Layout) -> Router:
    return Router(layout.topology, [*layout.controls.tolist(), *layout.spare.tolist()])


def _givens(seating: Seating, weight_at: dict[int, float]) -> _RegisterGates:
    """The Givens reflection of the unary encoding, between a decoder and an encoder."""
    layout = seating.layout
    forest = seating.forest or Embedding(
        tuple(layout.controls.tolist()), (ROOT,) * len(layout.controls)
    )
    weights = [weight_at.get(qubit, 0.0) for qubit in layout.controls.tolist()]
    tree = givens_tree(layout, weights)
    relays = np.setdiff1d(np.append(tree.spread.qubits, tree.root), forest.qubits).tolist()
    encode = reordered(encoder(forest, _register_router(layout)))
    opening = Gates.rotations(tree.root, Y, math.pi / 2) + tree.spread + encode
    return _RegisterGates(
        forest=Embedding((*forest.qubits, *relays), (*forest.parents, *[ROOT] * len(relays))),
        prepare=Gates.rotations(tree.root, X, math.pi) + tree.spread + encode,
        reflection=encode.inverse() + tree.reflection + encode,
        estimator=tree.root,
        opening=opening,
        closing=opening.inverse(),
    )


def _gadgets(
    seating: Seating, weight_at: dict[int, float], kind: type[RoutedGadget]
) -> Iterator[_RegisterGates]:
    """One or more ways to build G = g^x, S = −i·g^y·g^x and the paper's estimator circuit."""
    layout, nothing = seating.layout, Gates.join([])
    router = _register_router(layout)
    wide_router = Router(layout.topology, layout.qubits.tolist())
    estimator = int(layout.targets[-1])
    to_plus = Gates.rotations(estimator, Y, math.pi / 2)
    # ⟨0|g^y = −i·⟨G|, and this takes the −i out.
    quarter_turn = Gates.rotations(estimator, Z, math.pi / 2)

    def build(forest: Embedding, working: Embedding, frame: Gates) -> _RegisterGates:
        amplitudes = [math.sqrt(weight_at.get(qubit, 0.0)) for qubit in working.qubits]
        g_x, g_y = (kind(working, amplitudes, axis, router) for axis in (X, Y))
        back = frame.inverse()
        relay_x, relay_y = (frame + g.controlled(estimator, wide_router) + back for g in (g_x, g_y))
        return _RegisterGates(
            forest=forest,
            prepare=frame + g_x.gates() + back,
            reflection=_packed(frame + g_x.gates() + g_y.gates() + back),
            estimator=estimator,
            opening=to_plus + relay_x,
            closing=relay_y + quarter_turn + to_plus.inverse(),
        )

    if seating.forest is not None:
        yield build(seating.forest, seating.forest, nothing)
        return
    # CNOTs along a tree turn the Jordan-Wigner strings of its post-order into the tree's own.
    tree = spanning_tree(layout)
    yield build(tree.flattened(), tree, encoder(tree, router))
    if kind is RoutedSymmetric:
        tour = short_tour(layout)
        yield build(tour, tour, nothing)


def _packed(gates: Gates) -> Gates:
    return reordered(cancel_pairs(gates), rounds=1)
