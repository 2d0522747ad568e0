from dataclasses import replace

import pytest

import capcover
from capcover.coq.verdicts import Verdict
from capcover.formats.read.cover import cover
from capcover.model import Enclosure
from capcover.words import formal as words
from support.stand_in import AXIOMS, EXISTENCE, LIBRARY, NO_DESIGN, NO_RULE, RULE, answer, points

KEPT_RULE = replace(RULE, is_kept=True)
SIZE = "(t = 1, N = 4)"
EXTRACTED = f"proved by the checker extracted from Coq {SIZE}"


def test_a_proof_gives_the_theorems_their_meaning_and_what_is_trusted():
    boxes = Enclosure(capcover.load_catalogue(1).boxes)
    proved = answer(RULE, EXISTENCE, tier="kernel", enclosure=boxes)
    assert words.summary(proved, "a\x1b").splitlines() == [
        f"a\\x1b: proved by Coq's kernel {SIZE}",
        "  Theorem claim : every_choice_is_a_rule 1 epsilon rectangles.",
        "    Every choice of one point from each rectangle is a fundamental spherical t_ε-design "
        "with t = 1 and ε = 1e-9.",
        "  Theorem existence : some_choice_is_a_design 1 rectangles.",
        "    Some choice of one point from each rectangle is an exact 1-design.",
        "",
        "  Checked by: the kernel of Coq 8.16.1, with its virtual machine.",
        "  Axioms, all of Coq's standard library: classic, and the primitive 63-bit integers with "
        "their specifications.",
        "  A fault of Coq 8.16.1: its virtual machine contradicts one of these axioms, for long "
        "shifts by addmuldiv. These proofs do not depend on such shifts. Coq 8.20 has mended it.",
        f"  Hash of the rectangles: {boxes.sha256}",
    ]


@pytest.mark.parametrize(
    ("version", "lines"), [("8.16.1", 1), ("8.19.2", 1), ("8.20.1", 0), ("9.2", 0)]
)
def test_the_fault_of_the_virtual_machine_is_named_where_coq_has_it(version, lines):
    library = replace(LIBRARY, coq_version=version)
    assert words.summary(replace(answer(RULE), library=library), "a").count("addmuldiv") == lines
    assert words.of_range("A.v", "True", library, AXIOMS).count("addmuldiv") == lines


def test_an_extracted_run_is_never_credited_to_the_kernel():
    text = words.summary(answer(RULE, EXISTENCE), "a")
    assert "kernel" not in text and "are trusted too" in text and "\n  Read as: rows" in text
    assert "only --kernel gives a Result.v" in words.of_folder(answer(RULE), "out")
    assert "`make` checks Result.v" in words.of_folder(answer(RULE, tier="kernel"), "out")


@pytest.mark.parametrize(
    ("verdicts", "heading", "theorems", "checker"),
    [
        ([NO_RULE], f"a: NOT PROVED {SIZE}", 0, None),
        ([RULE, NO_DESIGN], f"a: existence NOT PROVED {SIZE}", 1, "an OCaml"),
        ([KEPT_RULE], f"a ({words.KEPT}): {EXTRACTED}", 1, "nobody"),
        ([KEPT_RULE, EXISTENCE], f"a (first theorem {words.KEPT}): {EXTRACTED}", 2, "an OCaml"),
    ],
)
def test_the_heading_claims_no_more_than_this_run_did(verdicts, heading, theorems, checker):
    text = words.summary(answer(*verdicts), "a")
    assert text.splitlines()[0] == heading and text.count("  Theorem ") == theorems
    assert f"Checked by: {checker}" in text if checker else "Checked by" not in text


@pytest.mark.parametrize(
    ("verdict", "reason"),
    [
        (Verdict("rule", "Epsilon", figure="0.12341"), "ε = 0.1235, and not the 0.1 that was"),
        (Verdict("rule", "Epsilon", figure="1"), "and ε must be below 1"),
        (Verdict("rule", "Too_wide", figure="0.99"), "bounded only by 0.99"),
        (Verdict("rule", "Not_an_inverse"), "is singular"),
        (Verdict("existence", "Not_an_inverse"), "not shown to have full rank"),
        (Verdict("existence", "Start_outside"), "ends outside them"),
        (Verdict("existence", "Malformed_hint"), "refused its input: Malformed_hint."),
    ],
)
def test_a_refusal_has_its_reason(verdict, reason):
    assert reason in words.summary(answer(verdict, epsilon="0.1"), "a")


def test_one_line_keeps_the_radius_and_the_journal():
    assert words.one_line(answer(RULE), "a") == f"a: {EXTRACTED}, ε = 1e-9"
    resumed = answer(RULE, replace(EXISTENCE, resumed_rows=3), enclosure=cover(points(), "1e-7"))
    assert words.one_line(resumed, "a") == (
        f"a: {EXTRACTED}, ε = 1e-9 in rectangles of radius 1e-7, and the rectangles hold an exact "
        "design, partly from the journal of an earlier run; the points seem to be a 2-design"
    )
    assert "3 rows were checked by an earlier run" in words.summary(resumed, "a")


def test_the_closed_theorem_is_stated():
    lines = words.of_range("A.v", "True", LIBRARY, AXIOMS).splitlines()
    assert lines[:2] == ["A.v: proved by Coq's kernel", "  Theorem designs_exist : True."]
