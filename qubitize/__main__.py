"""Runs the command line as `python -m qubitize`."""

import sys

from qubitize.cli import main

if __name__ == "__main__":
    sys.exit(main())
