"""Lemma 1."""

import math
from contextlib import ExitStack

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.errors import ArithmeticFault
from capcover.rigorous import floats
from support import machines
from support.oracles import U_SINGLE, UNDERFLOW, U, close, ends, gamma, holds, just_above, q


@pytest.mark.parametrize(("dtype", "u"), [(np.float64, U), (np.float32, U_SINGLE)])
def test_gamma_is_that_of_the_lemma(dtype, u):
    assert holds(floats.unit(dtype), u, 0)
    limit = int(1 / u) // 2
    for n in (1, 7, limit - 1):
        assert holds(floats.gamma(n, dtype), gamma(n, u), 1e-50)
    for n in (limit, 2 * limit, 3 * limit):
        assert not floats.gamma(n, dtype).is_finite()


def test_underflow_covers_a_flushed_operand_times_the_largest_other():
    assert holds(floats.underflow(7), 7 * UNDERFLOW, 0)
    assert 16 * q(floats.MODERATE) * q(np.finfo(np.float32).tiny) <= UNDERFLOW


def test_within_reaches_the_far_end_of_its_radius():
    ball = floats.within(arb(3, 1))
    assert holds(ball, 4) and holds(ball, -4, 8.1)
    assert not floats.within(arb.nan()).is_finite()


@pytest.mark.parametrize("computed", [0.0, 2.0**-30, 3.0])
@pytest.mark.parametrize("n", [1, 5, 2**49])
def test_positive_sums_reach_both_ends_of_the_lemma(computed, n):
    (ball,) = floats.positive_sums(np.array([computed]), n)
    assert holds(ball, (q(computed) - n * UNDERFLOW) / (1 + gamma(n)))
    most = (q(computed) + n * UNDERFLOW) / (1 - gamma(n))
    assert just_above(ends(ball).upper - q(computed), most - q(computed), 1e-4)


@settings(max_examples=30)
@given(st.lists(st.floats(0, 1e20), min_size=1, max_size=20))
def test_positive_sums_hold_the_exact_sum(terms):
    for order in (terms, [1.0] + [2.0**-53] * len(terms)):
        (ball,) = floats.positive_sums(np.cumsum(order)[-1:], len(order))
        assert holds(ball, sum(map(q, order)), 1e-13 * sum(order) + 1e-20)


def test_a_sum_that_is_not_finite_gives_no_bound():
    assert not any(x.is_finite() for x in floats.positive_sums(np.array([np.nan, np.inf]), 3))


@pytest.mark.parametrize("sign", [1, -1])
def test_moderate_ends_exactly_at_two_to_the_forty(sign):
    assert floats.is_moderate(np.array([0, sign * 2.0**40]))
    for value in (math.nextafter(2.0**40, math.inf), math.inf, math.nan):
        assert not floats.is_moderate(np.array([0, sign * value]))


@pytest.mark.parametrize("mode", machines.MODES)
def test_other_arithmetic_is_refused_before_and_after_a_proof(mode):
    if not machines.can_set(mode):
        pytest.skip("this platform's floating-point state is not known")
    entered = False
    with pytest.raises(ArithmeticFault), machines.arithmetic(mode), floats.proof_arithmetic():
        entered = True
    assert not entered
    with pytest.raises(ArithmeticFault), ExitStack() as later, floats.proof_arithmetic():
        later.enter_context(machines.arithmetic(mode))


def test_a_proof_has_its_own_precision():
    with ctx.workprec(5):
        with floats.proof_arithmetic():
            assert close(arb(1) / 3, fmpq(1, 3), 1e-55)
        assert ctx.prec == 5
