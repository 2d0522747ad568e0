"""The commands of the GitHub Action and of the pre-commit hook."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from capcover.formats.shipped import catalogue

ROOT = Path(__file__).resolve().parents[1]
PIPX = """#!/bin/sh
# Stands in for pipx, which would install from the network: it runs the capcover under test.
[ "$1 $2 $3 $5 $7" = "run --no-cache --python --spec capcover" ] || exit 99
[ -f "$6/pyproject.toml" ] || exit 99
python=$4
shift 7
exec "$python" -c 'from capcover.cli import main; main()' "$@"
"""


def action(run, tmp_path, **given):
    spec = yaml.safe_load((ROOT / "action.yml").read_text(encoding="utf-8"))
    values = {f"inputs.{key}": given.get(key, it["default"]) for key, it in spec["inputs"].items()}
    values |= {"steps.python.outputs.python-path": sys.executable, "github.action_path": str(ROOT)}
    setup, step = spec["runs"]["steps"]
    assert (setup["id"], step["shell"]) == ("python", "bash") and "${{" not in step["run"]
    (tmp_path / "pipx").write_text(PIPX)
    (tmp_path / "pipx").chmod(0o755)
    env = {key: values[re.fullmatch(r"\$\{\{ (.*) }}", it)[1]] for key, it in step["env"].items()}
    env = os.environ | env | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    command = ["bash", "-e", "-o", "pipefail", "-c", step["run"]]
    result = subprocess.run(command, env=env, capture_output=True, encoding="utf-8")
    return result.returncode, result.stdout + result.stderr


def hook(run, tmp_path):
    (spec,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8"))
    program, *arguments = shlex.split(spec["entry"])
    assert program == "capcover" and spec["always_run"] and not spec["pass_filenames"]
    result = run(*arguments, *spec["args"])
    return result.exit_code, result.output


@pytest.fixture(autouse=True)
def _repository(run):
    Path("inputs").mkdir()
    shutil.copy(catalogue.path(2), "inputs/a.txt.gz")
    assert run("certify", "inputs/", "-o", "proofs/").exit_code == 0


posix = pytest.mark.skipif(os.name != "posix", reason="it runs a shell script")


@pytest.mark.parametrize("recipe", [pytest.param(action, marks=posix), hook])
def test_a_recipe_passes_only_if_every_input_is_proved(recipe, run, tmp_path):
    status, output = recipe(run, tmp_path)
    assert status == 0 and "accepted (replayed)" in output
    Path("inputs/b.txt").write_text("broken")
    status, output = recipe(run, tmp_path)
    assert status == 1 and "b.txt: it has no certificate" in output
    Path("inputs/b.txt").unlink()
    run("certify", "inputs/", "-o", "proofs/", "--assume-existence")
    status, output = recipe(run, tmp_path)
    assert status == 1 and "its verdict is conditional" in output


@posix
def test_the_action_takes_names_as_they_are_and_options(run, tmp_path):
    Path("proofs").rename("my $proofs")
    status, output = action(run, tmp_path, certificates="my $proofs", options="-q\n--quick")
    assert status == 0 and "accepted (quick check" in output
