import io
import os
import re
import sys

import pytest

from capcover import InputError, NotProvedError
from capcover.cli import display
from capcover.cli.display import Display
from support.batch_jobs import wait_until


class Stream(io.StringIO):
    encoding, is_terminal = "utf-8", False

    def isatty(self):
        return self.is_terminal


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(display, "time", fake := Clock())
    monkeypatch.setattr(display, "DELAY_SECONDS", 2.0)
    return fake


def errors(monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := Stream())
    return stream


def test_steps_are_written_only_after_a_silence(clock, capsys):
    shown = Display()
    for clock.now, step in [(1, "a"), (3, "b"), (4, "c"), (6, "d"), (9, "d"), (12, "d")]:
        shown(step)
    clock.now = 20
    shown.echo("a result")
    shown("e")
    assert capsys.readouterr() == ("a result\n", "[    3 s] b\n[    6 s] d\n[   12 s] d\n")


def test_a_step_that_lasts_is_spoken_for_by_the_innermost_display(clock, monkeypatch):
    stream = errors(monkeypatch)
    with Display(step="outer"):
        with Display(step="inner"):
            for count, clock.now in enumerate([3, 9], 1):
                wait_until(lambda count=count: stream.getvalue().count("\n") >= count)
        clock.now = 12
        wait_until(lambda: "outer" in stream.getvalue())
    assert stream.getvalue() == "[    3 s] inner\n[    9 s] inner\n[   12 s] outer\n"


@pytest.mark.parametrize("is_terminal", [False, True])
def test_quiet_is_quiet(clock, monkeypatch, is_terminal):
    (stream := errors(monkeypatch)).is_terminal = is_terminal
    with Display(quiet=True) as shown:
        clock.now = 99
        shown("a step")
    assert stream.getvalue() == ""


def test_a_terminal_gets_a_spinner_unless_the_command_prints_by_itself(clock, monkeypatch):
    (stream := errors(monkeypatch)).is_terminal = True
    monkeypatch.setenv("TERM", "xterm")
    with Display(step="reading") as shown:
        clock.now = 3
        wait_until(lambda: "reading" in stream.getvalue())
        shown.echo("a result", err=True)
        assert stream.getvalue().endswith("\x1b[2Ka result\n")
        shown("[b]next")
        assert "[b]next" in stream.getvalue()
    assert stream.getvalue().endswith("\x1b[2K") and " s] " not in stream.getvalue()
    plain, clock.now = Display(plain=True), 6
    plain("a step")
    assert stream.getvalue().endswith("[    3 s] a step\n")


def test_a_command_without_a_display_is_spoken_for_unless_it_is_quiet(clock, monkeypatch, run):
    from capcover.cli import inspect, wce

    def slow(*_, **__):
        clock.now += 3
        Display._entered[0]._show_step()
        raise InputError("enough")

    monkeypatch.setattr(inspect.command, "callback", slow)
    monkeypatch.setattr(wce.command, "callback", slow)
    assert run("inspect", "a").stderr == "[    3 s] inspect: working\nerror: enough\n"
    assert "wce: working" in run("wce", "a", "--s", 1.5).stderr
    assert run("wce", "a", "--s", 1.5, "-q").stderr == "error: enough\n"
    assert Display._entered == []


@pytest.mark.skipif(os.name != "posix", reason="it selects on a pipe")
def test_waiting_for_a_pager_is_no_work(monkeypatch):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with open(reader, "rb"), open(writer, "wb", buffering=0) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert not display._is_paged()
        while pipe.write(bytes(4096)):
            pass
        assert display._is_paged()


def test_an_error_has_its_word_and_status(capsys):
    assert [Display().fail(kind("why")) for kind in (InputError, NotProvedError)] == [2, 1]
    assert capsys.readouterr() == ("", "error: why\nnot proved: why\n")


def test_a_long_step_leaves_the_clock_whole(clock, monkeypatch):
    (stream := errors(monkeypatch)).is_terminal = True
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "40")
    with Display() as shown:
        shown("a-long-name " * 20)
    assert re.search(r"0:\d\d:\d\d\S* a-long-name a-long-name .*…", stream.getvalue())
