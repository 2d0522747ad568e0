"""An 8-design of 36 points gives an enclosure of degree 5. Every output says what it seems."""

import json
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.certificates.kinds import read_claim
from capcover.formats.read.cover import cover
from capcover.words import formal, higher
from capcover.words.findings import a_design
from support.claims import completed
from support.stand_in import NO_RULE, RULE, answer

SEEM = "points seem to be an 8-design"


@pytest.fixture(scope="module")
def design():
    return capcover.export(8, epsilon=0).xyz


@pytest.mark.parametrize("radius", [[], ["--radius", "1e-12"]])
def test_certify_and_all_that_shows_its_certificate(run, design, radius):
    np.savetxt("a.txt", design)
    np.savetxt("b.txt", capcover.export(5).xyz)
    lines = run("certify", "a.txt", *radius, "-o", "a.json").stdout.splitlines()
    assert "proved (t = 5, N = 36)" in lines[0] and SEEM in lines[2]
    assert any(SEEM in note for note in json.loads(Path("a.json").read_text())["notes"])
    a, b = run("certify", "a.txt", "b.txt", *radius).stdout.splitlines()[:2]
    assert SEEM in a and "seem" not in b
    for form in ("text", "markdown", "latex"):
        text = " ".join(run("explain", "a.json", "--format", form).stdout.split())
        assert SEEM in text.replace("{-}", "-").partition("Theorem")[0]
    for form in ("text", "markdown", "csv", "latex"):
        assert "seem to be an 8" in run("table", "a.json", "--format", form).stdout


def test_formal(design):
    boxes = cover(capcover.read_points(design), "1e-12")
    assert formal.one_line(answer(RULE, enclosure=boxes), "a").endswith(SEEM)
    assert all(SEEM in formal.summary(answer(v, enclosure=boxes), "a") for v in (RULE, NO_RULE))
    plain = cover(capcover.read_points(capcover.export(5).xyz), "1e-12")
    assert "seem" not in formal.summary(answer(RULE, enclosure=plain), "a")


@pytest.mark.parametrize(
    ("note", "degree"),
    [
        ("The points seem to be a design of the higher degree 8, which `capcover prove` can", 8),
        ("The table seems to have the higher degree 17: try --degree 17.", 17),
        ("The table seems exact only up to degree 11, not 13.", None),
    ],
)
def test_the_notes_of_prove_and_of_earlier_releases(note, degree):
    assert higher.noted_degree(read_claim(completed({"notes": [note]}))) == degree


def test_the_article():
    assert [t for t in range(1, 215) if a_design(t).startswith("an")] == [8, 11, 18, *range(80, 90)]
