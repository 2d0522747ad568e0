"""The numbers are made up, with ends so far apart that a wrong end or rounding shows."""

import pytest

from capcover.words import enclosure as words
from support.claims import claim

BOUNDS = {
    "radius": ("0.0010001", "0.0020001"),
    "separation": ("0.30001", "0.40001"),
    "centre_separation": ("0.0524", "0.9"),
    "centre_residual": ("0.070001", "0.080001"),
    "inverse_norm": ("3.000000019", "4.000000011"),
    "amplification": ("0.010001", "0.020001"),
    "epsilon": ("0.5", "0.6"),
    "centre_epsilon": ("0.7", "0.8"),
    "design_distance": ("0", "0.00010001"),
    "sharp_epsilon": ("0.10001", "0.20001"),
}
COROLLARY = "By Corollary 3.3, for caps of the common radius rad around the centres"


def document(without=(), **fields):
    return claim(
        {
            "bounds": {
                name: {"lower": low, "upper": high}
                for name, (low, high) in BOUNDS.items()
                if name not in without
            },
            "witness": {} if "witness" in without else {"variation_upper": "1.5001"},
            "hypotheses": {"existence": "proved"},
            "design_in_rectangles": "not_proved",
            "routes": [],
        }
        | fields,
        "enclosure",
    )


@pytest.mark.parametrize(
    ("name", "status", "without", "text"),
    [
        ("separation", "proved", (), "rad ≤ 0.00201, needed below ρ/4 (margin ×6)"),
        ("separation", "undecided", (), "rad ≤ 0.00201, needed below ρ/4"),
        ("separation", "false", (), "rad ≥ 0.001 is not below ρ/4, as ρ ≤ 0.401"),
        ("nonsingular", "proved", (), "‖Y⁻¹‖₁ ≤ 4.01"),
        ("nonsingular", "undecided", ["inverse_norm"], ""),
        ("width", "proved", (), "a = τ·rad·‖Y⁻¹‖₁ ≤ 0.0201, needed below 1/6 (margin ×8.3)"),
        ("width", "false", (), "a = τ·rad·‖Y⁻¹‖₁ ≥ 0.01, needed below 1/6"),
        (
            "existence",
            "proved",
            (),
            "an exact design within 1.01e-4, needed below rad (margin ×19)",
        ),
        ("existence", "false", ["design_distance"], "the residual of the centres is at least 0.07"),
        ("sharp", "proved", (), "best ε ≤ 0.201, needed below 1 (margin ×4.9)"),
        ("sharp", "false", (), "some points in the rectangles need ε ≥ 0.1"),
        ("sharp", "undecided", ["sharp_epsilon"], "g ≤ 1.51, needed below 1"),
        ("sharp", "undecided", ["sharp_epsilon", "witness"], ""),
    ],
)
def test_the_inequality_behind_each_hypothesis(name, status, without, text):
    assert words.margin(document(without, hypotheses={name: status}), name) == text


def test_the_bounds_are_outward_and_aligned():
    assert list(words.bounds(document(["separation"], routes=["corollary"]))) == [
        "rad      in [0.0010001, 0.0020001]",
        "‖Y⁻¹‖₁   in [3, 4.0000001]",
        "ε̲        in [0.5, 0.6]",
        "ε for X̃  in [0.7, 0.8]",
        "best ε   in [0.10001, 0.20001]",
    ]


@pytest.mark.parametrize(
    ("routes", "said"),
    [
        ([], []),
        (["corollary"], [f"{COROLLARY}."]),
        (["sharp"], ["By the sharp bound, which needs no exact design."]),
        (
            ["corollary", "sharp"],
            [f"{COROLLARY}, and by the sharp bound. This ε is the smaller of theirs."],
        ),
    ],
)
def test_the_routes_and_the_design_inside_are_the_certificates(routes, said):
    inside = words.remarks(document(routes=routes, design_in_rectangles="proved"))
    assert list(inside) == [*said, "An exact design inside the rectangles themselves: proved."]
    near = list(words.remarks(document(routes=routes)))
    assert near[:-1] == said and (not routes or near[-1].endswith("neither needed nor claimed."))
    assumed = document(routes=routes, hypotheses={"existence": "assumed"})
    assert list(words.remarks(assumed)) == said


def test_the_gist_has_the_radius_of_a_cover():
    for options, tail in ({}, ""), ({"radius": "3e-6"}, " at radius 3e-6"):
        doc = {"certified_epsilon": "0.25", "input": {"options": options}}
        assert words.gist(claim(doc, "enclosure")) == f"ε = 0.25{tail}"


@pytest.mark.parametrize("routes", [[], ["sharp"]])
def test_the_corollarys_epsilon_is_not_shown_unless_it_holds(routes):
    assert not any(line.startswith("ε̲") for line in words.bounds(document(routes=routes)))
