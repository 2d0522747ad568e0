"""Lemma 3."""

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous import fixed
from capcover.rigorous.exact import precision
from support.oracles import AWKWARD, UNDERFLOW, U, close, ends, mp, q, rationals, real

ANGLES = [angle for point in AWKWARD for angle in point]


def worst_error(table, angles, places, weights):
    values = fixed.integers(table.digits())
    return max(
        abs(fmpq(values[part, k, j], 2 ** (20 * places)) - v * q(f(k * real(angle))))
        for part, f in enumerate((mp.cos, mp.sin))
        for k in range(values.shape[1])
        for j, (angle, v) in enumerate(zip(angles, weights, strict=True))
    )


@settings(max_examples=25)
@given(rationals(-7, 7), rationals(-300, 300), st.integers(1, 6), st.sampled_from([24, 192]))
def test_multiples_are_within_their_error(angle, weight, places, bits):
    with precision(bits):
        table = fixed.multiples([angle], 9, places, [arb(weight)])
    assert worst_error(table, [angle], places, [weight]) <= ends(table.error).upper
    assert table.error < 40 * (abs(weight) + 1) * q(2.0 ** -min(20 * places, bits - 4))
    assert table.digits()[:-1].min() >= 0 and table.digits().max() < 2**20


@pytest.mark.parametrize("places", [1, 4])
def test_unweighted_multiples_and_their_doubles(places):
    table = fixed.multiples(ANGLES, 12, places)
    assert worst_error(table, ANGLES, places, [1] * len(ANGLES)) <= ends(table.error).upper
    values, error = table.doubles()
    assert close(error, q(table.error) + 3 * U + UNDERFLOW)
    for (part, j, k), value in np.ndenumerate(values):
        assert abs(q(value) - q((mp.cos, mp.sin)[part](k * real(ANGLES[j])))) <= q(error)


def test_doubles_are_clipped():
    start = np.array([[3], [1]])  # 1 + 3·2⁻²⁰
    half_turn = np.array([[0, 0], [-1, 0]]).reshape(2, 2, 1)
    cosines, _ = fixed.Multiples(start, half_turn, 1, arb(0), arb(1)).doubles()[0]
    assert cosines.tolist() == [[1, -1]]


@pytest.mark.parametrize("weights", [None, [arb(-5), arb(2, 2.0**-12)]])
def test_the_error_is_that_of_the_lemma(weights):
    angles, last_place = [fmpq(0), fmpq(8, 7)], fmpq(1, 2**20)
    with precision(60):
        radii = sum(x.rad().fmpq() for x in arb(angles[1]).sin_cos())
        table = fixed.multiples(angles, 7, 1, weights)
    start, size = (last_place + weights[1].rad().fmpq(), 5) if weights else (0, 1)
    lemma = (start + size + 1) * (1 + 2 * last_place + radii) ** 7 - (size + 1)
    assert close(table.error, lemma, 1e-11) and close(table.size, size, 1e-8)


def test_an_angle_that_is_poorly_known_has_a_large_error():
    angles = [fmpq(0), fmpq(1000, 7)]
    with precision(20):
        table = fixed.multiples(angles, 3, 4)
    assert fmpq(1, 10**6) < worst_error(table, angles, 4, [1, 1]) <= ends(table.error).upper


@pytest.mark.parametrize(
    "weight", [2**18, -(2**18), 2**90, -(2**90), arb.nan(), arb(0, 1)], ids=str
)
def test_weights_that_do_not_fit_are_refused(weight):
    with pytest.raises(ArithmeticError, match="do not fit"):
        fixed.multiples([fmpq(1)] * 2, 2, 3, [arb(1), arb(weight)])


def test_the_largest_weight_fits():
    weight = 2**18 - fmpq(1, 2**30)
    table = fixed.multiples([fmpq(1)], 5, 3, [arb(weight)])
    assert worst_error(table, [fmpq(1)], 3, [weight]) <= ends(table.error).upper < fmpq(1, 10**10)
    assert np.abs(table.digits()).max() < 2**20


def test_carry_keeps_the_values():
    digits = np.random.default_rng(0).integers(-(2**55), 2**55, (4, 9))
    values = [sum(int(d) << 20 * i for i, d in enumerate(column)) for column in digits.T]
    assert fixed.integers(fixed.carry(digits)).tolist() == values
    assert digits[:-1].min() >= 0 and digits[:-1].max() < 2**20
