"""Why the proof for an enclosure fails, where, and what helps."""

import math
from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from capcover.approx.defects import WeylSums
from capcover.approx.nearby import chords, designs_near
from capcover.approx.newton import angles_of
from capcover.approx.transform import to_vectors
from capcover.diagnosis import findings as found
from capcover.diagnosis.damage import Residual
from capcover.diagnosis.degree import NOISE, apparent_degree, first_defective_degree
from capcover.diagnosis.findings import Finding, Plain
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.rigorous.exact import precision
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import cap_radius
from capcover.theorems.facts import Facts

DOUBLES = 2e-15
"""Rounding a design to doubles leaves it nearer than this to a design."""
USUAL_INVERSE_NORM = 4
"""About ‖Y⁻¹‖₁ for well-placed centres."""


def of_centres(sums: WeylSums) -> list[Finding]:
    """The one of (t+1)² points that keeps the rest from being a design, or their higher degree."""
    return [*_higher_design(sums), *_displaced(sums)]


def of_covered_points(enclosure: Enclosure) -> list[found.HigherDesign]:
    """The higher degree of the centres, if they have one and the input gave them as points."""
    if enclosure.origin.covered is None:
        return []
    return _higher_design(Diagnosis(enclosure, failed=()).sums)


def _higher_design(sums: WeylSums) -> list[found.HigherDesign]:
    if sums.defects(math.isqrt(len(sums))).max() <= NOISE * math.sqrt(len(sums)):
        return [found.HigherDesign(apparent_degree(sums))]
    return []


def _displaced(sums: WeylSums) -> list[found.Displaced]:
    damage = Residual(sums, math.isqrt(len(sums)) - 1).misplaced_point()
    return [] if damage is None else [found.Displaced(*damage)]


