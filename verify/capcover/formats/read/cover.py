"""Reading a table of points as rectangles around them.

Certificates hold the hash of these rectangles, so the rule must never change. It is specified in
docs/enclosures.md. Every rounding is decided in Arb, and so is the same on every machine.
"""

import math
from dataclasses import replace

from flint import arb, fmpq

from capcover.errors import InputError
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import Box, Point, precision, rational
from capcover.wording import counted

MIN_RADIUS, MAX_RADIUS = "1e-20", "0.1"
GRID = 10**30


def cover(points: PointSet, radius: str) -> Enclosure:
    """A rectangle around each point, whose cap has between 0.999 and 1 times this radius."""
    covered_degree(points)
    size = require_radius(radius)
    reading = f"{points.origin.reading}; each point in a rectangle of radius {radius}"
    if points.weights is not None:
        reading += "; the weights are not used"
    origin = replace(
        points.origin,
        reading=reading.removeprefix("; "),
        options={**points.origin.options, "radius": radius},
        resolution=0.0,
        weight_resolution=0.0,
        covered=points.sha256,
    )
    return Enclosure(tuple(_rectangle(row, size) for row in points.rows), origin)


def covered_degree(points: PointSet) -> int:
    side = max(2, math.isqrt(len(points)))
    if len(points) != side * side:
        raise InputError(
            f"{points.origin.name}: {counted(len(points), 'point')}, but an enclosure has (t+1)², "
            f"such as {side**2} or {(side + 1) ** 2}; `capcover prove` takes any number. "
            f"Read as: {points.origin.reading}"
        )
    return side - 1


def require_radius(radius: str) -> fmpq:
    """The value of a decimal, if it may be the radius of a cover."""
    if not rational(MIN_RADIUS) <= rational(radius) <= rational(MAX_RADIUS):
        raise InputError(f"the radius must lie between {MIN_RADIUS} and {MAX_RADIUS}, not {radius}")
    return rational(radius)


class _Undecided(ArithmeticError):
    """A ball holds two points of the grid, or is too near to one."""


def _rectangle(row: tuple[fmpq, ...], radius: fmpq, bits: int = 192) -> Box:
    try:
        with precision(bits):
            theta, phi = _centre(row)
            h_theta, h_phi = _half_widths(theta, radius)
    except _Undecided:
        if bits > 2**14:
            raise
        return _rectangle(row, radius, 2 * bits)
    return Box(theta - h_theta, theta + h_theta, phi - h_phi, phi + h_phi)


def _centre(row: tuple[fmpq, ...]) -> Point:
    if len(row) == 2:
        return Point(*row)
    x, y, z = row
    angles = arb.atan2(arb(x * x + y * y).sqrt(), arb(z)), arb.atan2(arb(y), arb(x))
    return Point(*(_floor(angle + fmpq(1, 2 * GRID)) for angle in angles))


def _half_widths(theta: fmpq, radius: fmpq) -> tuple[fmpq, fmpq]:
    """Nearly a square on the sphere, or at a pole a whole cap. Lemma 9 gives the radius r."""
    r, h = radius * fmpq(9999, 10000), radius * fmpq(707, 1000)
    sin, cos = map(abs, arb(theta).sin_cos())
    if (off_axis := _floor(sin)) < radius * fmpq(15, 100):
        return r - 2 * off_axis, fmpq(32, 10)
    spread = sin * (sin * arb(h).cos() + cos * arb(h).sin())
    room = arb((r + h) / 2).sin() * arb((r - h) / 2).sin()  # sin²(r/2) − sin²(h/2)
    return h, _floor(2 * (room / spread).sqrt().asin())


def _floor(ball: arb) -> fmpq:
    """The greatest multiple of 1/GRID that is not above the number."""
    if (whole := (ball * GRID).floor().unique_fmpz()) is None:
        raise _Undecided
    return fmpq(whole, GRID)
