"""Which constructions a report has a row for."""

import dataclasses
import math
import numbers
from collections.abc import Iterable
from typing import Any

from qubitize.banding import fewest_qubits
from qubitize.errors import OptionError, check_choice
from qubitize.hamiltonian import Hamiltonian
from qubitize.paper import Encoding
from qubitize.paper.walk import ENCODINGS as PAPER_ENCODINGS
from qubitize.paper.walk import GADGETS
from routing.topology import Topology

BASELINES = {"binary": "toffoli", "poulin": "toffoli", "trotter": "none"}
ENCODINGS = ("default", *PAPER_ENCODINGS, "banded", *BASELINES)


@dataclasses.dataclass(frozen=True)
class Method:
    """A construction: a row of the report, but for the Hamiltonian and the device."""

    name: str
    encoding: str
    gadget: str
    router: str = "qubitize"
    max_qubits: int | None = None
    forest: Encoding | None = None


DEFAULT = Method("default", "unary", "givens")


@dataclasses.dataclass(frozen=True)
class Selection:
    """The user's choice of rows, checked."""

    encodings: tuple[str | Encoding, ...]
    gadgets: tuple[str, ...]
    budgets: tuple[int, ...] | None
    routecqc: bool

    @classmethod
    def of(cls, encodings: Any, gadgets: Any, max_qubits: Any, routecqc: bool) -> "Selection":
        encodings = _listed("encodings", encodings, ENCODINGS)
        gadgets = _listed("gadgets", gadgets, GADGETS)
        for encoding in encodings:
            if not isinstance(encoding, Encoding):
                check_choice("encoding", encoding, ENCODINGS)
        for gadget in gadgets:
            check_choice("gadget", gadget, GADGETS)
        budgets = None if max_qubits is None else _listed("max_qubits", max_qubits, ())
        for budget in budgets or ():
            if not isinstance(budget, numbers.Integral) or budget < 1:
                raise OptionError(f"max_qubits takes whole numbers, 1 or more, not {budget!r}.")
        if budgets:
            encodings, budgets = (*encodings, "banded"), tuple(map(int, budgets))
        return cls(encodings, gadgets, budgets, bool(routecqc))

    def methods(self, hamiltonian: Hamiltonian, device: str | Topology) -> list[Method]:
        """The rows for one Hamiltonian and device, each once, in the order asked for."""
        methods: list[Method] = []
        forests = [encoding for encoding in self.encodings if isinstance(encoding, Encoding)]
        for encoding in self.encodings:
            if isinstance(encoding, Encoding):
                name = f"custom {forests.index(encoding) + 1}"
                methods += [
                    Method(f"{name}, {g}", "custom", g, forest=encoding) for g in self.gadgets
                ]
            elif encoding == "default":
                methods.append(DEFAULT)
            elif encoding == "banded":
                methods += [
                    Method(f"banded to {budget}", "banded", "givens", max_qubits=budget)
                    for budget in self.budgets or _budgets(hamiltonian, device)
                ]
            elif encoding in BASELINES:
                methods.append(Method(encoding, encoding, BASELINES[encoding], "RouteCQC"))
            else:
                named = [Method(f"{encoding}, {g}", encoding, g) for g in self.gadgets]
                methods += [DEFAULT if m.name == "unary, givens" else m for m in named]
        if self.routecqc:
            methods += [
                dataclasses.replace(method, name=f"{method.name}, RouteCQC", router="RouteCQC")
                for method in methods
                if method.router == "qubitize" and method.encoding in PAPER_ENCODINGS
            ]
        return list(dict.fromkeys(methods))


def _budgets(hamiltonian: Hamiltonian, device: str | Topology) -> list[int]:
    """The fewest qubits, and above it all that a small device has, or else one halfway up."""
    unbanded, fewest = hamiltonian.n_qubits + len(hamiltonian.terms), fewest_qubits(hamiltonian)
    if isinstance(device, Topology) and len(device) < unbanded:
        return [max(len(device), fewest), fewest]
    return [math.isqrt(unbanded * fewest), fewest]


def _listed(what: str, given: Any, default: tuple[Any, ...]) -> tuple[Any, ...]:
    if given is None:
        return default
    items = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not items:
        raise OptionError(f"The list of {what} is empty. Name one or more, or leave it out.")
    return items
