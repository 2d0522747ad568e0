"""Points that are no design, and their exact weights from mpmath."""

import random

import numpy as np

from capcover import PointSet
from capcover.rigorous.exact import Point
from support.oracles import harmonics, mp, point_at, point_in, q, real


def fibonacci(count):
    k = np.arange(count)
    z, phi = 1 - (2 * k + 1) / count, k * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(phi), np.sqrt(1 - z * z) * np.sin(phi), z])


def picked_from(enclosure):
    """One random point from each rectangle."""
    draw = random.Random(0).randrange
    shares = ((q(draw(1025) / 1024), q(draw(1025) / 1024)) for _ in enclosure.boxes)
    return PointSet(
        tuple(point_in(box, *at) for box, at in zip(enclosure.boxes, shares, strict=True))
    )


def angles_of(table):
    return [Point(*row) if len(row) == 2 else point_at(*row) for row in table.rows]


def exact_weights(table, degree, start=None):
    """The exact v nearest to `start`, or to equal weights, by least squares."""
    y = [[real(x) for x in harmonics(point, degree)] for point in angles_of(table)]
    columns, start = list(zip(*y, strict=True)), [real(x) for x in start or [1] * len(table)]
    target = [len(table) / mp.sqrt(4 * mp.pi)] + [0] * (len(columns) - 1)
    if len(y) == len(columns):
        return [q(x) for x in _solve(columns, target)]
    gram = [[mp.fdot(a, b) for b in columns] for a in columns]
    c = _solve(gram, [b - mp.fdot(a, start) for a, b in zip(columns, target, strict=True)])
    return [q(v + mp.fdot(row, c)) for v, row in zip(start, y, strict=True)]


def _solve(matrix, target):
    """By iterative refinement, since mpmath's own elimination is slow."""
    inverse, x = np.linalg.inv(np.array(matrix, float)), [mp.mpf(0)] * len(target)
    for _ in range(20):
        residual = [float(b - mp.fdot(row, x)) for row, b in zip(matrix, target, strict=True)]
        if np.abs(residual).max() < 1e-100:
            return x
        x = [a + step for a, step in zip(x, (inverse @ residual).tolist(), strict=True)]
    raise AssertionError("the oracle did not converge")
