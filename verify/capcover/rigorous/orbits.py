"""Sets that are exactly invariant under a group, and the moves that keep them so (Lemma 23)."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq

from capcover.rigorous.exact import norm
from capcover.rigorous.geometry import NO_TURN, Quaternion, Vector, rotation
from capcover.rigorous.groups import Flip, Group


class Seed(NamedTuple):
    """What defines an orbit. Whatever it holds, the orbit is invariant."""

    stabiliser: tuple[int, ...]
    """Elements that generate H."""
    vectors: Sequence[Sequence[fmpq | arb]]
    """a, which gives the point, and then one vector for each direction in which it may move."""
    weight: fmpq | arb | None = None
    """v′, if it is an unknown."""


class Folding(NamedTuple):
    """Flips that keep an orbit, and the classes of its points that they join (Lemma 26)."""

    flips: frozenset[Flip] = frozenset()
    classes: Sequence[tuple[int, int]] = ()
    """The index of one point of each class, and the size of the class."""


class Orbit(NamedTuple):
    points: list[Vector]
    """g·x′, for one g from each left coset of H. The first g is the identity."""
    directions: list[list[Vector]]
    """For each of some orthonormal tangent vectors e at x′ that H keeps, all g·e."""
    weight: fmpq | arb | None
    folding: Folding = Folding()

    @property
    def unknowns(self) -> int:
        return len(self.directions) + (self.weight is not None)


def orbits_of(group: Group[Any], seeds: Sequence[Seed], view: Quaternion) -> list[Orbit]:
    """Enclose the orbits, turned by `view`. ArithmeticError says that a seed gives no direction."""
    matrices, turn = group.matrices(), rotation(view)
    turned = [turn * g for g in matrices]
    flips = group.flips() if view == NO_TURN else {}

    @cache
    def action(stabiliser: tuple[int, ...]) -> tuple[arb_mat, arb_mat, Folding]:
        """Σh, the matrices of the cosets, one above the other, and how the flips join them."""
        total = sum((matrices[h] for h in group.subgroup(stabiliser)), arb_mat(3, 3))
        cosets = group.cosets(stabiliser)
        classes = [(cosets.index(g), size) for g, size in group.double_cosets(flips, stabiliser)]
        stacked = arb_mat([row for g in cosets for row in turned[g].tolist()])
        return total, stacked, Folding(frozenset(flips.values()), classes)

    orbits = []
    for seed in seeds:
        total, cosets, folding = action(seed.stabiliser)
        basis: list[arb_mat] = []
        for vector in seed.vectors:
            basis.append(_orthonormal(total * arb_mat(3, 1, vector), basis))
        points, *directions = (_triples((cosets * vector).entries()) for vector in basis)
        orbits.append(Orbit(points, directions, seed.weight, folding))
    return orbits


def points_of(orbits: Sequence[Orbit]) -> list[Vector]:
    return [point for orbit in orbits for point in orbit.points]


def weights_of(orbits: Sequence[Orbit]) -> list[fmpq | arb]:
    """v′ of each point."""
    return [fmpq(1) if o.weight is None else o.weight for o in orbits for _ in o.points]


def _orthonormal(vector: arb_mat, basis: Sequence[arb_mat]) -> arb_mat:
    """A step of Gram and Schmidt."""
    for other in basis:
        vector = vector - other * (other.transpose() * vector)
    if not (length := norm(vector.entries())) > 0:
        raise ArithmeticError("a seed gives no direction")
    return vector / length


def _triples(entries: list[arb]) -> list[Vector]:
    return list(zip(entries[::3], entries[1::3], entries[2::3], strict=True))
