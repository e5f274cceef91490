"""The constructions of Steudtner and Wehner, "Quantum simulation by qubitization without Toffoli gates"."""

from qubitize.paper.encodings import Encoding
from qubitize.paper.walk import paper_walk as paper_walk

__all__ = ["Encoding"]
