"""The rows that a failed proof blames, as data. They are guesses in floating point."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover.approx import diagnose, screening
from capcover.approx.causes import DOUBLES
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles

MISPLACED, WRONG_WEIGHT = "seems misplaced", "its weight seems wrong"
USUAL_INVERSE_NORM = 4
"""About ‖Y⁻¹‖₁ for well-placed centres."""


class Suspect(NamedTuple):
    row: int
    """It counts from 1, as messages do."""
    cause: str


def of_table(
    points: PointSet, degree: int, epsilon: float | None, limit: float, refuse_damage: bool
) -> list[Suspect]:
    """The rows for which `screening.screen`, with the same arguments, refuses the table."""
    refusal = screening.screen(points, degree, epsilon, limit, refuse_damage)
    if refusal is None or refusal.hypothesis == "weights" or len(points) < 2:
        return []
    vectors = points.to_array()
    if refusal.hypothesis == "distinct":
        return [Suspect(row + 1, "repeated") for row in _repeated(vectors)]
    found = list(_off_sphere(points, limit, refuse_damage))
    if refusal.defective_degree is not None:
        degree = min(degree, 2 * math.isqrt(len(points)) + 2)
        weights = None if epsilon == 0 else points.weight_array()
        step = points.origin.resolution
        found += _culprit(vectors, weights, degree, epsilon is None, step * (step <= limit))
    return found


def of_enclosure(
    centres: Doubles, radii: Doubles, failed: Collection[str] | None = None
) -> list[Suspect]:
    """`failed` are a proof's hypotheses that did not hold. Without it, they are estimated."""
    degree, (apart, partner) = math.isqrt(len(centres)) - 1, _nearest(centres)
    first = int(np.argmin(apart))
    if apart[first] < DOUBLES:
        return [Suspect(int(row) + 1, "repeated") for row in sorted([first, partner[first]])]
    row, error = diagnose.damaged_point(centres, degree) or (0, 0)
    if failed is None:
        tau = math.sqrt((2 * degree + 1) / (4 * math.pi)) * (degree + 1) ** 3
        limits = {"separation": apart[first], "width": 1 / (tau * USUAL_INVERSE_NORM)}
        failed = [name for name, limit in limits.items() if not 6 * radii.max() < limit]
        failed += ["existence"] * bool(error > radii.max())
    found = []
    if "separation" in failed:
        worst = int(np.argmin(gaps := apart - radii - radii[partner]))
        one, cause = (worst, "caps overlap") if gaps[worst] < 0 else (first, "the nearest pair")
        found += [Suspect(int(row) + 1, cause) for row in sorted([one, partner[one]])]
    if "separation" in failed or "width" in failed:
        found.append(Suspect(int(np.argmax(radii)) + 1, "the widest rectangle"))
    if "existence" in failed and error:
        found.append(Suspect(row + 1, MISPLACED))
    return found


def _repeated(vectors: Doubles) -> list[int]:
    """The first row that repeats a point, and that point's own row, come first."""
    _, first, kind = np.unique(
        vectors.round(12) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    pairs = [(int(first[k]), j) for j, k in enumerate(kind.ravel()) if first[k] != j]
    if not pairs:
        return np.flatnonzero(_nearest(vectors)[0] <= 1e-11).tolist()
    return list(dict.fromkeys(row for pair in pairs for row in pair))


def _off_sphere(points: PointSet, limit: float, find_outlier: bool) -> Iterator[Suspect]:
    if len(points.rows[0]) == 3 and not points.origin.directions:
        errors = np.abs(np.linalg.norm(np.array(points.rows, dtype=float), axis=1) - 1)
        usual = max(float(np.quantile(errors, 0.75)), points.origin.resolution)
        odd = find_outlier and errors.max() > max(diagnose.HARMLESS, diagnose.OUTLIER * usual)
        if odd or not errors.max() <= limit:
            yield Suspect(int(errors.argmax()) + 1, "off the sphere")


def _culprit(
    vectors: Doubles, weights: Doubles | None, degree: int, any_weights: bool, rounding: float
) -> Iterator[Suspect]:
    if any_weights and weights is not None:
        row, error = diagnose.damaged_weight(vectors, degree, weights) or (0, 0)
        if error > rounding:
            yield Suspect(row + 1, WRONG_WEIGHT)
            return
    row, error = diagnose.damaged_point(vectors, degree, weights) or (0, 0)
    near = rounding < error < 0.5 / degree
    if not near and (astray := diagnose.astray_point(vectors, degree, weights)) is not None:
        yield Suspect(astray + 1, MISPLACED)
    elif error > rounding:
        yield Suspect(row + 1, MISPLACED)


def _nearest(vectors: Doubles) -> tuple[Doubles, NDArray[np.intp]]:
    """For each point, the distance to its nearest neighbour, and that one's index."""
    from scipy.spatial import KDTree  # slow to import

    lengths, found = KDTree(vectors).query(vectors, k=2)
    is_itself = found[:, 1] == np.arange(len(found))  # a repeated point may come first
    angles = 2 * np.arcsin(np.minimum(lengths[:, 1] / 2, 1))
    return angles, np.where(is_itself, found[:, 0], found[:, 1])
