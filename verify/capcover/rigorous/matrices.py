"""Y(X) and its derivatives in doubles, a block of rows at a time, with proved errors (Lemma 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous import fixed
from capcover.rigorous.blas import RightFactor, slices
from capcover.rigorous.exact import Angles
from capcover.rigorous.floats import Doubles, gamma, underflow, unit
from capcover.rigorous.harmonics import coefficients, column_blocks, column_labels


class Matrix(Protocol):
    """Moderate doubles M̂ that stand for an exact matrix M."""

    @property
    def shape(self) -> tuple[int, int]: ...

    @property
    def entry_error(self) -> arb:
        """A bound on every entry of |M̂ − M|."""

    @property
    def frobenius_error(self) -> arb:
        """A bound on ‖M̂ − M‖_F."""

    def rows(self, rows: slice) -> Doubles:
        """These rows of M̂, in a new array."""


@dataclass(frozen=True)
class HarmonicMatrix:
    """Y(X), or derivatives of it in θ or φ divided by t."""

    theta: Doubles
    """theta[0 or 1, j, k] stands where Lemma 2 has cos kθ_j or sin kθ_j. It lies in [−1, 1]."""
    phi: Doubles
    """The same for cos mφ_j and sin mφ_j."""
    factor_error: arb
    """A bound on the error of an entry of `theta` plus that of an entry of `phi`."""

    @classmethod
    def at(cls, points: Sequence[Angles], degree: int, places: int = 4) -> "HarmonicMatrix":
        tables = np.empty((2, 2, len(points), degree + 1))
        worst = arb(0)
        for block in slices(len(points), 1024):
            error = arb(0)
            for table, angles in zip(tables, zip(*points[block], strict=True), strict=True):
                table[:, block], table_error = fixed.multiples(angles, degree, places).doubles()
                error += table_error
            worst = worst.max(error)
        return cls(tables[0], tables[1], worst)

    def derivatives(self) -> tuple["HarmonicMatrix", "HarmonicMatrix"]:
        """∂_θY/t and ∂_φY/t."""
        rates = np.arange(self.degree + 1) / self.degree
        theta, phi = (np.stack([-rates * f[1], rates * f[0]]) for f in (self.theta, self.phi))
        error = self.factor_error + 2 * unit() + underflow(1)
        return HarmonicMatrix(theta, self.phi, error), HarmonicMatrix(self.theta, phi, error)

    def gradient(self) -> "HarmonicMatrix":
        """∂_θY/t above ∂_φY/t."""
        a, b = self.derivatives()
        theta, phi = np.hstack([a.theta, b.theta]), np.hstack([a.phi, b.phi])
        return HarmonicMatrix(theta, phi, a.factor_error)

    @property
    def degree(self) -> int:
        return int(self.theta.shape[2]) - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.theta.shape[1], (self.degree + 1) ** 2

    @property
    def entry_error(self) -> arb:
        table, n = coefficients(self.degree), self.degree + 2
        return table.size * (gamma(n) + self.factor_error) + table.error + underflow(n)

    @property
    def frobenius_error(self) -> arb:
        return self.entry_error * arb(self.shape[0] * self.shape[1]).sqrt()

    def rows(self, rows: slice) -> Doubles:
        theta, phi = self.theta[:, rows], self.phi[:, rows]
        result = np.empty((theta.shape[1], self.shape[1]))
        legendre = [
            table.times(waves) for table, waves in zip(_by_parity(self.degree), theta, strict=True)
        ]
        for m, sine, columns in column_blocks(self.degree):
            size = columns.stop - columns.start
            if not sine:
                own, legendre[m % 2] = legendre[m % 2][:, :size], legendre[m % 2][:, size:]
            np.multiply(own, phi[sine, :, m, None], out=result[:, columns])
        return result

    def columns(self, columns: NDArray[np.intp]) -> Doubles:
        """These columns of M̂, at a cost that falls with their number."""
        orders, sines, degrees = column_labels(self.degree)[:, columns]
        result = np.empty((len(columns), self.shape[0]))
        waves = self.phi.transpose(0, 2, 1).copy()
        for parity in np.unique(orders % 2):
            own = orders % 2 == parity
            table = coefficients(self.degree).doubles[orders[own], degrees[own]]
            legendre = RightFactor(self.theta[parity].T).times(table)
            legendre *= waves[sines[own], orders[own]]
            result[own] = legendre
        return result.T


class Transposed:
    """Yᵀ, a `Matrix`."""

    def __init__(self, matrix: HarmonicMatrix) -> None:
        self._matrix, self.shape = matrix, matrix.shape[::-1]
        self.entry_error, self.frobenius_error = matrix.entry_error, matrix.frobenius_error

    def rows(self, rows: slice) -> Doubles:
        return self._matrix.columns(np.arange(self.shape[0])[rows]).T


@lru_cache(maxsize=2)
def _by_parity(degree: int) -> list[RightFactor]:
    """ĉ with a column for each ℓ and m, for the even and for the odd m."""
    table = coefficients(degree).doubles
    orders = (range(parity, degree + 1, 2) for parity in (0, 1))
    return [RightFactor(np.vstack([table[m, m:] for m in each]).T) for each in orders]
