"""Theorems 12 and 20, as functions of bounds."""

import pytest
from flint import fmpq

from capcover.theorems import corollary
from support.oracles import HAIR, PI, interval, just_above, just_below, sqrt


@pytest.mark.parametrize("t", [1, 10, 100])
def test_the_amplification_is_rounded_outward(t):
    tau = sqrt((2 * t + 1) / (4 * PI)) * (t + 1) ** 3
    low, high = corollary.amplification(t, interval(2, 3), interval(5, 7))
    assert just_below(low, 10 * tau) and just_above(high, 21 * tau)


def test_epsilon_is_the_formula_of_the_paper():
    assert corollary.epsilon(interval(fmpq(1, 100), fmpq(1, 10))) == (fmpq(1, 48), fmpq(1, 3))
    assert 1 - 100 * HAIR < corollary.epsilon(interval(0, fmpq(1, 6) - HAIR)).upper < 1


@pytest.mark.parametrize("a", [fmpq(1, 6), fmpq(1, 4), fmpq(1, 2), fmpq(10**9)], ids=str)
def test_there_is_no_epsilon_from_one_sixth_up(a):
    assert corollary.epsilon(interval(0, a)) is None


def test_the_caps_must_be_more_than_four_radii_apart():
    assert corollary.is_separated(fmpq(1, 7), fmpq(6, 7) + HAIR)
    assert not corollary.is_separated(fmpq(1, 7), fmpq(6, 7))
    assert not corollary.is_separated(fmpq(0), fmpq(0))


def test_the_sharp_bound_needs_a_variation_below_one():
    assert corollary.shift_upper(fmpq(1, 5), fmpq(1, 3)) == fmpq(4, 5)
    assert corollary.shift_upper(fmpq(0), 1 - HAIR) == 1 / HAIR - 1
    assert corollary.shift_upper(fmpq(0), fmpq(1)) is None
    assert corollary.shift_upper(fmpq(0), fmpq(2)) is None
