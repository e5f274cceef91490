"""Holds every library to one thread, which must happen before it is imported."""

import os
import sys

if __name__ == "__main__":
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["QISKIT_PARALLEL"] = "FALSE"

    from benchmarks.depth.command import main

    sys.exit(main())
