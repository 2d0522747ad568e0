"""`prove --max-move 0`, as a user runs it."""

import json
import math
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import InputError, PointSet, check, prove, read_points
from capcover.rigorous.exact import rational
from support.oracles import PI, epsilon
from support.own_points import exact_weights, fibonacci, picked_from
from support.rules import assert_exact


@pytest.fixture(autouse=True)
def _in_an_empty_folder(run):
    pass


def notes(certificate):
    return " ".join(certificate.to_dict()["notes"])


def listed(certificate):
    return list(map(rational, certificate.to_dict()["witness_weights"]))


def bound(certificate, name):
    return rational(certificate.bounds[name].upper)


def largest_gap(first, second):
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def in_units_of_the_mean(table):
    return [w * len(table) / (1 if table.weight_total == "1" else 4 * PI) for w in table.weights]


def test_points_from_the_catalogues_rectangles_have_the_weights_that_mpmath_finds():
    boxes = capcover.load_catalogue(10)
    points = picked_from(boxes)
    proof, true = prove(points, max_move=0, refined="rule.txt"), exact_weights(points, 10)
    assert (proof.proved, proof.degree, proof.bounds["distance"]) == (True, 10, (0, 0))
    assert largest_gap(listed(proof), true) <= bound(proof, "weight_distance") < fmpq(1, 10**20)
    written = read_points("rule.txt")
    assert written.rows == points.rows
    assert largest_gap(in_units_of_the_mean(written), true) <= bound(proof, "refined_distance")
    assert proof.bounds["refined_distance"].upper < Decimal("3e-20")
    least = epsilon([v - 1 for v in true])
    assert least <= rational(proof.certified_epsilon) <= least * fmpq(10001, 10000)
    assert proof.certified_epsilon < capcover.certify(boxes).certified_epsilon
    assert check(proof, points) and check(proof, points, quick=True)


@pytest.mark.parametrize("name", ["t010.txt", "t050.txt.gz"])
def test_own_points_have_a_smaller_epsilon_than_their_rectangles(shared, name):
    boxes = capcover.read_enclosure(shared / "enclosures" / name)
    proof = prove(picked_from(boxes), max_move=0)
    assert proof.degree == boxes.degree
    assert 0 < proof.certified_epsilon < capcover.certify(boxes).certified_epsilon


def test_a_thousand_fibonacci_points_at_degree_20(run):
    np.savetxt("spiral.txt", fibonacci(1000))
    flags = ["--max-move", 0, "--degree", 20, "--epsilon", 0.06, "--refined", "rule.csv"]
    result = run("prove", "spiral.txt", *flags, "-o", "proof.json")
    assert result.exit_code == 0
    assert (
        "A rule of 1000 distinct points that is exact to degree 20 exists at the given points "
        "themselves, with each weight within " in result.stdout
    )
    assert "All its weights are positive, and it is a t_ε-design with ε = 0.0568" in result.stdout
    assert "the distance is 0" in result.stdout and "Each weight in rule.csv" in result.stdout
    rule = read_points("rule.csv")
    assert rule.rows == read_points("spiral.txt").rows
    assert_exact(rule.to_array(), rule.weight_array(), 20)
    assert run("check", "proof.json").exit_code == 0


@pytest.mark.parametrize("digits", [6, 80])
def test_the_weights_are_those_of_least_squares_to_all_their_digits(digits):
    points = read_points(fibonacci(23))
    proof = prove(points, 3, max_move=0, refined="rule.txt", digits=digits)
    error = largest_gap(in_units_of_the_mean(read_points("rule.txt")), exact_weights(points, 3))
    assert error <= bound(proof, "refined_distance") < fmpq(3, 10**digits)
    assert "least squares" in notes(proof) and check(proof, points)


@pytest.mark.parametrize("total", ["1", "4pi"])
def test_a_tables_own_weights_are_corrected_as_little_as_they_can_be(total):
    mean = fmpq(1, 20) if total == "1" else fmpq(628, 1000)
    weights = tuple(mean * (1 + fmpq((-1) ** k, 5)) for k in range(20))
    table = PointSet(read_points(fibonacci(20)).rows, weights, total)
    proof, given = prove(table, 2, max_move=0, refined="rule.txt"), in_units_of_the_mean(table)
    true = exact_weights(table, 2, given)
    assert largest_gap(listed(proof), true) < fmpq(1, 10**20)
    change = largest_gap(given, true)
    assert change <= bound(proof, "weight_distance") <= change * fmpq(102, 100)
    ending = "of its given weight times 4π." if total == "1" else "of its given weight."
    assert ending in proof.statement and "weights were corrected" in notes(proof)
    assert read_points("rule.txt").weight_total == total and check(proof, table)


