"""Deciding which column is which angle, from ranges and from Weyl sums in floating point.

Nothing here is trusted. A proof is about the numbers as they were read, and says how that was.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from capcover.approx.images import Images
from capcover.errors import InputError
from capcover.formats.decode.variables import Unfit
from capcover.formats.layout.angles import Measure
from capcover.formats.layout.columns import CANONICAL, OPTION, View
from capcover.rigorous.floats import Doubles
from capcover.wording import listed

Payload = TypeVar("Payload")

NOISE = 1e-4
"""Points that are each this far from a design still pass for one."""
PROBE_DEGREE = 8
"""Weyl sums up to this degree tell a design from a jumble of its coordinates."""
SPREAD = 0.1
"""The least standard deviation, in radians, of an angle over points that cover the sphere."""


def seems_design(vectors: Doubles, weights: Doubles | None = None, noise: float = NOISE) -> bool:
    """Whether errors of size `noise` in the points explain their Weyl sums of low degree."""
    from capcover.approx.defects import weyl_defects  # most files need no evidence

    if weights is not None and not abs(weights.mean()) > 1e-100:
        return False
    degree = min(PROBE_DEGREE, max(1, math.isqrt(len(vectors)) - 1))
    return bool(weyl_defects(vectors, degree, weights).max() <= noise * math.sqrt(len(vectors)))


def unit_vectors(theta: Doubles, phi: Doubles) -> Doubles:
    sin = np.sin(theta)
    return np.column_stack([sin * np.cos(phi), sin * np.sin(phi), np.cos(theta)])


@dataclass(eq=False)
class Reading(Generic[Payload]):
    """One way to take a table as angles."""

    payload: Payload
    layout: str
    """The value of --layout that states this reading."""
    measure: Measure
    """That of the polar angle. The longitude has the same unit."""
    polar: Doubles
    azimuth: Doubles
    usual: bool = False
    """Whether it stands unless there is evidence against it."""
    allowed: bool = True
    """False for degrees or latitudes that nothing names, and for what contradicts a name."""
    weights: Doubles | None = None
    reach: Doubles | float = 0.0
    """The half-widths of the polar angle, in the file's unit."""
    last_resort: bool = False
    """Whether it is taken, though not allowed, if no other such reading fits."""
    orbits: str | None = None
    """The group under which the points are to be completed before they are judged."""

    @cached_property
    def angles(self) -> tuple[Doubles, Doubles]:
        longitude = Measure(degrees=self.measure.degrees)
        return self.measure.approximate(self.polar), longitude.approximate(self.azimuth)

    @cached_property
    def outliers(self) -> int:
        """How many colatitudes, or intervals of them, clearly miss [0, π]."""
        slack = 0.01 + (np.radians(self.reach) if self.measure.degrees else self.reach)
        return int(np.count_nonzero(np.abs(self.angles[0] - math.pi / 2) > math.pi / 2 + slack))

    @property
    def in_range(self) -> bool:
        return 4 * self.outliers <= len(self.polar)

    @property
    def spread(self) -> bool:
        return self.orbits is not None or all(np.std(angle) > SPREAD for angle in self.angles)

    @cached_property
    def _rules(self) -> list[tuple[Doubles, Doubles | None]]:
        """The unit vectors with their weights, in each meaning that the weights may have."""
        vectors = unit_vectors(*self.angles)
        if self.orbits is None:
            return [(vectors, self.weights)]
        images = Images(vectors, self.orbits, NOISE)
        if self.weights is None:
            return [(images.vectors, None)]
        return [(images.vectors, each) for each in images.weightings(self.weights).values()]

    @cached_property
    def is_design(self) -> bool:
        if self.orbits is not None and not self.in_range:  # any orbit of a large group would pass
            return False
        return any(seems_design(*rule) for rule in self._rules)

    @property
    def covers(self) -> bool:
        """Whether the points lie all around the sphere, about as evenly as random ones would."""
        vectors, _ = self._rules[0]
        centre = vectors.mean(axis=0)
        return bool(np.linalg.norm(centre) < min(0.5, 0.1 + 2 / math.sqrt(len(vectors))))

    @property
    def flags(self) -> str:
        return f"--layout {self.layout}" + (" --unit degrees" if self.measure.degrees else "")

    def remarks(self) -> list[str]:
        if not self.outliers:
            return []
        return [f"θ is outside [0, π] at {self.outliers} of {len(self.polar)} points"]


def measures(view: View, unit: str | None, polar: str) -> Iterator[tuple[Measure, bool, bool]]:
    """The measures to try for a column named `polar`: (measure, is the plain one, is allowed).

    A title that mentions degrees or latitude allows them, and the numbers then decide.
    """
    title = " ".join(line.text for line in view.tables[0].notes[-50:])
    stated = Measure(polar == "lat", unit == "degrees")
    fixed = bool(polar) and view.source in (OPTION, CANONICAL)
    says_latitude = not polar and bool(re.search(r"(?<![a-z-])lat(itudes?)?\b", title, re.I))
    says_degrees = bool(re.search(r"\bdeg(rees)?\b(?![ =:]*[0-9])|°", title, re.I))
    for degrees in (stated.degrees,) if unit else (False, True):
        for latitude in (stated.latitude,) if fixed else (False, True):
            allowed = (latitude == stated.latitude or says_latitude) and (
                degrees == stated.degrees or says_degrees
            )
            yield Measure(latitude, degrees), Measure(latitude, degrees) == stated, allowed


def decide(readings: Sequence[Reading[Payload]], name: str) -> tuple[Reading[Payload], str]:
    """The one reading that the evidence leaves, and that evidence in words (empty if none)."""
    allowed = [reading for reading in readings if reading.allowed]
    usual = allowed[0] if len(allowed) == 1 else next((r for r in allowed if r.usual), None)
    rivals = [r for r in readings if r is not usual and r.in_range]
    if usual is not None:
        rivals = [r for r in rivals if r.spread and (r.allowed or not usual.in_range)]
        if not rivals or usual.is_design:
            return usual, ""
    rivals = [r for r in rivals if r.allowed] or [r for r in rivals if r.spread]
    if designs := [r for r in rivals if r.is_design]:
        rivals, evidence = designs, "ranges and Weyl sums"
    elif usual is not None and usual.in_range:
        return usual, ""
    else:
        rivals, evidence = [r for r in rivals if not r.outliers] or rivals, "ranges"
    if not rivals:
        raise Unfit(
            f"{name}: no column keeps to the range of a colatitude; name them with --layout"
        )
    if not rivals[0].allowed:
        covering = [r for r in rivals if r.covers]
        if len(last_resorts := [r for r in covering if r.last_resort]) == 1:
            return last_resorts[0], evidence
        if not (advice := [r.flags for r in covering]):
            raise InputError(
                f"{name}: θ is not in [0, π] as the file stands, and no other reading of these "
                "columns spreads the points over the sphere; are they really angles?"
            )
        raise InputError(
            f"{name}: θ is not in [0, π] as the file stands, but it would be with "
            f"{listed(advice, 4, ' or ')}; pass that"
        )
    if len(rivals) > 1:
        raise InputError(
            f"{name}: {len(rivals)} readings fit the numbers; choose "
            + listed([r.flags for r in rivals], 4, " or ")
        )
    return rivals[0], evidence
