"""Running the command line on a terminal of a given width."""

import os
import struct
import subprocess
import sys
from contextlib import suppress

import pytest


def on_terminal(*arguments, columns=80, encoding="utf-8"):
    """The lines that `python -m capcover` prints there."""
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
    screen, device = os.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    env = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": str(columns)}
    command, shown = [sys.executable, "-m", "capcover", *map(str, arguments)], b""
    with subprocess.Popen(command, stdout=device, stderr=subprocess.DEVNULL, env=env):
        os.close(device)
        with suppress(OSError):  # Linux reports the end as an error
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode(encoding).splitlines()
