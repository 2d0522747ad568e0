"""Cheap floating-point reasons not to attempt a proof for a table of points. They only refuse."""

import math
from collections.abc import Iterator

import numpy as np

from capcover.approx import diagnose
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles


def screen(
    points: PointSet,
    weights: Doubles | None,
    degree: int,
    epsilon: float,
    limit: float,
    refuse_damage: bool,
) -> tuple[str, list[str]] | None:
    """The hypothesis that fails and why, if the table is not within `limit` of the claim."""
    objections = {
        "refinement": _damage(points, weights, degree, limit, refuse_damage),
        "distinct": _repeats(points),
        "weights": _bad_weights(weights, epsilon, limit),
    }
    for hypothesis, reasons in objections.items():
        if notes := list(reasons):
            return hypothesis, notes
    return None


def _damage(
    points: PointSet, weights: Doubles | None, degree: int, limit: float, find_outlier: bool
) -> Iterator[str]:
    if len(points.rows[0]) == 3 and not points.origin.directions:
        errors = np.abs(np.linalg.norm(np.array(points.rows, dtype=float), axis=1) - 1)
        usual = max(float(np.quantile(errors, 0.75)), points.origin.resolution)
        odd = find_outlier and errors.max() > max(diagnose.HARMLESS, diagnose.OUTLIER * usual)
        if odd or not errors.max() <= limit:
            yield f"Point {errors.argmax() + 1} is off the unit sphere, by {errors.max():.1e}."

    vectors, count = points.to_array(), len(points)
    degree = min(degree, 2 * math.isqrt(count) + 2)  # no rule reaches this degree
    defects = diagnose.weyl_defects(vectors, degree, weights)
    outlier = diagnose.damaged_point(vectors, degree, weights) if find_outlier else None
    if not outlier and defects.max() <= limit * math.sqrt(count):
        return
    yield defect_note(vectors, degree, weights)
    if outlier:
        yield (
            f"Point {outlier[0] + 1} seems misplaced by about {outlier[1]:.0e}, far more than "
            "the others. If the table is to be repaired, say how far with --max-move."
        )
    if weights is None and np.ptp(points.weight_array()) * count > 1e-3:
        yield "The file's weights are unequal, and were not used: try --epsilon."


def defect_note(vectors: Doubles, degree: int, weights: Doubles | None) -> str:
    first = diagnose.first_defective_degree(vectors, degree, weights)
    size = diagnose.weyl_defects(vectors, first, weights)[-1]
    return f"The Weyl sums are off from degree {first}, as if one point had moved by {size:.1e}."


def _repeats(points: PointSet) -> Iterator[str]:
    seen: dict[object, int] = {}
    for number, row in enumerate(points.rows, 1):
        if (first := seen.setdefault(row, number)) != number:
            yield f"Points {first} and {number} are the same."
            return


def _bad_weights(weights: Doubles | None, epsilon: float, limit: float) -> Iterator[str]:
    if weights is None:
        return
    scaled = weights * len(weights) / (4 * np.pi)
    least, greatest = scaled.min(), scaled.max()
    if least > 1 - epsilon - limit and (greatest - limit) * (1 - epsilon) < 1:
        return
    advice = "a t_ε-design has only positive weights"
    if least > 0:
        advice = f"ε would have to exceed {max(1 - least, 1 - 1 / greatest):.4g}"
    yield f"The weights run from {least:.4g} to {greatest:.4g} times 4π/N: {advice}."
