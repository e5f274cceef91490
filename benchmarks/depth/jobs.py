"""Runs each measurement in a forked process of its own, under a limit on CPU time."""

import dataclasses
import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

# What a job returns: figures by name, or {TIMED_OUT: seconds}, or {FAILED: why}.
Record = dict[str, Any]
TIMED_OUT, FAILED = "timed_out", "failed"


@dataclasses.dataclass(frozen=True)
class Job:
    """`work` returns a dataclass or None. It is stopped after `limit` CPU seconds, if given."""

    name: str
    work: Callable[[], Any]
    limit: float | None = None


def run(jobs: Iterable[Job], processes: int = 1) -> Iterator[tuple[Job, Record]]:
    """Starts the jobs in order, and yields each as it ends."""
    context = multiprocessing.get_context("fork")
    waiting = list(jobs)
    running: dict[Any, tuple[Job, BaseProcess]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                job = waiting.pop(0)
                receiver, sender = context.Pipe(duplex=False)
                child = context.Process(target=_work, args=(job, sender))
                child.start()
                sender.close()
                running[receiver] = job, child
            for ready in wait(list(running)):
                job, process = running.pop(ready)
                yield job, _collect(job, process, ready)
    finally:
        for _, process in running.values():
            process.kill()


def run_one(work: Callable[[], Any], limit: float | None = None) -> Record:
    ((_, record),) = run([Job("", work, limit)])
    return record


def _work(job: Job, sender: Connection) -> None:
    if job.limit is not None:
        # The signal's default action ends the process even inside compiled code.
        signal.setitimer(signal.ITIMER_PROF, job.limit)
    try:
        result = job.work()
        record = {} if result is None else dataclasses.asdict(result)
    except Exception as error:
        record = {FAILED: f"{type(error).__name__}: {error}"}
    sender.send(record)


def _collect(job: Job, process: BaseProcess, receiver: Any) -> Record:
    try:
        return receiver.recv()
    except EOFError:
        process.join()
        if process.exitcode == -signal.SIGPROF:
            return {TIMED_OUT: job.limit}
        return {FAILED: f"The process ended with code {process.exitcode}."}
    finally:
        receiver.close()
        process.join()
