"""Which degrees a table's own points can support with weights. All of it is unverified."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from capcover.approx.least_squares import estimated_weights
from capcover.approx.transform import to_angles
from capcover.approx.weights import least_epsilon
from capcover.limits import MAX_DEGREE
from capcover.model import PointSet

MAX_ENTRIES = 2 * 10**8
"""No weights are estimated for a larger Y, as that would take minutes."""


class SupportedDegrees(NamedTuple):
    """The highest degree for each kind of weights, or 0 if there is none."""

    tried: int
    """No higher degree was tried."""
    any_sign: int
    positive: int
    within_epsilon: int


class WeightsAlone(NamedTuple):
    """A degree that the points reach where they are."""

    degree: int
    epsilon: float
    """It is 1 or more unless the weights are positive."""


def highest_possible(count: int) -> int:
    """The highest t with (t+1)² ≤ N."""
    return math.isqrt(count) - 1


def implied_degree(count: int) -> int | None:
    """The t ≥ 1 with (t+1)² = N, if there is one."""
    degree = highest_possible(count)
    return degree if degree >= 1 and (degree + 1) ** 2 == count else None


def supported_degrees(points: PointSet, epsilon: float) -> SupportedDegrees:
    """By bisection, so weights that get worse and then better again may hide a higher degree."""
    tried, epsilon_at = _highest_tried(len(points)), _epsilons(points)
    any_sign = _highest(tried, lambda degree: epsilon_at(degree) < math.inf)
    positive = _highest(any_sign, lambda degree: epsilon_at(degree) < 1)
    within = _highest(positive, lambda degree: epsilon_at(degree) <= epsilon)
    return SupportedDegrees(tried, any_sign, positive, within)


def weights_alone(
    points: PointSet, degree: int, or_higher: bool, epsilon: float | None
) -> WeightsAlone | None:
    """Whether weights within ε, if one is given, make the points exact to this degree.

    With `or_higher`, it tells of the degree that N implies, or else of the highest with positive
    weights.
    """
    tried, epsilon_at = _highest_tried(len(points)), _epsilons(points)
    if degree > tried:
        return None
    limit = math.inf if epsilon is None else epsilon
    if or_higher and implied_degree(len(points)) == tried and epsilon_at(tried) < limit:
        degree = tried
    elif or_higher:
        degree = max(degree, _highest(tried, lambda higher: epsilon_at(higher) < min(limit, 1)))
    return WeightsAlone(degree, epsilon_at(degree)) if epsilon_at(degree) < limit else None


def lies_on_a_circle(points: PointSet) -> bool:
    """Whether one plane holds all the points, to within the table's rounding."""
    vectors = points.to_array()
    offsets = vectors - vectors.mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    return bool(np.abs(offsets @ normal).max() <= np.clip(2 * points.origin.resolution, 1e-9, 1e-3))


def _highest_tried(count: int) -> int:
    return min(highest_possible(count), highest_possible(MAX_ENTRIES // count), MAX_DEGREE)


def _epsilons(points: PointSet) -> Callable[[int], float]:
    """The ε of the weights nearest to equal ones, by degree. It is infinite if Y seems singular."""
    angles = to_angles(points.to_array())

    @cache
    def epsilon_at(degree: int) -> float:
        weights = estimated_weights(angles, degree)
        return math.inf if weights is None else least_epsilon(weights)

    return epsilon_at


def _highest(limit: int, holds: Callable[[int], bool]) -> int:
    """A degree up to `limit` that holds while the next does not. Degree 0 always holds."""
    low, high = 0, limit
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low
