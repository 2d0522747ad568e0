"""Tying child processes to this one, so that none outlives it, however it ends."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_GUARD = 'read -r _; kill -s KILL "$0"'
"""Its input is a pipe from this process, which the system closes when this process dies."""


@contextmanager
def tied(pid: int = 0) -> Iterator[int]:
    """Have a small guard process kill the process `pid` if this one dies within the block.

    Without a `pid`, it kills the process group whose number is yielded. A child that is started in
    that group is tied with all its descendants, and they are also killed when the block ends.

    Linux's signal for the death of a parent would not do: it reaches `make`, but not the compilers
    that `make` has started. On Windows this does nothing.
    """
    if sys.platform == "win32":
        yield 0
        return
    with subprocess.Popen(
        ["/bin/sh", "-c", _GUARD, str(pid)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    ) as guard:
        try:
            yield guard.pid
        finally:
            with suppress(ProcessLookupError, PermissionError):  # macOS's answer for a dead group
                os.killpg(guard.pid, signal.SIGKILL)
