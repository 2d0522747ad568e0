"""FROZEN: harmonics and groups in plain doubles, rounded as the releases rounded them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group
from capcover.rigorous.harmonics import column_blocks, column_degrees


def doubles_of(balls: Sequence[arb]) -> Doubles:
    return np.array([float(ball) for ball in balls])


def doubles(vectors: Sequence[Sequence[arb]]) -> Doubles:
    return np.array([[float(x) for x in vector] for vector in vectors])


@lru_cache(maxsize=32)
def matrices(name: str) -> Doubles:
    """The group's elements in doubles."""
    entries = [[float(x) for x in g.entries()] for g in point_group(name).matrices()]
    return np.array(entries).reshape(-1, 3, 3)


def harmonic_sums(vectors: Doubles, degree: int) -> Doubles:
    """The sum of each harmonic of degree ≤ t over the N×3 vectors."""
    x, y, z = vectors.T
    theta, phi = _waves(np.arctan2(np.hypot(x, y), z), degree), _waves(np.arctan2(y, x), degree)
    n = degree + 1
    moments = np.empty((n, 2, n))
    for parity in (0, 1):
        waves = phi[:, :, parity::2].transpose(1, 2, 0).reshape(len(vectors), -1)
        moments[parity::2] = (np.ascontiguousarray(waves).T @ theta[parity]).reshape(-1, 2, n)
    rows = [np.full(n - m, 2 * m + sine) for m, sine, _ in column_blocks(degree)]
    places = np.concatenate(rows) * n + column_degrees(degree)
    return np.asarray((moments @ _fourier_table(degree).transpose(0, 2, 1)).ravel()[places])


def harmonic_matrix(angles: Doubles, degree: int, derivative: str) -> Doubles:
    """Y at the 2×N angles, or with "theta" or "phi" its derivative in that angle."""
    theta, phi = (_waves(angle, degree) for angle in angles)
    theta = _differentiate(theta) if derivative == "theta" else theta
    phi = _differentiate(phi) if derivative == "phi" else phi
    result = np.empty((theta.shape[1], (degree + 1) ** 2))
    for m, sine, columns in column_blocks(degree):
        if not sine:
            legendre = theta[m % 2] @ _fourier_table(degree)[m, m:].T
        np.multiply(legendre, phi[sine, :, m, None], out=result[:, columns])
    return result


def _waves(angle: Doubles, degree: int) -> Doubles:
    """cos kα and sin kα, indexed [cos or sin, j, k]."""
    powers = np.ones((len(angle), degree + 1), complex)
    powers[:, 1:] = np.exp(1j * angle)[:, None]
    np.cumprod(powers, axis=1, out=powers)
    return np.stack([powers.real, powers.imag])


def _differentiate(waves: Doubles) -> Doubles:
    k = np.arange(waves.shape[2])
    return np.stack([-k * waves[1], k * waves[0]])


@lru_cache(maxsize=2)
def _fourier_table(degree: int) -> Doubles:
    """The c_{ℓmk} of Lemma 2, indexed [m, ℓ, k].

    Legendre's differential equation gives a recurrence in k, which is stable from k = ℓ downward.
    """
    n = degree + 1
    m, ell = np.triu_indices(n)
    table = np.zeros((n, n, n))
    current = _leading(degree)[m, ell]
    above = np.zeros_like(current)
    for step in range(degree // 2 + 1):
        live = ell >= 2 * step
        m, ell, current, above = m[live], ell[live], current[live], above[live]
        k, eigenvalue = ell - 2 * step, ell * (ell + 1)
        table[m, ell, k] = current * np.where(k > 0, 2, 1 - m % 2)
        below = (2 * (eigenvalue - k * k) - 4 * m * m) * current
        below -= (eigenvalue - (k + 1) * (k + 2)) * above
        above, current = current, below / np.where(k > 1, eigenvalue - (k - 1) * (k - 2), 1)
    table.flags.writeable = False
    return table


def _leading(degree: int) -> NDArray[np.longdouble]:
    """The coefficient of e^{iℓθ}, indexed [m, ℓ], in long doubles where the machine has them."""
    ell = np.arange(degree + 1, dtype=np.longdouble)
    m = ell[1:, None]
    zonal = np.cumprod([1, *(1 - 1 / (2 * ell[1:]))]) * np.sqrt((2 * ell + 1) / (4 * np.pi))
    ratios = np.sqrt(np.maximum(ell - m + 1, 0) / (ell + m) * np.where(m == 1, 2, 1))
    ratios[1::2] *= -1
    return np.cumprod(np.vstack([zonal, ratios]), axis=0)
