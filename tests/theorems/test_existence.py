"""Lemmas 13 to 16, and 18."""

import pytest
from flint import arb, fmpq

from capcover.rigorous.exact import Box, Point, precision
from capcover.theorems import existence
from support import oracles
from support.oracles import (
    HAIR,
    PI,
    holds,
    just_above,
    just_below,
    lipschitz,
    mp,
    q,
    reach,
    real,
    scatter,
    sqrt,
)

SIGMA, ETA = fmpq(2, 3), fmpq(1, 1000)


@pytest.mark.parametrize("t", [1, 4])
def test_the_constants_are_the_speeds_of_the_harmonics(t):
    (point,) = scatter(1)
    speed = sqrt(sum(x * x for x in oracles.derivatives(point, t)[0]))
    assert oracles.close(existence.lipschitz(t), speed)
    assert holds(existence.lipschitz(t), lipschitz(t), 1e-50)
    rates = zip(oracles.derivatives(point, t)[0], oracles.columns(t), strict=True)
    speed = sqrt(sum(x * x / max(1, ell * (ell + 1)) for x, (ell, _) in rates))
    assert oracles.close(existence.no_design_within(t, 7, ETA), ETA / (7 * speed))
    assert just_below(
        existence.no_design_within(t, 7, ETA), ETA / (7 * sqrt(t * (t + 2) / (8 * PI)))
    )


def test_the_distance_to_a_zero_is_that_of_lemma_15():
    assert just_above(existence.zero_distance(3, SIGMA, ETA), reach(SIGMA, lipschitz(3), ETA))
    assert existence.zero_distance(3, SIGMA, fmpq(0)) == 0


def test_weights_raise_the_constant_as_in_lemma_18():
    k = (fmpq(5, 4) + 2 * ETA / SIGMA) * lipschitz(3) + 2 * 4 / sqrt(4 * PI)
    assert just_above(existence.zero_distance(3, SIGMA, ETA, fmpq(5, 4)), reach(SIGMA, k, ETA))


def test_the_path_from_the_centres_costs_sigma():
    k, path = lipschitz(3), fmpq(1, 10)
    found = existence.zero_distance_near_centres(3, SIGMA, path, ETA)
    assert just_above(found, reach(SIGMA - k * path, k, ETA))
    assert existence.zero_distance_near_centres(3, SIGMA, SIGMA / k - HAIR, fmpq(0)) == 0
    for path in (SIGMA / k, SIGMA / k + HAIR, fmpq(100)):
        assert existence.zero_distance_near_centres(3, SIGMA, path, fmpq(0)) is None


def test_a_path_that_is_known_roughly_costs_the_most_it_can():
    k, path = lipschitz(3), fmpq(1, 2**12)
    sigma = k * path + fmpq(1, 2**24)
    true = reach(sigma - k * path, k, fmpq(1, 2**60))
    for bits in range(16, 32):
        with precision(bits):
            found = existence.zero_distance_near_centres(3, sigma, path, fmpq(1, 2**60))
        assert found is None or found >= true


def test_the_residual_must_be_below_its_limit():
    limit = SIGMA**2 / (2 * lipschitz(3))
    assert existence.zero_distance(3, SIGMA, limit - HAIR) < SIGMA / lipschitz(3)
    for residual in (limit, limit + HAIR):
        assert existence.zero_distance(3, SIGMA, residual) is None


@pytest.mark.parametrize("weight", [None, fmpq(1)], ids=str)
@pytest.mark.parametrize("sigma", [fmpq(0), -SIGMA], ids=str)
def test_sigma_must_be_positive(sigma, weight):
    assert existence.zero_distance(3, sigma, ETA, weight) is None


@pytest.mark.parametrize("constant", [arb(2), arb.nan()], ids=["equality", "NaN"])
def test_equality_and_nan_refuse(monkeypatch, constant):
    monkeypatch.setattr(existence, "lipschitz", lambda _: constant)
    assert existence.zero_distance(3, fmpq(2), fmpq(1)) is None


