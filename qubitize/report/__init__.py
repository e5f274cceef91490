"""What each encoding costs for a Hamiltonian on a device, counted from compiled circuits."""

from qubitize.report.result import Report
from qubitize.report.rows import Row
from qubitize.report.sweeps import compare, sweep

__all__ = ["Report", "Row", "compare", "sweep"]
