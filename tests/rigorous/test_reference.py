"""The second engine."""

import pytest
from flint import arb, arb_mat, fmpq

from capcover.rigorous import reference
from support import oracles
from support.oracles import AWKWARD, ends, holds, just_below, scatter, sqrt


def test_the_matrix_and_its_sums():
    points = AWKWARD + scatter(2)
    matrix = reference.harmonic_matrix(points, 3)
    true = [x for point in points for x in oracles.harmonics(point, 3)]
    true += oracles.weyl_sums(points, 3)
    balls = matrix.entries() + reference.column_sums(matrix)
    assert all(holds(ball, x, 1e-30) for ball, x in zip(balls, true, strict=True))


@pytest.mark.parametrize("t", [1, 3])
def test_the_inverse(t):
    points = scatter((t + 1) ** 2)
    inverse = reference.invert(reference.harmonic_matrix(points, t))
    assert holds(inverse.norm, oracles.inverse_norm(points, t), 1e-25)
    frobenius = sqrt(sum(x * x for column in oracles.lagrange(tuple(points), t) for x in column))
    assert just_below(inverse.sigma_lower, 1 / frobenius, 1e-25)
    pairs = zip(inverse.shifts, oracles.shifts(points, t), strict=True)
    assert all(holds(ball, x, 1e-25) for ball, x in pairs)


def test_a_wide_ball_gives_bounds_for_each_matrix_in_it():
    entry = arb(2, 0.25)
    inverse = reference.invert(arb_mat([[entry]]))
    for value in ends(entry):
        assert holds(inverse.norm, 1 / value) and 0 < inverse.sigma_lower <= value


@pytest.mark.parametrize("corner", [arb(4), arb(4.5, 0.5), arb.nan()], ids=str)
def test_a_matrix_that_may_be_singular_has_no_inverse(corner):
    assert reference.invert(arb_mat([[1, 2], [2, corner]])) is None


def test_points_on_one_circle_are_not_fundamental():
    points = [point._replace(theta=fmpq(1)) for point in scatter(4)]
    assert reference.invert(reference.harmonic_matrix(points, 1)) is None
