import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from capcover import InputError, NotProvedError, cli
from capcover.cli import COMMANDS, GROUPS, wce


@pytest.fixture
def fail_with(run, monkeypatch):
    def invoke(error):
        def callback(**_):
            raise error

        monkeypatch.setattr(wce.command, "callback", callback)
        return run("wce", "a", "--s", 1.5)

    return invoke


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("why"), 2, "error: why"),
        (NotProvedError("why"), 1, "not proved: why"),
        (MemoryError(), 2, "error: out of memory"),
        (OSError("why"), 2, "error: why"),
        (KeyboardInterrupt(), 130, "interrupted; finished outputs are kept"),
    ],
)
def test_no_error_ends_in_success(fail_with, error, status, message):
    result = fail_with(error)
    assert (result.exit_code, result.stdout, result.stderr) == (status, "", f"{message}\n")


def test_a_closed_pipe_ends_the_process_at_once(fail_with, monkeypatch):
    monkeypatch.setattr(cli, "os", SimpleNamespace(_exit=sys.exit))
    assert fail_with(BrokenPipeError()).exit_code == 141


def test_the_commands_are_listed_and_no_other_module_is_one(run):
    listing = run("--help").stdout
    released = json.loads((Path(__file__).parents[1] / "released/interface.json").read_bytes())
    assert all(f"\n  {name} " in listing for name in (*COMMANDS, *released["commands"]))
    assert "No such command" in run("options").stderr


def test_the_help_has_each_command_under_its_purpose(run):
    sections = dict(part.split(":\n", 1) for part in run("--help").stdout.split("\n\n")[-4:])
    rows = {title: [row.split() for row in text.splitlines()] for title, text in sections.items()}
    assert {title: tuple(row[0] for row in each) for title, each in rows.items()} == GROUPS
    assert all(len(row) > 4 and row[-1][-2] != "." for each in rows.values() for row in each)


def test_the_package_runs_as_a_module_with_workers():
    command = [sys.executable, "-m", "capcover", "certify", "--degree", "1-2", "--jobs", "2"]
    assert subprocess.check_output(command).count(b": proved") == 2


def test_the_shell_can_complete_commands_and_flags(run):
    def completed(words):
        env = {"_CAPCOVER_COMPLETE": "bash_complete", "COMP_WORDS": words}
        env["COMP_CWORD"] = str(words.count(" "))
        return run(env=env, prog_name="capcover").stdout.split()

    assert completed("capcover ex") == ["plain,export", "plain,explain"]
    assert completed("capcover certify --sh") == ["plain,--sharp"]
