"""Running Coq's tools, and sharing folders with other runs."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from capcover.errors import InputError
from capcover.progress import Progress, silent
from capcover.wording import printable

INSTALL = "sudo apt-get install coq libcoq-coquelicot libcoq-bignums libzarith-ocaml-dev make"
_PR_SET_PDEATHSIG = 1


class Ended(NamedTuple):
    """How a tool ended, and the lines that it printed."""

    status: int
    lines: list[str]

    def last_words(self) -> str:
        if self.status < 0:
            return f"it was killed by signal {-self.status}; did memory run out?"
        return printable(" ".join(" ".join(self.lines[-6:]).split())[-400:])


def missing(what: str) -> InputError:
    return InputError(f"{what}. On Debian 12, this installs all that is needed:\n{INSTALL}")


def require_tools() -> None:
    if sys.platform == "win32":
        raise missing("Coq's library is not built on Windows itself, so use WSL")
    for tool in ("coqc", "coqdep", "make"):
        if shutil.which(tool) is None:
            raise missing(f"this needs Coq and make, and `{tool}` is not on the PATH")


def run(
    command: Sequence[str | Path],
    folder: Path | None = None,
    on_line: Callable[[str], None] = silent,
    holding: Sequence[int] = (),
) -> Ended:
    """Run a tool to its end. It does not outlive the caller, and it shares the locks `holding`."""
    lines = []
    with subprocess.Popen(
        command,
        cwd=folder,
        env={name: value for name, value in os.environ.items() if name != "MAKEFLAGS"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        pass_fds=holding,
        process_group=0,
        preexec_fn=_tie_to_parent(),
    ) as process:
        try:
            for line in process.stdout or ():
                lines.append(line.rstrip("\n"))
                on_line(lines[-1])
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise
    return Ended(process.returncode, lines)


def _tie_to_parent() -> Callable[[], None] | None:
    """What a child calls so that Linux ends it when its parent dies."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


@contextmanager
def locked(folder: Path, progress: Progress, waiting: str) -> Iterator[int]:
    """Make the folder if it is missing, and have it alone. The holder may remove it.

    This yields the lock's file descriptor. The system frees the lock when its holders end.
    """
    import fcntl  # which Windows lacks

    while True:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = os.open(folder, os.O_RDONLY)
        except FileNotFoundError:
            continue
        try:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                progress(waiting)
                fcntl.flock(lock, fcntl.LOCK_EX)
            if folder.exists() and os.path.samestat(os.fstat(lock), folder.stat()):
                yield lock
                return
        finally:
            os.close(lock)


def cpu_seconds() -> float:
    """Of this process, and of the tools that it has run."""
    return sum(os.times()[:4])
