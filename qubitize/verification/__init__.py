"""Checks the routed gates of a walk, at full size."""

from qubitize.verification.action import WalkAction
from qubitize.verification.extraction import extract
from qubitize.verification.verdict import VerificationReport, verify

__all__ = ["VerificationReport", "WalkAction", "extract", "verify"]
