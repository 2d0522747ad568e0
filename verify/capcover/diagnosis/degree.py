"""What degree a point set seems to have, from its Weyl sums in floating point."""

import math

import numpy as np

from capcover.approx.defects import WeylSums
from capcover.progress import Progress, silent
from capcover.rigorous.floats import Doubles

NOISE = 1e-4
"""Points that are each this far from a design still pass for one."""
HARMLESS = 1e-11
"""A point that is misplaced by less is never called damaged."""


def unreachable_degree(count: int) -> int:
    """A degree that no rule with so many points has."""
    return 2 * math.isqrt(count) + 2


def apparent_degree(sums: WeylSums, progress: Progress = silent) -> int:
    """The largest t up to which the Weyl sums are no more than noise. It may be 0."""
    side = math.isqrt(len(sums))
    # The work grows with the degree, so the degrees of the usual kinds of rule are tried first.
    likely = {min(side, 8), side + 1, side * 3 // 2 + 2, side * 7 // 4 + 2}
    for limit in sorted({*likely, unreachable_degree(len(sums))}):
        progress(f"the Weyl sums of {len(sums)} points up to degree {limit}")
        fine = sums.defects(limit) <= NOISE * math.sqrt(len(sums))
        if not fine.all():
            return int(np.argmin(fine))
    return limit


def intended_degree(sums: WeylSums, progress: Progress = silent) -> int:
    """The degree that a table was made for, even if damage has spoilt the lower degrees."""
    degree, side = apparent_degree(sums, progress), math.isqrt(len(sums))
    if degree < side - 1:
        defects = sums.defects(side * 7 // 4 + 2)
        (jumps,) = np.nonzero(defects[1:] > 10 * np.maximum.accumulate(defects[:-1]))
        degree = max([degree, *(jumps + 1).tolist()])
    return max(degree, 1)


def rises_gradually(sums: WeylSums, degree: int) -> bool:
    """Whether the Weyl sums rise gradually after this degree. Those of a rule would jump.

    A large set that is merely well spread has small sums up to a high degree too.
    """
    defects = sums.defects(degree + 2)
    return bool(defects[degree:].max() < 3 * defects[:degree].max())


def first_defective_degree(sums: WeylSums, degree: int) -> int:
    """For a set that is no design, the first degree whose Weyl sums are off."""
    defects = sums.defects(degree)
    if (jump := sudden_defect(defects)) is not None:
        return jump
    threshold = min(NOISE * math.sqrt(len(sums)), 0.1 * defects.max())
    return 1 + int(np.argmax(defects >= threshold))


def sudden_defect(defects: Doubles) -> int | None:
    """The degree at which the Weyl sums of an accurate table rise a thousandfold, if they do."""
    usual = np.maximum.accumulate(np.maximum(defects, HARMLESS))
    jumps = np.flatnonzero((defects[1:] > 1000 * usual[:-1]) & (usual[:-1] < 1e-9))
    return int(jumps[0]) + 2 if len(jumps) else None