def test_points_at_the_poles_and_with_huge_weights():
    assert prove(np.vstack([np.eye(3), -np.eye(3)]), 1, max_move=0).certified_epsilon < 1e-20
    cap = read_points(fibonacci(300)[:16])
    proof = prove(cap, max_move=0)
    true = exact_weights(cap, 3)
    assert largest_gap(listed(proof), true) <= bound(proof, "weight_distance") < fmpq(1, 10**20)
    assert proof.statement.endswith("Not all its weights are positive.") and max(true) > 10**4
    assert proof.certified_epsilon is None and check(proof, cap)
    assert "The weight is negative in rows" in notes(proof) and "at no degree" in notes(proof)


def test_an_epsilon_is_demanded():
    least = prove(fibonacci(30), 3, max_move=0).certified_epsilon
    assert prove(fibonacci(30), 3, max_move=0, epsilon=least).hypotheses["weights"] == "proved"
    failure = prove(fibonacci(30), 3, max_move=0, epsilon=least * Decimal("0.999"), refined="a.txt")
    assert not failure and failure.hypotheses["weights"] == "undecided"
    assert "other exact weights were not tried" in notes(failure)
    assert not Path("a.txt").exists() and "witness_weights" not in failure.to_dict()
    with pytest.raises(InputError, match="leaves nothing free"):
        prove(fibonacci(16), max_move=0, epsilon=0)


def circles(heights, count):
    phi = 2 * np.pi * np.arange(count) / count + 0.1
    rings = [np.column_stack([np.full(count, math.acos(z)), phi + z]) for z in heights]
    return read_points(np.vstack(rings), layout="theta,phi", unit="radians")


TILT = np.linalg.qr(np.arange(9.0).reshape(3, 3) ** 2 + np.eye(3))[0]


@pytest.mark.parametrize(
    ("points", "degree", "hypothesis", "cause"),
    [
        (circles([0.3], 16), None, "regular", "The points lie on one circle"),
        (circles([0], 30).to_array() @ TILT, 2, "regular", "The points lie on one circle"),
        (circles([-0.6, 0.1, 0.7], 9), 3, "regular", "these have weights up to degree 2,"),
        (fibonacci(16)[[*range(15), 2]], None, "distinct", "Points 3 and 16 are the same."),
        (fibonacci(15), 3, "regular", "must number at least 16, and the table has 15."),
    ],
)
def test_a_failure_has_its_cause(run, points, degree, hypothesis, cause):
    failure = prove(points, degree, max_move=0)
    assert not failure and failure.hypotheses[hypothesis] == "undecided"
    assert cause in notes(failure)
    failure.save("failure.json")
    assert not check("failure.json", points)
    assert run("explain", "failure.json").stdout.startswith("Not proved")


def test_a_table_that_implies_no_degree_is_told_which_it_can_support():
    with pytest.raises(InputError, match="needs --degree") as error:
        prove(points := fibonacci(90), max_move=0)
    assert "90 points can support at most degree 8." in str(error.value)
    degree = int(str(error.value).split("within ε = 0.1 up to degree ")[1].rstrip("."))
    assert prove(points, degree, max_move=0, epsilon=0.1)
    assert not prove(points, degree + 1, max_move=0, epsilon=0.1)
    with pytest.raises(InputError, match=r"too few points\. 3 points can support no degree"):
        prove(np.eye(3), max_move=0)


def test_a_failed_design_says_if_weights_alone_would_do():
    assert "--max-move 0 --degree 5 proves that" in notes(prove(fibonacci(36)))
    assert "--max-move 0 --degree 3 proves that" in notes(prove(fibonacci(40), 3))
    assert "--max-move 0" not in notes(prove(fibonacci(40), 6))
    assert "--max-move 0" not in notes(prove(fibonacci(40), 5, epsilon=0.001))
    assert "--max-move 0" not in notes(prove(circles([0.3], 16), 2))


