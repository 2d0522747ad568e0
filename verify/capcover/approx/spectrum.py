"""Sums of the harmonics over many points, and their transpose, for any degree below 1800.

`Transform` keeps a table of t³ coefficients and N·t waves. This keeps neither. It takes the points
in blocks, and passes through t + 1 equally spaced colatitudes, on which Legendre's recurrence runs.

A spectrum is a complex array indexed [ℓ, m]. Its real part belongs to the orthonormal harmonic with
cos mφ, and its imaginary part to that with sin mφ.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from capcover.approx.transform import to_angles
from capcover.rigorous.blas import slices
from capcover.rigorous.floats import Doubles

Spectrum = NDArray[np.complex128]
BLOCK = 1024
"""So many points at a time, which keeps their waves in the cache."""


def analyse(vectors: Doubles, values: Doubles, degree: int) -> Spectrum:
    """The sum of each harmonic over the points, with these values as weights."""
    n = degree + 1
    moments = np.zeros((n, n), complex)  # of e^{imφ}·cos kθ for even m, and e^{imφ}·sin kθ for odd
    for block in slices(len(vectors), BLOCK):
        theta, phi = (_waves(angle, n) for angle in to_angles(vectors[block]))
        for odd, wave in enumerate([theta.real, theta.imag]):
            moments[odd::2] += _product(phi[odd::2], (wave * values[block]).T)
    for odd, to_nodes in enumerate(_interpolation(n)):
        moments[odd::2] = _product(moments[odd::2], to_nodes)
    spectrum = np.zeros((n, n), complex)
    for ell, legendre in enumerate(_legendre(n)):
        spectrum[ell, : ell + 1] = np.einsum("mj,mj->m", legendre, moments[: ell + 1])
    return spectrum


def synthesise(spectrum: Spectrum, vectors: Doubles) -> Doubles:
    """The values at the points of the polynomial with this spectrum."""
    return _evaluate(_fourier(spectrum), to_angles(vectors))


def gradient(spectrum: Spectrum, vectors: Doubles) -> Doubles:
    """Its N×3 gradients along the sphere."""
    fourier, angles = _fourier(spectrum), to_angles(vectors)
    angles[0] = angles[0].clip(1e-9, np.pi - 1e-9)
    (theta, phi), orders = angles, np.arange(len(fourier))
    south = _evaluate(fourier, angles, differentiate=True)
    east = _evaluate(-1j * orders[:, None] * fourier, angles) / np.sin(theta)
    horizontal = (south * np.cos(theta) + 1j * east) * np.exp(1j * phi)
    return np.column_stack([horizontal.real, horizontal.imag, -south * np.sin(theta)])


def _fourier(spectrum: Spectrum) -> Spectrum:
    """The same polynomial, indexed [m, k] as the moments are."""
    n = len(spectrum)
    fourier = np.zeros((n, n), complex)
    for ell, legendre in enumerate(_legendre(n)):
        fourier[: ell + 1] += spectrum[ell, : ell + 1, None] * legendre
    for odd, to_nodes in enumerate(_interpolation(n)):
        fourier[odd::2] = _product(fourier[odd::2], to_nodes.T)
    return fourier


def _evaluate(fourier: Spectrum, angles: Doubles, differentiate: bool = False) -> Doubles:
    """The polynomial, or its derivative in θ."""
    n, result = len(fourier), np.zeros(angles.shape[1])
    for block in slices(len(result), BLOCK):
        theta, phi = (_waves(angle, n) for angle in angles[:, block])
        if differentiate:
            theta *= 1j * np.arange(n)[:, None]
        for odd, wave in enumerate([theta.real, theta.imag]):
            rows, wave = fourier[odd::2], np.ascontiguousarray(wave)
            for part in (np.real, np.imag):
                by_order = np.ascontiguousarray(part(rows)) @ wave
                result[block] += np.einsum("mj,mj->j", by_order, part(phi[odd::2]))
    return result


def _product(left: Spectrum, right: Doubles) -> Spectrum:
    """A complex matrix times a real one, in half the work of a complex product."""
    real, imaginary = np.split(np.vstack([left.real, left.imag]) @ right, 2)
    return np.asarray(real + 1j * imaginary)


def _waves(angles: Doubles, n: int) -> Spectrum:
    """e^{ikα} for k < n, indexed [k, point]. Each pass doubles the rows that are known."""
    waves, known = np.ones((n, len(angles)), complex), 1
    while known < n:
        more = min(known, n - known)
        np.multiply(waves[:more], np.exp(1j * known * angles), out=waves[known : known + more])
        known += more
    return waves


def _nodes(n: int) -> Doubles:
    return (np.arange(n) + 0.5) * np.pi / n


def _interpolation(n: int) -> tuple[Doubles, Doubles]:
    """The matrices [k, node] from values at the nodes to coefficients of cos kθ and of sin kθ."""
    waves = _waves(_nodes(n), n) * 2 / n
    waves[0] /= 2
    return waves.real.copy(), waves.imag.copy()


def _legendre(n: int) -> Iterator[Doubles]:
    """For each ℓ < n, the harmonics' factors in θ, indexed [m ≤ ℓ, node].

    sinᵐθ may underflow, but only where the factors stay negligible up to degree 1800.
    """
    cos, sin = np.cos(_nodes(n)), np.sin(_nodes(n))
    previous, current = np.zeros((2, n, n))
    current[0] = 1 / np.sqrt(4 * np.pi)
    yield current[:1]
    for ell in range(1, n):
        m = np.arange(ell)[:, None]
        rise = np.sqrt((4 * ell**2 - 1) / (ell**2 - m**2))
        lag = np.sqrt(((ell - 1) ** 2 - m**2) / abs(4 * (ell - 1) ** 2 - 1))
        previous, current = current, previous
        current[:ell] = rise * (cos * previous[:ell] - lag * current[:ell])
        current[ell] = np.sqrt(3 if ell == 1 else 1 + 0.5 / ell) * sin * previous[ell - 1]
        yield current[: ell + 1]
