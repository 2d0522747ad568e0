"""The wording is part of the format. Made-up ends show a wrong end or rounding."""

import pytest

from capcover import Certificate, export, limits, prove
from capcover.certificates.document import claim_as
from capcover.certificates.kinds import DesignClaim, EnclosureClaim, read_claim
from support.claims import claim, completed

BOUNDS = {
    "distance": {"lower": "0", "upper": "1.001e-9"},
    "weight_distance": {"lower": "0", "upper": "2.001e-9"},
    "radius": {"lower": "1e-7", "upper": "2e-7"},
    "worst_case_error": {"lower": "0.100000000099", "upper": "0.200000000001"},
}
EQUAL = (
    "An exact spherical 3-design with 16 distinct points exists, each within 1.01e-9 of its given "
    "point."
)
ANY = (
    "A rule of 16 distinct points that is exact to degree 3 exists, each point within 1.01e-9 of "
    "its given point, and each weight within 2.01e-9·4π/N of its given weight. "
)
CHOICE = (
    "choice of one point from each of the 16 rectangles is a fundamental spherical t_ε-design "
    "with t = 3 and ε = 0.25."
)


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"verdict": "not_proved"}, "Nothing is proved."),
        ({"kind": "enclosure"}, f"Every {CHOICE}"),
        (
            {"kind": "enclosure", "verdict": "conditional"},
            "If an exact 3-design has each point within 2e-7 of its rectangle's centre, which is "
            f"assumed and not proved, then every {CHOICE}",
        ),
        (
            {"kind": "worst_case_error", "options": {"s": "1.5"}},
            "The worst-case error of this rule of 16 points for s = 1.5 lies between 0.1 and "
            "0.2000000001.",
        ),
        ({"options": {"epsilon": "0"}}, EQUAL),
        ({"options": {"epsilon": "0"}, "symmetry": {"group": "C1"}}, EQUAL),
        (
            {"options": {"epsilon": "0"}, "symmetry": {"group": "D2"}, "weights_ignored": True},
            f"{EQUAL} It has the symmetry D2. The table's weights were not used.",
        ),
        (
            {"options": {"epsilon": "0.5"}},
            EQUAL.replace("3-design with", "t_ε-design with t = 3, ε = 0.5 and"),
        ),
        ({}, f"{ANY}All its weights are positive, and it is a t_ε-design with ε = 0.25."),
        (
            {"certified_epsilon": None, "input": {"weight_total": "1"}},
            f"{ANY[:-2]} times 4π. All its weights are positive.",
        ),
        ({"certified_epsilon": None}, f"{ANY}All its weights are positive."),
        ({"weights": "not_all_positive"}, f"{ANY}Not all its weights are positive."),
        ({"weights": "undecided"}, f"{ANY}Its weights are not proved to be all positive."),
    ],
)
def test_statement(fields, text):
    document = {"kind": "design", "verdict": "proved", "degree": 3, "points": 16, "bounds": BOUNDS}
    document["input"] = {}
    document |= {"options": {"epsilon": None}, "weights": "positive", "certified_epsilon": "0.25"}
    assert claim(document | fields).due_statement() == text


def test_each_end_is_rounded_outward():
    made = claim({"bounds": {"x": {"lower": "1.23999", "upper": "4.56001"}}})
    assert (made.low("x"), made.high("x")) == ("1.23", "4.57")
    assert (made.low("x", 2), made.high("x", 2)) == ("1.2", "4.6")


def test_the_memory_of_a_replay():
    symmetry = {"group": "Ci", "orbits": {"2": 3, "1": 1}}
    assert claim({}).memory() == limits.dense_memory(16, 48)
    assert claim({"symmetry": symmetry}).memory() == limits.dense_memory(12, 12)
    assert claim({}, "worst_case_error").memory() == limits.dense_memory(4, 48)
    assert claim({"points": 1}, "worst_case_error").memory() == limits.dense_memory(3, 3)
    assert claim({}, "enclosure").memory() == limits.certify_memory(3, "blas")


def test_the_memory_of_the_independent_checker():
    small, large = (read_claim(prove(export(t).xyz).to_dict()) for t in (2, 4))
    assert 0 < small.independent_memory() < large.independent_memory()
    assert claim({}).independent_memory() == claim({}, "worst_case_error").independent_memory() == 0
    assert claim({"degree": 9}, "enclosure").independent_memory() == 320_000 + 600 * 2**20


def test_what_the_independent_checker_takes():
    for taken in (
        claim({}, "enclosure"),
        claim({"witness_set": {}}),
        claim({"verdict": "not_proved"}),
    ):
        assert taken.independent_refusal() is None
    assert "format 2, which holds no witness" in claim({"format_version": 2}).independent_refusal()
    assert "worst-case error" in claim({}, "worst_case_error").independent_refusal()


def test_a_claim_is_not_taken_for_another_kind():
    certificate = Certificate(completed({}))
    assert claim_as(certificate, DesignClaim).max_move == "0.0001"
    with pytest.raises(TypeError, match="its kind is 'design', and not 'enclosure'"):
        claim_as(certificate, EnclosureClaim)
