"""Lemma 5."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous import fixed, weyl
from capcover.rigorous.exact import Point
from support import oracles
from support.oracles import AWKWARD, PI, close, holds, q, rationals, scatter, sqrt


def check(points, t, weights, places, width):
    sums = weyl.weyl_sums(points, t, weights and [arb(v) for v in weights], places)
    true = oracles.weyl_sums(points, t, weights)
    assert all(holds(ball, x, width) for ball, x in zip(sums, true, strict=True))
    return sums


@pytest.mark.parametrize(("places", "width"), [(1, 2e-3), (2, 2e-9), (6, 1e-32)])
def test_the_sums_are_enclosed(places, width):
    check(AWKWARD + scatter(2), 5, None, places, width)


@settings(max_examples=15)
@given(rationals(-4, 4), rationals(-7, 7), rationals(-99, 99), st.integers(1, 3))
def test_errors_that_all_point_one_way(theta, phi, weight, places):
    check([Point(theta, phi)] * 9, 3, [weight] * 9, places, 1e5 * 2.0 ** (-20 * places))


def test_a_full_block_of_the_largest_digits_is_exact():
    assert weyl.BLOCK * (2**fixed.BITS) ** 2 < 2**53
    count = weyl.BLOCK
    check([Point(fmpq(1, 2**70), fmpq(-1, 2**70))] * count, 1, [fmpq(2**18 - 1)] * count, 6, 1e-25)


def test_the_error_is_that_of_the_lemma(monkeypatch):
    monkeypatch.setattr(weyl, "BLOCK", 3)
    t, points, weights = 4, scatter(6), [fmpq(v) for v in (1, -2, 3, 900, 5, 6)]
    sums, lemma = check(points, t, weights, 1, 1), 0
    for block in (slice(3), slice(3, 6)):
        thetas, phis = zip(*points[block], strict=True)
        e_theta = q(fixed.multiples(thetas, t, 1).error)
        e_phi = q(fixed.multiples(phis, t, 1, [arb(v) for v in weights[block]]).error)
        lemma += 3 * (e_theta * (max(map(abs, weights[block])) + e_phi) + e_phi)
    assert close(sums[0].rad(), lemma / sqrt(4 * PI), 1e-7)


def test_carries_keep_the_moments_small(monkeypatch):
    """Without them, the sums of some 2¹² full blocks would overflow 64 bits."""
    seen, integers = [], fixed.integers
    monkeypatch.setattr(fixed, "integers", lambda x: seen.append(abs(x).max()) or integers(x))
    weyl.weyl_sums(scatter(3), 2)
    assert max(seen) < 2**20


def test_the_residual():
    points, weights = scatter(4), [fmpq(3, 2)] * 4
    sums = weyl.weyl_sums(points, 4, [arb(v) for v in weights])
    true = oracles.residual(points, 4, weights)
    assert holds(weyl.residual_norm(sums, 4), true, 1e-30)


def test_threads_give_the_very_same_sums(monkeypatch):
    monkeypatch.setattr(weyl, "BLOCK", 3)
    points = scatter(10)
    with ThreadPoolExecutor(2) as threads:
        shared = weyl.weyl_sums(points, 4, each=threads.map)
    alone = weyl.weyl_sums(points, 4)
    assert [(x.mid(), x.rad()) for x in shared] == [(x.mid(), x.rad()) for x in alone]
