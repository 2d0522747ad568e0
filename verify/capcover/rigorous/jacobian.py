"""Rows of the Jacobian of the design equations in doubles, with a proved error (Lemma 17)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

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

BLOCK, ROWS = 512, 1024
"""About so many points and rows are evaluated at once."""


class ColumnTerms(NamedTuple):
    """A column of D·B_S, as a sum of rows of ∂_θY/t above ∂_φY/t above Y, each times a factor."""

    places: list[int]
    factors: list[arb]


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
        stride = max(1, BLOCK // max(len(orbit.points) for orbit in orbits))
        for part in slices(len(orbits), stride):
            block, start = orbits[part], len(errors)
            points = [angles(point) for point in points_of(block)]
            values = HarmonicMatrix.at(points, degree, places=3)
            matrices = [*values.derivatives()]
            if any(orbit.weight is not None for orbit in block):
                matrices.append(values)
            columns = list(_columns(block, degree))
            entry_error = matrices[0].entry_error  # that of Y itself is smaller
            errors += (_error(column.factors, entry_error, degree) for column in columns)
            _evaluate(matrices, columns, rows, self.array[:, start : len(errors)])
        self.array *= row_scales[:, None]
        if not is_moderate(self.array):
            raise ArithmeticError("the Jacobian's entries are too large")
        self.entry_error = norm(errors) + underflow(1)  # no row scale exceeds 1
        self.frobenius_error = norm(errors) * norm(scales) + underflow(self.array.size)

    def rows(self, rows: slice) -> Doubles:
        return self.array[rows].copy()


def _columns(orbits: Sequence[Orbit], degree: int) -> Iterator[ColumnTerms]:
    total, start = len(points_of(orbits)), 0
    for orbit in orbits:
        own = range(start, start + len(orbit.points))
        share = arb(len(own)).rsqrt()
        scale = degree * share * (1 if orbit.weight is None else orbit.weight)
        for direction in orbit.directions:
            pairs = zip(orbit.points, direction, strict=True)
            factors = [scale * rate for point, e in pairs for rate in _rates(point, e)]
            yield ColumnTerms([place for j in own for place in (j, total + j)], factors)
        if orbit.weight is not None:
            yield ColumnTerms([2 * total + j for j in own], [share] * len(own))
        start = own.stop


def _error(factors: list[arb], entry_error: arb, degree: int) -> arb:
    """That of a column's entries, with room for the scaling by 1/D."""
    size, n = coefficients(degree).size, len(factors)
    error = sum(map(abs, factors)) * (entry_error + 2 * size * gamma(n + 3))
    return error + 2 * size * sum(factor.rad() for factor in factors) + underflow(2 * n)


def _evaluate(
    matrices: list[HarmonicMatrix], columns: list[ColumnTerms], rows: NDArray[np.intp], out: Doubles
) -> None:
    """Write these rows of the columns. Those with equally many terms are summed together."""
    batches = []
    for n in {len(column.places) for column in columns}:
        own = [k for k, column in enumerate(columns) if len(column.places) == n]
        places = np.array([columns[k].places for k in own]).T
        factors = np.array([[float(x) for x in columns[k].factors] for k in own]).T.copy()
        if not is_moderate(factors):
            raise ArithmeticError("a point is too near a pole, or a weight too large")
        batches.append((np.array(own), places, factors))
    for part in slices(len(rows), ROWS):
        table = np.hstack([matrix.columns(rows[part]).T for matrix in matrices])
        for targets, places, factors in batches:
            out[part, targets] = np.einsum("snc,nc->sc", table.take(places, axis=1), factors)


def _rates(point: Vector, direction: Vector) -> tuple[arb, arb]:
    """How fast θ and φ change along a tangent vector."""
    (x, y, _), (a, b, c) = point, direction
    square = x * x + y * y
    return -c / square.sqrt(), (x * b - y * a) / square
