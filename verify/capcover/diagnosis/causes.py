"""Why the proof for an enclosure failed, where, and what helps. These are remarks, not claims."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from capcover.approx.nearby import chords, designs_near
from capcover.approx.newton import angles_of
from capcover.approx.transform import to_vectors
from capcover.diagnosis import diagnose
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import cap_radius
from capcover.theorems.facts import Facts

DOUBLES = 2e-15
"""Rounding a design to doubles leaves it nearer than this to a design."""


def displaced(vectors: Doubles, degree: int) -> list[str]:
    """A remark on the one point that keeps the others from being a design, if there is one."""
    if (found := diagnose.damaged_point(vectors, degree)) is None:
        return []
    return [f"Row {found[0] + 1} seems displaced by about {found[1]:.0e}, far more than the rest."]


class Causes:
    """Rows count from 1. Use it inside `proof_arithmetic()`."""

    def __init__(self, enclosure: Enclosure, facts: Facts, hypotheses: Mapping[str, str]) -> None:
        self._degree, self._covered = enclosure.degree, "radius" in enclosure.origin.options
        self._chosen = "least_radius" in enclosure.origin.options
        self._boxes, self._centres = enclosure.boxes, [box.centre for box in enclosure.boxes]
        self._vectors = to_vectors(angles_of(self._centres))
        self._upper = {name: float(ends.upper) for name, ends in facts.bounds.items()}
        self._failed = {name for name, s in hypotheses.items() if s in ("false", "undecided")}
        self._tau = math.sqrt((2 * self._degree + 1) / (4 * math.pi)) * (self._degree + 1) ** 3
        self._norm = self._upper.get("inverse_norm", math.inf)
        self._is_singular = self._tau * self._norm > 1e13
        """Whether even rectangles as narrow as doubles would be too wide."""
        self._distance = math.inf
        """From the centres to a design, once `of_existence` has found one."""

    def of_shape(self) -> Iterator[str]:
        """The rows that are too near to each other, or too wide."""
        if not self._failed & {"separation", "nonsingular", "width", "sharp"}:
            return
        radii = np.array([float(cap_radius(box).upper) for box in self._boxes])
        apart, partner = self._nearest()
        first = int(np.argmin(apart))
        rows = f"rows {first + 1} and {partner[first] + 1}"
        if apart[first] < DOUBLES:
            yield f"The centres of {rows} coincide, so Y is singular. Was one copied over another?"
            return
        if "separation" in self._failed:
            worst = int(np.argmin(gaps := apart - radii - radii[partner]))
            if gaps[worst] < 0:
                rows = "rows {} and {}".format(*sorted([worst + 1, partner[worst] + 1]))
                yield f"The caps around {rows} overlap: their centres are {apart[worst]:.1e} apart."
            else:
                yield f"The centres of {rows} are only {apart[first]:.1e} apart."
        if self._is_singular:
            yield "Y is singular at the centres, or too near to that for double precision."
        elif self._failed & {"separation", "width"}:
            yield self._width(radii, apart[first])

    def of_existence(self, progress: Progress) -> Iterator[str]:
        """How far the centres are from a design, and which of them is to blame."""
        if "existence" not in self._failed or self._is_singular:
            return
        radius = self._upper["radius"]
        design = next(designs_near(self._centres, self._degree, progress), None)
        if design is not None:
            self._distance = chords(self._centres, design).max()
        if (distance := self._distance) < radius:
            yield (
                f"A design seems to lie about {distance:.0e} from the centres, but that is too far "
                "for a proof that starts from Y at the centres."
            )
        elif distance < DOUBLES:
            yield (
                f"The centres are about {distance:.0e} from a design. They seem to have gone "
                "through doubles, which are coarser than the widths."
            )
        elif outlier := displaced(self._vectors, self._degree):
            yield from outlier
        else:
            far = "far" if design is None else f"about {distance:.0e}"
            first = diagnose.first_defective_degree(self._vectors, self._degree)
            yield f"The centres are {far} from a design: the Weyl sums are off from degree {first}."

    def advice(self, sharp_epsilon: float | None) -> Iterator[str]:
        """`sharp_epsilon` is what the sharp route gave, if it was not asked for and succeeds."""
        t, norm = self._degree, self._norm
        if sharp_epsilon is not None:
            yield f"With --sharp, `capcover certify` proves the claim for ε ≈ {sharp_epsilon:.1e}."
        elif self._covered and t**4 * norm < 1e12 and self._upper["centre_epsilon"] < 0.45:
            yield "--sharp --radius 1e-15 proves a claim about the points as they are."
        if self._covered and not self._chosen and 3 * self._distance * self._tau * norm < 1 / 6:
            yield "Without --radius, the least radius that holds a design is sought."
        if self._is_singular:
            yield f"`capcover enclose --degree {t}` makes another enclosure of this degree."
        else:
            yield "`capcover enclose` starts from these centres, and makes narrow rectangles anew."

    def _nearest(self) -> tuple[Doubles, NDArray[np.intp]]:
        """For each centre, the distance to its nearest neighbour, and that one's index."""
        from scipy.spatial import KDTree

        lengths, found = KDTree(self._vectors).query(self._vectors, k=2)
        is_itself = found[:, 1] == np.arange(len(found))  # a repeated point may come first
        angles = 2 * np.arcsin(np.minimum(lengths[:, 1] / 2, 1))
        return angles, np.where(is_itself, found[:, 0], found[:, 1])

    def _width(self, radii: Doubles, separation: float) -> str:
        limit = min(separation, 1 / (self._tau * self._norm)) / 6
        widest, count = int(np.argmax(radii)), int((radii >= 0.9999 * limit).sum())
        return (
            f"The corollary needs radii below about {limit:.1e}, and that fails for {count} of the "
            f"{len(radii)}. The widest is that of row {widest + 1}, with {radii[widest]:.1e}."
        )
