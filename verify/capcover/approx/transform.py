"""Y, its derivatives and their transposes in plain doubles: O(N·t²) each, with no big matrix."""

from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from capcover.approx.legendre import fourier_table
from capcover.rigorous.floats import Doubles, Floats
from capcover.rigorous.harmonics import column_blocks, column_degrees


def to_angles(vectors: Doubles) -> Doubles:
    """The rows θ and φ of N×3 vectors."""
    x, y, z = vectors.T
    return np.stack([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)])


def to_vectors(angles: Doubles) -> Doubles:
    """The N×3 unit vectors of the rows θ and φ."""
    theta, phi = angles
    sin = np.sin(theta)
    return np.column_stack([sin * np.cos(phi), sin * np.sin(phi), np.cos(theta)])


def advance(angles: Doubles, step: Doubles) -> Doubles:
    """Move each point by its 2×N step in the orthonormal frame (south, east). Poles are fine."""
    (theta, phi), (south, east) = angles, step
    outward = np.sin(theta) + south * np.cos(theta)
    height = np.cos(theta) - south * np.sin(theta)
    return np.stack([np.arctan2(np.hypot(outward, east), height), phi + np.arctan2(east, outward)])


class Transform:
    """The harmonics of degree ≤ t at the points with the 2×N `angles` (θ, φ).

    Coefficients are in the order of `rigorous.harmonics.column_blocks`.
    """

    def __init__(self, angles: Doubles, degree: int) -> None:
        self.angles, self.degree = angles, degree
        self.degrees = column_degrees(degree)
        self._table = fourier_table(degree)
        self._theta, self._phi = (_waves(angle, degree) for angle in angles)
        # Where each coefficient stands in an array indexed [m, cos or sin, ℓ].
        n = degree + 1
        rows = [np.full(n - m, 2 * m + sine) for m, sine, _ in column_blocks(degree)]
        self._places = np.concatenate(rows) * n + self.degrees

    @cached_property
    def inverse_eigenvalues(self) -> Doubles:
        """1/λ_ℓ for each column, and 0 for ℓ = 0."""
        return np.asarray((self.degrees > 0) / np.maximum(self.degrees * (self.degrees + 1.0), 1))

    def synthesise(self, coefficients: Doubles) -> Doubles:
        """Y·c: the polynomial's values at the points."""
        return self._evaluate(self._grid(coefficients), self._theta, self._phi_by_parity)

    def analyse(self, values: Doubles) -> Doubles:
        """Yᵀ·v: the sums of the harmonics with weights v."""
        return self._collect(self._moments(values, self._theta, self._phi_by_parity))

    def gradient(self, coefficients: Doubles) -> Doubles:
        """The 2×N derivatives of the polynomial in θ and φ. There is no factor 1/sin θ."""
        grid = self._grid(coefficients)
        return np.stack([self._evaluate(grid, *factors) for factors in self._derivatives])

    def variation(self, step: Doubles) -> Doubles:
        """The transpose of `gradient`: the change of Yᵀ·1 under a 2×N step in θ and φ."""
        along_theta, along_phi = (
            self._moments(part, *factors)
            for part, factors in zip(step, self._derivatives, strict=True)
        )
        return self._collect(along_theta + along_phi)

    def matrix(self, derivative: str = "", dtype: DTypeLike = np.float64) -> Floats:
        """The N×d matrix Y, or with "theta" or "phi" its derivative in that angle."""
        theta = _differentiate(self._theta) if derivative == "theta" else self._theta
        phi = _differentiate(self._phi) if derivative == "phi" else self._phi
        result = np.empty((theta.shape[1], len(self.degrees)), dtype)
        for m, sine, columns in column_blocks(self.degree):
            if not sine:
                legendre = theta[m % 2] @ self._table[m, m:].T
            np.multiply(legendre, phi[sine, :, m, None], out=result[:, columns])
        return result

    def of_degree(self, ell: int) -> Doubles:
        """The harmonics of one degree at the points: a row for each block, and 0 where m > ℓ."""
        legendre = [self._table[p::2, ell] @ self._theta[p].T for p in (0, 1)]
        blocks = column_blocks(self.degree)
        return np.array([legendre[m % 2][m // 2] * self._phi[sine, :, m] for m, sine, _ in blocks])

    @cached_property
    def _phi_by_parity(self) -> list[Doubles]:
        return _by_parity(self._phi)

    @cached_property
    def _derivatives(self) -> list[tuple[Doubles, list[Doubles]]]:
        return [
            (_differentiate(self._theta), self._phi_by_parity),
            (self._theta, _by_parity(_differentiate(self._phi))),
        ]

    def _grid(self, coefficients: Doubles) -> Doubles:
        """The polynomial's Fourier coefficients, indexed [m, cos or sin, k]."""
        n = self.degree + 1
        padded = np.zeros(2 * n * n)
        padded[self._places] = coefficients
        return padded.reshape(n, 2, n) @ self._table

    def _collect(self, moments: Doubles) -> Doubles:
        return np.asarray((moments @ self._table.transpose(0, 2, 1)).ravel()[self._places])

    def _evaluate(self, grid: Doubles, theta: Doubles, phi: list[Doubles]) -> Doubles:
        even, odd = (
            np.einsum("ij,ij->i", theta[p] @ grid[p::2].reshape(-1, self.degree + 1).T, phi[p])
            for p in (0, 1)
        )
        return np.asarray(even + odd)

    def _moments(self, values: Doubles, theta: Doubles, phi: list[Doubles]) -> Doubles:
        n = self.degree + 1
        moments = np.empty((n, 2, n))
        for p in (0, 1):
            moments[p::2] = ((values[:, None] * phi[p]).T @ theta[p]).reshape(-1, 2, n)
        return moments


def _waves(angle: Doubles, degree: int) -> Doubles:
    """cos kα and sin kα, indexed [cos or sin, j, k]."""
    powers = np.ones((len(angle), degree + 1), complex)
    powers[:, 1:] = np.exp(1j * angle)[:, None]
    np.cumprod(powers, axis=1, out=powers)
    return np.stack([powers.real, powers.imag])


def _differentiate(waves: Doubles) -> Doubles:
    k = np.arange(waves.shape[2])
    return np.stack([-k * waves[1], k * waves[0]])


def _by_parity(waves: Doubles) -> list[Doubles]:
    """The even and the odd m apart, each indexed [j, (m, cos or sin)]."""
    return [waves[:, :, p::2].transpose(1, 2, 0).reshape(waves.shape[1], -1) for p in (0, 1)]
