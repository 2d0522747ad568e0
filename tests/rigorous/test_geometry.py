"""Lemmas 9 and 10."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, settings

from capcover.rigorous import geometry
from capcover.rigorous.exact import Interval, Point, precision
from capcover.rigorous.geometry import (
    Neighbours,
    angles,
    cap_radius,
    distance,
    rotation,
    transformed,
    unit_vector,
)
from support.oracles import (
    AWKWARD,
    PI,
    box_around,
    close,
    dist,
    holds,
    interval,
    just_above,
    just_below,
    mp,
    point_in,
    q,
    rationals,
    real,
    scatter,
    vector,
)


def farthest(box, steps=2):
    """The greatest distance from the centre to a grid on the rectangle."""
    grid = product([fmpq(i, steps) for i in range(steps + 1)], repeat=2)
    return max(dist(box.centre, point_in(box, *at)) for at in grid)


@pytest.mark.parametrize(("bits", "width"), [(30, 0.05), (192, 1e-45)])
def test_distances_at_the_poles_and_across_the_seam(bits, width):
    for a, b in combinations(AWKWARD + scatter(1), 2):
        with precision(bits):
            assert holds(distance(unit_vector(a), unit_vector(b)), dist(a, b), width)
    assert holds(distance(*[unit_vector(AWKWARD[3])] * 2), 0, 1e-50)


NARROW = {
    "a point": ((1, 2), 0, 0),
    "a meridian": ((1, 2), 1e-3, 0),
    "a parallel": ((2, 2), 0, 1e-3),
    "tiny": ((1, 2), 1e-15, 2e-15),
    "north": ((0.5, 1), 0.3, 0.4),
    "south": ((2.5, 1), 0.3, 0.4),
    "on the seam": ((1, 0), 0.01, 0.02),
    "centred on a pole": ((0, 0), 0.01, 3),
    "across a pole": ((0.01, 1), 0.02, 2),
    "across the south pole": ((3.14, 1), 0.02, 2),
    "negative colatitude": ((-1, 1), 0.1, 0.2),
    "almost too wide": ((1, 1), 1.4999, 0),
}


@pytest.mark.parametrize("name", NARROW)
def test_the_cap_of_a_narrow_rectangle_is_exact(name):
    box = box_around(*NARROW[name])
    assert holds(cap_radius(box), farthest(box), 1e-45)
    for bits in (10, 17, 30):
        with precision(bits):
            assert holds(cap_radius(box), farthest(box))


def test_a_rectangle_that_winds_round_the_pole_reaches_the_far_side():
    assert holds(cap_radius(box_around((0.125, 0), 0.0625, 50)), 0.3125, 1e-45)


@pytest.mark.parametrize(
    ("theta", "h_theta", "h_phi"),
    [(1, 1.5, 0), (1, 1, 1), (-1, 1, 1), (1.5, 2, 0.5), (1, 0.1, 9), (0.5, 4, 1), (1.5, 3, 3)],
)
def test_the_cap_of_a_wide_rectangle_is_that_of_the_lemma(theta, h_theta, h_phi):
    box, sin = box_around((theta, 1), h_theta, h_phi), mp.sin(theta)
    h_phi = min(mp.pi, h_phi)
    spread = max(0, sin * mp.sin(real(box.theta_lo)), sin * mp.sin(real(box.theta_hi)))
    chord = 2 * mp.sqrt(mp.sin(h_theta / 2) ** 2 + spread * mp.sin(h_phi / 2) ** 2)
    low, high = cap_radius(box)
    assert just_below(low, chord) and just_above(high, min(h_theta + h_phi * abs(sin), +mp.pi))
    assert farthest(box, 4) <= high


@settings(max_examples=25)
@given(rationals(-4, 7), rationals(0, 2), rationals(0, 4), rationals(0, 1), rationals(0, 1))
def test_the_cap_covers_its_rectangle(theta, h_theta, h_phi, a, b):
    box = box_around((theta, 1), h_theta**3, h_phi)
    assert dist(box.centre, point_in(box, a, b)) <= cap_radius(box).upper


def near(point, count, step):
    return [Point(point.theta + q(step) * (j % 4), point.phi + q(step) * j) for j in range(count)]


SETS = {
    "two": scatter(2),
    "antipodes": [Point(fmpq(0), fmpq(0)), Point(q(math.pi), fmpq(0))],
    "scattered": scatter(14, 1),
    "awkward": AWKWARD,
    "across the seam": [Point(fmpq(1), q(x)) for x in (1e-3, 2, 4, 6.283)],
    "one height": [Point(fmpq(1), fmpq(j * j, 23)) for j in range(12)],
    "one meridian": [Point(fmpq(j * j, 50), fmpq(1)) for j in range(12)],
    "a repeated point": scatter(4) + scatter(1),
    "a cluster": near(Point(fmpq(1), fmpq(2)), 12, 1e-4) + scatter(1),
    "a cluster finer than the grid": near(Point(fmpq(1), fmpq(2)), 12, 1e-12),
    "a cluster as fine as the grid": near(Point(fmpq(1), fmpq(2)), 14, 2e-10),
    "one point many times": scatter(1) * 11,
}


@pytest.mark.parametrize("name", SETS)
def test_neighbours_against_all_pairs(name):
    points = SETS[name]
    neighbours = Neighbours([unit_vector(point) for point in points])
    pairs = {(i, j): dist(points[i], points[j]) for i, j in combinations(range(len(points)), 2)}
    width = 2e-4 if name == "antipodes" else 1e-8
    nearest = [min(d for pair, d in pairs.items() if i in pair) for i in range(len(points))]
    assert holds(neighbours.largest_distance(), max(nearest), width)
    least = min(nearest)
    assert holds(neighbours.separation(), least, 1e-45 if 1000 * least > 1 else width)

    for seed, scale in product(range(3), [1e-10, 1e-3, 0.1, 2]):
        radii = [q(x) for x in scale * np.random.default_rng(seed).random(len(points)) ** 4]
        bounds = neighbours.separation([Interval(r / 2, r) for r in radii])
        for share in (1, fmpq(1, 2)):
            assert holds(
                bounds, min(d - share * (radii[i] + radii[j]) for (i, j), d in pairs.items())
            )


def test_the_least_gap_need_not_be_between_the_nearest_centres():
    points = [Point(fmpq(j, 100), fmpq(0)) for j in (10, 11, 100, 130, 250)]
    radii = [interval(r) for r in (0, 0, fmpq(149, 1000), fmpq(148, 1000), 0)]
    bounds = Neighbours([unit_vector(point) for point in points]).separation(radii)
    assert holds(bounds, fmpq(3, 1000), 1e-45)


def test_a_pair_that_is_not_measured_still_counts():
    points = near(Point(fmpq(1), fmpq(2)), 12, 1e-4) + [Point(fmpq(2), fmpq(j, 10)) for j in (0, 1)]
    radii = [interval(0)] * 12 + [interval(0, 0.5)] * 2
    bounds = Neighbours([unit_vector(point) for point in points]).separation(radii)
    assert holds(bounds, dist(*points[-2:]) - 1)


def test_the_closest_pair_may_be_any_of_those_that_the_grid_cannot_tell_apart():
    vectors = [unit_vector(point) for point in SETS["a cluster finer than the grid"]]
    for i, j in combinations(range(0, 12, 2), 2):
        assert holds(Neighbours([*vectors[:j], vectors[i], *vectors[j + 1 :]]).separation(), 0)


@pytest.mark.parametrize("name", ["one meridian", "scattered", "a cluster", "one point many times"])
def test_no_pair_below_the_cutoff_is_left_out(name):
    vectors = [unit_vector(point) for point in SETS[name]]
    grid = [[round(float(x) * 2**30) for x in v] for v in vectors]
    squares = {
        frozenset([i, j]): sum((a - b) ** 2 for a, b in zip(grid[i], grid[j], strict=True))
        for i, j in combinations(range(len(grid)), 2)
    }
    for asked in [*sorted(squares.values())[::9], 5 * 2**60]:
        pairs, cutoff = Neighbours(vectors)._pairs_within(asked)
        found = set(map(frozenset, pairs.tolist()))
        assert found >= {pair for pair, square in squares.items() if square < cutoff}
        assert len(pairs) <= 4 * len(grid) and (cutoff == asked or len(pairs) == 4 * len(grid))


@pytest.mark.parametrize("square", [0, 8, 9, 10**12 + 1, 2**62 - 1, 5 * 2**60])
def test_a_grid_chord_is_widened_by_two_units(square):
    assert 2 * 0.51 * math.sqrt(3) <= geometry.GRID_ERROR
    chords = max(math.isqrt(square) - 2, 0), math.isqrt(square) + 3
    low, high = (2 * mp.asin(min(mp.mpf(chord) / 2**31, 1)) for chord in chords)
    bounds = geometry._arc(square)
    assert just_below(bounds.lower, low) and just_above(bounds.upper, high)
    assert bounds.upper < PI + q(1e-50)


@pytest.mark.parametrize("coordinate", [arb(0, 2.0**-40), arb(0, 1), arb.nan()], ids=str)
def test_a_vague_point_is_not_put_on_the_grid(coordinate):
    with pytest.raises(ArithmeticError, match="not known well enough"):
        Neighbours([unit_vector(AWKWARD[3]), (coordinate, arb(0), arb(1))])


def test_rotate_is_conjugation_by_the_quaternion():
    def times(p, r):
        cross = np.roll(p[1:], -1) * np.roll(r[1:], 1) - np.roll(p[1:], 1) * np.roll(r[1:], -1)
        return np.array([p[0] * r[0] - p[1:] @ r[1:], *(p[0] * r[1:] + r[0] * p[1:] + cross)])

    (point,), turn = scatter(1), np.array([2, -3, 5, 7], object)
    true = times(times(turn, np.array([0, *map(q, vector(point))])), turn * [1, -1, -1, -1])
    (turned,) = transformed(rotation(tuple(turn)), [unit_vector(point)])
    for ball, x in zip(turned, true[1:], strict=True):
        assert holds(ball, x / 87) and close(ball, x / 87)


@pytest.mark.parametrize("phi", [-3, -1, 0, 1, 2, 3])
def test_the_angles_of_a_vector_give_it_back(phi):
    point = Point(fmpq(2), fmpq(phi))
    theta, longitude = angles(unit_vector(point))
    assert holds(theta, 2, 1e-50)
    assert abs(longitude.cos() - arb(phi).cos()) < 1e-50
    assert abs(longitude.sin() - arb(phi).sin()) < 1e-50


def test_the_longitude_is_narrow_across_the_negative_axis():
    assert angles((arb(-1), arb(0, 1e-40), arb(0)))[1].rad() < 1e-39


def test_the_longitude_is_narrow_across_the_positive_axis():
    assert angles((arb(1), arb(0, 1e-40), arb(0)))[1].rad() < 1e-39
