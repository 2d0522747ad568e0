import io
import sys

import pytest

from capcover.cli import COMMANDS, main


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
