"""Cheap floating-point reasons not to attempt a proof for a table of points. They only refuse."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.diagnosis import diagnose
from capcover.errors import InputError
from capcover.model import PointSet
from capcover.rigorous.fixed import LARGEST
from capcover.rigorous.floats import Doubles

MISPLACED, WRONG_WEIGHT = "seems misplaced", "its weight seems wrong"
_MISTYPED = "The Weyl sums are off too, so one of those rows may be mistyped."
_MERGE = "Each point must stand once: merge those rows, and add up their weights."


class Suspect(NamedTuple):
    row: int
    """It counts from 1, as messages do."""
    cause: str


class Refusal(NamedTuple):
    hypothesis: str
    notes: list[str]
    defective_degree: int | None = None
    suspects: Sequence[Suspect] = ()
    """The rows of which the notes speak."""


Finding = str | Suspect


def _refusal(hypothesis: str, findings: list[Finding], first: int | None = None) -> Refusal:
    notes = [each for each in findings if isinstance(each, str)]
    return Refusal(hypothesis, notes, first, [x for x in findings if isinstance(x, Suspect)])


def has_unequal_weights(points: PointSet) -> bool:
    """Whether the weights differ by more than the table's own rounding explains.

    They may differ by one unit of their last digit, if that is a small part of them, and by as
    much as the rounding of the points can change the weights of a design.
    """
    rounding = min(_weight_step(points), 1e-3)
    return bool(np.ptp(scaled_weights(points)) > max(1.001 * rounding, diagnose.HARMLESS))


def has_own_weights(points: PointSet) -> bool:
    """Whether the table gives weights that are not all 4π/N."""
    return has_unequal_weights(points) or any(bad_total(points, 1e-4))


def _weight_step(points: PointSet) -> float:
    total = 1 if points.weight_total == "1" else 4 * np.pi
    return points.origin.weight_resolution * len(points) / total


def screen(
    points: PointSet, degree: int, epsilon: float | None, limit: float, refuse_damage: bool
) -> Refusal | None:
    """Why the table is not within `limit` of the claim. An `epsilon` of None allows any weights."""
    weights = None if epsilon == 0 else points.weight_array()
    if weights is not None and not np.abs(scaled_weights(points)).max() < LARGEST / 2:
        raise InputError(f"{points.origin.name}: a weight is over {LARGEST // 2} times the mean")
    if len(points) < 2:
        return Refusal("refinement", ["One point is no rule of degree 1."], 1)
    if notes := list(_repeats(points)):
        damaged = diagnose.apparent_degree(points.to_array(), weights) < degree
        return _refusal("distinct", [*notes, _MISTYPED if damaged else _MERGE])
    if epsilon and (unfit := list(_bad_weights(scaled_weights(points), epsilon, limit))):
        return Refusal("weights", unfit)

    vectors, count = points.to_array(), len(points)
    notes = list(_off_sphere(points, limit, refuse_damage))
    if weights is not None:
        notes += bad_total(points, limit if epsilon is None else 100 * limit)
        if not abs(weights.mean()) > 1e-100:
            return _refusal("refinement", notes or ["The weights total 0."])
    degree = min(degree, 2 * math.isqrt(count) + 2)  # no rule reaches this degree
    defects = weyl_defects(vectors, degree, weights)
    far = not defects.max() <= limit * math.sqrt(count)
    step = max(points.origin.resolution, 0 if weights is None else _weight_step(points))
    culprit = []
    if far or refuse_damage:
        rounding = step if step <= limit else 0
        culprit = list(_culprit(points, weights, degree, far, epsilon is None, rounding))
    if not (far or culprit):
        return _refusal("refinement", notes) if notes else None
    first = diagnose.first_defective_degree(vectors, degree, weights)
    notes += [defect_note(vectors, degree, weights), *culprit]
    notes += digits_note(points, float(defects.max()), limit)
    return _refusal("refinement", notes, first)


def defect_note(vectors: Doubles, degree: int, weights: Doubles | None) -> str:
    first = diagnose.first_defective_degree(vectors, degree, weights)
    size = weyl_defects(vectors, first, weights)[-1]
    return f"The Weyl sums are off from degree {first}, as if one point had moved by {size:.1e}."


def digits_note(points: PointSet, defect: float, limit: float) -> Iterator[str]:
    """The cause of a failure, if the table's rounding explains its Weyl sums."""
    step = max(points.origin.resolution, _weight_step(points) / math.sqrt(len(points)))
    if limit < 100 * step < 1.001 and defect <= 10 * step * math.sqrt(len(points)):
        move = 10.0 ** math.ceil(math.log10(100 * step) - 0.01)
        yield (
            f"The table has too few digits: its rounding alone is worth {step:.0e}. "
            f"Try --max-move {move:.0e}.".replace("e-0", "e-")
        )


