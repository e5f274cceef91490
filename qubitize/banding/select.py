"""SELECT for bands: that of the single terms, and then each round's heads between its arms."""

import itertools
import math

import numpy as np
import scipy.sparse

from qubitize.banding.arms import Arm
from qubitize.banding.plans import Plan
from qubitize.banding.wiring import Wiring
from qubitize.select import select_gates
from routing.gates import Floats, GateBuilder, Gates, Z
from routing.layout import Layout
from routing.pauli_matrix import PauliMatrix
from routing.schedule import cancel_pairs, reordered

# Arms are built several times with other random choices, until about so many terms are folded.
_FOLDS, _MOST_TRIALS = 4000, 8
# From this many bands on, a round also tries its heads as one linear map.
_LINEAR_FROM = 4


def banded_select(
    paulis: PauliMatrix,
    coefficients: Floats,
    plan: Plan,
    layout: Layout,
    *,
    seed: int,
    effort: float,
) -> Gates:
    """Applies Σ c·p / ‖c‖ over the terms of `plan.bands[k]` where the control of row k is 1."""
    wiring, rng = Wiring(layout), np.random.default_rng(seed)
    folds = paulis.shape[0] - len(layout.controls)
    trials = max(1, round(effort * min(_MOST_TRIALS, _FOLDS / max(folds, 1))))

    def linear(strings: PauliMatrix, signs: Floats, first: int) -> Gates:
        """SELECT of the strings, on the rows from `first` on."""
        entries, all_signs = strings.tocoo(), np.ones(len(layout.controls))
        all_signs[first : first + len(signs)] = signs
        shape = (len(all_signs), paulis.shape[1])
        rows = PauliMatrix((entries.data, (entries.row + first, entries.col)), shape=shape)
        return select_gates(rows, all_signs, layout, seed=seed, effort=effort)

    singles, first = list(plan.singles), len(plan.singles)
    parts = [linear(paulis[singles], coefficients[singles], 0)] if singles else []
    for bands in plan.rounds:
        terms, sizes = list(itertools.chain(*bands)), [len(band) for band in bands]
        strings, controls = paulis[terms].toarray(), layout.controls[first : first + len(bands)]
        arms = [
            Arm(strings, coefficients[terms], sizes, wiring, rng, noise=1.0 if trial else 0.01)
            for trial in range(trials)
        ]
        options = [_around(arm, _one_by_one(arm, controls.tolist(), wiring)) for arm in arms]
        if len(bands) >= _LINEAR_FROM:
            arm = min(arms, key=lambda arm: arm.builder.build().depth)
            heads = scipy.sparse.csr_array(arm.strings[arm.heads])
            options.append(_around(arm, linear(heads, arm.coefficients[arm.heads], first)))
        parts.append(min(options, key=lambda gates: (gates.depth, len(gates))))
        first += len(bands)
    return Gates.join(parts)


def _around(arm: Arm, centre: Gates) -> Gates:
    opening = arm.builder.build()
    return reordered(cancel_pairs(opening + centre + opening.inverse()), rounds=1)


def _one_by_one(arm: Arm, controls: list[int], wiring: Wiring) -> Gates:
    """Gathers each head where its control reaches the system, and applies it there."""
    fork, builder, gathers = arm.forked(), GateBuilder(), []
    for head, control in zip(arm.heads, controls, strict=True):
        fork.builder = GateBuilder()
        column, axis = fork.gather(fork.strings[head], wiring.entry(control))
        gathers.append(fork.builder.build())
        builder.extend(gathers[-1])
        wiring.control(builder, control, column, axis)
        if fork.coefficients[head] < 0:
            builder.rotate(control, Z, math.pi)
    return builder.build() + Gates.join(gathers).inverse()
