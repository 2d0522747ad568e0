"""A certificate says what the facts support, and no more."""

from dataclasses import replace
from decimal import Decimal

import pytest
from flint import fmpq

from capcover import InputError, certify, export, load_catalogue, prove, read_points
from capcover.certificates import issuing
from capcover.certificates.kinds import read_claim
from capcover.certificates.witness import read_witness
from capcover.formats.read.cover import cover
from capcover.progress import silent
from capcover.proofs.enclosure import Measurement
from capcover.rigorous.exact import Interval
from capcover.theorems.facts import Facts, Invariance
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
def test_a_document_claims_no_more_than_the_facts(inside):
    boxes = load_catalogue(2)
    facts = replace(next(Measurement(boxes, "blas", False, silent).with_witnesses()), inside=inside)
    certificate = issuing.issue_enclosure(boxes, facts, "blas", False, False)
    claims = read_claim(certificate.to_dict()).facts()
    assert certificate.proved and claims.inside == inside
    assert (claims.bounds.keys(), claims.witness.keys()) == (
        facts.bounds.keys(),
        facts.witness.keys(),
    )
    assert facts.unconfirmed(claims) == []
    assert {"inverse_norm", "sigma_lower", "residual_upper"} <= set(claims.unconfirmed(facts))


def test_the_certified_epsilon_is_above_the_corollarys():
    certificate = certify(load_catalogue(2))
    limit = certificate.bounds["epsilon"].upper
    assert limit < Decimal(certificate.to_dict()["certified_epsilon"]) < Decimal("1.00001") * limit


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


def test_only_a_proof_carries_its_witness():
    rough = export(3).xyz.round(7)
    proof = prove(rough, 3).to_dict()
    facts = replace(read_claim(proof).facts(), witness_set=read_witness(proof))
    near, too_far = (
        issuing.issue_design(read_points(rough), 3, facts, "0", limit) for limit in ("0.1", "1e-12")
    )
    assert near.proved and near.to_dict()["witness_set"] == proof["witness_set"]
    assert not too_far.proved and "witness_set" not in too_far.to_dict()


def test_a_design_without_the_later_keys_claims_nothing_of_weights_or_symmetry():
    claim = read_claim(completed({"format_version": 1}))
    assert (claim.weights, claim.facts().symmetry) == ("undecided", None)
