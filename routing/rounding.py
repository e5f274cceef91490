"""Keeps a processor's last digits out of the search.

NumPy and BLAS choose their code by processor, so powers, exponentials and matrix products differ
in the last place between machines. One such digit can break a tie, and change the circuit.
"""

import numpy as np
from numpy.typing import ArrayLike

from routing.gates import Floats


def coarse(values: ArrayLike) -> Floats:
    """The values, rounded to 24 bits."""
    return np.asarray(values, np.float32).astype(np.float64)


def settled(vectors: Floats) -> Floats:
    """Columns from an eigensolver, without the signs and last digits that vary between machines."""
    signs = np.where(np.sqrt(np.arange(len(vectors))) @ vectors < 0, -1, 1)
    return np.round(vectors * signs, 5)
