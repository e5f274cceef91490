"""The front door for every kind of input."""

from typing import Any

from qubitize.hamiltonian import Hamiltonian
from qubitize.inputs.objects import from_object
from qubitize.inputs.options import Options
from qubitize.inputs.terms import apply_cutoff, check_cutoff


def as_hamiltonian(
    source: Any, *, mapping: str | None = None, cutoff: float = 0.0, label_order: str | None = None
) -> Hamiltonian:
    """Converts anything that we read to a `Hamiltonian`."""
    check_cutoff(cutoff)
    options = Options(mapping=mapping, label_order=label_order)
    if isinstance(source, str):
        from qubitize import models

        hamiltonian = models.by_name(source, mapping=options.take("mapping"))
    else:
        hamiltonian = from_object(source, options)
    options.check_all_used()
    return apply_cutoff(hamiltonian, cutoff)
