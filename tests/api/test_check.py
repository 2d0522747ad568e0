import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from flint import arb, fmpq

import capcover
from capcover.approx import inverse as proposals
from capcover.approx import transform
from capcover.certificates import issuing, quick
from capcover.certificates.kinds import read_claim
from capcover.formats.shipped import catalogue
from capcover.rigorous import harmonics, matrices
from capcover.rigorous.exact import Box, Interval, decimal_upper, midpoint, precision, rational
from capcover.theorems import corollary
from capcover.theorems.facts import round_up

DEGREE = 12
FACTS = (
    "radius",
    "separation",
    "centre_separation",
    "largest_neighbour_distance",
    "centre_residual",
    "inverse_norm",
    "centre_epsilon",
)
BOUNDS = (*FACTS, "amplification", "epsilon", "design_distance", "sharp_epsilon")


@cache
def honest():
    return capcover.certify(capcover.load_catalogue(DEGREE), sharp=True)


def forged(facts, enclosure=None):
    """A certificate whose every derived number agrees with the false facts."""
    enclosure = enclosure or capcover.load_catalogue(DEGREE)
    with precision():
        return issuing.issue_enclosure(enclosure, facts, "blas", True, False)


def test_an_honest_certificate_is_accepted():
    replayed, quick = capcover.check(honest()), capcover.check(honest(), quick=True)
    assert replayed and replayed.trusted == ()
    assert quick and {*FACTS, "sigma_lower", "design_in_rectangles"} <= set(quick.trusted)


@pytest.mark.parametrize("engines", [("blas", "arb"), ("arb", "blas")])
def test_the_slack_lets_the_other_engine_confirm_a_certificate(engines):
    document = capcover.certify(capcover.load_catalogue(9), engine=engines[0]).to_dict()
    document["options"]["engine"] = engines[1]
    assert capcover.check(capcover.Certificate(document)).reasons == ()


@pytest.mark.parametrize("name", BOUNDS)
@pytest.mark.parametrize("end", ["lower", "upper"])
def test_a_bound_that_excludes_the_truth_is_rejected(name, end):
    document = honest().to_dict()
    ends = document["bounds"][name]
    ends[end] = ends["upper" if end == "lower" else "lower"]
    assert not capcover.check(capcover.Certificate(document))


@pytest.mark.parametrize("name", FACTS)
def test_a_consistent_forgery_passes_only_the_quick_check(name):
    facts = read_claim(honest().to_dict()).facts()
    facts.bounds[name] = Interval(
        *(round_up(end * fmpq(99999, 10**5)) for end in facts.bounds[name])
    )
    certificate = forged(facts)
    assert name in capcover.check(certificate, quick=True).trusted
    assert f"does not confirm bounds.{name}: it claims [" in capcover.check(certificate).reasons[0]


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("sigma_lower", "20"),
        ("residual_upper", "0"),
        ("shift_upper", "0"),
        ("path_upper", "0"),
        ("variation_upper", "0.999"),
        ("centre_shift_upper", "0.999"),
        ("corner_epsilon_lower", "1.001"),
    ],
)
def test_a_forged_witness_is_rejected(name, factor):
    facts = read_claim(honest().to_dict()).facts()
    facts.witness[name] = round_up(facts.witness[name] * rational(factor))
    assert not capcover.check(forged(facts))


def test_a_forged_claim_of_a_design_inside_is_rejected():
    boxes = list(capcover.load_catalogue(DEGREE).boxes)
    boxes[7] = boxes[7]._replace(theta_lo=boxes[7].centre.theta, theta_hi=boxes[7].centre.theta)
    enclosure = capcover.Enclosure(tuple(boxes))
    facts = read_claim(capcover.certify(enclosure, sharp=True).to_dict()).facts()
    assert not facts.inside and capcover.check(forged(facts, enclosure), enclosure)
    result = capcover.check(forged(replace(facts, inside=True), enclosure), enclosure)
    (reason,) = result.reasons
    assert "does not confirm design_in_rectangles: it claims proved" in reason


@pytest.mark.parametrize(
    "edit",
    [
        {"statement": "Every point set is a design."},
        {"degree": DEGREE + 1},
        {"points": 49},
        {"routes": []},
        {"conventions": {}},
        {"verdict": "conditional"},
        {"verdict": "not_proved"},
    ],
)
def test_other_edits_fail_even_the_quick_check(edit):
    certificate = capcover.Certificate(honest().to_dict() | edit)
    assert not capcover.check(certificate, capcover.load_catalogue(DEGREE), quick=True)


def test_a_smaller_epsilon_or_a_dropped_condition_is_rejected():
    smaller = honest().to_dict()
    smaller["certified_epsilon"] = decimal_upper(rational(smaller["certified_epsilon"]) / 2, 7)
    conditional = capcover.certify(capcover.load_catalogue(DEGREE), assume_existence=True)
    assert capcover.check(conditional)
    for document in (smaller, conditional.to_dict() | {"verdict": "proved"}):
        document["statement"] = issuing.statement(document)
        assert not capcover.check(capcover.Certificate(document), quick=True)


