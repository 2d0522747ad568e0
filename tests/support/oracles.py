"""True values as exact rationals, good to about 100 digits. None of them comes from the prover."""

import random
from functools import cache

import mpmath
import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat
from hypothesis import strategies as st

from capcover.rigorous.exact import Box, Interval, Point

mp = mpmath.mp.clone()
mp.prec = 400

U, U_SINGLE, UNDERFLOW = fmpq(1, 2**52), fmpq(1, 2**23), fmpq(1, 2**80)
NOISE = fmpq(1, 10**100)
"""More than the error of an oracle."""
HAIR = fmpq(1, 10**30)
"""A step across a boundary that the working precision still resolves."""
LOW_PRECISIONS = range(8, 32)


def q(x):
    """The exact value of a number, or of the midpoint of a ball."""
    if isinstance(x, fmpq):
        return x
    if isinstance(x, arb):
        assert x.is_finite()
        return x.mid().fmpq()
    if isinstance(x, mp.mpf):
        return fmpq(*map(int, mpmath.libmp.to_rational(x._mpf_)))
    return fmpq(*(float(x) if isinstance(x, np.floating) else x).as_integer_ratio())


def real(x):
    x = q(x)
    return mp.mpf(int(x.p)) / int(x.q)


def sqrt(x):
    return q(mp.sqrt(real(x)))


PI = q(+mp.pi)


def ends(x):
    """The exact ends of an interval, or of a ball, which must be finite."""
    return Interval(q(x) - x.rad().fmpq(), q(x) + x.rad().fmpq()) if isinstance(x, arb) else x


def holds(enclosure, value, width=None):
    """The enclosure is finite, contains the value, and is no wider than `width`."""
    low, high = ends(enclosure)
    return low - NOISE <= q(value) <= high + NOISE and (width is None or high - low <= q(width))


def close(x, y, relative=1e-40):
    return abs(q(x) - q(y)) <= q(relative) * abs(q(y))


def just_above(bound, value, relative=1e-40):
    return q(value) - NOISE <= bound and close(bound, value, relative)


def just_below(bound, value, relative=1e-40):
    return bound <= q(value) + NOISE and close(bound, value, relative)


def has_digits(value, digits):
    """The value is a decimal with at most so many significant digits."""
    scaled = abs(value) * 10**120
    return scaled.q == 1 and len(str(scaled).rstrip("0")) <= digits


def interval(low, high=None):
    return Interval(q(low), q(low if high is None else high))


def gamma(n, u=U):
    return n * u / (1 - n * u)


def lipschitz(t):
    return (t + 1) * sqrt(t * (t + 2) / (16 * PI))


def reach(s, k, eta):
    """ϱ of Lemma 15, as the smaller root of s·L − k·L²/2 = η."""
    return (s - sqrt(s * s - 2 * k * eta)) / k


def rationals(low, high):
    return st.integers(low * 3**30, high * 3**30).map(lambda n: fmpq(n, 3**30))


def exact_matrix(array):
    return fmpq_mat([[q(x) for x in row] for row in np.asarray(array, float).tolist()])


# Points

AWKWARD = [
    Point(fmpq(0), fmpq(0)),
    Point(fmpq(1, 10**9), fmpq(5, 7)),
    Point(q(np.pi), q(2 * np.pi)),
    Point(q(np.pi / 2), fmpq(-1, 10**20)),
    Point(fmpq(-2, 3), fmpq(10**6, 7)),
]
"""At and near the poles, on the equator and the seam, and outside the usual ranges."""


def scatter(count, seed=0):
    draw = random.Random(seed).randrange
    return [Point(fmpq(draw(1, 3141), 1001), fmpq(draw(6283), 1001)) for _ in range(count)]


def box_around(point, h_theta, h_phi):
    (theta, phi), h_theta, h_phi = map(q, point), q(h_theta), q(h_phi)
    return Box(theta - h_theta, theta + h_theta, phi - h_phi, phi + h_phi)


def point_in(box, across_theta, across_phi):
    theta = box.theta_lo + (box.theta_hi - box.theta_lo) * across_theta
    return Point(theta, box.phi_lo + (box.phi_hi - box.phi_lo) * across_phi)


@cache
def vector(point):
    theta, phi = map(real, point)
    return mp.sin(theta) * mp.cos(phi), mp.sin(theta) * mp.sin(phi), mp.cos(theta)


def angle(x, y):
    """The angle between two vectors, from their cross and dot products."""
    cross = [x[i - 2] * y[i - 1] - x[i - 1] * y[i - 2] for i in range(3)]
    return q(mp.atan2(mp.norm(cross), mp.fdot(x, y)))


@cache
def dist(a, b):
    return angle(vector(a), vector(b))


