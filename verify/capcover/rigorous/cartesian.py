"""Weyl sums and rows of the Jacobian in ball arithmetic, at any precision (Lemma 24).

    Y_{ℓ,±m} = Q_{ℓm}(z)·(the real or the imaginary part of (x + iy)^m)

This form has no trouble at the poles. Its sums cancel, at a cost of up to 2t bits.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from flint import acb, arb, arb_mat, fmpq, fmpq_poly

from capcover.rigorous.blas import slices
from capcover.rigorous.exact import lower, norm
from capcover.rigorous.geometry import Vector
from capcover.rigorous.harmonics import column_blocks
from capcover.rigorous.orbits import Orbit, points_of, weights_of

Ball = TypeVar("Ball", arb, acb)


class Equations:
    """Some rows of f, given as columns of Y in ascending order, at Arb's current precision."""

    def __init__(self, degree: int, rows: Iterable[int]) -> None:
        self._degree, self._rows = degree, list(rows)
        if self._rows != sorted(self._rows):
            raise ValueError("the rows are not in ascending order")
        labels = [
            (m, sine, ell) for m, sine, _ in column_blocks(degree) for ell in range(m, degree + 1)
        ]
        by_wave = defaultdict(list)
        for m, sine, ell in (labels[k] for k in self._rows):
            by_wave[m, sine].append(_coefficients(ell, m) + [0] * (degree - ell + m))
        self._tables = {wave: arb_mat(table) for wave, table in by_wave.items()}

    def residual(self, orbits: Sequence[Orbit]) -> list[arb]:
        """Enclose these entries of f."""
        points, weights = points_of(orbits), weights_of(orbits)
        moments = arb_mat(len(self._tables), self._degree + 1)
        for block in slices(len(points), 256):
            heights, waves = self._powers(points[block])
            moments += self._waves(waves, map(arb, weights[block])) * arb_mat(heights)
        entries = self._apply(moments)
        constant = len(points) / (4 * arb.pi()).sqrt()
        return [x - constant if k == 0 else x for k, x in zip(self._rows, entries, strict=True)]

    def jacobian(self, orbits: Sequence[Orbit]) -> arb_mat:
        """Enclose B_S, with the columns of `Jacobian`."""
        n, columns = self._degree + 1, []
        for orbit in orbits:
            powers, waves = self._powers(orbit.points)
            heights = arb_mat(powers)
            slopes = arb_mat([[0] + [k * row[k - 1] for k in range(1, n)] for row in powers])
            share = arb(len(orbit.points)).rsqrt()
            scale = share * (1 if orbit.weight is None else orbit.weight)
            for direction in orbit.directions:
                rising = self._waves(waves, (c for _, _, c in direction))
                turning = self._waves(waves, (acb(a, b) for a, b, _ in direction), derivative=True)
                columns.append(
                    [scale * x for x in self._apply(rising * slopes + turning * heights)]
                )
            if orbit.weight is not None:
                columns.append(self._apply(self._waves(waves, [share] * len(waves)) * heights))
        return arb_mat(columns).transpose()

    def _powers(self, points: Sequence[Vector]) -> tuple[list[list[arb]], list[list[acb]]]:
        """z^k and (x + iy)^k for each point."""
        heights = [_powers(z, self._degree) for _, _, z in points]
        return heights, [_powers(acb(x, y), self._degree) for x, y, _ in points]

    def _waves(
        self, powers: list[list[acb]], factors: Iterable[arb | acb], derivative: bool = False
    ) -> arb_mat:
        """For each wave and point, a part of factor·w^m, or else of factor·m·w^(m−1)."""
        pairs, rows = list(zip(powers, factors, strict=True)), []
        for m, sine in self._tables:
            terms = (w[m - 1] * f * m if derivative else w[m] * f for w, f in pairs)
            rows.append([term.imag if sine else term.real for term in terms])
        return arb_mat(rows)

    def _apply(self, moments: arb_mat) -> list[arb]:
        """From the sums of z^k times each wave to the sums of the harmonics."""
        parts = zip(self._tables.values(), moments.tolist(), strict=True)
        return [x for table, row in parts for x in (table * arb_mat(len(row), 1, row)).entries()]


def singular_value_lower(matrix: arb_mat, right: arb_mat) -> fmpq | None:
    """Lemma 8: a positive number below the least singular value. `right` is not trusted."""
    product = matrix * right
    if product.ncols() != product.nrows():
        raise ValueError("the right factor has the wrong number of columns")
    for i in range(product.nrows()):
        product[i, i] -= 1
    bound = (1 - norm(product.entries())) / norm(right.entries())
    return lower(bound) if bound > 0 else None


def _coefficients(ell: int, m: int) -> list[arb]:
    """Those of Q_{ℓm}/D."""
    square = arb((2 if m else 1) * (2 * ell + 1)) / (math.perm(ell + m, 2 * m) * 4 * arb.pi())
    scale = (square / max(1, ell * (ell + 1))).sqrt()
    legendre = fmpq_poly.legendre_p(ell).coeffs()
    return [scale * (legendre[k] * math.perm(k, m)) for k in range(m, ell + 1)]


def _powers(base: Ball, degree: int) -> list[Ball]:
    powers = [type(base)(1)]
    for _ in range(degree):
        powers.append(powers[-1] * base)
    return powers
