"""Distances on the sphere: the cap around a rectangle (Lemma 9) and separations (Lemma 10)."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat
from numpy.typing import NDArray

from capcover.rigorous.exact import Box, Interval, Point, lower, norm, root, upper

Vector = tuple[arb, arb, arb]
Quaternion = tuple[int, int, int, int]
Integers = NDArray[np.int64]

NO_TURN = (1, 0, 0, 0)
SCALE = 2**30
GRID_ERROR = 2
"""A chord between points rounded to the grid is within this many grid units of the true one."""


def unit_vector(point: Point) -> Vector:
    (sin, cos), (y, x) = arb(point.theta).sin_cos(), arb(point.phi).sin_cos()
    return sin * x, sin * y, cos


def angles(vector: Vector) -> tuple[arb, arb]:
    """Enclose θ and some φ. Near a pole the ball for φ is wide."""
    x, y, z = vector
    return arb.atan2(norm([x, y]), z), arb.atan2(-y, -x) + arb.pi() if x < 0 else arb.atan2(y, x)


def distance(x: Vector, y: Vector) -> arb:
    """Enclose the geodesic distance of two unit vectors. It is accurate near 0 and near π."""
    apart = norm(a - b for a, b in zip(x, y, strict=True))
    together = norm(a + b for a, b in zip(x, y, strict=True))
    return 2 * arb.atan2(apart, together)


def cap_radius(box: Box) -> Interval:
    """Enclose γ, the greatest distance from the rectangle's centre to a point of it."""
    h_theta, h_phi = (arb(h) for h in box.half_widths)
    h_phi = h_phi.min(arb.pi())
    sin_centre = arb(box.centre.theta).sin()
    a, b = (h_theta / 2).sin(), (h_phi / 2).sin()
    spread = (sin_centre * arb(box.theta_lo).sin()).max(sin_centre * arb(box.theta_hi).sin())
    half_chord = root(a * a + spread.max(arb(0)) * b * b)
    path = h_theta + h_phi * abs(sin_centre)
    if 2 * path < 3:
        return Interval.around(2 * half_chord.asin())
    return Interval(lower(2 * half_chord), upper(path.min(arb.pi())))


class Neighbours:
    """Near pairs among two or more unit vectors, found in exact integer arithmetic on a grid."""

    def __init__(self, vectors: Sequence[Vector]) -> None:
        if not all(x.rad() < 2.0**-40 for vector in vectors for x in vector):
            raise ArithmeticError("a point is not known well enough to put it on the grid")
        grid = np.rint(SCALE * np.array([[float(x) for x in v] for v in vectors])).astype(np.int64)
        self._vectors = vectors
        self._order = np.argsort(grid[:, 2], kind="stable")
        self._grid = np.ascontiguousarray(grid[self._order].T)
        self._nearest = np.full(len(vectors), np.iinfo(np.int64).max)
        for offset, least, squares in self._sweep():
            if least >= self._nearest.max():
                break
            for part in (self._nearest[offset:], self._nearest[:-offset]):
                np.minimum(part, squares, out=part)

    def largest_distance(self) -> Interval:
        """Enclose the largest distance from a point to its nearest neighbour."""
        return _arc(int(self._nearest.max()))

    def separation(self, radii: Sequence[Interval] | None = None) -> Interval:
        """Enclose the minimum over i ≠ j of dist(x_i, x_j) − γ_i − γ_j, with γ = 0 by default."""
        radii = radii or [Interval(fmpq(0), fmpq(0))] * len(self._vectors)
        widest = max(radius.upper for radius in radii)
        reach = arb(int(self._nearest.min())).sqrt() + 2 * SCALE * arb(widest) + 3 * GRID_ERROR
        pairs, cutoff = self._pairs_within(min(int(upper(reach * reach).ceil()), 5 * SCALE**2))
        lows, highs = [], []
        for i, j in pairs.tolist():
            apart = Interval.around(distance(self._vectors[i], self._vectors[j]))
            lows.append(apart.lower - radii[i].upper - radii[j].upper)
            highs.append(apart.upper - radii[i].lower - radii[j].lower)
        others = _arc(cutoff).lower - 2 * widest
        return Interval(min(others, *lows), min(highs))

    def _pairs_within(self, cutoff: int) -> tuple[Integers, int]:
        """At most 4N near pairs, and a squared grid chord that no other pair is below."""
        most = 4 * len(self._vectors)
        found = np.empty((0, 3), np.int64)
        for offset, least, squares in self._sweep():
            if least > cutoff:
                break
            (i,) = np.nonzero(squares <= cutoff)
            new = np.column_stack([self._order[i], self._order[i + offset], squares[i]])
            found = np.concatenate([found, new])
            if len(found) > most:
                found = found[np.argsort(found[:, 2])[:most]]
                cutoff = int(found[-1, 2]) - 1
        return found[:, :2], max(cutoff, 0)

    def _sweep(self) -> Iterator[tuple[int, int, Integers]]:
        """Yield each offset in the order by height, a squared chord that no pair at this or a later
        offset is below, and the squared chords at this offset."""
        for offset in range(1, len(self._vectors)):
            parts = np.square(self._grid[:, offset:] - self._grid[:, :-offset])
            yield offset, int(parts[2].min()), parts.sum(axis=0)


def _arc(square: int) -> Interval:
    """Enclose the distance of two points whose squared grid chord is `square`."""

    def arc(chord: int) -> arb:
        return 2 * (arb(min(max(chord, 0), 2 * SCALE)) / (2 * SCALE)).asin()

    chord = math.isqrt(square)
    return Interval(lower(arc(chord - GRID_ERROR)), upper(arc(chord + 1 + GRID_ERROR)))


def rotation(quaternion: Quaternion) -> arb_mat:
    """Enclose the rotation of a nonzero integer quaternion."""
    w, x, y, z = quaternion
    rows = [
        [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
        [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
        [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
    ]
    return arb_mat(fmpq_mat(rows) / (w * w + x * x + y * y + z * z))


def transformed(matrix: arb_mat, vectors: Sequence[Vector]) -> list[Vector]:
    return [(x, y, z) for x, y, z in (arb_mat(list(vectors)) * matrix.transpose()).tolist()]
