"""A job, and how any worker runs it."""

import importlib
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from capcover.errors import CapcoverError, InputError, NotProvedError
from capcover.limits import GIB
from capcover.progress import Progress
from capcover.wording import printable

Result = TypeVar("Result")


@dataclass(frozen=True)
class Job(Generic[Result]):
    name: str
    run: Callable[..., Result]
    """Takes the keyword `progress`. It can be pickled, and touches no file of the user's."""
    memory: int
    """An estimate of its peak memory, in bytes."""


Finished = tuple[Job[Result], Result | CapcoverError]


def run_job(job: Job[Result], progress: Progress) -> Result | CapcoverError:
    """The job's result, or whatever went wrong as an error that is fit to show."""
    try:
        return job.run(progress=lambda step: progress(f"{job.name}: {step}"))
    except CapcoverError as error:
        return error.with_traceback(None)  # whose frames would keep the job's matrices alive
    except MemoryError:
        return InputError(f"{job.name}: out of memory")
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return NotProvedError(
            f"{job.name}: an unexpected error at {Path(frame.filename).name}, "
            f"line {frame.lineno}: {describe_error(error)}"
        )


def run_job_with_threads(
    job: Job[Result], threads: int, progress: Progress
) -> Result | CapcoverError:
    """`run_job`, with this many threads in BLAS."""
    from threadpoolctl import threadpool_limits

    importlib.import_module("scipy.linalg")  # a limit reaches only libraries that are loaded
    with threadpool_limits(threads, user_api="blas"):
        return run_job(job, progress)


def memory_refusal(
    job: Job[Result], limit: float | None, whose: str = "--memory"
) -> InputError | None:
    if limit is None or job.memory <= limit:
        return None
    return InputError(
        f"{job.name}: needs about {job.memory / GIB:.2f} GiB of memory, "
        f"and {whose} allows {limit / GIB:.2f} GiB"
    )


def describe_error(error: BaseException) -> str:
    return printable(f"{type(error).__name__}: {error}".partition("\n")[0][:200])
