import json
from pathlib import Path

import pytest

from capcover import Certificate
from capcover.certificates.kinds import DesignClaim, EnclosureClaim
from capcover.words.kinds import WORDS
from capcover.words.summary import one_line, summary

FILES = Path(__file__).parents[1] / "released" / "files"


def load(name, **fields):
    document = json.loads((FILES / f"{name}.json").read_text(encoding="utf-8")) | fields
    document["input"] |= {"name": "in.txt", "reading": "rows"}
    return Certificate(document)


@pytest.fixture(autouse=True)
def _plain_words(monkeypatch):
    def replace(kind, **words):
        monkeypatch.setitem(WORDS, kind, WORDS[kind]._replace(**words))

    for kind, what in ((EnclosureClaim, "boxes"), (DesignClaim, "points")):
        replace(kind, remarks=lambda _, what=what: [f"remark on {what}"])
        replace(kind, margin=lambda _, name: f"margin of {name}")
    replace(EnclosureClaim, bounds=lambda _: ["a bound"])
    replace(DesignClaim, bounds=lambda _: [], advice=lambda _, failed: [f"advice on {[*failed]}"])


@pytest.mark.parametrize(
    ("name", "word", "last"),
    [
        ("corollary", "proved", "proved      margin of existence"),
        ("conditional", "CONDITIONAL", "assumed"),
    ],
)
def test_a_success_has_its_verdict_and_statement(name, word, last):
    certificate = load(name)
    assert summary(certificate).splitlines() == [
        f"in.txt: {word} (t = 3, N = 16)",
        f"  {certificate.statement}",
        "  remark on boxes",
        "  Read as: rows",
        "",
        "  separation   proved      margin of separation",
        "  nonsingular  proved      margin of nonsingular",
        "  width        proved      margin of width",
        f"  existence    {last}",
        "",
        "  a bound",
    ]
    epsilon = certificate.to_dict()["certified_epsilon"]
    assert one_line(certificate, "x") == f"x: {word} (t = 3, N = 16), ε = {epsilon}"


@pytest.mark.parametrize(
    ("name", "advice"), [("corollary", []), ("plain", ["advice on ['a', 'b']"])]
)
def test_a_failure_has_no_statement_and_no_number_that_looks_like_one(name, advice):
    statuses = {"a": "false", "b": "undecided", "c": "not_checked", "d": "proved"}
    certificate = load(name, verdict="not_proved", hypotheses=statuses, notes=["why", "a note"])
    heading = f"in.txt: NOT PROVED (t = {certificate.degree}, N = {certificate.points})"
    lines = [line.strip() for line in summary(certificate).splitlines()]
    assert lines[:2] == [heading, "why"] and lines.count("why") == 1
    assert "c            not checked" in lines and lines[-2 - len(advice) :] == [
        "",
        "a note",
        *advice,
    ]
    assert one_line(certificate) == heading


def test_a_design_in_one_line_keeps_its_epsilon_and_rounds_its_distance_up():
    bounds = {"distance": {"lower": "0", "upper": "1.2301e-9"}}
    assert one_line(load("plain", bounds=bounds)).endswith("), within 1.3e-9")
    weighted = load("weighted", bounds=bounds)
    epsilon = weighted.to_dict()["options"]["epsilon"]
    assert one_line(weighted).endswith(f"within 1.3e-9, ε = {epsilon}")
    assert "advice" not in summary(weighted)


def test_a_worst_case_error_has_no_degree_and_names_stay_text():
    document = load("wce").to_dict()
    document["input"]["reading"] = ""
    certificate = Certificate(document)
    heading = f"\\x1b: proved (N = {certificate.points})"
    assert summary(certificate, "\x1b") == f"{heading}\n  {certificate.statement}"
    assert one_line(certificate, "\x1b") == heading


def test_a_failure_without_notes_says_what_its_hypothesis_means():
    failure = load("plain", verdict="not_proved", hypotheses={"distinct": "undecided"}, notes=[])
    assert summary(failure).splitlines()[1] == "  Two points are so near that they may be the same."
