"""Tools end with the run that started them, and their failures get their true cause."""

import os
import select
import shutil
import signal
import subprocess
import sys

import pytest

from capcover.coq import kernel
from capcover.coq.processes import Ended, run
from capcover.errors import InputError, NotProvedError
from support.stand_in import LIBRARY

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("make"), reason="this needs make and signals"
)
CALLER = """
import signal
from pathlib import Path
from capcover.coq.processes import run
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
run(["make"], Path.cwd())
"""


@pytest.mark.parametrize("number", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_what_make_has_started_ends_with_a_killed_run(tmp_path, number):
    """The compiler holds a pipe open, so the end of the pipe shows that it is gone."""
    os.mkfifo(tmp_path / "alive")
    (tmp_path / "Makefile").write_text("all:\n\tsleep 100 > alive; true\n")
    command = [sys.executable, "-c", CALLER]
    with (
        subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as caller,
        open(tmp_path / "alive") as alive,
    ):
        assert not select.select([alive], [], [], 0.1)[0]
        caller.send_signal(getattr(signal, number))
        assert select.select([alive], [], [], 60)[0] and alive.read() == ""


def test_a_missing_program_is_named_and_not_its_folder(tmp_path):
    with pytest.raises(InputError, match="check: this program cannot be run: No such file"):
        run([tmp_path / "check"], tmp_path)
    with pytest.raises(FileNotFoundError):
        run(["true"], tmp_path / "gone")


def test_a_killed_coqc_has_not_refused_the_theorem(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "run", lambda *_: Ended(-9, []))
    with pytest.raises(
        NotProvedError, match=r"did not finish Result\.v: it was killed by signal 9"
    ):
        kernel.check_theorems(LIBRARY, tmp_path / "Result.v", "", "boxes.txt")