class Diagnosis:
    """Of an enclosure. `failed` are the hypotheses that did not hold, and `facts` the proof's.

    Whichever of the two is left out is estimated.
    """

    def __init__(
        self,
        enclosure: Enclosure,
        failed: Collection[str] | None = None,
        facts: Facts | None = None,
    ) -> None:
        self._enclosure, self._degree = enclosure, enclosure.degree
        self._centres = [box.centre for box in enclosure.boxes]
        self.sums = WeylSums(to_vectors(angles_of(self._centres)))
        self._upper: dict[str, float] = {"inverse_norm": USUAL_INVERSE_NORM}
        if facts is not None:
            self._upper = {name: float(ends.upper) for name, ends in facts.bounds.items()}
        tau = math.sqrt((2 * self._degree + 1) / (4 * math.pi)) * (self._degree + 1) ** 3
        self._norm = self._upper.get("inverse_norm", math.inf)
        self._gain = tau * self._norm
        """τ·‖Y⁻¹‖₁. The corollary needs it below 1/6 when multiplied by the radius."""
        self._is_singular = self._gain > 1e13
        """Whether even rectangles as narrow as doubles would be too wide."""
        self._distance = math.inf
        """From the centres to a design, once `of_existence` has found one."""
        self._failed = self._likely_to_fail() if failed is None else set(failed)

    @cached_property
    def radii(self) -> Doubles:
        """Of the caps around the rectangles."""
        with precision():
            return np.array([float(cap_radius(box).upper) for box in self._enclosure.boxes])

    def of_rows(self) -> list[Finding]:
        """The rows to blame. Unlike `of_existence`, this does not search for a design."""
        shape = list(self.of_shape())
        if "existence" not in self._failed or any(type(x) is found.Coincident for x in shape):
            return shape
        return [*shape, *self._displaced]

    def of_mistyped_rows(self) -> list[Finding]:
        """The damaged rows that would spoil any proof, and not only the corollary's."""
        return [x for x in self.of_rows() if isinstance(x, found.Coincident | found.Displaced)]

    def of_shape(self) -> Iterator[Finding]:
        """The rows that are too near to each other, or too wide."""
        if not self._failed & {"separation", "nonsingular", "width", "sharp"}:
            return
        radii, (apart, partner) = self.radii, self._neighbours

        def pair(row: int) -> tuple[int, int]:
            return min(row, int(partner[row])), max(row, int(partner[row]))

        nearest = int(np.argmin(apart))
        if apart[nearest] < DOUBLES:
            yield found.Coincident(pair(nearest))
            return
        if "separation" in self._failed:
            gaps = apart - radii - radii[partner]
            overlap = bool(gaps.min() < 0)
            row = int(np.argmin(gaps)) if overlap else nearest
            yield found.TooNear(pair(row), apart[row], overlap)
        if self._is_singular:
            yield Plain.SINGULAR
        elif self._failed & {"separation", "width"}:
            limit = min(apart[nearest], 1 / self._gain) / 6
            count = int((radii >= 0.9999 * limit).sum())
            yield found.TooWide(limit, count, len(radii), int(np.argmax(radii)), radii.max())

    def of_existence(self, progress: Progress) -> Iterator[Finding]:
        """How far the centres are from a design, and which of them is to blame."""
        if "existence" not in self._failed or self._is_singular:
            return
        design = next(designs_near(self._centres, self._degree, progress), None)
        if design is not None:
            self._distance = chords(self._centres, design).max()
        if self._distance < self._upper["radius"]:
            yield found.DesignOutOfReach(self._distance)
        elif self._distance < DOUBLES:
            yield found.ThroughDoubles(self._distance)
        elif self._displaced:
            yield from self._displaced
        else:
            first = first_defective_degree(self.sums, self._degree)
            yield found.NoDesignNear(None if design is None else self._distance, first)

    def of_room(self) -> Finding:
        """Why a design that is near the centres is not proved to lie in the rectangles."""
        halves = np.array([[float(x) for x in box.half_widths] for box in self._enclosure.boxes])
        halves[0] = halves[1, 1] = math.inf  # a rotation can always meet θ₁, φ₁ and φ₂
        if rows := np.flatnonzero(halves.min(axis=1) == 0).tolist():
            return found.NoWidth(rows)
        halves[2:, 1] *= np.hypot(*self.sums.vectors[2:, :2].T)
        row = int(halves.min(axis=1).argmin())
        return found.LittleRoom(row, halves[row].min())

    def advice(self, sharp_epsilon: float | None) -> Iterator[Finding]:
        """`sharp_epsilon` is what the sharp route gave, if it was not asked for and succeeds."""
        options = self._enclosure.origin.options
        covered, chosen = "radius" in options, "least_radius" in options
        well_conditioned = self._degree**4 * self._norm < 1e12
        if sharp_epsilon is not None:
            yield found.SharpProves(sharp_epsilon)
        elif covered and well_conditioned and self._upper["centre_epsilon"] < 0.45:
            yield Plain.TRY_SHARP_AT_THE_POINTS
        if covered and not chosen and 3 * self._distance * self._gain < 1 / 6:
            yield Plain.TRY_THE_LEAST_RADIUS
        yield found.EncloseAnother(self._degree) if self._is_singular else Plain.TRY_ENCLOSE

    def _likely_to_fail(self) -> set[str]:
        widest = self.radii.max()
        fails = {
            "separation": not 6 * widest < self._neighbours[0].min(),
            "width": not 6 * widest < 1 / self._gain,
            "existence": any(each.error > widest for each in self._displaced),
        }
        return {name for name in fails if fails[name]}

    @cached_property
    def _displaced(self) -> list[found.Displaced]:
        return _displaced(self.sums)

    @cached_property
    def _neighbours(self) -> tuple[Doubles, NDArray[np.intp]]:
        """For each centre, the distance to its nearest neighbour, and that one's index."""
        from scipy.spatial import KDTree  # slow to import

        lengths, rows = KDTree(self.sums.vectors).query(self.sums.vectors, k=2)
        is_itself = rows[:, 1] == np.arange(len(rows))  # a repeated point may come first
        angles = 2 * np.arcsin(np.minimum(lengths[:, 1] / 2, 1))
        return angles, np.where(is_itself, rows[:, 0], rows[:, 1])
