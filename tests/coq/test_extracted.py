"""The extracted program, given files that capcover would never write, and reading its answers."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover.coq import extracted
from capcover.coq.processes import Ended
from capcover.coq.verdicts import FormalRequest
from capcover.errors import NotProvedError
from capcover.progress import silent
from support import coq
from support.stand_in import LIBRARY


@pytest.fixture
def checker(tmp_path):
    """One that has proved both theorems, and left its hints."""
    request = FormalRequest("extracted", ("rule", "existence"), None, 2)
    enclosure = capcover.load_catalogue(2)
    checker = extracted.Checker(coq.built_library(), enclosure, request, tmp_path, silent)
    assert checker.prove("rule").proved and checker.prove("existence").proved
    return checker


def with_hint(checker, theorem, change):
    rows = np.fromfile(checker.folder / f"{theorem}.hint", "<i4")
    rows = rows.reshape(9 if theorem == "rule" else 8, -1)
    change(rows).astype("<i4").tofile(checker.folder / "changed")
    return checker.check(theorem, "changed", extracted.NONE).refusal


@pytest.mark.parametrize("theorem", ["rule", "existence"])
def test_a_wrong_or_truncated_hint_is_refused(checker, theorem):
    assert with_hint(checker, theorem, lambda rows: rows) is None
    assert with_hint(checker, theorem, lambda rows: rows[:-1]) == "Malformed_hint"
    for change in (lambda rows: rows[::-1], lambda rows: -rows, lambda rows: 0 * rows):
        assert with_hint(checker, theorem, change) in ("Not_an_inverse", "Start_outside")


def test_a_hint_that_moves_a_fixed_angle_is_refused(checker):
    def move_the_pole(rows):
        assert not rows[:, 0].any()
        rows[:, 0] = 1
        return rows

    assert with_hint(checker, "existence", move_the_pole) in ("Too_narrow", "Start_outside")


def test_a_start_outside_the_rectangles_is_refused(checker):
    (checker.folder / "start").write_text(extracted.canonical_text(coq.without_a_design()))
    ended = checker._run("existence", "existence.hint", "start", "1", extracted.NONE)
    assert ended == (1, ["refused Start_outside"])


@pytest.mark.parametrize(
    ("old", "new", "refusal"),
    [("0 0 0 0\n", "", "Wrong_count"), ("0 0 0 0\n", "0.1 0 0 0\n", "Empty_rectangle")],
)
def test_a_wrong_count_and_an_empty_rectangle_are_refused(checker, old, new, refusal):
    path = checker.folder / extracted.RECTANGLES
    path.write_text(path.read_text().replace(old, new))
    for theorem in ("rule", "existence"):
        assert checker.check(theorem, f"{theorem}.hint", f"{theorem}.journal").refusal == refusal


def test_a_program_that_stops_has_proved_nothing(checker):
    for token in ("1e0", "1/0", "1/-2", "1/", "1.5/2", "--1", "1-2", "-", ".5", "0x1", "1_0", ""):
        (checker.folder / extracted.RECTANGLES).write_text(f"0 0 0 {token}\n")
        with pytest.raises(NotProvedError, match="the extracted checker stopped: a number is"):
            checker.check("rule", extracted.NONE, extracted.NONE)


def test_the_program_reads_signs_and_leading_zeros_exactly(checker):
    """An interval is empty unless its ends are in order."""
    path = checker.folder / extracted.RECTANGLES
    others = [line for line in path.read_text().splitlines() if line[0] != "#"][1:]
    for low, high, is_empty in [
        ("-0.05", "-1/20", False),
        ("-1/20", "-0.05", False),
        ("-0.05", "-0.051", True),
        ("010", "9", True),
    ]:
        path.write_text("\n".join([f"0 0 {low} {high}", *others]))
        refusal = checker.check("rule", "rule.hint", extracted.NONE).refusal
        assert (refusal == "Empty_rectangle") == is_empty


def test_a_journal_serves_only_the_rectangles_that_it_is_for(checker):
    assert checker.prove("rule").resumed_rows == 9
    other = coq.widened(fmpq(1, 10**6))
    (checker.folder / extracted.RECTANGLES).write_text(extracted.canonical_text(other))
    verdict = checker.check("rule", "rule.hint", "rule.journal")
    assert verdict.resumed_rows == 0 and float(verdict.epsilon) > 1e-6


@pytest.mark.parametrize(
    ("theorem", "status", "last_line"),
    [
        ("rule", 2, "proved 0.5"),
        ("rule", 0, "holds a design"),
        ("rule", 0, "refused Too_wide"),
        ("rule", 1, "proved 0.5"),
        ("existence", 2, "holds a design"),
        ("existence", 0, "proved 0.5"),
    ],
)
def test_an_answer_counts_only_if_its_status_words_and_theorem_agree(
    monkeypatch, tmp_path, theorem, status, last_line
):
    monkeypatch.setattr(extracted, "run", lambda *_: Ended(status, ["rows 1 4", last_line]))
    request = FormalRequest("extracted", ("rule", "existence"), None, 1)
    checker = extracted.Checker(LIBRARY, capcover.load_catalogue(1), request, tmp_path, silent)
    with pytest.raises(NotProvedError, match=f"the extracted checker stopped: {last_line}$"):
        checker.check(theorem, extracted.NONE, extracted.NONE)


def test_a_demanded_epsilon_is_proved_or_the_least_one_is_named(checker):
    def demanding(epsilon):
        return replace(checker, request=replace(checker.request, epsilon=epsilon))

    assert demanding("0.25").prove("rule").epsilon == "0.25"
    assert demanding("0.25").prove("existence").proved
    refused = demanding("1e-30").prove("rule")
    assert (refused.refusal, refused.figure) == ("Epsilon", checker.prove("rule").epsilon)


def test_a_forecast_is_for_its_own_rectangles_exactly(checker):
    sevenths = coq.in_sevenths()
    assert float(replace(checker, enclosure=sevenths).forecast("rule").epsilon) > 1e-8
    rows = (checker.folder / extracted.RECTANGLES).read_text().splitlines()[-9:]
    assert [tuple(map(fmpq, row.split())) for row in rows] == list(sevenths.boxes)


def test_a_later_run_reuses_the_hint_and_counts_only_its_own_time(checker, monkeypatch):
    assert not (checker.folder / "matrix").exists()
    monkeypatch.delattr(extracted.Checker, "_write_hint")
    monkeypatch.setattr(extracted, "cpu_seconds", iter([5.0, 7.0]).__next__)
    assert checker.prove("rule").cpu_seconds == 2.0
