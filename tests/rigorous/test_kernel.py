"""Lemma 21."""

import numpy as np
import pytest
from flint import arb, fmpq

from capcover.rigorous.exact import precision
from capcover.rigorous.geometry import unit_vector
from capcover.rigorous.kernel import squared_error
from support.oracles import close, holds, mp, q, real, scatter, vector

POINTS, WEIGHTS = scatter(3), [fmpq(1, 3), fmpq(-1, 7), fmpq(5, 4)]


def computed(points, weights, s):
    return squared_error([unit_vector(x) for x in points], [arb(w) for w in weights], s)


@pytest.mark.parametrize(
    "s", [fmpq(5, 2), fmpq(10, 3), fmpq(9, 2), fmpq(23, 4), fmpq(15, 2)], ids=str
)
def test_against_the_series_that_defines_the_norm(s):
    x = np.array([[float(c) for c in vector(point)] for point in POINTS])
    w, r, ell = np.array([float(v) for v in WEIGHTS]), float(s), np.arange(1, 800)
    mean = 4 ** (r - 1) / r
    series = np.abs(mean * np.cumprod((ell - r) / (ell + r))) * (2 * ell + 1)
    kernel = np.polynomial.legendre.legval((x @ x.T).clip(-1, 1), [0, *series])
    assert close(computed(POINTS, WEIGHTS, s), mean * (w.sum() - 1) ** 2 + w @ kernel @ w, 1e-7)


@pytest.mark.parametrize("bits", [12, 20, 30, 192])
@pytest.mark.parametrize("gap", [0, 2.0**-14, 2.0**-24, 1], ids=str)
def test_close_points_at_low_precision(bits, gap):
    first, s = POINTS[0], fmpq(11, 10)
    points = [first, first._replace(theta=first.theta + q(gap))]
    with precision(bits):
        ball = computed(points, [fmpq(1, 2)] * 2, s)
    chord = 2 * mp.sin(mp.mpf(gap) / 2)
    assert holds(ball, 4 ** real(s - 1) / real(s) - chord ** real(2 * s - 2) / 2, 0.5)


def test_a_ball_of_vectors_holds_both_the_nearest_and_the_farthest_pair():
    vectors = [(arb(0), arb(0), arb(1)), (arb(0, 0.5), arb(0), arb(1))]
    ball = squared_error(vectors, [arb(0.5)] * 2, fmpq(3, 2))
    assert holds(ball, fmpq(4, 3)) and holds(ball, fmpq(4, 3) - fmpq(1, 4), 0.26)


@pytest.mark.parametrize("s", [fmpq(1, 2), fmpq(1), fmpq(2)], ids=str)
def test_s_must_exceed_one_and_be_no_integer(s):
    with pytest.raises(ValueError, match="must exceed 1"):
        computed(POINTS, WEIGHTS, s)
