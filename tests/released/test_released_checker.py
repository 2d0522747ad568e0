"""The released manuals tell users to run the independent checker from certificates/, or to copy it
from there."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import capcover

HERE, PACKAGE = Path(__file__).parent, Path(capcover.__file__).parent
SCRIPTS = [PACKAGE / "certificates" / name for name in ("independent.py", "independent_design.py")]
pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="Git for Windows checks out no symbolic links by default"
)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_the_released_path_holds_the_checker_of_today(script):
    assert script.read_bytes() == (PACKAGE / "independent" / script.name).read_bytes()


@pytest.mark.parametrize("copied", [False, True])
@pytest.mark.parametrize("name", ["plain", "covered"], ids=["design", "enclosure"])
def test_it_runs_from_the_released_path_and_as_a_copy(run, copied, name):
    certificate = HERE / f"d73c3db/{name}.json"
    options = json.loads(certificate.read_text(encoding="utf-8"))["input"]["options"]
    radius = ["--radius", options["radius"]] if name == "covered" else []
    assert run("convert", certificate.with_suffix(".txt"), *radius, "-o", "in.txt").exit_code == 0
    script, _ = (shutil.copy(path, ".") if copied else path for path in SCRIPTS)
    done = subprocess.run([sys.executable, script, certificate, "in.txt"], capture_output=True)
    assert done.returncode == 0 and b".json: accepted" in done.stdout
