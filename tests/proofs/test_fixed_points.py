"""Each fact of Lemma 27 against mpmath, for witnesses that are good and bad."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq

from capcover import InputError, PointSet, read_points
from capcover.progress import silent
from capcover.proofs import fixed_points
from capcover.proofs.fixed_points import FixedPoints
from capcover.theorems.facts import WitnessWeights
from support import oracles
from support.oracles import PI, dist, harmonics, just_above, just_below, q, sqrt
from support.own_points import angles_of, exact_weights, fibonacci

T = 2


def table(count):
    return read_points(fibonacci(count))


@pytest.mark.parametrize("count", [9, 14])
def test_sigma_is_a_little_below_the_reciprocal_of_the_pseudo_inverses_norm(count):
    y = np.array([harmonics(point, T) for point in angles_of(table(count))], float)
    sigma = FixedPoints(table(count), T, silent).full_rank().sigma_lower
    assert just_below(sigma, q(1 / np.linalg.norm(np.linalg.pinv(y)) * (1 + 1e-6)), 1e-4)


@pytest.mark.parametrize("count", [8, 9, 14])
def test_a_singular_matrix_has_no_sigma(count):
    on_two_circles = PointSet(tuple((fmpq(1 + k % 2), fmpq(k)) for k in range(count)))
    assert FixedPoints(on_two_circles, T, silent).full_rank() is None


def test_too_few_points_have_no_sigma():
    assert FixedPoints(table(8), T, silent).full_rank() is None


@pytest.mark.parametrize("spoil", [lambda r: 2 * r, lambda r: r * np.nan, lambda r: None])
def test_a_bad_pseudo_inverse_proves_nothing(monkeypatch, spoil):
    honest = fixed_points.pseudoinverse
    monkeypatch.setattr(fixed_points, "pseudoinverse", lambda matrix: spoil(honest(matrix)))
    assert FixedPoints(table(14), T, silent).full_rank() is None


@pytest.mark.parametrize("count", [9, 14])
def test_a_job_that_does_not_fit_is_refused(monkeypatch, count):
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 10**6)
    with pytest.raises(InputError, match="GiB"):
        FixedPoints(table(count), T, silent).full_rank()


@pytest.mark.parametrize(("decimals", "scale"), [(3, 1), (3, 10**7), (60, 1)])
def test_the_facts_of_any_witness(decimals, scale):
    """A small witness is summed in fixed point, and a large or a long one in balls."""
    values = tuple(scale * fmpq(900 + 17 * k * (-1) ** k, 1000) for k in range(11))
    given = replace(table(11), weights=tuple(fmpq(k + 3, 7) for k in range(11)))
    refined = replace(given, weights=tuple(fmpq(k, 50) for k in range(11)), weight_total="1")
    fixed, points = FixedPoints(given, T, silent), angles_of(given)
    rank, witness = fixed.full_rank(), WitnessWeights(decimals, values)
    facts = fixed.measure(rank, witness, refined)
    found = facts.witness
    assert facts.witness_weights == witness and found["sigma_lower"] == rank.sigma_lower
    sums = oracles.weyl_sums(points, T, list(values))
    assert just_above(found["sums_upper"], sqrt(sum(x * x for x in sums)), 1e-25)
    apart = min(dist(a, b) for a in points for b in points if a != b)
    assert just_below(found["separation_lower"], apart, 1e-6)
    for name, other, total in (("weight", given, 4 * PI), ("refined", refined, 1)):
        gaps = (abs(11 * w / total - v) for w, v in zip(other.weights, values, strict=True))
        assert just_above(found[f"{name}_shift_upper"], max(gaps))


def test_facts_that_were_not_measured_are_absent():
    found = FixedPoints(table(9), T, silent).measure(None, WitnessWeights(1, (fmpq(1),) * 9), None)
    assert set(found.witness) == {"separation_lower", "sums_upper"}


def test_a_witness_or_a_refined_table_for_other_points_is_refused():
    fixed, ones = FixedPoints(table(9), T, silent), (fmpq(1),) * 9
    for values in (ones[1:], (*ones, fmpq(1))):
        with pytest.raises(ValueError, match="weights for 9 points"):
            fixed.measure(None, WitnessWeights(1, values), None)
    for refined in (table(9), PointSet(table(9).rows[::-1], ones)):
        with pytest.raises(ValueError, match="the input's own rows"):
            fixed.measure(None, WitnessWeights(1, ones), refined)


@pytest.mark.parametrize("count", [9, 14])
@pytest.mark.parametrize("digits", [6, 30, 70])
def test_a_proposal_is_proved_to_its_digits(count, digits):
    fixed = FixedPoints(table(count), T, silent)
    witness = fixed.propose(rank := fixed.full_rank(), digits)
    found = fixed.measure(rank, witness, fixed.with_weights(witness, digits)).witness
    reach = found["sums_upper"] / found["sigma_lower"]
    pairs = zip(witness.values, exact_weights(table(count), T), strict=True)
    assert max(abs(a - b) for a, b in pairs) <= reach < fmpq(1, 10 ** (digits + 1))
    assert found["refined_shift_upper"] < fmpq(1, 10**digits)


def test_weights_that_are_too_large_are_not_proposed(monkeypatch):
    monkeypatch.setattr(fixed_points, "MAX_WEIGHT", 2)
    fixed = FixedPoints(table(9), T, silent)
    assert fixed.propose(fixed.full_rank(), 6) is None


@pytest.mark.parametrize("digits", [26, 28, 300])
def test_ill_conditioned_points_get_their_digits_too(digits):
    """The weights are large, which spoils sums in fixed point."""
    fixed = FixedPoints(read_points(fibonacci(300)[:16]), 3, silent)
    rank = fixed.full_rank()
    found = fixed.measure(rank, fixed.propose(rank, digits), None).witness
    assert found["sums_upper"] / found["sigma_lower"] < fmpq(1, 10 ** (digits + 1))