# Lemma 16

REACH = fmpq(1, 100)
PINNED = [Point(fmpq(0), fmpq(0)), Point(fmpq(1, 2), fmpq(0)), Point(fmpq(1, 4), fmpq(2))]
PINNED.append(Point(fmpq(5, 2), fmpq(-1)))


def longitudes(point, radius):
    return q(mp.asin(mp.sin(real(radius)) / mp.sin(real(point.theta))))


def snug(point, radius):
    """The rectangle that holds the cap, with a hair to spare."""
    return oracles.box_around(point, radius + HAIR, longitudes(point, radius) + HAIR)


def pinned_boxes():
    radius = 2 * REACH + longitudes(PINNED[1], 2 * REACH)
    second = oracles.box_around(PINNED[1], radius + HAIR, 0)
    return [Box(*[fmpq(0)] * 4), second, *(snug(point, radius) for point in PINNED[2:])]


def shrunk(boxes, j, side):
    ends = list(boxes[j])
    ends[side] += (-1) ** side * 2 * HAIR
    return [*boxes[:j], Box(*ends), *boxes[j + 1 :]]


def test_the_longitudes_of_the_oracle_are_those_of_the_cap():
    point = PINNED[2]
    tangent = q(mp.acos(mp.cos(real(point.theta)) / mp.cos(real(REACH))))
    edge = Point(tangent, point.phi + longitudes(point, REACH))
    assert oracles.close(oracles.dist(point, edge), REACH)


@pytest.mark.parametrize("side", range(4))
def test_caps_must_lie_in_their_rectangles(side):
    points = PINNED[1:]
    boxes = [snug(point, REACH) for point in points]
    assert existence.is_inside(boxes, points, REACH)
    for j in range(3):
        assert not existence.is_inside(shrunk(boxes, j, side), points, REACH)


def test_an_exact_design_may_lie_on_the_edge():
    point = PINNED[2]
    assert existence.is_inside([oracles.box_around(point, 0, 0)] * 2, [point] * 2, fmpq(0))


@pytest.mark.parametrize(
    "theta", [fmpq(0), fmpq(1, 8), fmpq(-1), PI - fmpq(1, 8), PI + 1, fmpq(7)], ids=float
)
def test_a_cap_that_meets_a_pole_is_in_no_rectangle(theta):
    points = [Point(fmpq(1), fmpq(1)), Point(theta, fmpq(1))]
    boxes = [oracles.box_around(point, 1, 2) for point in points]
    assert not existence.is_inside(boxes, points, fmpq(1, 8))


@pytest.mark.parametrize("radius", [fmpq(3), fmpq(6)], ids=str)
def test_a_huge_cap_is_in_no_rectangle(radius):
    points = [Point(fmpq(1), fmpq(1))] * 2
    assert not existence.is_inside([oracles.box_around(points[0], 9, 2)] * 2, points, radius)


@pytest.mark.parametrize("side", range(4))
def test_a_turned_design_must_lie_in_the_rectangles(side):
    boxes = pinned_boxes()
    assert existence.is_inside(boxes, PINNED, REACH)
    for j in range(4):
        free = j == 0 and side >= 2  # the pole has every longitude
        assert existence.is_inside(shrunk(boxes, j, side), PINNED, REACH) == free


@pytest.mark.parametrize(("j", "angle"), [(0, "theta"), (1, "phi")])
def test_turning_needs_both_pinned_angles_to_be_zero(j, angle):
    points = list(PINNED)
    points[j] = points[j]._replace(**{angle: HAIR})
    assert not existence.is_inside(pinned_boxes(), points, REACH)


@pytest.mark.parametrize("theta", [2 * REACH, PI - REACH], ids=["north", "south"])
def test_turning_needs_a_second_point_off_the_axis(theta):
    points = [PINNED[0], Point(theta, fmpq(0))]
    boxes = [oracles.box_around(point, 3, 0) for point in points]
    assert not existence.is_inside(boxes, points, REACH)
