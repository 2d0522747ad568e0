import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from capcover.cli import COMMANDS, main, streams
from capcover.cli.display import Display
from capcover.words.lines import width_of
from support.terminal import on_terminal

FILES = Path(__file__).parents[1] / "released/files"


class Bytes(io.BytesIO):
    is_terminal = True

    def isatty(self):
        return self.is_terminal


def printed(monkeypatch, arguments, encoding, is_terminal=True):
    (raw := Bytes()).is_terminal = is_terminal
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw, encoding))
    with pytest.raises(SystemExit) as end:
        main(arguments)
    assert end.value.code == 0
    return raw.getvalue().decode(encoding if is_terminal else "utf-8")


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_survives_a_terminal_without_greek(monkeypatch, command):
    text = printed(monkeypatch, [*command, "--help"], "cp1252")
    assert text.startswith("Usage:")


def test_symbols_are_spelt_out_on_a_terminal_and_kept_in_a_file(monkeypatch):
    arguments = ["certify", "--degree", "1", "-q"]
    text = printed(monkeypatch, arguments, "cp1252")
    assert "t_epsilon-design" in text and "||Y^-¹||_1 <= " in text and "\\u" not in text
    assert "‖Y⁻¹‖₁ ≤ " in printed(monkeypatch, arguments, "cp1252", is_terminal=False)


def test_any_other_character_is_escaped(monkeypatch):
    printed(monkeypatch, ["--help"], "cp1252")
    assert "Σλé球\udcff".encode("cp1252", "capcover.spell") == b"Sigmalambda\xe9\\u7403\\udcff"


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["certify", "--degree", 3, "--sharp"],
        ["wce", FILES / "lebedev.txt", "--s", 1.5],
        ["table", "--compare", "--degree", 10],
    ],
    ids=lambda arguments: arguments[0],
)
def test_lines_fit_a_terminal_and_keep_their_words(run, arguments):
    lines = on_terminal(*arguments)
    assert all(width_of(line) <= 80 or " " not in line.strip() for line in lines)
    piped = set(run(*arguments).stdout.split()) - {"main"}  # the program's name in a test
    assert piped <= set(" ".join(lines).split())


def test_lines_fit_when_their_symbols_are_spelt_out():
    lines = on_terminal("certify", "--degree", 3, columns=60, encoding="cp1252")
    assert 50 < max(map(len, lines)) <= 60


@pytest.mark.parametrize("command", ["certify", "inspect"])
def test_json_is_never_wrapped(command):
    lines = on_terminal(command, FILES / "boxes.txt", "--json", columns=40)
    assert json.loads("\n".join(lines))["points"] == 16


def test_only_words_are_wrapped_and_only_for_the_stream_that_is_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(streams, "columns", lambda stream: 40 if stream is sys.stderr else None)
    line = " ".join(["word"] * 12)
    Display().echo(line)
    Display().echo(line, err=True, data=True)
    assert capsys.readouterr() == (line + "\n", line + "\n")
    Display().echo(line, err=True)
    out, err = capsys.readouterr()
    assert not out and len(err.splitlines()) == 2 and err.split() == line.split()


def test_a_terminal_without_a_width_is_treated_as_a_pipe(monkeypatch):
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((0, 0)))
    assert streams.columns(sys.__stdout__) is None


@pytest.mark.parametrize(("errors", "shown"), [(None, "?"), ("backslashreplace", "\\u03b5")])
def test_text_is_measured_as_the_stream_will_show_it(errors, shown):
    assert streams.spelt("ε", SimpleNamespace(encoding="ascii", errors=errors)) == shown


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the size of a file")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("arguments", "with_messages"),
    [(["export", "--degree", "9"], False), (["export", "--degree", "9"], True), (["-h"], False)],
)
def test_an_output_that_is_cut_short_is_an_error(tmp_path, unbuffered, arguments, with_messages):
    import resource

    with open(tmp_path / "cut.txt", "wb") as file:
        result = subprocess.run(
            [sys.executable, "-B", "-m", "capcover", *arguments],
            stdout=file,
            stderr=file if with_messages else subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        )
    assert result.returncode == 2
    if not with_messages:
        assert result.stderr.endswith(b"error: standard output is incomplete: File too large\n")
