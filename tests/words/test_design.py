"""The numbers are made up, with ends so far apart that a wrong end or rounding shows."""

import pytest

from capcover.words import design as words
from support.claims import claim

WITNESS = {
    "shift_upper": "2.0001e-5",
    "sigma_lower": "0.12399",
    "residual_upper": "3.0001e-20",
    "separation_lower": "0.45699",
    "least_weight_lower": "0.9000009",
    "greatest_weight_upper": "1.1000001",
}
OCTAHEDRAL = {"group": "Oh", "orbits": {"24": 3, "8": 1, "6": 1}}


def document(epsilon="0", bounds=(), **fields):
    ends = {"distance": ("0", "1.01e-9"), **dict(bounds)}
    return claim(
        {
            "format_version": 3,
            "verdict": "proved",
            "degree": 7,
            "input": {"weight_total": "4pi"},
            "options": {"epsilon": epsilon, "max_move": "0.0001"},
            "bounds": {name: {"lower": low, "upper": high} for name, (low, high) in ends.items()},
            "witness": WITNESS,
            "notes": [],
        }
        | fields
    )


@pytest.mark.parametrize(
    ("doc", "text"),
    [
        (document(), ""),
        (document(symmetry={"group": "C1"}), ""),
        (document(symmetry=OCTAHEDRAL, weights_ignored=True), ", Oh, weights not used"),
        (document(symmetry=OCTAHEDRAL, degree=3), ", Oh alone gives this t"),
        (document(symmetry=OCTAHEDRAL, degree=4), ", Oh"),
        (document(symmetry={"group": "Ih"}, degree=5), ", Ih alone gives this t"),
        (document(None), ", weights of any sign"),
        (document("0.1"), ", ε = 0.1"),
        (document("0.1", certified_epsilon="0.050001"), ", ε = 0.05001"),
        (document("0.1", {"weight_distance": ("0", "1e-6")}), ", ε = 0.1"),
        (document("0.1", {"weight_distance": ("0", "0.0101")}), ", ε = 0.1, weights within 0.011"),
    ],
)
def test_gist(doc, text):
    assert words.gist(doc) == "within 1.1e-9" + text


WEIGHTS = {"weight_distance": ("0", "0.01001")}
EACH = "Each weight is within 0.0101·4π/N of the given one."
ERRS = "the table errs by at least 0.123 on a harmonic of degree"


@pytest.mark.parametrize(
    ("doc", "lines"),
    [
        (document(symmetry={"group": "C1"}), []),
        (document(symmetry=OCTAHEDRAL), ["Symmetry: Oh, with orbits of 6 + 8 + 3×24 points."]),
        (document("0.1", WEIGHTS), [EACH]),
        (
            document("0.1", WEIGHTS, certified_epsilon="0.05"),
            [EACH, "The least ε that is proved is 0.05."],
        ),
        (document("0.1", WEIGHTS, verdict="not_proved"), []),
        (document(None, WEIGHTS), []),
        (document("0.1", WEIGHTS, input={}), []),
        (document("0.1", WEIGHTS, input={}, format_version=2), [EACH]),
        (document("0.1", WEIGHTS, input={"weight_total": "1"}), [f"{EACH[:-1]} times 4π."]),
        (
            document("0.1", {"defect": ("0.12399", "0.5")}, input={}),
            [f"Certified: with equal weights, {ERRS} 1 and norm 1."],
        ),
        (
            document("0", {"refined_distance": ("0", "2.001e-50")}, refined={"name": "fine.txt"}),
            ["The table in fine.txt is within 2.01e-50 of the exact one."],
        ),
        (
            document("0", {"defect": ("0.12399", "0.5")}),
            [f"Certified: with equal weights, {ERRS} 1 and norm 1."],
        ),
        (
            document(None, {"defect": ("0.12399", "0.5")}, defective_degree=6),
            [f"Certified: as it stands, {ERRS} 6 and norm 1."],
        ),
    ],
)
def test_remarks(doc, lines):
    assert list(words.remarks(doc)) == lines


def test_the_symbols_are_explained_where_they_are_used():
    legend = " ".join(words.bounds(document()))
    assert all(f"{symbol} " in legend for symbol in "ησK")
    assert not list(words.bounds(document(witness={})))


@pytest.mark.parametrize(
    ("failed", "fields", "advice"),
    [
        ([], {}, []),
        ([], {"witness": {}}, []),
        (["refinement"], {}, ["--max-move 5e-5 proves it"]),
        (["refinement"], {"witness": {"shift_upper": "0.5"}}, []),
        (["refinement", "contraction"], {}, ["too near to singular"]),
        (["refinement"], {"witness": {}}, ["Check the degree"]),
        (["refinement"], {"witness": {}, "notes": ["Row 3.", "Try --layout."]}, []),
        (["refinement"], {"witness": {}, "notes": ["Row 3."]}, ["Check the degree"]),
        (["weights"], {}, ["Leave out --epsilon"]),
        (["weights"], {"input": {}}, []),
        (["refinement"], {"witness": {}, "notes": [words.DEGREE_FROM_THE_NAME]}, ["Check the"]),
        (["distinct"], {}, ["nearly the same"]),
        (["distinct"], {"witness": {}}, []),
    ],
)
def test_advice(failed, fields, advice):
    lines = words.advice(document(**fields), dict.fromkeys(failed, "undecided"))
    assert all(part in line for part, line in zip(advice, lines, strict=True))


@pytest.mark.parametrize(
    ("name", "status", "text"),
    [
        ("refinement", "proved", "largest move ≤ 2.01e-5, needed below 0.0001 (margin ×4.9)"),
        ("refinement", "undecided", "largest move ≤ 2.01e-5, needed below 0.0001"),
        ("regular", "proved", "σ ≥ 0.123, needed above 0"),
        ("contraction", "proved", "η ≤ 3.01e-20, needed below σ²/2K"),
        ("distinct", "proved", "refined points at least 0.456 apart"),
        ("weights", "proved", "from 0.9 to 1.10001 times 4π/N"),
    ],
)
def test_margin(name, status, text):
    assert words.margin(document(hypotheses={name: status}), name) == text
    assert words.margin(document(hypotheses={name: status}, witness={}), name) == ""


def test_a_refined_table_is_spoken_of_only_with_its_name_and_its_bound():
    for half in (document(refined={}), document(bounds={"refined_distance": ("0", "1e-40")})):
        assert not list(words.remarks(half))
