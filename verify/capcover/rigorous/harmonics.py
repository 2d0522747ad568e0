"""The real orthonormal spherical harmonics as trigonometric polynomials (Lemma 2).

    Y_{ℓ,±m}(θ, φ) = [Σ_k c_{ℓmk}·(cos kθ if m is even, else sin kθ)]·(cos mφ or sin mφ)

There is no Condon–Shortley sign. Columns are ordered by m, then cos before sin, then by ℓ.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpz_poly
from numpy.typing import NDArray

from capcover.rigorous.exact import maximum, precision
from capcover.rigorous.floats import Doubles, positive_sums, underflow, unit
from capcover.rigorous.groups import Flip


def column_blocks(degree: int) -> Iterator[tuple[int, int, slice]]:
    """Yield m, 0 for cos mφ or 1 for sin mφ, and the columns ℓ = m…degree of those harmonics."""
    start = 0
    for m in range(degree + 1):
        for sine in (0, 1) if m else (0,):
            yield m, sine, slice(start, start + degree + 1 - m)
            start += degree + 1 - m


@lru_cache(maxsize=2)
def column_labels(degree: int) -> NDArray[np.int64]:
    """Three rows, with m, 0 for cos or 1 for sin, and ℓ of each column."""
    labels = np.empty((3, (degree + 1) ** 2), np.int64)
    for m, sine, columns in column_blocks(degree):
        labels[:2, columns], labels[2, columns] = [[m], [sine]], np.arange(m, degree + 1)
    labels.flags.writeable = False
    return labels


def column_degrees(degree: int) -> NDArray[np.int64]:
    """ℓ of each column."""
    return np.array(column_labels(degree)[2])


def columns_kept_by(flips: Iterable[Flip], degree: int) -> NDArray[np.intp]:
    """The harmonics that none of these flips changes. Each of the others changes its sign."""
    m, sine, ell = column_labels(degree)
    kept = np.ones(len(m), bool)
    for x, y, z in flips:
        kept &= x ** (m - sine) * y**sine * z ** (ell - m) == 1
    return np.flatnonzero(kept)


class Coefficients(NamedTuple):
    balls: list[arb_mat]
    """balls[m][ℓ − m, k] encloses c_{ℓmk}."""
    doubles: Doubles
    """doubles[m, ℓ, k] is ĉ_{ℓmk}, and 0 for ℓ < m."""
    size: arb
    """S, a bound on Σ_k |ĉ_{ℓmk}| for all ℓ and m."""
    error: arb
    """A bound on Σ_k |ĉ_{ℓmk} − c_{ℓmk}| for all ℓ and m."""


@lru_cache(maxsize=2)
def coefficients(degree: int) -> Coefficients:
    n = degree + 1
    balls, doubles, radii = [], np.zeros((n, n, n)), []
    with precision(128):
        for m in range(n):
            matrix = arb_mat(n - m, n)
            for ell, row in enumerate(_rows(m, degree), m):
                for k, c in zip(range(ell, -1, -2), row, strict=True):
                    matrix[ell - m, k] = c
                doubles[m, ell, ell::-2] = [float(c) for c in row]
                radii.append(sum(c.rad() for c in row))
            balls.append(matrix)
        (size,) = positive_sums(np.abs(doubles).sum(axis=2).max(keepdims=True).ravel(), n)
        error = unit() * size + maximum(radii) + underflow(n)
    doubles.flags.writeable = False
    return Coefficients(balls, doubles, size, error)


def _rows(m: int, degree: int) -> Iterator[list[arb]]:
    """For ℓ = m…degree, yield c_{ℓmk} for k = ℓ, ℓ − 2, …"""
    w = fmpz_poly([0, 1])
    previous, current = fmpz_poly(0), (w - 1) ** m
    for ell in range(m, degree + 1):
        square = arb((2 if m else 1) * (2 * ell + 1) * math.prod(range(1, 2 * m, 2)) ** 2)
        square /= 4 * arb.pi() * arb.fac_ui(ell - m) * arb.fac_ui(ell + m)
        scale = (-1) ** (m // 2) * square.sqrt() / 2**ell
        # The terms in e^{ikθ} and e^{−ikθ} are equal, so each k > 0 counts twice.
        twice = 2 * scale
        row = [twice * a for a in current.coeffs()[ell // 2 + 1 :][::-1]]
        yield row if ell % 2 else [*row, scale * current[ell // 2]]
        lag = 4 * (ell + m) * (ell - m) * w * previous
        previous, current = current, (2 * ell + 1) * (w + 1) * current - lag
