"""Weyl sums and rows of the Jacobian in ball arithmetic, at any precision (Lemma 24).

    Y_{ℓ,±m} = Q_{ℓm}(z)·(the real or the imaginary part of (x + iy)^m)

This form has no trouble at the poles. Its sums cancel, at a cost of up to 2t bits.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from flint import acb, arb, arb_mat, fmpq, fmpq_poly

from capcover.rigorous.blas import slices
from capcover.rigorous.exact import lower, norm
from capcover.rigorous.geometry import Vector
from capcover.rigorous.harmonics import column_labels, columns_kept_by
from capcover.rigorous.orbits import Orbit, points_of

Ball = TypeVar("Ball", arb, acb)


class Equations:
    """Some rows of f, given as columns of Y in ascending order, at Arb's current precision."""

    def __init__(self, degree: int, rows: Iterable[int]) -> None:
        self._degree, self._rows = degree, list(rows)
        if self._rows != sorted(self._rows):
            raise ValueError("the rows are not in ascending order")
        by_wave = defaultdict(list)
        for m, sine, ell in column_labels(degree)[:, self._rows].T.tolist():
            by_wave[m, sine].append(_coefficients(ell, m) + [0] * (degree - ell + m))
        self._tables = {wave: arb_mat(table) for wave, table in by_wave.items()}
        self._flips = {  # those that change none of these rows
            (x, y, z)
            for x, y, z in itertools.product((1, -1), repeat=3)
            if np.isin(self._rows, columns_kept_by([(x, y, z)], degree)).all()
        }

    def residual(self, orbits: Sequence[Orbit]) -> list[arb]:
        """Enclose these entries of f."""
        terms = [
            (orbit.points[j], arb(size) * (1 if orbit.weight is None else orbit.weight))
            for orbit in orbits
            for j, size in self._classes(orbit)
        ]
        moments = arb_mat(len(self._tables), self._degree + 1)
        for block in slices(len(terms), 256):
            points, weights = zip(*terms[block], strict=True)
            heights, waves = self._powers(points)
            moments += arb_mat(self._waves(waves, weights)) * arb_mat(heights)
        parts = zip(self._tables.values(), moments.tolist(), strict=True)
        entries = [x for table, row in parts for x in (table * arb_mat(len(row), 1, row)).entries()]
        constant = len(points_of(orbits)) / (4 * arb.pi()).sqrt()
        return [x - constant if k == 0 else x for k, x in zip(self._rows, entries, strict=True)]

    def combination(self, coefficients: Sequence[arb], points: Sequence[Vector]) -> list[arb]:
        """Enclose Σ c·Y/D over these rows at each point, given one coefficient c for each row."""
        remaining, polynomials = iter(coefficients), []
        for table in self._tables.values():
            own = arb_mat([list(itertools.islice(remaining, table.nrows()))])
            polynomials.append((own * table).entries())
        in_height, values = arb_mat(polynomials).transpose(), []
        for block in slices(len(points), 256):
            heights, waves = self._powers(points[block])
            factors = zip(*self._waves(waves, [arb(1)] * len(waves)), strict=True)
            for left, right in zip((arb_mat(heights) * in_height).tolist(), factors, strict=True):
                values.append(sum(a * b for a, b in zip(left, right, strict=True)))
        return values

    def jacobian(self, orbits: Sequence[Orbit]) -> arb_mat:
        """Enclose B_S, with the columns of `Jacobian`."""
        return arb_mat([column for orbit in orbits for column in self._columns(orbit)]).transpose()

    def _columns(self, orbit: Orbit) -> list[list[arb]]:
        """Each entry is a sum of Q(z) and Q′(z) at the points, times factors of its wave."""
        if not orbit.unknowns:
            return []
        classes = self._classes(orbit)
        heights, waves = self._powers([orbit.points[j] for j, _ in classes])
        slopes = [[0] + [k * row[k - 1] for k in range(1, len(row))] for row in heights]
        share = arb(len(orbit.points)).rsqrt()
        scale = share * (1 if orbit.weight is None else orbit.weight)
        factors = []  # [column][wave][those of Q, then those of Q′]
        for direction in orbit.directions:
            moves = [[scale * size * x for x in direction[j]] for j, size in classes]
            turning = self._waves(waves, (acb(a, b) for a, b, _ in moves), derivative=True)
            rising = self._waves(waves, (c for _, _, c in moves))
            factors.append([a + b for a, b in zip(turning, rising, strict=True)])
        if orbit.weight is not None:
            values = self._waves(waves, (share * size for _, size in classes))
            factors.append([row + [arb(0)] * len(classes) for row in values])
        powers, rows = arb_mat(heights + slopes).transpose(), []
        for table, *own in zip(self._tables.values(), *factors, strict=True):
            rows += (table * powers * arb_mat(own).transpose()).tolist()
        return [list(column) for column in zip(*rows, strict=True)]

    def _classes(self, orbit: Orbit) -> Sequence[tuple[int, int]]:
        """The points that are evaluated, and for how many each one counts (Lemma 26)."""
        if orbit.folding.flips and orbit.folding.flips <= self._flips:
            return orbit.folding.classes
        return [(j, 1) for j in range(len(orbit.points))]

    def _powers(self, points: Sequence[Vector]) -> tuple[list[list[arb]], list[list[acb]]]:
        """z^k and (x + iy)^k for each point."""
        heights = [_powers(z, self._degree) for _, _, z in points]
        return heights, [_powers(acb(x, y), self._degree) for x, y, _ in points]

    def _waves(
        self, powers: list[list[acb]], factors: Iterable[arb | acb], derivative: bool = False
    ) -> list[list[arb]]:
        """For each wave and point, a part of factor·w^m, or else of factor·m·w^(m−1)."""
        pairs, rows = list(zip(powers, factors, strict=True)), []
        for m, sine in self._tables:
            terms = (w[m - 1] * f * m if derivative else w[m] * f for w, f in pairs)
            rows.append([term.imag if sine else term.real for term in terms])
        return rows


def residual_norm(orbits: Sequence[Orbit], degree: int) -> arb:
    """Enclose ‖f‖₂. A row vanishes if a flip of all the orbits changes its sign (Lemma 26)."""
    flips = frozenset.intersection(*(orbit.folding.flips for orbit in orbits))
    return norm(Equations(degree, columns_kept_by(flips, degree).tolist()).residual(orbits))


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
