"""Lemma 11."""

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous.weights import enclose_shifts, least_epsilon
from support import oracles
from support.oracles import close, ends, holds, q, rationals, scatter


@pytest.mark.parametrize("noise", [0, 1e-9, 0.5])
def test_any_guess_gives_true_weights(noise):
    points = scatter(9)
    true, nu = oracles.shifts(points, 2), oracles.inverse_norm(points, 2)
    guess = [q(float(x) + noise * (-1) ** j) for j, x in enumerate(true)]
    sums = oracles.weyl_sums(points, 2, [1 + x for x in guess])
    balls = enclose_shifts([arb(x) for x in guess], [arb(x) for x in sums], nu)
    assert all(holds(b, x, 1e3 * noise + 1e-12) for b, x in zip(balls, true, strict=True))


def test_the_error_is_that_of_the_lemma():
    (ball,) = enclose_shifts([arb(5)], [arb(1), arb(-2, 1)], fmpq(7))
    assert holds(ball, 5 - 21) and holds(ball, 5 + 21, 42.001)


@settings(max_examples=40)
@given(st.lists(rationals(-1, 1), min_size=2, max_size=4), st.sampled_from([0, 0.01, 2]))
def test_epsilon_is_enclosed(values, radius):
    deltas = [x - sum(values) / len(values) for x in values]
    for sign in (1, -1):
        balls = [arb(x + sign * q(radius), radius) for x in deltas]
        assert holds(least_epsilon(balls), oracles.epsilon(deltas), 3 * radius + 1e-50)


def test_either_side_may_decide():
    low, high = least_epsilon([arb(-0.5, 0.125), arb(0.25), arb(0.25)])
    assert close(low, 0.375, 1e-7) and close(high, 0.625, 1e-7)
    large = arb(1, 0.5)
    low, high = least_epsilon([large] + [arb(-0.125)] * 8)
    assert close(low, fmpq(1, 3), 1e-7) and close(high, fmpq(3, 5), 1e-7)
    assert high >= 1 - 1 / (1 + ends(large).upper)


def test_nan_gives_no_epsilon():
    with pytest.raises(ArithmeticError):
        least_epsilon(enclose_shifts([arb(0)] * 2, [arb(0), arb.nan()], fmpq(1)))
