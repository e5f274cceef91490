"""Computes the integrals of the built-in molecules with PySCF, into qubitize/models/."""

import pathlib

from pyscf import gto, scf
from pyscf.tools import fcidump

GEOMETRIES = {
    "h2": "H 0 0 0; H 0 0 0.7414",
    "lih": "Li 0 0 0; H 0 0 1.45",
    "h2o": "O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692",
    "n2": "N 0 0 0; N 0 0 1.0977",
}


def main() -> None:
    folder = pathlib.Path(__file__).parents[1] / "qubitize" / "models"
    for name, atoms in GEOMETRIES.items():
        # Symmetry fixes the degenerate orbitals, so that forbidden integrals vanish.
        molecule = gto.M(atom=atoms, basis="sto-3g", symmetry=True, verbose=0)
        field = scf.RHF(molecule).run(conv_tol=1e-13, chkfile=None)
        fcidump.from_scf(field, str(folder / f"{name}.fcidump"), tol=1e-12)


if __name__ == "__main__":
    main()
