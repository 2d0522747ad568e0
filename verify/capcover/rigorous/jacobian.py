"""Rows of the Jacobian of the design equations in doubles, with a proved error (Lemma 17)."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous.blas import slices
from capcover.rigorous.exact import norm
from capcover.rigorous.floats import Doubles, gamma, is_moderate, underflow
from capcover.rigorous.geometry import Vector, angles
from capcover.rigorous.harmonics import coefficients
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.orbits import Orbit, points_of
from capcover.rigorous.weyl import residual_scales

BLOCK = 512
"""About so many points are evaluated at once."""


class Jacobian:
    """B_S, a `Matrix`. Each orbit has a column for each direction, and then one for its weight.

    The error grows as the points near a pole, where ArithmeticError is raised.
    """

    def __init__(self, orbits: Sequence[Orbit], degree: int, rows: NDArray[np.intp]) -> None:
        all_scales = residual_scales(degree)
        scales = [all_scales[k] for k in rows]
        self.shape = (len(rows), sum(orbit.unknowns for orbit in orbits))
        self.array = np.empty(self.shape)
        row_scales, errors = np.array([float(scale) for scale in scales]), list[arb]()
        columns = _columns(orbits, degree, rows)
        for part in slices(self.shape[1], BLOCK):  # single columns would be slow to store
            block, bounds = zip(*islice(columns, part.stop - part.start), strict=True)
            self.array[:, part] = (np.array(block) * row_scales).T
            errors += bounds
        if not is_moderate(self.array):
            raise ArithmeticError("the Jacobian's entries are too large")
        self.entry_error = norm(errors) + underflow(1)  # no row scale exceeds 1
        self.frobenius_error = norm(errors) * norm(scales) + underflow(self.array.size)

    def rows(self, rows: slice) -> Doubles:
        return self.array[rows].copy()


def _columns(
    orbits: Sequence[Orbit], degree: int, rows: NDArray[np.intp]
) -> Iterator[tuple[Doubles, arb]]:
    """Each column of D·B_S, and an error of its entries that has room for the scaling by 1/D."""
    size = coefficients(degree).size
    stride = max(1, BLOCK // max(len(orbit.points) for orbit in orbits))
    for start in range(0, len(orbits), stride):
        block, done = orbits[start : start + stride], 0
        values = HarmonicMatrix.at([angles(point) for point in points_of(block)], degree, places=3)
        matrices = [*values.derivatives()]
        if any(orbit.weight is not None for orbit in block):
            matrices.append(values)
        tables = np.ascontiguousarray(np.stack([m.columns(rows) for m in matrices], axis=1))
        entry_error = matrices[0].entry_error  # that of Y itself is smaller
        for orbit in block:
            count = len(orbit.points)
            own, done = tables[done : done + count], done + count
            for part, factors in _factors(orbit, degree):
                rounded = np.array([float(factor) for factor in factors]).reshape(count, -1)
                if not is_moderate(rounded):
                    raise ArithmeticError("a point is too near a pole, or a weight too large")
                n = len(factors)
                error = sum(map(abs, factors)) * (entry_error + 2 * size * gamma(n + 3))
                error += 2 * size * sum(factor.rad() for factor in factors) + underflow(2 * n)
                yield np.einsum("jk,jks->s", rounded, own[:, part]), error


def _factors(orbit: Orbit, degree: int) -> Iterator[tuple[slice, list[arb]]]:
    """For each column, which of ∂_θY/t, ∂_φY/t and Y it sums over the orbit, with what factors."""
    share = arb(len(orbit.points)).rsqrt()
    scale = degree * share * (1 if orbit.weight is None else orbit.weight)
    for direction in orbit.directions:
        pairs = zip(orbit.points, direction, strict=True)
        yield slice(0, 2), [scale * rate for point, e in pairs for rate in _rates(point, e)]
    if orbit.weight is not None:
        yield slice(2, 3), [share] * len(orbit.points)


def _rates(point: Vector, direction: Vector) -> tuple[arb, arb]:
    """How fast θ and φ change along a tangent vector."""
    (x, y, _), (a, b, c) = point, direction
    square = x * x + y * y
    return -c / square.sqrt(), (x * b - y * a) / square
