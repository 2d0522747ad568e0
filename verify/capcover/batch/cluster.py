"""Jobs on a Dask cluster.

Arb's precision is global to a process, so a worker can run only one proof at a time, however many
threads it has. Dask also does not know what memory a job needs. So each job is placed here, on an
idle worker that is large enough, and that worker's threads go to BLAS.
"""

import hashlib
import math
import pickle
import pkgutil
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Generic, NamedTuple

from capcover import __version__
from capcover.batch.jobs import (
    Finished,
    Job,
    Result,
    describe_error,
    memory_refusal,
    run_job_with_threads,
)
from capcover.errors import InputError, NotProvedError
from capcover.progress import Progress, silent
from capcover.wording import printable

MAX_ATTEMPTS = 3
"""A job is given up once this many workers have died while running it."""
USABLE_MEMORY = 0.9
"""The part of a worker's limit that a job may take. Dask kills a worker at 0.95."""
POLL_SECONDS = 0.5
"""How often the list of workers is read."""
_ONE_AT_A_TIME = threading.Lock()
_OTHER_SOURCE = "has a capcover of the same version number, but with other source code"


def _hash_of_source() -> str:
    paths = Path(__file__).parents[1].rglob("[!.]*.py")
    return hashlib.sha256(b"".join(sorted(path.read_bytes() for path in paths))).hexdigest()


SOURCE_HASH = _hash_of_source()
"""It tells apart two states of the project that have the same version number."""


def run_on_cluster(
    jobs: Iterable[Job[Result]], address: str, progress: Progress
) -> Iterator[Finished[Result]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'capcover[cluster]'") from None
    name = f"--scheduler {printable(address)}"
    if not address.strip():  # Dask would look for an address elsewhere
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"{name}: no Dask scheduler can be reached ({describe_error(error)})"
        ) from None
    try:
        if flaw := _why_unusable(client.run_on_scheduler):
            raise _unusable_error(name, "the scheduler", flaw)
        yield from _Dispatcher[Result](client, name, progress).run(iter(jobs))
    finally:
        client.close()


def _why_unusable(run_there: Callable[..., Any]) -> str | None:
    """Why the capcover in a remote process is unusable, or None. That process may have none."""
    try:
        version = str(run_there(pkgutil.resolve_name, "capcover:__version__"))
    except ImportError as error:
        return f"cannot import capcover ({describe_error(error)})"
    except Exception as error:
        return f"does not report its version of capcover ({describe_error(error)})"
    if version != __version__:
        return f"has capcover {printable(version)}"
    try:
        same = run_there(pkgutil.resolve_name, f"{__name__}:SOURCE_HASH") == SOURCE_HASH
    except AttributeError:
        same = False
    except Exception as error:
        return f"cannot load capcover ({describe_error(error)})"
    return None if same else _OTHER_SOURCE


def _unusable_error(name: str, who: str, flaw: str) -> InputError:
    return InputError(
        f"{name}: {who} {flaw}; install the same capcover[cluster] there as here "
        f"({__version__}), and restart it"
    )


class _Worker(NamedTuple):
    memory: float
    threads: int


@dataclass(eq=False)
class _Task(Generic[Result]):
    job: Job[Result]
    attempts: int = 0
    future: Any = None


