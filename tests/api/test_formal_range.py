"""`formal --closed`, with a stand-in for the kernel."""

from pathlib import Path

import pytest

from capcover.api.formal import all_cores, formal
from capcover.coq import kernel
from capcover.coq.library import CoqLibrary
from capcover.errors import InputError, NotProvedError
from support.stand_in import AXIOMS, StandIn


@pytest.fixture(autouse=True)
def steps(monkeypatch, tmp_path):
    """The cores of each build, and each text that the kernel is given."""
    StandIn(monkeypatch)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CAPCOVER_CACHE", str(tmp_path / "cache"))
    done = []
    monkeypatch.setattr(CoqLibrary, "build", lambda _, __, jobs, ___: done.append(jobs))

    def accept(_, path, text, __):
        path.write_text(text)
        done.append(text)
        return AXIOMS

    monkeypatch.setattr(kernel, "check_theorems", accept)
    return done


def test_the_file_is_the_text_that_the_kernel_accepted(steps):
    shown = formal(degrees=[3, 2], closed="Two.v", jobs=5).summary
    assert steps == [5, Path("Two.v").read_text()]
    statement = "forall t, (2 <= t <= 3)%nat -> design_exists t ((t + 1) ^ 2)."
    assert statement in shown and statement in steps[1]
    formal(degrees=[1], closed="Two.v", jobs=None)
    assert steps[2:] == [all_cores(), Path("Two.v").read_text()]


def test_nothing_is_written_if_the_kernel_refuses(monkeypatch):
    def refuse(*_):
        raise NotProvedError("refused")

    monkeypatch.setattr(kernel, "check_theorems", refuse)
    with pytest.raises(NotProvedError):
        formal(degrees=[1], closed="One.v", jobs=1)
    assert not Path("One.v").exists()


@pytest.mark.parametrize(
    ("degrees", "name", "cause"),
    [
        ([1, 3], "A.v", "without gaps"),
        ([1], "A.txt", "end in .v"),
        ([1], "a-b.v", "only letters"),
        ([1], "Mine.v", "did not write this file"),
        ([1], "Mine.v/A.v", "Mine.v"),
        ([9], "A.v", "GiB is available"),
    ],
)
def test_bad_input_is_refused_before_coq_starts(steps, monkeypatch, degrees, name, cause):
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 607 * 2**20)
    Path("Mine.v").write_text("mine")
    with pytest.raises(InputError, match=cause):
        formal(degrees=degrees, closed=name, jobs=1)
    assert not steps and Path("Mine.v").read_text() == "mine"