# Harmonics


def columns(t):
    """(ℓ, m) of each column of Y. A negative m stands for sin |m|φ."""
    orders = [0] + [sign * m for m in range(1, t + 1) for sign in (1, -1)]
    return [(ell, m) for m in orders for ell in range(abs(m), t + 1)]


@cache
def _step(ell, m):
    return mp.sqrt(mp.mpf(ell * ell - m * m) / (4 * ell * ell - 1))


@cache
def _legendre(theta, t):
    """Normalised P_ℓ^m(cos θ), by the three-term recurrence that the prover avoids."""
    sin, cos, table = mp.sin(real(theta)), mp.cos(real(theta)), {}
    first = 1 / mp.sqrt(4 * mp.pi)
    for m in range(t + 1):
        table[m - 1, m], table[m, m] = 0, first
        for ell in range(m + 1, t + 1):
            lag = _step(ell - 1, m) * table[ell - 2, m]
            table[ell, m] = (cos * table[ell - 1, m] - lag) / _step(ell, m)
        first *= sin * mp.sqrt(mp.mpf(2 * m + 3) / (2 * m + 2))
    return table


@cache
def harmonics(point, t):
    table, phi, waves = _legendre(point.theta, t), real(point.phi), {0: 1}
    for m in range(1, t + 1):
        waves[m], waves[-m] = mp.sqrt(2) * mp.cos(m * phi), mp.sqrt(2) * mp.sin(m * phi)
    return [q(table[ell, abs(m)] * waves[m]) for ell, m in columns(t)]


@cache
def derivatives(point, t):
    """∂_θy and ∂_φy by difference quotients, to about 50 digits."""
    h, here = fmpq(1, 2**200), harmonics(point, t)
    steps = Point(point.theta + h, point.phi), Point(point.theta, point.phi + h)
    return [[(b - a) / h for a, b in zip(here, harmonics(x, t), strict=True)] for x in steps]


def weyl_sums(points, t, weights=None):
    rows = fmpq_mat([harmonics(point, t) for point in points])
    sums = (fmpq_mat([weights or [1] * len(points)]) * rows).entries()
    return [sums[0] - len(points) / sqrt(4 * PI), *sums[1:]]


def residual(points, t, weights=None):
    return sqrt(sum(x * x for x in equations(points, t, weights)))


def equations(points, t, weights=None):
    """f, with the entry ℓ = 0."""
    terms = zip(weyl_sums(points, t, weights), columns(t), strict=True)
    return [x / sqrt(max(1, ell * (ell + 1))) for x, (ell, _) in terms]


def point_at(x, y, z):
    x, y, z = map(real, (x, y, z))
    return Point(q(mp.atan2(mp.hypot(x, y), z)), q(mp.atan2(y, x)))


def jacobian(orbits, t):
    """All rows of B, by difference quotients along the orbits' own directions, to 25 digits."""
    h, found = fmpq(1, 2**90), []
    for orbit in orbits:
        count, v = len(orbit.points), 1 if orbit.weight is None else orbit.weight
        exact = [[q(x) for x in point] for point in orbit.points]
        points = [point_at(*point) for point in exact]
        here, ends = equations(points, t, [v] * count), []
        for direction in orbit.directions:
            pairs = zip(exact, direction, strict=True)
            moved = [point_at(*(x + h * q(y) for x, y in zip(*p, strict=True))) for p in pairs]
            ends.append(equations(moved, t, [v] * count))
        if orbit.weight is not None:
            ends.append(equations(points, t, [v + h] * count))
        found += [[(b - a) / h / sqrt(count) for a, b in zip(here, e, strict=True)] for e in ends]
    return [list(row) for row in zip(*found, strict=True)]


@cache
def lagrange(points, t):
    """The columns of Y⁻¹."""
    with ctx.workprec(400):
        inverse = arb_mat([harmonics(point, t) for point in points]).inv()
    return [[q(x) for x in column] for column in inverse.transpose().tolist()]


def inverse_norm(points, t):
    return max(sum(map(abs, column)) for column in lagrange(tuple(points), t))


def shifts(points, t):
    """δ. The weight of a point is the integral of its Lagrange polynomial."""
    return [column[0] * len(points) / sqrt(4 * PI) - 1 for column in lagrange(tuple(points), t)]


def epsilon(deltas):
    """The least ε with 1 − ε ≤ 1 + δ_j ≤ 1/(1 − ε) for all j."""
    return max(1 - (1 + min(deltas)), 1 - 1 / (1 + max(deltas)))


def least_singular_value(rows):
    """In doubles."""
    return q(np.linalg.svd([[float(x) for x in row] for row in rows], compute_uv=False)[-1])
