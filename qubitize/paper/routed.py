"""The gadgets for g = Σ a_k γ_k of a forest on a device, with Σ a_k² = 1.

Each is an arm, a centre and the arm's mirror image. The mirror undoes whatever Clifford gates the arm
leaves behind, so the arm need not undo them itself.
"""

import math
from collections.abc import Iterator, Sequence

from qubitize.paper.angles import level_by_level, symmetric_angles
from qubitize.paper.encodings import majorana_strings
from routing.embedding import Embedding
from routing.forests import ROOT, families, post_order
from routing.gates import GateBuilder, Gates, X, Y, Z
from routing.pauli_bits import PauliBits, set_bits
from routing.rotations import Router
from routing.schedule import cancel_pairs

Link = tuple[int, int, int, int]


class RoutedGadget:
    """The gadget of g^x or g^y, as `axis` is X or Y."""

    def __init__(
        self, forest: Embedding, amplitudes: Sequence[float], axis: int, router: Router
    ) -> None:
        self._forest, self._axis, self._router = forest, axis, router
        strings = majorana_strings(forest.parents)
        self._strings = strings.x if axis == X else strings.y
        self._lay_arm(amplitudes)

    def gates(self) -> Gates:
        """g, up to a global phase."""
        raise NotImplementedError

    def controlled(self, control: int, router: Router) -> Gates:
        """|0⟩⟨0| ⊗ 1 + |1⟩⟨1| ⊗ g, up to a global phase. The router must reach the control."""
        raise NotImplementedError

    def _lay_arm(self, amplitudes: Sequence[float]) -> None:
        raise NotImplementedError

    def _on_device(self, string: PauliBits) -> dict[int, int]:
        return {self._forest.qubits[node]: axis for node, axis in string.axes().items()}


class RoutedSymmetric(RoutedGadget):
    """Rotations about each γ_k in turn, on a tour of the forest.

    The part that a subtree's strings share is carried along on one qubit, so that each γ_k is a
    single-qubit operator when its turn comes. That takes two controlled Paulis an edge.
    """

    def _lay_arm(self, amplitudes: Sequence[float]) -> None:
        tour = list(self._tour())
        *outer, self._centre = [stop for stop in tour if isinstance(stop, int)]
        inside_out = [self._centre, *reversed(outer)]
        angles = symmetric_angles([amplitudes[node] for node in inside_out], 0.0)
        angle_of = dict(zip(inside_out, angles, strict=True))
        qubits, arm = self._forest.qubits, GateBuilder()
        for stop in tour[: tour.index(self._centre)]:
            if not isinstance(stop, int):
                self._router.link(arm, qubits[stop[0]], stop[1], qubits[stop[2]], stop[3])
            elif angle_of[stop]:
                arm.rotate(qubits[stop], self._axis, -angle_of[stop])
        self._arm, self._central_angle = cancel_pairs(arm.build()), angles[0]

    def _tour(self) -> Iterator[int | Link]:
        """Gates between nodes, and each node k at the time when γ_k is X or Y on its own qubit."""
        children = families(self._forest.parents)
        roots = children[ROOT]
        # A root's Z stands for the parity of its own tree and all earlier ones, once it is left.
        for before, root in zip([ROOT, *roots], roots, strict=False):
            if before != ROOT:
                yield before, Z, root, Z if children[root] else self._axis ^ Z
            stack = [(root, False)]
            while stack:
                node, is_leaving = stack.pop()
                parent = self._forest.parents[node]
                if not is_leaving:
                    yield from [(parent, X, node, Z)] if parent != ROOT else []
                    stack += [(node, True), *((child, False) for child in children[node][::-1])]
                if is_leaving == (self._axis == X):
                    yield node
                if is_leaving and parent != ROOT:
                    yield parent, Y, node, Z
            if before != ROOT and children[root]:
                yield before, Z, root, X

    def gates(self) -> Gates:
        pivot = self._forest.qubits[self._centre]
        centre = Gates.rotations(pivot, self._axis, -2 * self._central_angle)
        return self._arm + centre + self._arm[::-1]

    def controlled(self, control: int, router: Router) -> Gates:
        """Where the control is 0, the central angle is π/2, and one more h¹ cancels the arms."""
        pivot, builder = self._forest.qubits[self._centre], GateBuilder()
        builder.extend(self._arm)
        builder.rotate(pivot, self._axis, -math.pi / 2 - self._central_angle)
        router.rotate(builder, {control: Z, pivot: self._axis}, self._central_angle - math.pi / 2)
        builder.extend(self._arm[::-1])
        builder.pauli(control, X)
        router.control(builder, control, self._on_device(self._strings[self._centre]))
        builder.pauli(control, X)
        return builder.build()


class RoutedAntisymmetric(RoutedGadget):
    """Rotations about γ_j·γ_k for the forest's edges, from the leaves to the root and back."""

    def _lay_arm(self, amplitudes: Sequence[float]) -> None:
        layering = level_by_level(self._forest.parents)
        _, angles = layering.angles(amplitudes)
        arm = GateBuilder()
        self._enter_frame(arm)
        for (old, new), angle in zip(layering.links[::-1], angles[::-1], strict=True):
            if angle:
                product = self._in_frame(self._strings[old] * self._strings[new])
                signed = -angle if product.turns == 1 else angle
                self._router.rotate(arm, self._on_device(product), signed)
        self._arm = cancel_pairs(arm.build())
        self._centre = self._in_frame(self._strings[layering.centre])

    def _enter_frame(self, arm: GateBuilder) -> None:
        """A CZ on each coupled edge moves the Zs of γ^x_j·γ^x_k from k's children onto j."""
        qubits, parents = self._forest.qubits, self._forest.parents
        edges = [(parents[k], k) for k in post_order(parents) if parents[k] != ROOT]
        self._joined = [0] * len(qubits)
        if self._axis == X and all(
            self._router.are_coupled(qubits[j], qubits[k]) for j, k in edges
        ):
            for parent, child in edges:
                arm.controlled(qubits[parent], Z, qubits[child], Z)
                self._joined[parent] |= 1 << child
                self._joined[child] |= 1 << parent

    def _in_frame(self, string: PauliBits) -> PauliBits:
        image = PauliBits(0, 0, string.turns + (string.x & string.z).bit_count())
        for node in set_bits(string.x):
            image *= PauliBits(1 << node, self._joined[node])
        return image * PauliBits(0, string.z)

    def gates(self) -> Gates:
        axes = self._on_device(self._centre)
        centre = Gates.rotations(list(axes), list(axes.values()), math.pi)
        return self._arm + centre + self._arm.inverse()

    def controlled(self, control: int, router: Router) -> Gates:
        """Without its centre the gadget cancels, so only that is controlled."""
        centre = GateBuilder()
        router.control(centre, control, self._on_device(self._centre))
        if self._centre.turns:
            centre.pauli(control, Z)
        return self._arm + centre.build() + self._arm.inverse()


def encoder(forest: Embedding, router: Router) -> Gates:
    """The CNOTs that take a 1 on the qubit of node k alone to |μ_k⟩."""
    builder, qubits = GateBuilder(), forest.qubits
    for node in post_order(forest.parents):
        if forest.parents[node] != ROOT:
            router.link(builder, qubits[node], Z, qubits[forest.parents[node]], X)
    return cancel_pairs(builder.build())
