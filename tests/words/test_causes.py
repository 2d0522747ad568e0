"""A failure opens with its likely cause, wherever it is shown."""

import json
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.words.causes import of_formal_refusal

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
MISTYPED = "Point 31 seems misplaced by about 2e-06"


def boxes(widen=0.0, move=0.0):
    rows = np.array(capcover.load_catalogue(4).boxes, dtype=float)
    rows[:, 0::2] -= 1e-12
    rows[:, 1::2] += 1e-12
    rows[6, 1] += widen
    rows[6, :2] += move
    return rows


def test_a_mistyped_row_comes_first_in_every_output(run):
    lines = run("prove", EXAMPLES / "typo.txt", "-o", "typo.json").stdout.splitlines()
    assert lines[1].startswith(f"  {MISTYPED}") and "typing mistake" in lines[1]
    assert sum(MISTYPED in line for line in lines) == 1
    assert json.loads(Path("typo.json").read_text())["notes"][0].startswith(MISTYPED)
    assert f',"{MISTYPED}' in run("table", "typo.json", "--format", "csv").stdout
    for form in ("text", "markdown", "latex"):
        text = " ".join(run("explain", "typo.json", "--format", form).stdout.split())
        assert text.index("Point 31") < text.index("Where it stopped")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"degree": 13}, "The table seems exact only up to degree 11, not 13."),
        ({"epsilon": "0.01"}, "The weights run from"),
    ],
)
def test_a_sound_table_of_which_too_much_is_asked(options, cause):
    assert capcover.prove(EXAMPLES / "table.txt", **options).to_dict()["notes"][0].startswith(cause)


def test_points_that_are_no_rule():
    points = np.random.default_rng(1).normal(size=(40, 3))
    failure = capcover.prove(points / np.linalg.norm(points, axis=1, keepdims=True), 3)
    assert failure.to_dict()["notes"][0].startswith("The table is not accurate even at degree 1")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [({"move": 1e-4}, "Row 7 seems displaced"), ({"widen": 1e-2}, "One rectangle is too wide.")],
)
def test_a_damaged_rectangle(damage, cause):
    assert capcover.certify(boxes(**damage)).to_dict()["notes"][0].startswith(cause)


def test_a_refusal_by_coq_names_the_row_if_one_is_to_blame():
    (cause,) = of_formal_refusal(capcover.read_enclosure(boxes(move=1e-2)), "Epsilon")
    assert cause.startswith("Row 7 seems displaced")
    sound = capcover.load_catalogue(4)
    assert of_formal_refusal(sound, "Too_wide") == ["The rectangles seem too wide."]
    assert of_formal_refusal(sound, "Epsilon") == []
