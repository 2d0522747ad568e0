"""Running Coq's tools, and sharing folders with other runs."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from capcover.children import tied
from capcover.errors import InputError
from capcover.progress import Progress, silent
from capcover.wording import printable

INSTALL = "sudo apt-get install coq libcoq-coquelicot libcoq-bignums libzarith-ocaml-dev make"
_INSTALLING = f"""\
On Debian 12 or later, and on Ubuntu 24.04 or later, this installs all that is needed:
{INSTALL}
With opam, where `coqc` comes with coq-core:
opam repo add rocq-released https://rocq-prover.org/opam/released
opam install coq-core coq coq-coquelicot coq-bignums zarith && eval $(opam env)
With Homebrew, whose Coq lacks Coquelicot, run this and then the lines for opam:
brew install opam gmp pkgconf && opam init"""
_WRITE_ERRORS = {
    "No space left on device": errno.ENOSPC,
    "quota exceeded": errno.EDQUOT,
    "File too large": errno.EFBIG,
    "File size limit exceeded": errno.EFBIG,
    "Read-only file system": errno.EROFS,
    "Input/output error": errno.EIO,
}
_KILLED_UNDER_MAKE = re.compile(
    r"\*\*\* \[.*?(\S+)\] (Killed|Terminated|Hangup|Interrupt|Error 1(?:29|30|37|43))\b"
)
"""What `make` says when a signal has ended the command for a target, or the shell's child."""
_OUT_OF_MEMORY = re.compile(r"(?i)out.of.memory|not enough memory|cannot allocate memory")


class Ended(NamedTuple):
    """How a tool ended, and the lines that it printed."""

    status: int
    lines: list[str]

    def interruption(self) -> str | None:
        """What stopped the tool from outside, if it failed through no fault of its input."""
        if self.status == 0:
            return None
        if self.status < 0:
            return f"it was killed by signal {-self.status}; did memory run out?"
        text = "\n".join(self.lines)
        if killed := _KILLED_UNDER_MAKE.search(text):
            return f"the compiler of {printable(killed[1])} was killed; did memory run out?"
        return "memory ran out" if _OUT_OF_MEMORY.search(text) else None

    def write_error(self) -> OSError | None:
        """The error of the disk that made the tool fail, if one did."""
        text = "\n".join(self.lines)
        numbers = [number for words, number in _WRITE_ERRORS.items() if words in text]
        if self.status == -signal.SIGXFSZ:
            numbers = [errno.EFBIG]
        return OSError(numbers[0], os.strerror(numbers[0])) if self.status and numbers else None

    def last_words(self) -> str:
        return self.interruption() or printable(" ".join(" ".join(self.lines[-6:]).split())[-400:])


def missing(what: str) -> InputError:
    return InputError(f"{what}. {_INSTALLING}")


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
    """Run a tool and wait for it. It inherits the locks in `holding`.

    Neither it nor anything that it starts outlives the caller. If it fails because it cannot write,
    this raises `OSError`, as a write of our own would.
    """
    lines = []
    environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
    environment["LC_ALL"] = "C"  # since its messages are read
    if folder is not None:
        environment["TMPDIR"] = str(folder.absolute())  # so only this folder's disk can be full
    with tied() as group:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                pass_fds=holding,
                process_group=group,
            )
        except OSError as error:
            if folder is not None and not folder.is_dir():
                raise
            program = printable(str(command[0]))
            raise InputError(f"{program}: this program cannot be run: {error.strerror}") from None
        with process:
            try:
                for line in process.stdout or ():
                    lines.append(line.rstrip("\n"))
                    on_line(lines[-1])
            except BaseException:
                os.killpg(group, signal.SIGKILL)
                raise
    ended = Ended(process.returncode, lines)
    if folder is not None and (failure := ended.write_error()):
        raise failure
    return ended


@contextmanager
def locked(folder: Path, progress: Progress, waiting: str) -> Iterator[int]:
    """Make the folder if it is missing, and lock it. The holder of the lock may remove it.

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
    """The processor time of this process, and of the tools that it has run."""
    return sum(os.times()[:4])
