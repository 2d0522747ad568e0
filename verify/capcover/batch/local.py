"""Jobs in processes on this machine.

`--jobs N` cuts the memory budget and the BLAS threads into N equal slots. A job takes as many slots
as its memory needs, and gets their threads. Each worker has a pipe of its own.

No existing pool will do. Those of the standard library and of loky lose every job when one worker
dies. That of pebble cannot report progress, and leaves busy workers running if the parent dies.
"""

import math
import multiprocessing
import os
import platform
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Generic

from threadpoolctl import threadpool_info

from capcover import limits
from capcover.batch.jobs import Finished, Job, Result, memory_refusal, run_job_with_threads
from capcover.children import tied
from capcover.errors import NotProvedError
from capcover.progress import Progress

INTERPRETER_MEMORY = 100 * 2**20
"""About what a worker needs for the smallest job."""
MAX_JOBS_ON_WINDOWS = 61
"""Windows cannot wait for more pipes than this at once."""
_ACCELERATE_THREADS = "VECLIB_MAXIMUM_THREADS"
"""Apple's BLAS reads this when it is loaded. threadpoolctl can neither see nor limit it."""
_SIGKILL = 9


def run_in_processes(
    jobs: Iterable[Job[Result]], slots: int, memory: int | None, progress: Progress
) -> Iterator[Finished[Result]]:
    """Start the jobs in order. A job that exceeds the default budget runs alone."""
    budget, threads = memory or limits.available_memory(), _blas_threads()
    if platform.system() == "Windows":
        slots = min(slots, MAX_JOBS_ON_WINDOWS)
    pool: _Pool[Result] = _Pool(progress)
    try:
        for job in jobs:
            if refusal := memory_refusal(job, memory):
                yield job, refusal
                continue
            needed = min(slots, math.ceil(slots * max(job.memory, INTERPRETER_MEMORY) / budget))
            while pool.slots_taken + needed > slots:
                yield pool.next_finished()
            pool.start(job, needed, max(1, threads * needed // slots))
        while pool.slots_taken:
            yield pool.next_finished()
    finally:
        pool.close()


def _blas_threads() -> int:
    """As many as a serial run would use, so that OPENBLAS_NUM_THREADS and the like are obeyed."""
    counts = (pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")
    asked = os.environ.get(_ACCELERATE_THREADS, "")
    return int(min(counts, default=asked if asked.isdecimal() else os.cpu_count() or 1))


class _Worker(Generic[Result]):
    job: Job[Result]

    def __init__(self, threads: int) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy BLAS's locks
        self.pipe, other_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(other_end, threads), daemon=True)
        self.slots, self.threads = 0, threads
        with other_end, _interrupts_blocked(), _environment(_ACCELERATE_THREADS, str(threads)):
            self.process.start()
        self.tie = ExitStack()
        self.tie.enter_context(tied(self.process.pid or 0))


class _Pool(Generic[Result]):
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._workers: list[_Worker[Result]] = []

    @property
    def slots_taken(self) -> int:
        return sum(worker.slots for worker in self._workers)

    def start(self, job: Job[Result], slots: int, threads: int) -> None:
        idle = (each for each in self._workers if not each.slots and each.process.is_alive())
        if (worker := next((each for each in idle if each.threads == threads), None)) is None:
            self._workers.append(worker := _Worker(threads))
        worker.job, worker.slots = job, slots
        with suppress(OSError):  # `next_finished` reports a worker that has died
            worker.pipe.send(job)

    def next_finished(self) -> Finished[Result]:
        for worker in [worker for worker in self._workers if not worker.slots]:
            self._stop(worker)  # its memory is outside the budget
        while True:
            ready = wait([worker.pipe for worker in self._workers])
            worker = next(worker for worker in self._workers if worker.pipe in ready)
            try:
                finished, message = worker.pipe.recv()
            except (EOFError, OSError):
                worker.process.join(timeout=5)
                death = _describe_exit(worker.process.exitcode)
                self._stop(worker)
                return worker.job, NotProvedError(f"{worker.job.name}: its worker {death}")
            if finished:
                worker.slots = 0
                return worker.job, message
            self._progress(message)

    def close(self) -> None:
        for worker in list(self._workers):
            self._stop(worker)

    def _stop(self, worker: _Worker[Result]) -> None:
        """Workers write no files, so they can be killed at any moment."""
        worker.process.kill()
        worker.tie.close()
        worker.process.join()
        worker.pipe.close()
        self._workers.remove(worker)


def _describe_exit(exit_code: int | None) -> str:
    if exit_code is None or exit_code >= 0:
        return f"ended with status {exit_code}"
    advice = "; if memory ran out, lower --jobs or --memory" if exit_code == -_SIGKILL else ""
    return f"was killed by signal {-exit_code}{advice}"


@contextmanager
def _environment(name: str, value: str) -> Iterator[None]:
    before, os.environ[name] = os.environ.get(name), value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Block Ctrl-C. A new worker inherits the block, so only the parent ever handles it."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # which lifts the block when it starts
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, threads: int) -> None:
    """A worker's main loop. It sends (False, step) for progress, and (True, result) for a job."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":  # where `tied` does nothing
        threading.Thread(target=_exit_after_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            outcome = run_job_with_threads(job, threads, lambda step: pipe.send((False, step)))
            pipe.send((True, outcome))


def _exit_after_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
