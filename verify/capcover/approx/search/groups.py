"""The symmetries that a search may impose on a rule.

A rule that is invariant under a group is exact as soon as it integrates the invariant harmonics.
A group of order g thus divides the equations and the unknowns by about g, which makes a step
cheaper and a lucky start far more likely. For the groups here, the invariant harmonics are a
subset of the usual basis, and all orbits have g points.
"""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover.approx.rebuild import spiral
from capcover.approx.transform import advance, to_vectors
from capcover.rigorous.floats import Doubles
from capcover.rigorous.harmonics import column_blocks

_FLIPS = {"antipode": (-1, -1, -1), "half turn": (1, -1, -1)}


class Group(NamedTuple):
    """The turns by 2π/`turns` about the z-axis, and perhaps a map that swaps the poles."""

    name: str
    """In Schoenflies's notation."""
    turns: int
    flip: Literal["antipode", "half turn"] | None = None

    @property
    def order(self) -> int:
        return self.turns * (2 if self.flip else 1)

    def admits(self, degree: int, count: int, weighted: bool) -> bool:
        """Can `count` points have this symmetry and, by counting, a regular Jacobian?

        Unknowns must match equations among the invariant rules, and again in the system that the
        proof uses. Rotations that keep the symmetry do not count as unknowns.
        """
        per_point, halved = 2 + weighted, self.flip == "antipode" and degree > 1
        proof = ANTIPODAL if halved else TRIVIAL
        return count % self.order == 0 and all(
            per_point * (count // group.order) - group._free_rotations
            >= len(invariant_columns(group, degree)) - (not weighted)
            for group in (self, proof)
        )

    def start(self, count: int, jitter: float, rng: np.random.Generator) -> Doubles:
        """The angles of one point of each orbit: a spiral, squeezed into a fundamental domain."""
        theta, phi = spiral(count // self.order, 0, rng)
        if self.flip:
            theta = np.arccos((1 + np.cos(theta)) / 2)
        angles = np.stack([theta, phi / self.turns + rng.uniform(0, 2 * np.pi)])
        return advance(angles, jitter * rng.standard_normal(angles.shape))

    def orbits(self, angles: Doubles) -> Doubles:
        """The unit vectors of all images of the points, one image of the whole set at a time."""
        shifts = 2 * np.pi * np.arange(self.turns) / self.turns
        vectors = np.vstack([to_vectors(angles + np.array([[0], [shift]])) for shift in shifts])
        return np.vstack([vectors, vectors * _FLIPS[self.flip]]) if self.flip else vectors

    @property
    def _free_rotations(self) -> int:
        if self.flip == "half turn":
            return 0
        return 3 if self.turns == 1 else 1


TRIVIAL, ANTIPODAL = Group("C1", 1), Group("Ci", 1, "antipode")
GROUPS = (
    Group("D3", 3, "half turn"),
    Group("S6", 3, "antipode"),
    Group("D2", 2, "half turn"),
    Group("C3", 3),
    Group("C2", 2),
    ANTIPODAL,
    TRIVIAL,
)
"""Largest first. With more than three turns, the points around the axis are too far apart."""


@cache
def invariant_columns(group: Group, degree: int) -> NDArray[np.intp]:
    """The columns of Y whose harmonics the group keeps. The first is the constant."""
    kept = []
    for m, sine, _ in column_blocks(degree):
        ell = np.arange(m, degree + 1)
        parity = {None: 0 * ell, "antipode": ell, "half turn": ell + m + sine}[group.flip]
        kept.append((parity % 2 == 0) & (m % group.turns == 0))
    return np.flatnonzero(np.concatenate(kept))
