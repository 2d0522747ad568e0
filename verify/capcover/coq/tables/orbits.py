"""A symmetric rule in the table's own coordinates, with its orbits as Tables/Hint.v has them."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy.spatial import KDTree

from capcover.model import PointSet
from capcover.proposal import Arrangement
from capcover.rigorous.geometry import rotation
from capcover.rigorous.groups import point_group

Numbers = NDArray[Any]
"""Doubles, or objects: Python's integers, or Arb's balls of which only the midpoints count."""
TANGENT_SCALE = 2**20


class Pattern(NamedTuple):
    """A kind of orbit."""

    subgroup: list[int]
    """The elements that fix its first point, beginning with the identity."""
    steps: list[tuple[int, int]]
    """For each further point, an earlier one and the generator that leads on from there."""
    turns: list[int]
    """For each point, an element that takes the first point there."""


class Unknown(NamedTuple):
    orbit: int
    tangent: tuple[int, ...] | None
    """Roughly the direction in which the orbit's first point moves, or None for its weight."""


@cache
def moves_of(name: str) -> list[list[int]]:
    """For each generator, the number of its product with each element."""
    group = point_group(name)
    numbers = {g: i for i, g in enumerate(group.elements)}
    return [[numbers[generator @ g] for g in group.elements] for generator in group.generators]


def pattern_of(name: str, generators: Sequence[int]) -> Pattern:
    """The orbit of a point that is fixed by the subgroup with these generators."""
    subgroup = point_group(name).subgroup(generators)
    cosets, steps, reached = [subgroup], [], set(subgroup)
    for earlier, coset in enumerate(cosets):
        for k, move in enumerate(moves_of(name)):
            if move[coset[0]] not in reached:
                cosets.append([move[g] for g in coset])
                steps.append((earlier, k))
                reached.update(cosets[-1])
    return Pattern(subgroup, steps, [coset[0] for coset in cosets])


def balls(values: Any) -> Numbers:
    """The midpoints of an array of numbers, as balls."""
    return np.asarray(np.frompyfunc(lambda x: arb(x).mid(), 1, 1)(np.array(values, object)))


def integers(values: Numbers, bits: int) -> Numbers:
    """The midpoints of balls, times 2^bits and rounded down."""
    scale = arb(2) ** bits
    rounded = np.frompyfunc(lambda x: int((x * scale).mid().floor().mid().fmpz()), 1, 1)
    return np.asarray(rounded(values))


def normalised(vectors: Numbers) -> Numbers:
    return np.asarray(vectors / np.sqrt((vectors * vectors).sum(axis=1, keepdims=True)))


class SymmetricRule:
    """The first point and the weight of each orbit. Its methods need a high precision of Arb."""

    def __init__(self, start: Arrangement) -> None:
        self.name, self.frame = start.name, start.frame
        frame = rotation(start.frame)
        in_frame = [(frame.transpose() * g * frame).tolist() for g in start.group.matrices()]
        self.elements = balls(in_frame)
        kinds = sorted({seed.stabiliser for seed in start.seeds})
        self.patterns = [pattern_of(start.name, generators) for generators in kinds]
        self.pattern_numbers = np.array([kinds.index(seed.stabiliser) for seed in start.seeds])
        self.sizes = np.array([len(self.patterns[k].turns) for k in self.pattern_numbers])
        self._sums = np.array([self.elements[p.subgroup].sum(axis=0) for p in self.patterns])
        self._first_rows = np.array(start.places)[np.cumsum(self.sizes) - self.sizes]

        axes = balls(frame.tolist())
        self._place(balls([seed.vectors[0] for seed in start.seeds]) @ axes)
        self.is_weighted = start.weighted
        self.weights = balls([seed.weight if start.weighted else 1 for seed in start.seeds])
        if start.weighted:  # the checker takes none above 1, and only their ratios count
            self.weights = balls(self.weights / (1.001 * np.abs(self.weights.astype(float)).max()))

        self.unknowns: list[Unknown] = []
        rough_axes = axes.astype(float)
        for orbit, seed in enumerate(start.seeds):
            for direction in seed.vectors[1:]:
                tangent = np.array([float(x) for x in direction]) @ rough_axes * TANGENT_SCALE
                self.unknowns.append(Unknown(orbit, tuple(round(x) for x in tangent.tolist())))
            if start.weighted:
                self.unknowns.append(Unknown(orbit, None))

    def points(self) -> Numbers:
        return self.images(self.centres, np.arange(len(self.centres)))

    def images(self, vectors: Numbers, orbits: NDArray[np.intp]) -> Numbers:
        """Each vector under all the turns of its orbit, one after the other."""
        elements = self.elements.astype(vectors.dtype)
        turns = [elements[pattern.turns] for pattern in self.patterns]
        kinds = self.pattern_numbers[orbits]
        return np.concatenate([turns[k] @ v for k, v in zip(kinds, vectors, strict=True)])

    def velocities(self) -> Numbers:
        """For each unknown, the unit vector along which its point moves, or 0 for a weight."""
        moving = [k for k, unknown in enumerate(self.unknowns) if unknown.tangent is not None]
        velocities = balls(np.zeros((len(self.unknowns), 3)))
        if moving:
            orbits = np.array([self.unknowns[k].orbit for k in moving])
            fixed = self._summed(balls([self.unknowns[k].tangent for k in moving]), orbits)
            x = self.centres[orbits]
            velocities[moving] = normalised(fixed - x * (x * fixed).sum(axis=1, keepdims=True))
        return velocities

    def move(self, step: Numbers, weight_speed: int) -> None:
        """Add `step` to the unknowns."""
        centres = self.centres.copy()
        for unknown, velocity, amount in zip(self.unknowns, self.velocities(), step, strict=True):
            if unknown.tangent is None:
                self.weights[unknown.orbit] += weight_speed * amount
            else:
                centres[unknown.orbit] += velocity * amount
        self._place(centres)

    def rows_in(self, table: PointSet) -> list[int]:
        """The table's row for each point, found as docs/witness.md says."""
        given = table.to_array()
        images = self.images(given[self._first_rows], np.arange(len(self.sizes)))
        rows = KDTree(given).query(images)[1]
        rows[np.cumsum(self.sizes) - self.sizes] = self._first_rows
        return [int(row) for row in rows]

    def _place(self, vectors: Numbers) -> None:
        self.centres = balls(normalised(self._summed(vectors, np.arange(len(vectors)))))

    def _summed(self, vectors: Numbers, orbits: NDArray[np.intp]) -> Numbers:
        """The sum of each vector's images under the subgroup of its orbit."""
        return np.asarray((self._sums[self.pattern_numbers[orbits]] * vectors[:, None]).sum(axis=2))
