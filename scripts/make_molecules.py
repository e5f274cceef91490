"""Computes the integrals of the built-in molecules with PySCF, into qubitize/models/."""

import pathlib

import numpy as np
from pyscf import gto, scf
from pyscf.tools import fcidump

GEOMETRIES = {
    "h2": "H 0 0 0; H 0 0 0.7414",
    "lih": "Li 0 0 0; H 0 0 1.45",
    "h2o": "O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692",
    "n2": "N 0 0 0; N 0 0 1.0977",
}
# A calculation without symmetry leaves N2's π* pair at an arbitrary angle to its π pair, which
# gives 2950 terms in place of 2238. The benchmarks are on that larger operator, at this angle.
N2_ANGLE = 1.4907908


def main() -> None:
    folder = pathlib.Path(__file__).parents[1] / "qubitize" / "models"
    for name, atoms in GEOMETRIES.items():
        # Symmetry fixes the degenerate orbitals, so that forbidden integrals vanish.
        molecule = gto.M(atom=atoms, basis="sto-3g", symmetry=True, verbose=0)
        field = scf.RHF(molecule).run(conv_tol=1e-13, chkfile=None)
        if name == "n2":
            cos, sin = np.cos(N2_ANGLE), np.sin(N2_ANGLE)
            field.mo_coeff = np.array(field.mo_coeff)
            field.mo_coeff[:, 7:9] = field.mo_coeff[:, 7:9] @ [[cos, -sin], [sin, cos]]
        fcidump.from_scf(field, str(folder / f"{name}.fcidump"), tol=1e-12)


if __name__ == "__main__":
    main()
