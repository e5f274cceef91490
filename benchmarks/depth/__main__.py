"""Starts Python afresh with the settings that must be in place before any import."""

import os
import sys

_SETTINGS = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")},
    "QISKIT_PARALLEL": "FALSE",
    # The order of Qualtran's gates depends on the hashes of strings.
    "PYTHONHASHSEED": "0",
}

if __name__ == "__main__":
    if not _SETTINGS.items() <= os.environ.items():
        arguments = [sys.executable, "-m", "benchmarks.depth", *sys.argv[1:]]
        os.execve(sys.executable, arguments, {**os.environ, **_SETTINGS})

    from benchmarks.depth.command import main

    sys.exit(main())