class _Dispatcher(Generic[Result]):
    def __init__(self, client: Any, name: str, progress: Progress) -> None:
        self._client, self._name, self._progress = client, name, progress
        self._known: dict[str, _Worker] = {}
        """Every worker seen so far. One that has gone stays, since Dask may be restarting it."""
        self._waiting: list[_Task[Result]] = []
        self._running: dict[str, _Task[Result]] = {}
        self._some_finished = threading.Event()
        self._next_reminder = -math.inf

    def run(self, jobs: Iterator[Job[Result]]) -> Iterator[Finished[Result]]:
        while True:
            workers = self._workers()
            yield from self._collect(workers)
            room = len(workers) + 1 - len(self._waiting) - len(self._running)
            self._waiting += map(_Task, islice(jobs, max(room, 0)))
            if not (self._waiting or self._running):
                return
            yield from self._place(workers)
            self._pause()

    def _workers(self) -> dict[str, _Worker]:
        """The workers that are alive now, by address."""
        if (alive := self._alive()) - self._known.keys():
            for address, info in self._client.scheduler_info(n_workers=-1)["workers"].items():
                if address not in self._known:
                    self._admit(address, info)
        return {address: self._known[address] for address in alive & self._known.keys()}

    def _alive(self) -> set[str]:
        with suppress(OSError):
            if self._client.status == "running":
                return set(self._client.nthreads())
        raise InputError(f"{self._name}: the connection was lost; finished outputs are kept")

    def _admit(self, address: str, info: dict[str, Any]) -> None:
        run = partial(self._client.run, workers=[address])
        if (flaw := _why_unusable(lambda *call: run(*call)[address])) is None:
            memory = USABLE_MEMORY * (info["memory_limit"] or math.inf)
            self._known[address] = _Worker(memory, info["nthreads"])
        elif address in self._alive():  # or else it has only died
            raise _unusable_error(self._name, f"the worker {printable(address)}", flaw)

    def _collect(self, workers: dict[str, _Worker]) -> Iterator[Finished[Result]]:
        """Yield what has finished, and let the jobs of workers that died wait again."""
        for address, task in list(self._running.items()):
            if address in workers and not task.future.done():
                continue
            try:
                packed = self._fetch(task) if address in workers else None
            except TimeoutError:
                continue
            except ImportError as error:
                who = f"the worker {printable(address)}"
                raise _unusable_error(
                    self._name, who, f"cannot load capcover ({describe_error(error)})"
                ) from None
            except Exception as error:
                failure = NotProvedError(
                    f"{task.job.name}: the cluster failed: {describe_error(error)}"
                )
                packed = pickle.dumps(failure)
            del self._running[address]
            task.future.release()
            if packed is not None:
                yield task.job, pickle.loads(packed)
            elif task.attempts < MAX_ATTEMPTS:
                self._progress(f"{task.job.name}: its worker died, so it will run again")
                self._waiting.insert(0, task)
            else:
                yield (
                    task.job,
                    NotProvedError(
                        f"{task.job.name}: {MAX_ATTEMPTS} workers died while running it"
                    ),
                )

    def _fetch(self, task: _Task[Result]) -> bytes | None:
        """None if Dask lost the task. The wait is bounded, as the worker may have just died."""
        from distributed import CancelledError, KilledWorker

        try:
            return bytes(task.future.result(timeout=30))
        except (CancelledError, KilledWorker):
            return None

    def _place(self, workers: dict[str, _Worker]) -> Iterator[Finished[Result]]:
        """Give each waiting job to the smallest idle worker that it fits."""
        largest = max((worker.memory for worker in self._known.values()), default=None)
        for task in list(self._waiting):
            idle = workers.keys() - self._running.keys()
            if refusal := memory_refusal(task.job, largest, "the cluster's largest worker"):
                self._waiting.remove(task)
                yield task.job, refusal
            elif fitting := [each for each in idle if task.job.memory <= workers[each].memory]:
                self._waiting.remove(task)
                self._submit(task, min(fitting, key=workers.__getitem__))

    def _submit(self, task: _Task[Result], address: str) -> None:
        task.attempts += 1
        task.future = self._client.submit(
            _execute,
            pickle.dumps(task.job),  # as bytes, which Dask neither searches nor hashes
            self._known[address].threads,
            SOURCE_HASH,
            key=f"capcover-{uuid.uuid4().hex}",
            workers=[address],
        )
        task.future.add_done_callback(lambda _: self._some_finished.set())
        self._running[address] = task
        self._progress(f"{task.job.name}: running on {printable(address)}")

    def _pause(self) -> None:
        if self._waiting and not self._running and time.monotonic() > self._next_reminder:
            self._next_reminder = time.monotonic() + 10
            self._progress(f"{self._waiting[0].job.name}: waiting for a worker with enough memory")
        if self._waiting or self._running:
            self._some_finished.wait(POLL_SECONDS)
            self._some_finished.clear()


def _execute(packed: bytes, threads: int, source: str) -> bytes:
    """Run a job on a worker. The lock makes the jobs of other clients wait."""
    if source != SOURCE_HASH:  # another worker has taken the address of one that was admitted
        raise ImportError(f"it {_OTHER_SOURCE}")
    with _ONE_AT_A_TIME:
        return pickle.dumps(run_job_with_threads(pickle.loads(packed), threads, silent))
