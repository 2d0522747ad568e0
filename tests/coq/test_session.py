"""Which theorems are put to which checker, and the referee's folder. Coq itself is not run."""

from dataclasses import replace

import pytest

import capcover
from capcover.coq import extracted, kernel, session, source
from capcover.coq.library import CoqLibrary, sources
from capcover.coq.verdicts import FormalRequest
from capcover.errors import InputError
from capcover.progress import silent
from support.stand_in import EXISTENCE, LIBRARY, NO_DESIGN, NO_RULE, RULE, answer

pytest.importorskip("fcntl")

BOXES = capcover.load_catalogue(1)
BOTH = FormalRequest("extracted", ("rule", "existence"), None, 1)


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("CAPCOVER_CACHE", str(folder := tmp_path_factory.mktemp("cache")))
    return folder


@pytest.mark.parametrize(
    ("tier", "has_program", "has_ocaml", "expected"),
    [
        ("kernel", False, False, False),
        ("kernel", True, False, True),
        ("kernel", False, True, True),
        ("extracted", False, False, True),
    ],
)
def test_only_the_kernel_can_do_without_ocaml(monkeypatch, tier, has_program, has_ocaml, expected):
    built = []
    monkeypatch.setattr(CoqLibrary, "has_program", has_program)
    monkeypatch.setattr(session, "has_ocaml", lambda: has_ocaml)
    monkeypatch.setattr(CoqLibrary, "build", lambda _, program, *__: built.append(program))
    session.prepare(LIBRARY, replace(BOTH, tier=tier), 1, silent)
    assert built == [expected]


@pytest.mark.parametrize(
    ("kept", "rule", "expected"),
    [
        ((), RULE, (RULE, EXISTENCE)),
        ((), NO_RULE, (NO_RULE,)),
        ((RULE,), NO_RULE, (RULE, EXISTENCE)),
    ],
)
def test_existence_is_asked_for_only_after_the_rule(monkeypatch, kept, rule, expected):
    monkeypatch.setattr(extracted.Checker, "prove", lambda *_: rule)
    monkeypatch.setattr(extracted.Checker, "prove_existence", lambda *_: EXISTENCE)
    assert session.ask(LIBRARY, BOXES, BOTH, kept, progress=silent).verdicts == expected


def test_the_kernel_takes_nothing_as_kept(monkeypatch):
    monkeypatch.setattr(kernel, "prove", lambda *_: ([NO_RULE], []))
    found = session.ask(LIBRARY, BOXES, replace(BOTH, tier="kernel"), (RULE,), progress=silent)
    assert found.verdicts == (NO_RULE,)


@pytest.mark.parametrize("afresh", [False, True])
def test_only_work_that_was_cut_short_stays_in_the_cache(monkeypatch, cache, afresh):
    def interrupted(checker, _):
        (checker.folder / "journal").touch()
        raise KeyboardInterrupt

    def resumed(checker, _):
        return replace(NO_RULE, resumed_rows=len(list(checker.folder.iterdir())))

    monkeypatch.setattr(extracted.Checker, "prove", interrupted)
    with pytest.raises(KeyboardInterrupt):
        session.ask(LIBRARY, BOXES, BOTH, progress=silent)
    assert len(list(cache.glob("work/*/journal"))) == 1
    monkeypatch.setattr(extracted.Checker, "prove", resumed)
    (verdict,) = session.ask(LIBRARY, BOXES, BOTH, (), afresh, progress=silent).verdicts
    assert verdict.resumed_rows == (0 if afresh else 1) and not list(cache.glob("work/*"))


def test_a_cache_that_cannot_be_written_is_bad_input(cache):
    (cache / "work").touch()
    with pytest.raises(InputError, match="here: Not a directory; the variable CAPCOVER_CACHE"):
        session.ask(LIBRARY, BOXES, BOTH, progress=silent)


@pytest.mark.parametrize("name", ["_CoqProject", "Result.v", "rectangles.txt"])
def test_a_folder_with_other_work_is_refused(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"has a {name} of its own"):
        session.require_referee_folder(tmp_path, [])


def test_a_folder_of_ours_is_taken_again_unless_it_has_the_input(tmp_path):
    session.require_referee_folder(folder := tmp_path / "new", [])
    assert folder.is_dir() and not session.holds_a_result(folder)
    session.write_referee_folder(answer(RULE), folder, [])
    session.require_referee_folder(folder, [])
    assert session.holds_a_result(folder)
    with pytest.raises(InputError, match="never overwritten"):
        session.require_referee_folder(folder, [folder / "rectangles.txt"])


def test_the_folder_holds_only_what_the_last_run_proved(tmp_path):
    session.write_referee_folder(answer(NO_RULE), tmp_path, [])
    assert not list(tmp_path.iterdir())
    session.write_referee_folder(answer(RULE), tmp_path, [])
    assert capcover.read_enclosure(tmp_path / "rectangles.txt") == BOXES

    (tmp_path / "Result.vo").touch()
    (tmp_path / "Makefile").write_text("changed")
    untouched = (tmp_path / "Claim.v").stat().st_ino  # or `make` would build it all again
    session.write_referee_folder(answer(RULE, NO_DESIGN, tier="kernel"), tmp_path, [])
    paths = [path for path in tmp_path.rglob("*") if path.is_file()]
    held = {path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in paths}
    assert b"make clean assumptions" in held.pop("README.md")
    assert held == sources() | {"Result.v": source.result(BOXES, "1e-9", ["rule"]).encode()}
    assert (tmp_path / "Claim.v").stat().st_ino == untouched