@pytest.mark.parametrize("name", ["rule.txt", "rule.csv", "rule.json"])
def test_a_layout_in_degrees_is_written_in_its_own_numbers(name):
    rows = [(0, 0), (90, 10), (180, -20.125), (270, 5.5), (0, 90), (10, -80)]
    Path("a.csv").write_text("azimuth,elevation\n" + "".join(f"{a},{b}\n" for a, b in rows))
    proof = prove("a.csv", 1, max_move=0, refined=name)
    text = Path(name).read_text().replace(", ", " ").replace(",", " ")
    assert all(f"{a} {b} " in text for a, b in rows)
    assert "converted to θ and φ" in notes(proof) and check(proof, "a.csv")


def test_the_bounds_hold_for_the_degrees_themselves_and_not_only_as_converted():
    rows = [(10, 0), (70, 20), (100, 140), (120, 250)]
    Path("a.txt").write_text("# theta_deg phi_deg\n" + "".join(f"{a} {b}\n" for a, b in rows))
    with pytest.raises(InputError, match="fix only 28 digits of these weights, and not 50"):
        prove("a.txt", max_move=0, refined="rule.txt", digits=50)
    assert not Path("rule.txt").exists()

    proof = prove("a.txt", max_move=0, refined="rule.txt", digits=28)
    unrounded = PointSet(tuple((PI * a / 180, PI * b / 180) for a, b in rows))
    error = largest_gap(listed(proof), exact_weights(unrounded, 1))
    assert error <= bound(proof, "weight_distance")
    # The least bound that allows for the rounding of four points, with K > 0.48 and σ < 1.
    assert bound(proof, "weight_distance") > fmpq(38, 10**31)
    assert check(proof, "a.txt") and check(proof, "a.txt", independent=True)


def test_orbits_that_are_given_in_degrees_are_written_as_they_were_completed():
    Path("a.txt").write_text("# theta_deg phi_deg\n31.5 12.25\n")
    points = read_points("a.txt", orbits="Oh")
    proof = prove(points, 3, max_move=0, refined="rule.txt")
    assert read_points("rule.txt").rows == points.rows and check(proof, points)
    assert "as --orbits completes it" in notes(proof) and "converted" not in notes(proof)


def test_a_format_of_doubles_gets_a_bound_for_its_doubles_or_is_refused():
    proof = prove(points := read_points(fibonacci(9)), max_move=0, refined="rule.npy")
    error = largest_gap(in_units_of_the_mean(read_points("rule.npy")), exact_weights(points, 2))
    assert fmpq(1, 10**18) < error <= bound(proof, "refined_distance") and check(proof, points)
    np.savetxt("decimals.txt", fibonacci(9), "%.6f")
    with pytest.raises(InputError, match="would change the points' numbers"):
        prove("decimals.txt", max_move=0, refined="other.npy")
    thirds = PointSet(tuple((fmpq(k, 3), fmpq(k * k)) for k in range(4)))
    with pytest.raises(InputError, match="cannot be written unchanged"):
        prove(thirds, max_move=0, refined="other.txt")


def test_a_certificate_that_could_not_be_loaded_is_not_made(monkeypatch):
    monkeypatch.setattr("capcover.api.prove_fixed.MAX_BYTES", 9 * 100)
    with pytest.raises(InputError, match="ask for at most 50"):
        prove(fibonacci(9), max_move=0, refined="rule.txt", digits=51)


def test_a_certificate_is_kept_only_for_the_same_request(run):
    np.savetxt("a.txt", fibonacci(16))

    def is_kept(*flags):
        return "kept from" in run("prove", "a.txt", "-o", "out/", *flags).stdout

    assert not is_kept("--max-move", 0) and is_kept("--max-move", "0.0", "--degree", 3)
    assert not is_kept("--max-move", 0, "--degree", 2)
    assert not is_kept("--max-move", 0, "--degree", 2, "--epsilon", 0.9)
    assert not is_kept("--degree", 2, "--epsilon", 0.9)


def test_the_certificate_is_explained_listed_and_drawn(run):
    np.savetxt("a.txt", fibonacci(16))
    run("prove", "a.txt", "--max-move", 0, "--refined", "rule.txt", "-o", "a.json")
    document = json.loads(Path("a.json").read_text())
    text = " ".join(run("explain", "a.json").stdout.split())
    assert "Lemma 27" in text and f"ε = {document['certified_epsilon']}." in text
    assert all(number in text for number in document["witness"].values())
    assert run("explain", "a.json", "-o", "a.tex").exit_code == 0
    assert "With --max-move 0." in run("table", "a.json").stdout
    drawn = run("plot", "a.txt", "--certificate", "a.json", "-o", "a.png")
    assert drawn.exit_code == 0 and "off from" not in drawn.output
