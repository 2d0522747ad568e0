import math

import pytest
from flint import arb, ctx, fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

from capcover.rigorous import exact
from capcover.rigorous.exact import Box, Interval
from support.oracles import LOW_PRECISIONS, ends, holds, interval, q, rationals, sqrt

scaled = st.builds(lambda x, n: x * fmpq(2) ** n, rationals(-1, 1), st.integers(-1100, 1000))


def test_a_box_has_an_exact_centre_and_half_widths():
    box = Box(fmpq(1), fmpq(4), fmpq(-3), fmpq(11))
    assert box.centre == (fmpq(5, 2), 4)
    assert box.half_widths == (fmpq(3, 2), 7)


def test_an_interval_holds_only_its_subsets():
    outer = interval(1, 4)
    assert outer.holds(outer) and outer.holds(interval(2, 3))
    assert not outer.holds(interval(0.5, 2)) and not outer.holds(interval(2, 4.5))


@pytest.mark.parametrize("bits", [2, 10, 192])
def test_the_ends_of_a_ball_are_exact_at_any_precision(bits):
    ball = arb(fmpq(1, 3), 2.0**-100)
    with exact.precision(bits):
        assert Interval.around(ball) == (exact.lower(ball), exact.upper(ball)) == ends(ball)


@pytest.mark.parametrize("ball", [arb.nan(), arb.pos_inf(), arb(1, math.inf)], ids=str)
@pytest.mark.parametrize("end", [exact.lower, exact.upper, exact.midpoint, Interval.around])
def test_a_ball_that_is_not_finite_has_no_ends(end, ball):
    with pytest.raises(ArithmeticError):
        end(ball)


def test_the_precision_is_restored_after_an_error():
    before = ctx.prec
    with pytest.raises(KeyError), exact.precision(11):
        assert ctx.prec == 11
        raise KeyError
    assert ctx.prec == before


def test_rational_reads_decimals_and_doubles_exactly():
    assert exact.rational("1e-1") == fmpq(1, 10)
    assert exact.rational(0.1) == fmpq(3602879701896397, 2**55)


def test_extremes_of_overlapping_balls():
    balls = [arb(1), arb(1, 5), arb(2)]
    assert holds(exact.maximum(balls), 6) and holds(exact.maximum(balls), 2, 4.1)
    assert holds(exact.minimum(balls), -4) and holds(exact.minimum(balls), 1, 5.1)
    for extreme in (exact.maximum, exact.minimum):
        assert not extreme([arb(1), arb.nan(), arb(2)]).is_finite()


def test_root_of_a_ball_that_reaches_below_zero():
    assert holds(exact.root(arb(1, 3)), 0) and holds(exact.root(arb(1, 3)), 2, 2.1)
    assert holds(exact.root(arb(0)), 0, 0) and holds(exact.root(arb(4)), 2, 0)
    assert not exact.root(arb.nan()).is_finite()


def test_norm_at_low_precision():
    values = [fmpq(1, 3), fmpq(-5, 7), fmpq(0)]
    for bits in LOW_PRECISIONS:
        with exact.precision(bits):
            ball = exact.norm(map(arb, values))
        assert holds(ball, sqrt(sum(x * x for x in values)), 2.0 ** (5 - bits))
    assert holds(exact.norm([arb(0, 3), arb(0, 4)]), 5)


@settings(max_examples=40)
@given(scaled)
@example(fmpq(1, 3))
@example(fmpq(1, 10))
@example(fmpq(3, 4))
@example(fmpq(1, 2**1080))
def test_directed_doubles_are_the_nearest_on_their_side(value):
    low, high = exact.float_lower(value), exact.float_upper(value)
    assert q(low) <= value < q(math.nextafter(low, math.inf))
    assert q(math.nextafter(high, -math.inf)) < value <= q(high)


@settings(max_examples=40)
@given(scaled, st.integers(1, 15))
def test_directed_decimals_enclose_tightly(value, digits):
    low = exact.rational(exact.decimal_lower(value, digits))
    high = exact.rational(exact.decimal_upper(value, digits))
    assert low <= value <= high
    assert high - low <= abs(value) / 10 ** (digits - 1)


@pytest.mark.parametrize(
    ("value", "low", "high"),
    [
        (fmpq(-2, 3), "-0.667", "-0.666"),
        (fmpq(1, 2), "0.5", "0.5"),
        (fmpq(9999, 10**7), "9.99e-4", "0.001"),
        (fmpq(999999), "999000", "1e+6"),
    ],
)
def test_decimals_are_short(value, low, high):
    assert (exact.decimal_lower(value, 3), exact.decimal_upper(value, 3)) == (low, high)


def test_the_nearest_decimal():
    values = [exact.nearest_decimal(arb(x, 1), 2) for x in (0.126, 0.124, -0.126, -0.124)]
    assert values == [fmpq(n, 100) for n in (13, 12, -13, -12)]
