"""What CI runs keeps up with the project."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

from capcover.cli import COMMANDS

ROOT = Path(__file__).parents[2]


def test_every_command_is_run():
    script = (ROOT / ".ci/commands").read_text(encoding="utf-8")
    assert set(re.findall(r"(?m)^ *run (\S+)", script)) == set(COMMANDS)


def test_every_library_is_pinned_to_its_lowest_version():
    pins = subprocess.check_output([sys.executable, ROOT / "tools/lowest.py"], text=True).split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert {each.replace(">=", "==") for each in project["dependencies"]} < set(pins)
    assert any(pin.startswith("dask==") for pin in pins)