def test_inputs_are_found_by_hash_and_another_file_is_rejected(run, tmp_path):
    (tmp_path / "inputs").mkdir()
    for seed in (1, 2):
        capcover.write_enclosure(capcover.enclose(degree=3, seed=seed), f"inputs/{seed}.txt")
    assert run("certify", "inputs", "-o", "proofs").exit_code == 0
    assert run("check", "proofs", "inputs").stdout.count("accepted (replayed)") == 2
    other = run("check", "proofs/1.json", "inputs/2.txt")
    assert other.exit_code == 1 and "SHA-256 differs" in other.stdout
    missing = run("check", "proofs/1.json")
    assert missing.exit_code == 2 and "name the file" in missing.stderr
    (tmp_path / "proofs/1.json").rename("inputs/1.json")
    assert "Taken on trust: the radius" in run("check", "--quick", "inputs/1.json").stdout


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text[:500], "not JSON"),
        (lambda text: "[]", "not a capcover certificate"),
        (lambda text: text.replace('"format_version": 4', '"format_version": 5'), "later release"),
        (lambda text: text.replace('"kind"', '"verdict": "proved", "kind"'), "twice"),
        (lambda text: text.replace('"lower": "', '"lower": "nan'), "$.bounds"),
        (lambda text: text.replace('"kind"', '"extra": 1, "kind"'), "extra"),
    ],
)
def test_a_damaged_certificate_is_bad_input(run, tmp_path, edit, message):
    (tmp_path / "proof.json").write_text(edit(honest().to_json()))
    result = run("check", "proof.json")
    assert result.exit_code == 2 and "proof.json" in result.stderr and message in result.stderr


def test_every_catalogue_file_has_a_certificate_that_claims_a_design_inside():
    assert set(range(1, 101)) <= set(catalogue.degrees())
    for degree in catalogue.degrees():
        document = json.loads((catalogue.CERTIFICATES / f"t{degree:03d}.json").read_text())
        assert document["verdict"] == document["design_in_rectangles"] == "proved"
        assert "corollary" in document["routes"]
        assert float(document["bounds"]["radius"]["upper"]) <= 1e-14
    assert sum(path.stat().st_size for path in catalogue.ENCLOSURES.iterdir()) <= 12e6


def test_an_edited_input_is_noticed_although_the_catalogue_has_the_old_numbers(run):
    capcover.write_enclosure(capcover.load_catalogue(3), "mine.txt")
    assert run("certify", "mine.txt", "-o", "mine.json").exit_code == 0
    capcover.write_enclosure(capcover.load_catalogue(3), "copy.txt")
    capcover.write_enclosure(capcover.enclose(degree=3), "mine.txt")
    assert [run("check", "mine.json", *where).exit_code for where in ([], ["."])] == [1, 1]


@pytest.mark.parametrize(("header", "status"), [("", 0), ("theta phi", 1)])
def test_a_recorded_layout_is_used_unless_the_header_says_otherwise(run, header, status):
    np.savetxt("rule.txt", np.random.default_rng(0).uniform(0.1, 3, (9, 2)), header=header)
    assert (
        run("wce", "rule.txt", "--s", 1.5, "--layout", "phi,theta", "-o", "e.json").exit_code == 0
    )
    result = run("check", "e.json")
    assert result.exit_code == status and ("Input: rule.txt, read as" in result.stdout) != status


def test_centres_that_are_a_design_to_the_last_bit_can_be_checked():
    with precision():
        third, side = midpoint(2 * arb.pi() / 3), midpoint((arb(-1) / 3).acos())
    h = fmpq(1, 10**25)
    corners = [(0, 0), (side, 0), (side, third), (side, 2 * third)]
    enclosure = capcover.Enclosure(tuple(Box(a - h, a + h, b - h, b + h) for a, b in corners))
    assert capcover.check(capcover.certify(enclosure, sharp=True), enclosure).reasons == ()


def test_a_symmetric_design_has_the_same_worst_corner_with_another_inverse(monkeypatch):
    rows = capcover.load_catalogue(3).to_array() + np.array([-1e-2, 1e-2, -1e-2, 1e-2])
    certificate = capcover.certify(rows, sharp=True)
    monkeypatch.setattr(proposals, "invert_in_place", lambda y: np.linalg.inv(y.T).T * (1 + 1e-5))
    assert capcover.check(certificate, rows).reasons == ()


BUGS = ["a dropped normalisation", "a wrong τ"]


@pytest.mark.parametrize("bug", BUGS)
def test_only_the_independent_check_sees_a_bug_in_the_prover(monkeypatch, request, bug):
    def clear():
        harmonics.coefficients.cache_clear()
        matrices._by_parity.cache_clear()

    rows, amplification = harmonics._rows, corollary.amplification
    if bug == "a wrong τ":  # half of it, in the theorem and in the quick check alike

        def halved(degree, radius, norm):
            return amplification(degree, radius, Interval(*(end / 2 for end in norm)))

        monkeypatch.setattr(corollary, "amplification", halved)
        monkeypatch.setattr(quick, "PI_LOW", 4 * quick.PI_LOW)
        monkeypatch.setattr(quick, "PI_HIGH", 4 * quick.PI_HIGH)
    else:  # the zonal harmonics from degree 2 get the factor √2 of the others

        def unnormalised(m, degree):
            return (
                [c * arb(1 + (m == 0 and len(row) > 1)).sqrt() for c in row]
                for row in rows(m, degree)
            )

        table = transform.fourier_table(6).copy()  # the proposals must share the bug
        table[0, 2:] *= np.sqrt(2)
        monkeypatch.setattr(harmonics, "_rows", unnormalised)
        monkeypatch.setattr(transform, "fourier_table", lambda degree: table)
    clear()
    request.addfinalizer(clear)
    enclosure = capcover.load_catalogue(6)
    certificate = capcover.certify(enclosure)
    assert certificate.proved and capcover.check(certificate, enclosure)
    reasons = " ".join(capcover.check(certificate, enclosure, independent=True).reasons)
    assert ("amplification" if bug == "a wrong τ" else "inverse_norm") in reasons
