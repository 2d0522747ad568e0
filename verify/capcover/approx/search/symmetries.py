"""The symmetries that a search may impose on a rule, and the sizes that each allows.

A rule that a group keeps is exact as soon as it integrates the invariant harmonics. A group of
order g thus divides the equations and the unknowns by about g, which makes a step cheaper and a
lucky start far more likely.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from capcover.approx.symmetry import matrices
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group

GROUPS = (
    *("I", "O", "T"),
    *("S14", "S12", "S10", "S8", "S6", "S4", "Ci"),
    *("D7", "D6", "D5", "D4", "D3", "D2"),
    *("C5", "C4", "C3", "C2", "C1"),
)
"""None has a mirror, which would add about t equations. With more than seven turns, the points
around the axis would be too close together."""
ANTIPODAL_GROUPS = ("S14", "S10", "S6", "Ci")
"""Those of them that take each point to its antipode."""

Groups = tuple[str, ...]


def orbit(group: str, vector: Doubles) -> Doubles:
    """The distinct images of a unit vector, itself first."""
    images = matrices(group) @ vector
    repeats = np.tril(images @ images.T > 1 - 1e-13, -1).any(axis=1)
    return np.asarray(images[~repeats])


@cache
def axial_orbits(group: str) -> list[Doubles]:
    """The orbits of the points where the axes of rotation meet the sphere."""
    found: list[Doubles] = []
    for g in matrices(group)[1:]:
        if np.linalg.det(g) > 0:
            axis = np.linalg.svd(g - np.eye(3))[2][-1]
            axis *= np.sign(axis @ (1, np.e, 10))  # the same on every machine
            for pole in (axis, -axis):
                if not any((known @ pole).max() > 1 - 1e-13 for known in found):
                    found.append(orbit(group, pole))
    return found


@cache
def _turns(group: str) -> list[int]:
    """The order of each of the `axial_orbits`' axes."""
    rotations = matrices(group)[np.linalg.det(matrices(group)) > 0]
    poles = (points[0] for points in axial_orbits(group))
    return [int(np.sum(rotations @ pole @ pole > 1 - 1e-13)) for pole in poles]


@cache
def _free_rotations(group: str) -> int:
    """The dimension of the rotations that commute with the group, from its character."""
    elements = matrices(group)
    return round(float(np.mean(np.linalg.det(elements) * np.trace(elements, axis1=1, axis2=2))))


@cache
def _invariants(group: str, degree: int) -> int:
    return sum(point_group(group).invariants(degree))


class Shape(NamedTuple):
    """A group, the number of orbits that move freely, and the `axial_orbits` that are taken."""

    group: str
    free: int
    axes: tuple[int, ...] = ()

    @property
    def order(self) -> int:
        return len(matrices(self.group))

    @property
    def fixed(self) -> list[Doubles]:
        return [axial_orbits(self.group)[i] for i in self.axes]

    @property
    def size(self) -> int:
        return self.free * self.order + sum(map(len, self.fixed))

    @property
    def turns(self) -> int:
        """The largest order of an axis."""
        return max(_turns(self.group), default=1)

    @property
    def widest_hole(self) -> int:
        """The largest order of an axis that has no point on it."""
        return max((n for i, n in enumerate(_turns(self.group)) if i not in self.axes), default=1)

    def jacobian(self, degree: int, weighted: bool) -> tuple[int, int]:
        """The numbers of equations and of unknowns."""
        unknowns = 2 * self.free + weighted * (self.free + len(self.axes))
        return _invariants(self.group, degree) - (not weighted), unknowns

    def surplus(self, degree: int, weighted: bool) -> int:
        """Unknowns less equations. Rotations that keep the symmetry do not count."""
        equations, unknowns = self.jacobian(degree, weighted)
        return unknowns - min(_free_rotations(self.group), 2 * self.free) - equations


def shapes(degree: int, size: int, weighted: bool, groups: Groups = GROUPS) -> Iterator[Shape]:
    """The shapes of this size for which counting allows a regular Jacobian."""
    if size < fisher_bound(degree):
        return
    for group in groups:
        for axes, taken in _choices(group):
            free, rest = divmod(size - taken, len(matrices(group)))
            shape = Shape(group, free, axes)
            if free >= 0 and rest == 0 and shape.surplus(degree, weighted) >= 0:
                yield shape


@cache
def _choices(group: str) -> list[tuple[tuple[int, ...], int]]:
    """The choices of axial orbits, with their number of points. Orbits of one size are alike."""
    sizes = [len(each) for each in axial_orbits(group)]
    choices: dict[tuple[int, ...], tuple[int, ...]] = {}
    for count in range(len(sizes) + 1):
        for axes in itertools.combinations(range(len(sizes)), count):
            choices.setdefault(tuple(sorted(sizes[i] for i in axes)), axes)
    return [(axes, sum(taken)) for taken, axes in choices.items()]


def fisher_bound(degree: int) -> int:
    """No rule with positive weights has fewer points (Delsarte, Goethals and Seidel)."""
    half = degree // 2
    return (half + 1) * (half + 1 + degree % 2)


@cache
def least_size(degree: int, weighted: bool, groups: Groups = GROUPS) -> int:
    """The fewest points that have a shape."""
    sizes = itertools.count(fisher_bound(degree))
    return next(size for size in sizes if any(shapes(degree, size, weighted, groups)))