def _off_sphere(points: PointSet, limit: float, find_outlier: bool) -> Iterator[Finding]:
    if len(points.rows[0]) == 3 and not points.origin.directions:
        errors = np.abs(np.linalg.norm(np.array(points.rows, dtype=float), axis=1) - 1)
        usual = max(float(np.quantile(errors, 0.75)), points.origin.resolution)
        odd = find_outlier and errors.max() > max(diagnose.HARMLESS, diagnose.OUTLIER * usual)
        if odd or not errors.max() <= limit:
            yield f"Point {errors.argmax() + 1} is off the unit sphere, by {errors.max():.1e}."
            yield Suspect(int(errors.argmax()) + 1, "off the sphere")
            if not odd:
                yield from digits_note(points, errors.max(), limit)


def bad_total(points: PointSet, limit: float) -> Iterator[str]:
    share, total = scaled_weights(points).mean(), points.weight_total.replace("pi", "π")
    if not abs(share - 1) <= max(limit, min(_weight_step(points), 1e-3)):
        cause = "rows may be missing" if share < 1 else "rows may stand twice"
        digits = 1 - math.floor(math.log10(min(abs(share - 1), 0.1)))
        yield (
            f"The weights total {share:.{digits}f} of {total}, so {cause}, or a weight is wrong."
        )


def _culprit(
    points: PointSet,
    weights: Doubles | None,
    degree: int,
    far: bool,
    any_weights: bool,
    rounding: float,
) -> Iterator[Finding]:
    """The one row that is wrong by more than `rounding`, if one stands out."""
    vectors = points.to_array()
    if any_weights and weights is not None:
        row, error = diagnose.damaged_weight(vectors, degree, weights) or (0, 0)
        if error > rounding:
            yield f"The weight of point {row + 1} seems wrong, by about {error:.0e} of 4π/N."
            yield Suspect(row + 1, WRONG_WEIGHT)
            return
    row, error = diagnose.damaged_point(vectors, degree, weights) or (0, 0)
    if rounding < error < 0.5 / degree:
        yield (
            f"Point {row + 1} seems misplaced by about {error:.0e}, far more than the others. "
            "If the table is to be repaired, say how far with --max-move."
        )
    elif far and (astray := diagnose.astray_point(vectors, degree, weights)) is not None:
        row = astray
        yield f"Point {row + 1} is far from its place, which explains all: is it mistyped?"
    elif error > rounding:
        yield f"Point {row + 1} seems far more misplaced than the others."
    else:
        return
    yield Suspect(row + 1, MISPLACED)


def _repeats(points: PointSet) -> Iterator[Finding]:
    from scipy.spatial import KDTree  # slow to import

    vectors = points.to_array()
    _, first, kind = np.unique(
        vectors.round(12) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    pairs = [(first[k], j) for j, k in enumerate(kind.ravel()) if first[k] != j]
    if pairs := pairs or sorted(KDTree(vectors).query_pairs(1e-11)):
        more = f", and {len(pairs) - 1} more rows repeat a point" * (len(pairs) > 1)
        yield f"Points {pairs[0][0] + 1} and {pairs[0][1] + 1} are the same{more}."
        for row in dict.fromkeys(row for pair in pairs for row in pair):
            yield Suspect(int(row) + 1, "repeated")


def _bad_weights(scaled: Doubles, epsilon: float, limit: float) -> Iterator[str]:
    least, greatest = scaled.min(), scaled.max()
    if least > max(0, 1 - epsilon - limit) and (greatest - limit) * (1 - epsilon) < 1:
        return
    advice = "a t_ε-design has only positive weights, so no ε will do"
    if least > 0:
        advice = f"ε would have to exceed {max(1 - least, 1 - 1 / greatest):.4g}"
    yield f"The weights run from {least:.4g} to {greatest:.4g} times 4π/N: {advice}."
