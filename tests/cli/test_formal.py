"""The arguments of `capcover formal`. A stand-in answers for Coq."""

from pathlib import Path

import pytest

import capcover
from capcover.coq import kernel
from capcover.coq.library import CoqLibrary
from support.stand_in import AXIOMS, StandIn


@pytest.fixture(autouse=True)
def coq(monkeypatch):
    return StandIn(monkeypatch)


def test_the_flags_choose_the_tier(run, coq):
    for options in ("1", "31", "1 --extracted", "31 --kernel"):
        assert run("formal", "--degree", *options.split()).exit_code == 0
    tiers = [call.request.tier for call in coq.calls]
    assert tiers == ["kernel", "extracted", "extracted", "kernel"]


def test_a_refusal_has_the_status_1(run, coq):
    capcover.write_enclosure(capcover.load_catalogue(1), "boxes.txt")
    coq.refuses = lambda *_: True
    assert run("formal", "--degree", 1).stdout.startswith("catalogue t001.txt.gz: NOT PROVED")
    result = run("formal", "boxes.txt")
    assert result.exit_code == 1 and result.stdout.startswith("boxes.txt: NOT PROVED")


def test_closed_proves_the_range_and_nothing_else(run, coq, monkeypatch):
    monkeypatch.setenv("CAPCOVER_CACHE", "cache")
    monkeypatch.setattr(CoqLibrary, "build", lambda *_: None)
    monkeypatch.setattr(kernel, "check_theorems", lambda *_: AXIOMS)  # the kernel accepts
    result = run("formal", "--degree", "2-3", "--closed", "A.v", "--jobs", 2)
    statement = "forall t, (2 <= t <= 3)%nat -> design_exists t ((t + 1) ^ 2)."
    assert result.exit_code == 0 and not coq.calls
    assert statement in result.stdout and statement in Path("A.v").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "either FILES"),
        ("missing.txt --degree 1", "either FILES"),
        ("--degree 1 --kernel --extracted", "at most one"),
        ("--degree 1 --radius 1e-9", "only for points"),
        ("--degree 1 --epsilon 1", "below 1"),
        ("missing.txt", "missing.txt"),
        ("missing.txt --closed A.v", "needs --degree"),
        ("--degree 1 --closed A.v --force", "takes no option"),
        ("--degree 1 --closed A.v --extracted", "takes no option"),
    ],
)
def test_bad_input(run, arguments, cause):
    result = run("formal", *arguments.split())
    assert result.exit_code == 2 and cause in result.stderr
    assert not result.stdout and not list(Path().iterdir())
