"""The one row of a table that is far more wrong than the others, from its Weyl sums."""

import math

import numpy as np

from capcover.approx.transform import Transform, to_angles
from capcover.diagnosis.degree import HARMLESS
from capcover.rigorous.floats import Doubles

OUTLIER = 12
"""A point counts as damaged if it seems this many times more misplaced than the median one."""


def damaged_point(
    vectors: Doubles, degree: int, weights: Doubles | None = None
) -> tuple[int, float] | None:
    """The index of a point that seems far more misplaced than the rest, and by roughly how much.

    The gradient of ‖f‖² at a point estimates its displacement, whether or not df is singular.
    """
    scaled = np.ones(len(vectors)) if weights is None else weights / weights.mean()
    angles = to_angles(vectors)
    angles[0] = angles[0].clip(1e-8, np.pi - 1e-8)
    transform = Transform(angles, degree)
    sums = Transform(to_angles(vectors), degree).analyse(scaled)
    south, east = transform.gradient(transform.inverse_eigenvalues * sums)
    offsets = np.hypot(south, east / np.sin(angles[0])) * 8 * np.pi / (degree * (degree + 2))
    worst = int(np.argmax(offsets))
    explained = offsets[worst] ** 2 * degree * (degree + 2) / (8 * np.pi)
    alone = degree > 1 and explained > 0.95 * (transform.inverse_eigenvalues @ sums**2)
    if offsets[worst] > HARMLESS and (alone or offsets[worst] > OUTLIER * np.median(offsets)):
        return worst, float(offsets[worst])
    return None


def astray_point(vectors: Doubles, degree: int, weights: Doubles | None = None) -> int | None:
    """The index of a point that explains the Weyl sums by standing far from its place.

    Then F = v·(y(x) − y(x₀)), and so 2v·Fᵀy(x) = ‖F‖², as all y have one length.
    """
    shares, square = _shares(vectors, degree, weights)
    fitting = np.flatnonzero(np.abs(2 * shares / square - 1) < 1e-3)
    return int(fitting[0]) if degree > 1 and fitting.tolist() == [np.argmax(shares)] else None


def damaged_weight(vectors: Doubles, degree: int, weights: Doubles) -> tuple[int, float] | None:
    """The index of a weight that alone explains the Weyl sums, and its error in units of 4π/N."""
    transform, scaled = Transform(to_angles(vectors), degree), weights * len(weights) / (4 * np.pi)
    sums = transform.analyse(scaled)
    sums[0] -= len(weights) / math.sqrt(4 * np.pi)
    length = (degree + 1) ** 2 / (4 * np.pi)  # ‖y‖²
    errors = np.abs(transform.synthesise(sums)) / length
    worst = int(np.argmax(errors))
    alone = degree > 1 and errors[worst] ** 2 * length > 0.95 * (sums @ sums)
    return (worst, float(errors[worst])) if alone and errors[worst] > HARMLESS else None


def _shares(vectors: Doubles, degree: int, weights: Doubles | None) -> tuple[Doubles, float]:
    """v·Fᵀy(x) for each point, and ‖F‖², without the degree 0."""
    scaled = np.ones(len(vectors)) if weights is None else weights / weights.mean()
    transform = Transform(to_angles(vectors), degree)
    sums = transform.analyse(scaled) * (transform.degrees > 0)
    return scaled * transform.synthesise(sums), float(sums @ sums)
