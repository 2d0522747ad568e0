"""Progress on standard error."""

import select
import sys
import threading
import time
from contextlib import suppress
from typing import ClassVar

import click

from capcover.cli.streams import say
from capcover.errors import CapcoverError, InputError

DELAY_SECONDS = 2.0
"""A new step is printed only if nothing has been printed for this many seconds."""
REPEAT_SECONDS = 5.0
"""A long step is printed again after this many seconds."""


class Display:
    """A `Progress`: a spinner on a terminal, and elsewhere a line now and then.

    Within its `with` block, a thread keeps reporting a long step. If displays are nested, only the
    innermost does. `plain` turns the spinner off, since it would garble a caller's own output.
    """

    _entered: ClassVar[list["Display"]] = []

    def __init__(self, quiet: bool = False, step: str = "working", plain: bool = False) -> None:
        self.quiet, self._step, self._last_shown = quiet, step, ""
        self._start = self._last = time.monotonic()
        self._lock, self._closed = threading.RLock(), threading.Event()
        self._spinner = None
        if not (quiet or plain) and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
            from rich.table import Column

            rest = Column(ratio=1, no_wrap=True, overflow="ellipsis")  # the clock keeps its room
            self._spinner = Progress(
                SpinnerColumn("dots" if sys.stderr.encoding.lower() == "utf-8" else "line"),
                TimeElapsedColumn(),
                TextColumn("{task.description}", markup=False, table_column=rest),
                expand=True,
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self._task = self._spinner.add_task(step, total=None)

    def __enter__(self) -> "Display":
        self._entered.append(self)
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed.set()
            self._clear()
        for outer in self._entered:
            outer._last = time.monotonic()
        self._entered.remove(self)

    def __call__(self, step: str) -> None:
        with self._lock:
            self._step = step
            if self._spinner is not None:
                self._spinner.update(self._task, description=step)
                self._spinner.start()
            self._show_step()

    def echo(self, text: str, err: bool = False, data: bool = False) -> None:
        """Print a result, with the spinner out of the way. Lines of `data` are never broken."""
        with self._lock:
            self._clear()
            (click.echo if data else say)(text, err=err)
            self._last = time.monotonic()

    def fail(self, error: CapcoverError) -> int:
        """Print an error, and return its exit status."""
        bad_input = isinstance(error, InputError)
        self.echo(f"{'error' if bad_input else 'not proved'}: {error}", err=True)
        return 2 if bad_input else 1

    def _watch(self) -> None:
        while not self._closed.wait(0.2):
            with self._lock, suppress(OSError):
                if self._entered[-1:] == [self] and not (self._closed.is_set() or _is_paged()):
                    self._show_step()

    def _show_step(self) -> None:
        now = time.monotonic()
        if self.quiet or now - self._last < (
            REPEAT_SECONDS if self._step == self._last_shown else DELAY_SECONDS
        ):
            return
        if self._spinner is not None:
            self._spinner.start()
        else:
            say(f"[{now - self._start:5.0f} s] {self._step}", err=True)
            self._last, self._last_shown = now, self._step

    def _clear(self) -> None:
        if self._spinner is not None and self._spinner.live.is_started:
            self._spinner.stop()


def _is_paged() -> bool:
    """Whether the command is only waiting for its output to be read, as by `less`."""
    try:
        return not select.select([], [sys.stdout], [], 0)[1]
    except (OSError, TypeError, ValueError):
        return False
