"""Checks the routed gates of a walk, at full size."""

from qubitize.verification.action import WalkAction

__all__ = ["WalkAction"]
