"""Built-in Hamiltonians: lattice models of any size, and four small molecules."""

from qubitize.models.lattices import heisenberg, hubbard, ising
from qubitize.models.molecules import h2, h2o, lih, n2
from qubitize.models.names import by_name

__all__ = ["by_name", "h2", "h2o", "heisenberg", "hubbard", "ising", "lih", "n2"]
