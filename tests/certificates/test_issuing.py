"""The wording is part of the format. Made-up ends show a wrong end or rounding."""

from decimal import Decimal

import pytest
from flint import fmpq

from capcover import InputError, read_points
from capcover.certificates import issuing
from capcover.rigorous.exact import Interval
from capcover.theorems.facts import Facts, Invariance
from capcover.theorems.verdicts import Conclusion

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
    assert issuing.statement(document | fields) == text


@pytest.mark.parametrize("value", [0.1, "0.10", "1e-1", Decimal("0.1")])
def test_an_option_means_its_decimal(value):
    assert issuing.decimal_option(value, "ε") == "0.1"


@pytest.mark.parametrize("inside", ["1" * 40, "1e99", "1e-99"])
def test_an_option_of_any_ordinary_size_stays_exact(inside):
    assert Decimal(issuing.decimal_option(inside, "ε")) == Decimal(inside)


@pytest.mark.parametrize("value", ["tiny", "nan", "inf", "1" * 41, "1e100", "1e-100"])
def test_other_options_are_refused(value):
    with pytest.raises(InputError, match="ε must be a"):
        issuing.decimal_option(value, "ε")


POLES = read_points([[0, 0, 1], [0, 0, -1]])


@pytest.mark.parametrize("inside", [False, True])
def test_a_document_claims_no_more_than_the_facts(inside):
    third = fmpq(1, 3)
    facts = Facts(
        {"radius": Interval(third, 2 * third)}, {"a_lower": third, "b_upper": third}, inside
    )
    conclusion = Conclusion(bounds={"epsilon": Interval(third, third)}, epsilon=third)
    document = issuing.issue("enclosure", POLES, 1, {}, facts, conclusion).to_dict()
    claims = issuing.claimed_facts(document)
    assert claims.bounds.keys() == {"radius"} and claims.inside == inside
    low, high = claims.bounds["radius"]
    assert low == claims.witness["a_lower"] < third < claims.witness["b_upper"] < 2 * third < high
    assert document["certified_epsilon"] == document["bounds"]["epsilon"]["upper"]
    assert (document["format_version"], claims.symmetry) == (3, None)
    assert document["design_in_rectangles"] == ("proved" if inside else "not_proved")


def test_a_design_has_only_the_keys_that_it_needs():
    symmetry = Invariance("Ci", (1, 0, 0, 2), ((2, 1),))
    plain = issuing.issue_design(POLES, 1, Facts(symmetry=symmetry), "0", "0.1").to_dict()
    full = issuing.issue_design(
        POLES,
        1,
        Facts(),
        None,
        "0.1",
        failed="distinct",
        defective_degree=1,
        refined=POLES,
        weights_ignored=True,
    ).to_dict()
    assert issuing.claimed_facts(plain).symmetry == symmetry and full["symmetry"] is None
    assert full.keys() - plain.keys() == {"defective_degree", "refined", "weights_ignored"}
    assert (plain["format_version"], plain["certified_epsilon"]) == (3, None)
    assert full["hypotheses"]["distinct"] == "undecided" != plain["hypotheses"]["distinct"]
    assert "routes" not in plain and None not in plain["hypotheses"]
    assert "weights" in issuing.issue_design(POLES, 1, Facts(), "0.5", "0.1").hypotheses


def test_a_worst_case_error_has_no_epsilon():
    facts = Facts({"worst_case_error": Interval(fmpq(1), fmpq(2))})
    certificate = issuing.issue_worst_case(POLES, facts, "1.5")
    assert certificate.proved and "certified_epsilon" not in certificate.to_dict()
