"""Jobs and tools for the tests of batches. Workers import this module."""

import os
import signal
import time
from functools import partial

from capcover.batch import Job, Runner
from capcover.progress import silent

MIB = 2**20


def job(name, function, *arguments, memory=0):
    return Job(name, partial(function, *arguments), memory)


def outcomes(batch, progress=silent, **options):
    return {job.name: outcome for job, outcome in Runner(**options).run(batch, progress)}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def wait_until(condition):
    """The limit only ends a test that would hang."""
    limit = time.monotonic() + 120
    while not condition():
        if time.monotonic() > limit:
            raise TimeoutError
        time.sleep(0.02)


def echo(value, progress):
    progress("echoing")
    return value


def fail(error, progress):
    raise error


def die(progress):
    os.kill(os.getpid(), signal.SIGKILL)


def blas_threads(progress):
    from threadpoolctl import threadpool_info

    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def variable(name, progress):
    return os.environ.get(name)


def process(progress):
    return os.getpid()


def meet(folder, name, count, progress):
    """Return once `count` jobs have arrived, which they can only do side by side."""
    (folder / name).touch()
    wait_until(lambda: len(list(folder.iterdir())) >= count)
    return os.getpid()


def company(folder, name, progress):
    """The jobs that are running beside this one, and its process."""
    (folder / name).touch()
    time.sleep(0.2)
    others = {path.name for path in folder.iterdir()} - {name}
    (folder / name).unlink()
    return others, os.getpid()


def hang(progress):
    """Announce this process, and then hold the GIL as a long call into FLINT does."""
    progress(str(os.getpid()))
    sum(range(10**11))
