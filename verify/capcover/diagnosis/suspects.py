"""The rectangles that a failed proof blames, as data. They are guesses in floating point."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from capcover.diagnosis import diagnose
from capcover.diagnosis.causes import DOUBLES
from capcover.diagnosis.screening import MISPLACED, Suspect
from capcover.rigorous.floats import Doubles

USUAL_INVERSE_NORM = 4
"""About ‖Y⁻¹‖₁ for well-placed centres."""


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


def _nearest(vectors: Doubles) -> tuple[Doubles, NDArray[np.intp]]:
    """For each point, the distance to its nearest neighbour, and that one's index."""
    from scipy.spatial import KDTree  # slow to import

    lengths, found = KDTree(vectors).query(vectors, k=2)
    is_itself = found[:, 1] == np.arange(len(found))  # a repeated point may come first
    angles = 2 * np.arcsin(np.minimum(lengths[:, 1] / 2, 1))
    return angles, np.where(is_itself, found[:, 0], found[:, 1])
