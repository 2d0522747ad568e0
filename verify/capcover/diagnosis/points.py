"""Cheap reasons why a table of points is not near the rule that is requested. They only refuse."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.diagnosis import damage
from capcover.diagnosis import findings as found
from capcover.diagnosis.degree import (
    HARMLESS,
    apparent_degree,
    first_defective_degree,
    sudden_defect,
)
from capcover.diagnosis.findings import Finding, Plain
from capcover.errors import InputError
from capcover.model import PointSet
from capcover.request import Request, Weights
from capcover.rigorous.fixed import LARGEST
from capcover.rigorous.floats import Doubles


class Refusal(NamedTuple):
    hypothesis: str
    """The one that a proof would fail at."""
    findings: list[Finding]
    defective_degree: int | None = None
    """The first degree whose Weyl sums are off, if they are."""


def diagnose(request: Request) -> Refusal | None:
    """Why no proof should be attempted, if there is a reason."""
    points, weights, limit = request.points, request.weight_array(), float(request.max_move)
    if weights is not None and not np.abs(scaled_weights(points)).max() < LARGEST / 2:
        raise InputError(f"{points.origin.name}: a weight is over {LARGEST // 2} times the mean")
    if len(points) < 2:
        return Refusal("refinement", [Plain.SINGLE_POINT], 1)
    vectors = points.to_array()
    if pairs := _repeated_pairs(vectors):
        mistyped = apparent_degree(vectors, weights) < request.degree
        return Refusal("distinct", [found.Repeated(pairs, mistyped)])
    if unfit := list(_weights_out_of_bounds(request)):
        return Refusal("weights", unfit)

    findings = list(_off_sphere(request))
    if weights is not None:
        findings += wrong_total(points, limit if request.weights is Weights.ANY else 100 * limit)
        if not abs(weights.mean()) > 1e-100:
            return Refusal("refinement", findings or [Plain.WEIGHTS_TOTAL_ZERO])
    degree = min(request.degree, 2 * math.isqrt(len(points)) + 2)  # no rule reaches this degree
    defects = weyl_defects(vectors, degree, weights)
    far = not defects.max() <= limit * math.sqrt(len(points))
    culprit = []
    if far or not request.may_repair:
        culprit = list(_culprit(request, vectors, degree, far))
    if not (far or culprit):
        return Refusal("refinement", findings) if findings else None
    defect = _defect(vectors, degree, weights)
    findings += [defect, *culprit, *_too_few_digits(request, defects.max())]
    return Refusal("refinement", findings, defect.degree)


def diagnose_failure(request: Request, settled: bool) -> Refusal:
    """Why refinement failed for a table that `diagnose` let pass.

    `settled` says that Newton's method did find a rule, but too far away.
    """
    vectors, weights = request.points.to_array(), request.weight_array()
    defects = weyl_defects(vectors, request.degree, weights)
    findings = list(_too_few_digits(request, defects.max()))
    if settled and sudden_defect(defects) is None:
        return Refusal("refinement", findings)
    defect = _defect(vectors, request.degree, weights)
    return Refusal("refinement", [defect, *findings], defect.degree)


def has_unequal_weights(points: PointSet) -> bool:
    """Whether the weights differ by more than the table's own rounding explains.

    They may differ by one unit of their last digit, if that is a small part of them, and by as
    much as the rounding of the points can change the weights of a design.
    """
    rounding = min(_weight_step(points), 1e-3)
    return bool(np.ptp(scaled_weights(points)) > max(1.001 * rounding, HARMLESS))


def has_own_weights(points: PointSet) -> bool:
    """Whether the table gives weights that are not all 4π/N."""
    return has_unequal_weights(points) or bool(wrong_total(points))


def wrong_total(points: PointSet, limit: float = 1e-4) -> list[Finding]:
    share = scaled_weights(points).mean()
    if abs(share - 1) <= max(limit, min(_weight_step(points), 1e-3)):
        return []
    return [found.WrongTotal(share, points.weight_total)]


def _weight_step(points: PointSet) -> float:
    """The last digit of the weights, in units of 4π/N."""
    total = 1 if points.weight_total == "1" else 4 * np.pi
    return points.origin.weight_resolution * len(points) / total


def _defect(vectors: Doubles, degree: int, weights: Doubles | None) -> found.Defect:
    first = first_defective_degree(vectors, degree, weights)
    return found.Defect(first, weyl_defects(vectors, first, weights)[-1])


def _too_few_digits(request: Request, defect: float) -> Iterator[Finding]:
    """The cause of a failure, if the table's rounding explains Weyl sums of this size."""
    points, root = request.points, math.sqrt(len(request.points))
    step = max(points.origin.resolution, _weight_step(points) / root)
    if float(request.max_move) < 100 * step < 1.001 and defect <= 10 * step * root:
        yield found.TooFewDigits(step)


def _off_sphere(request: Request) -> Iterator[Finding]:
    points = request.points
    if len(points.rows[0]) == 2 or points.origin.directions:
        return
    errors = np.abs(np.linalg.norm(np.array(points.rows, dtype=float), axis=1) - 1)
    usual = max(float(np.quantile(errors, 0.75)), points.origin.resolution)
    worst = found.OffSphere(int(errors.argmax()), errors.max())
    if not request.may_repair and worst.error > max(HARMLESS, damage.OUTLIER * usual):
        yield worst
    elif not worst.error <= float(request.max_move):
        yield worst
        yield from _too_few_digits(request, worst.error)


def _culprit(request: Request, vectors: Doubles, degree: int, far: bool) -> Iterator[Finding]:
    """The one row that is wrong by more than the table's rounding, if one stands out."""
    points, weights = request.points, request.weight_array()
    step = max(points.origin.resolution, 0 if weights is None else _weight_step(points))
    rounding = step if step <= float(request.max_move) else 0
    if request.weights is Weights.ANY and weights is not None:
        row, error = damage.damaged_weight(vectors, degree, weights) or (0, 0)
        if error > rounding:
            yield found.WrongWeight(row, error)
            return
    row, error = damage.damaged_point(vectors, degree, weights) or (0, 0)
    if rounding < error < 0.5 / degree:
        yield found.Misplaced(row, error)
    elif far and (astray := damage.astray_point(vectors, degree, weights)) is not None:
        yield found.Astray(astray)
    elif error > rounding:
        yield found.Misplaced(row, None)


def _repeated_pairs(vectors: Doubles) -> list[tuple[int, int]]:
    from scipy.spatial import KDTree  # slow to import

    _, first, kind = np.unique(
        vectors.round(12) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    pairs = [(int(first[k]), j) for j, k in enumerate(kind.ravel()) if first[k] != j]
    return pairs or sorted(KDTree(vectors).query_pairs(1e-11))  # equal points would stall the tree


def _weights_out_of_bounds(request: Request) -> Iterator[Finding]:
    if request.weights is not Weights.BOUNDED or request.epsilon is None:
        return
    scaled, limit = scaled_weights(request.points), float(request.max_move)
    least, greatest, floor = scaled.min(), scaled.max(), 1 - float(request.epsilon)
    if not (least > max(0, floor - limit) and (greatest - limit) * floor < 1):
        yield found.WeightsOutOfBounds(least, greatest)
