"""What degree a point set seems to have, from its Weyl sums in floating point."""

import math

import numpy as np

from capcover.approx.defects import weyl_defects
from capcover.limits import MAX_DEGREE
from capcover.rigorous.floats import Doubles

NOISE = 1e-4
"""Points that are each this far from a design still pass for one."""
HARMLESS = 1e-11
"""A point that is misplaced by less is never called damaged."""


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
