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
