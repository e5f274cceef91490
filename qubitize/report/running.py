"""Runs jobs on an executor, on the local cores, or in this process."""

import concurrent.futures
import contextlib
import multiprocessing
import os
import signal
import sys
import types
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qubitize.report.jobs import Job, Outcome, run

# With fewer terms than this over all the jobs, starting processes takes longer than the work.
_TERMS_FOR_PROCESSES = 3000


class WorkerError(ValueError):
    """A process that was compiling a row has gone."""


class LocalPool(concurrent.futures.ProcessPoolExecutor):
    """Fresh processes that do not run the user's script again, so that it needs no main guard."""

    def __init__(self, workers: int) -> None:
        # An interrupt is for this process, which then ends the workers.
        deaf = (signal.SIGINT, signal.SIG_IGN)
        super().__init__(workers, multiprocessing.get_context("spawn"), signal.signal, deaf)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = types.ModuleType("__main__")
        try:
            return super().submit(fn, *args, **kwargs)  # This is when a worker starts.
        finally:
            sys.modules["__main__"] = main

    def __exit__(self, error_type: Any, *details: Any) -> Any:
        if error_type is not None:
            # After an interrupt, nobody wants to wait for a long job.
            for process in list((self._processes or {}).values()):
                process.terminate()
        return super().__exit__(error_type, *details)


def local_executor(jobs: Sequence[Job]) -> contextlib.AbstractContextManager[Any]:
    """A pool on the local cores, or None if that would not pay."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min(cores or 1, len(jobs), 61)  # Windows allows no more.
    is_small = sum(len(job.hamiltonian.terms) for job in jobs) < _TERMS_FOR_PROCESSES
    if workers < 2 or is_small or multiprocessing.current_process().daemon:
        return contextlib.nullcontext()
    return LocalPool(workers)


def outcomes(
    jobs: Sequence[Job], executor: concurrent.futures.Executor | None
) -> Iterator[tuple[Job, Outcome]]:
    """Each job with its outcome, as they finish."""
    if executor is None:
        yield from ((job, run(job)) for job in jobs)
        return
    futures = {executor.submit(run, job): job for job in sorted(jobs, key=_slowness, reverse=True)}
    try:
        for future in concurrent.futures.as_completed(futures):
            yield futures[future], future.result()
    except concurrent.futures.BrokenExecutor as error:
        raise WorkerError(
            "A worker process died, perhaps for lack of memory. Run fewer rows at once, with "
            "--jobs or with an executor of fewer workers."
        ) from error
    finally:
        if not isinstance(executor, LocalPool):
            for future in futures:
                future.cancel()


def _slowness(job: Job) -> tuple[bool, int, bool]:
    """The slow jobs start first, so that no core is left alone with one at the end."""
    is_routed_by_cqc = job.method.router == "RouteCQC" and job.device != "all-to-all"
    return is_routed_by_cqc, len(job.hamiltonian.terms), job.method.encoding == "poulin"
