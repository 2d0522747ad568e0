"""What is wrong with a table of points, or worth knowing of it, given what is requested."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capcover.approx.defects import WeylSums, scaled_weights
from capcover.approx.weights import highest_degree, least_epsilon
from capcover.diagnosis import findings as found
from capcover.diagnosis.damage import DOMINANT_SHARE, OUTLIER, Residual
from capcover.diagnosis.degree import (
    HARMLESS,
    NOISE,
    apparent_degree,
    first_defective_degree,
    intended_degree,
    sudden_defect,
    unreachable_degree,
)
from capcover.diagnosis.findings import Finding, Plain
from capcover.diagnosis.lost_rows import lost_rows
from capcover.diagnosis.orbits import damaged_orbit
from capcover.diagnosis.partial import remedy
from capcover.errors import InputError
from capcover.limits import MAX_DEGREE
from capcover.model import PointSet, doubles
from capcover.progress import Progress, silent
from capcover.request import Request
from capcover.rigorous.fixed import LARGEST
from capcover.rigorous.floats import Doubles

MAX_POINTS_FOR_OTHER_WEIGHTS = 6000
"""Weights are sought for a larger table only on request, as that takes minutes."""


class Refusal(NamedTuple):
    hypothesis: str
    """The one that a proof would fail at."""
    findings: list[Finding]
    defective_degree: int | None = None
    """The first degree at which the Weyl sums of the table are off, if that is its own fault."""


def diagnose(request: Request, sums: WeylSums | None = None) -> Refusal | None:
    """Why no proof should be attempted, if there is a reason. `sums` saves computing them."""
    refusal = _refusal(request, sums)
    if refusal is None or (options := remedy(request.points)) is None:
        return refusal
    if any(isinstance(x, found.LostRows) and x.degree > options.degree for x in refusal.findings):
        return refusal
    partial: list[Finding] = [options]
    if refusal.hypothesis == "distinct":
        return Refusal("distinct", refusal.findings + partial)
    return Refusal("refinement", partial)  # whatever else was found is no fault of the table


def if_partial(points: PointSet) -> list[Finding]:
    """The reading options that would make a rule of a table that is none, if there are any."""
    options = remedy(points)
    return [] if options is None else [options]


def _refusal(request: Request, sums: WeylSums | None) -> Refusal | None:
    points, limit = request.table, float(request.max_move)
    if request.weighted and not np.abs(scaled_weights(points)).max() < LARGEST / 2:
        raise InputError(f"{points.origin.name}: a weight is over {LARGEST // 2} times the mean")
    if len(points) < 2:
        return Refusal("refinement", [Plain.SINGLE_POINT], 1)
    findings = list(_off_sphere(request))
    if request.weighted:
        findings += wrong_total(points, limit if request.epsilon is None else 100 * limit)
        if not abs(points.weight_array().mean()) > 1e-100:
            return Refusal("refinement", findings)
    sums = sums or weyl_sums(request)
    if pairs := repeated_pairs(sums.vectors):
        mistyped = apparent_degree(sums) < request.degree
        return Refusal("distinct", [found.Repeated(pairs, mistyped)])

    degree = min(request.degree, unreachable_degree(len(points)))
    size = sums.defects(degree).max()
    far = not size <= limit * math.sqrt(len(points))
    if far and (lost := lost_rows(sums, apparent_degree(sums))):
        return Refusal("refinement", [lost, *findings, _defect(sums, degree)])
    solved_in_vain = far and request.start is not None
    if not solved_in_vain and (unfit := _weights_out_of_bounds(request)):
        return Refusal("weights", unfit)
    if far and (other := _other_weights(request, sums)):
        return Refusal("refinement", [*findings, _defect(sums, degree), *other])
    culprit = []
    if far or not request.may_repair:
        culprit = list(_culprit(request, sums, degree, far))
    if not (far or culprit):
        return Refusal("refinement", findings) if findings else None
    defect = _defect(sums, degree)
    findings += [defect, *culprit, *_too_few_digits(request, size)]
    return Refusal("refinement", findings, None if request.start else defect.degree)


def diagnose_failure(request: Request, converged: bool) -> Refusal:
    """Why refinement failed for a table that `diagnose` let pass.

    `converged` says that Newton's method did find a rule, but too far away.
    """
    if partial := if_partial(request.points):
        return Refusal("refinement", partial)
    sums = weyl_sums(request)
    defects = sums.defects(request.degree)
    findings = list(_too_few_digits(request, defects.max()))
    if request.start or (converged and sudden_defect(defects) is None):
        return Refusal("refinement", findings)
    defect = _defect(sums, request.degree)
    return Refusal("refinement", [defect, *findings], defect.degree)


def remarks(request: Request, degree_was_given: bool) -> Iterator[Finding]:
    """What a reader should know of a table for which the request was proved."""
    if request.weighted and (rows := _negative_rows(request.table)):
        yield found.NegativeWeights(rows)
    if not degree_was_given:
        sums = weyl_sums(request)
        if request.degree < (higher := apparent_degree(sums)) <= MAX_DEGREE:
            yield found.HigherDegree(higher)
        yield from if_partial(request.points) or _other_weights(request, sums)


def guessed_degree(points: PointSet, sums: WeylSums, progress: Progress = silent) -> int:
    """The degree of the numbers, unless the file states a higher one, or has lost a few rows."""
    degree = intended_degree(sums, progress)
    stated, _ = points.origin.stated_degree or (0, "")
    lost = lost_rows(sums, degree)
    return max(degree, stated, lost.degree if lost else 0)


def weyl_sums(request: Request) -> WeylSums:
    table = request.table
    return WeylSums(table.to_array(), table.weight_array() if request.weighted else None)


def point_noise(points: PointSet) -> float:
    """How far rounding may have moved each point, at least as far as single precision does."""
    return min(max(points.origin.resolution, 1e-7), NOISE)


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
    if not abs(share) > 1e-100:
        return [Plain.WEIGHTS_TOTAL_ZERO]
    if abs(share - 1) <= max(limit, min(_weight_step(points), 1e-3)):
        return []
    return [found.WrongTotal(share, points.weight_total)]


def _weight_step(points: PointSet) -> float:
    """The last digit of the weights, in units of 4π/N."""
    total = 1 if points.weight_total == "1" else 4 * np.pi
    return points.origin.weight_resolution * len(points) / total


def _step_of_doubles(points: PointSet) -> float:
    """As `_weight_step`, for a binary table whose numbers were all rounded to a few decimals."""
    numbers = doubles(points.weighted_rows())
    for step in 10.0 ** -np.arange(4, 13):
        if np.abs(numbers - (numbers / step).round() * step).max() < 1e-15:
            if points.weights is None:
                return float(step)
            return float(step * max(1, len(points) / abs(numbers[:, -1].sum())))
    return 0


def _defect(sums: WeylSums, degree: int) -> found.Defect:
    first = first_defective_degree(sums, degree)
    return found.Defect(first, sums.defects(first)[-1])


def _other_weights(request: Request, sums: WeylSums) -> list[Finding]:
    """For a table without weights, a degree that some reach although the equations outnumber them.

    Any N points reach the lower degrees, with some weights or other.
    """
    points, count = request.points, len(sums)
    if points.weights is not None or count > MAX_POINTS_FOR_OTHER_WEIGHTS:
        return []
    least = max(apparent_degree(sums) + 1, math.isqrt(count))
    degrees = range(least, unreachable_degree(count))
    best = highest_degree(sums.vectors, degrees, point_noise(points), lambda weights: True)
    return [] if best is None else [found.OtherWeights(best[0], least_epsilon(best[1]))]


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
    usual, worst = max(float(np.quantile(errors, 0.75)), points.origin.resolution), errors.max()
    if not request.may_repair and worst > max(HARMLESS, OUTLIER * usual):
        yield found.OffSphere(np.flatnonzero(errors > 0.99 * worst).tolist(), worst)
    elif not worst <= float(request.max_move):
        yield found.OffSphere([int(errors.argmax())], worst)
        yield from _too_few_digits(request, worst)


def _culprit(request: Request, sums: WeylSums, degree: int, far: bool) -> Iterator[Finding]:
    """The one orbit or row that is wrong by more than the table's rounding, if one stands out."""
    points = request.points
    weights_count = request.weighted and points.weights is not None
    residual = Residual(sums, degree, scaled_weights(points).mean() if weights_count else 1)
    step = max(points.origin.resolution, _weight_step(points) if weights_count else 0)
    step = step or _step_of_doubles(points)
    # A symmetric table has few independent errors. It takes a close fit to refuse one that is near.
    orbit = damaged_orbit(residual, weights_count, math.sqrt(1 - DOMINANT_SHARE) if far else 0.02)
    if orbit is not None and orbit.error > step:
        kind = found.WrongWeight if orbit.of_weight else found.Misplaced
        yield kind(orbit.rows.tolist(), orbit.error)
        return
    rounding = step if step <= float(request.max_move) else 0
    if weights_count:
        row, error = residual.wrong_weight() or (0, 0)
        if error > rounding:
            yield found.WrongWeight([row], error)
            return
    row, error = residual.misplaced_point() or (0, 0)
    if rounding < error < 0.5 / degree:
        yield found.Misplaced([row], error)
    elif far and (astray := residual.astray_point()) is not None:
        yield found.Astray(astray)
    elif error > rounding:
        yield found.Misplaced([row], None)


def repeated_pairs(vectors: Doubles) -> list[tuple[int, int]]:
    """The rows that give the same point, or nearly the same."""
    from scipy.spatial import KDTree  # slow to import

    _, first, kind = np.unique(
        vectors.round(12) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    pairs = [(int(first[k]), j) for j, k in enumerate(kind.ravel()) if first[k] != j]
    return pairs or sorted(KDTree(vectors).query_pairs(1e-11))  # equal points would stall the tree


def _weights_out_of_bounds(request: Request) -> list[Finding]:
    if not request.weighted or request.epsilon is None:
        return []
    scaled, limit = scaled_weights(request.table), float(request.max_move)
    least, greatest, floor = scaled.min(), scaled.max(), 1 - float(request.epsilon)
    if least > max(0, floor - limit) and (greatest - limit) * floor < 1:
        return []
    findings: list[Finding] = [found.WeightsOutOfBounds(least, greatest)]
    if rows := _negative_rows(request.table):
        findings.append(found.NegativeWeights(rows))
    return findings


def _negative_rows(points: PointSet) -> list[int]:
    return np.flatnonzero(points.weight_array() < 0).tolist()
