"""Lists what is measured. A job's name is its section, a colon, and then its case."""

import functools
from collections.abc import Iterator

from benchmarks.depth import ours, peers, scale
from benchmarks.depth.jobs import Job
from benchmarks.depth.variations import VARIATIONS, Case

WORKLOADS = (
    *("h2", "lih", "h2o", "n2"),
    *("hubbard-2x2", "hubbard-4x4", "hubbard-8x8", "hubbard-16x16"),
    *("ising-64", "heisenberg-8x8"),
)
ROWS = tuple(Case(workload, device) for device in ours.DEVICES for workload in WORKLOADS)
SECTIONS = ("ours", "peers", "variations", "scale", "first-run")
PEER_LIMIT = 200.0


def name(section: str, case: Case, peer: str | None = None) -> str:
    return f"{section}: {case.name}" + (f", {peer}" if peer else "")


FIRST_RUN = name("first-run", Case(scale.FIRST_WORKLOAD, "grid"))


def planned(section: str, peer_limit: float = PEER_LIMIT) -> Iterator[tuple[str, Job]]:
    """The jobs of a section, each after the name of its workload."""
    if section in ("ours", "variations"):
        for case in ROWS if section == "ours" else VARIATIONS:
            yield case.workload, Job(name(section, case), case.measure)
    elif section == "peers":
        for case in ROWS:
            for peer in peers.entered(case.workload):
                work = functools.partial(peers.measure, peer, case.workload, case.device)
                yield case.workload, Job(name(section, case, peer), work, peer_limit)
    elif section == "scale":
        for size in scale.SIZES:
            yield size[0], Job(name(section, Case(*size)), functools.partial(scale.measure, *size))
    else:
        yield scale.FIRST_WORKLOAD, Job(FIRST_RUN, scale.first_run)
