"""What degree a point set seems to have, from its Weyl sums in floating point."""

import math

import numpy as np

from capcover.approx.defects import weyl_defects
from capcover.approx.transform import Transform, to_angles
from capcover.limits import MAX_DEGREE
from capcover.rigorous.floats import Doubles

NOISE = 1e-4
"""Points that are each this far from a design still pass for one."""
HARMLESS = 1e-11
"""A point that is misplaced by less is never called damaged."""
OUTLIER = 12
"""A point counts as damaged if it seems this many times more misplaced than the median one."""


def apparent_degree(vectors: Doubles, weights: Doubles | None = None) -> int:
    """The largest t up to which the Weyl sums are no more than noise. It may be 0."""
    side = math.isqrt(len(vectors))
    # No rule reaches degree 2√N. Trying the likely degrees first keeps the tables small.
    for limit in (side + 1, side * 3 // 2 + 2, 2 * side + 2):
        limit = min(limit, MAX_DEGREE + 1)
        fine = weyl_defects(vectors, limit, weights) <= NOISE * math.sqrt(len(vectors))
        if not fine.all():
            return int(np.argmin(fine))
    return min(limit, MAX_DEGREE)


def intended_degree(vectors: Doubles, weights: Doubles | None = None) -> int:
    """The degree that a table was made for, even if damage has spoilt the lower degrees."""
    degree, side = apparent_degree(vectors, weights), math.isqrt(len(vectors))
    if degree < side - 1:
        defects = weyl_defects(vectors, min(side * 7 // 4 + 2, MAX_DEGREE + 1), weights)
        (jumps,) = np.nonzero(defects[1:] > 10 * np.maximum.accumulate(defects[:-1]))
        degree = max([degree, *(jumps + 1).tolist()])
    return max(degree, 1)


def first_defective_degree(vectors: Doubles, degree: int, weights: Doubles | None = None) -> int:
    """For a set that is no design, the first degree whose Weyl sums are off."""
    defects = weyl_defects(vectors, degree, weights)
    if (jump := sudden_defect(defects)) is not None:
        return jump
    threshold = min(NOISE * math.sqrt(len(vectors)), 0.1 * defects.max())
    return 1 + int(np.argmax(defects >= threshold))


def sudden_defect(defects: Doubles) -> int | None:
    """The degree at which the Weyl sums of an accurate table rise a thousandfold, if they do."""
    usual = np.maximum.accumulate(np.maximum(defects, HARMLESS))
    jumps = np.flatnonzero((defects[1:] > 1000 * usual[:-1]) & (usual[:-1] < 1e-9))
    return int(jumps[0]) + 2 if len(jumps) else None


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
