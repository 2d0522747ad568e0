"""Made-up facts show a wrong end or rounding."""

from decimal import Decimal

import pytest
from flint import fmpq

from capcover import InputError, export, load_catalogue, read_points
from capcover.certificates import issuing
from capcover.certificates.kinds import read_claim
from capcover.formats.read.cover import cover
from capcover.rigorous.exact import Interval
from capcover.theorems.facts import Facts, Invariance
from capcover.theorems.verdicts import Conclusion
from support.claims import completed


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
def test_a_document_claims_no_more_than_the_facts(monkeypatch, inside):
    third = fmpq(1, 3)
    facts = Facts(
        {"radius": Interval(third, 2 * third)}, {"a_lower": third, "b_upper": third}, inside
    )
    conclusion = Conclusion(bounds={"epsilon": Interval(third, third)}, epsilon=third)
    monkeypatch.setattr(issuing, "enclosure_verdict", lambda *_: conclusion)
    document = issuing.issue_enclosure(load_catalogue(1), facts, "blas", False, False).to_dict()
    claims = read_claim(document).facts()
    assert claims.bounds.keys() == {"radius"} and claims.inside == inside
    low, high = claims.bounds["radius"]
    assert low == claims.witness["a_lower"] < third < claims.witness["b_upper"] < 2 * third < high
    assert document["certified_epsilon"] == document["bounds"]["epsilon"]["upper"]
    assert (document["format_version"], claims.symmetry) == (4, None)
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
    assert read_claim(plain).facts().symmetry == symmetry and full["symmetry"] is None
    assert full.keys() - plain.keys() == {"defective_degree", "refined", "weights_ignored"}
    assert (plain["format_version"], plain["certified_epsilon"]) == (4, None)
    assert full["hypotheses"]["distinct"] == "undecided" != plain["hypotheses"]["distinct"]
    assert "routes" not in plain and None not in plain["hypotheses"]
    assert "weights" in issuing.issue_design(POLES, 1, Facts(), "0.5", "0.1").hypotheses


def test_a_worst_case_error_has_no_epsilon():
    facts = Facts({"worst_case_error": Interval(fmpq(1), fmpq(2))})
    certificate = issuing.issue_worst_case(POLES, facts, "1.5")
    assert certificate.proved and "certified_epsilon" not in certificate.to_dict()


def test_the_input_is_described_with_its_weights_and_the_points_that_were_covered():
    keys = {"name", "sha256", "reading", "options", "resolved"}
    plain, rule = read_points(export(1).xyz), read_points(export(1))
    assert issuing.describe_input(plain).keys() == keys
    assert issuing.describe_input(rule).keys() == keys | {"weight_total"}
    assert issuing.describe_input(cover(rule, "1e-6"))["points_sha256"] == rule.sha256


def test_only_a_proof_carries_its_witness(monkeypatch):
    monkeypatch.setattr(issuing, "write_witness", lambda *_: "written")
    monkeypatch.setattr(issuing, "statement", lambda _: "")
    symmetry = Invariance("Ci", (1, 0, 0, 2), ((2, 1),))

    def witness(verdict, **facts):
        monkeypatch.setattr(issuing, "design_verdict", lambda *_: Conclusion(verdict=verdict))
        return (
            issuing.issue_design(POLES, 1, Facts(**facts), "0", "0.1").to_dict().get("witness_set")
        )

    assert witness("proved", symmetry=symmetry, witness_set="X") == "written"
    assert witness("not_proved", symmetry=symmetry, witness_set="X") is None
    assert witness("proved", symmetry=symmetry) is witness("proved", witness_set="X") is None


def test_a_design_without_the_later_keys_claims_nothing_of_weights_or_symmetry():
    claim = read_claim(completed({"format_version": 1}))
    assert (claim.weights, claim.facts().symmetry) == ("undecided", None)
