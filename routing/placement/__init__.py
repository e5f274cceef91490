"""Places the controls and targets of a matrix of Paulis on a device."""

from routing.placement.candidates import candidate_layouts, place

__all__ = ["candidate_layouts", "place"]
