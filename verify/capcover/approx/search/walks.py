"""Proposals for t_ε-designs with few points: basin hopping, at many sizes and symmetries.

Nothing here reads a clock. The order of the work depends on the seed alone, and the caller decides
when to stop.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from capcover import limits
from capcover.approx.search.descent import SOLVED, State, System
from capcover.approx.search.symmetries import GROUPS, Groups, Shape, least_size, shapes
from capcover.approx.symmetry import matrices
from capcover.approx.transform import advance, to_angles, to_vectors
from capcover.rigorous.floats import Doubles

FRUITLESS_HOPS = 20
"""A walk starts afresh after this many hops that did not halve its cost."""
HARDER = 0.5
"""Below an `easy_surplus`, each unknown less takes about exp(HARDER) times as many hops."""
PATIENCE = 300
"""The steps that an easy rule takes. Hops build on each other, so a walk gets many in a row."""
NEAR = 0.03
"""A walk whose cost stays k times above this needs about k times as many hops."""
CLOSEST = 1e-3
"""Points that are closer than this over t count as one."""


class Candidate(NamedTuple):
    """A rule that is exact in floating point."""

    group: str
    orbits: list[Doubles]
    """The unit vectors of each orbit."""
    weights: Doubles
    """One for each orbit, for the measure of mass 4π."""

    @property
    def size(self) -> int:
        return sum(map(len, self.orbits))

    def table(self) -> Doubles:
        """Rows x y z w."""
        weights = np.repeat(self.weights, [len(orbit) for orbit in self.orbits])
        return np.column_stack([np.vstack(self.orbits), weights])


def easy_surplus(epsilon: float) -> float:
    """With this share more unknowns than equations, some tens of hops find a rule.

    It is a rough fit to trials. As ε falls, the weights become useless, and they are a third of
    the unknowns.
    """
    return max(0.48 * math.exp(-epsilon / 0.035), 0.015) if epsilon else 0


def quick_sizes(degree: int, weighted: bool) -> range:
    """Sizes at which a few hops find an icosahedral rule of high degree, with ε = 0 or 0.1."""
    first = math.ceil((degree + 1) ** 2 * (1.048 / 3 if weighted else 1.002 / 2))
    return range(first, first + len(matrices(GROUPS[0])))


def quick_antipodal_sizes(degree: int, weighted: bool) -> range:
    """The same for an antipodal rule of odd degree, with the group S10."""
    first = math.ceil((degree + 1) ** 2 * (1.04 / 3 if weighted else 0.997 / 2))
    return range(first, first + len(matrices("S10")))


class Search:
    """An iterable of small steps, each of which gives a candidate or None.

    The caller lowers `ceiling` to the size of each candidate that it accepts, and the steps end
    when no smaller size is worth trying. With `size`, that is the only one.
    """

    def __init__(
        self, degree: int, epsilon: float, size: int | None, seed: int, groups: Groups = GROUPS
    ) -> None:
        self.degree, self.epsilon, self.size, self.seed = degree, epsilon, size, seed
        self.groups = groups
        self.ceiling: int | None = None
        self._easy = easy_surplus(epsilon)

    @property
    def _least(self) -> int:
        return least_size(self.degree, self.epsilon > 0, self.groups)

    def __iter__(self) -> Iterator[Candidate | None]:
        if self.size is None:
            return itertools.chain(self._climb(), self._shrink())
        return self.among(range(self.size, self.size + 1))

    def among(self, sizes: range) -> Iterator[Candidate | None]:
        """Steps at these sizes only."""
        return self._share(self._walks(sizes))

    def _walks(self, sizes: Iterable[int]) -> list["_Walk"]:
        weighted, memory = self.epsilon > 0, limits.available_memory()
        return [
            _Walk(self.degree, self.epsilon, shape, self.seed)
            for size in sizes
            for shape in shapes(self.degree, size, weighted, self.groups)
            if limits.dense_memory(*shape.jacobian(self.degree, weighted)) <= memory
        ]

    def _climb(self) -> Iterator[Candidate | None]:
        """Find a first rule quickly, with the largest groups at ever larger sizes."""
        share = 0.03
        low = math.ceil(self._least * (1 + self._easy + share * (self.epsilon > 0)))
        while self.ceiling is None:
            high = low + max(math.ceil(share * self._least), 6)
            largest = {walk.shape.group: walk for walk in self._walks(range(low, high))}
            for walk in sorted(largest.values(), key=lambda walk: -walk.shape.order)[:2] * 3:
                if self.ceiling is None:
                    yield from walk.hop()
            low, share = high, min(1.5 * share, 0.1)

    def _shrink(self) -> Iterator[Candidate | None]:
        yield from self._share(self._walks(range(self._least, self.ceiling or 0)))

    def _share(self, walks: list["_Walk"]) -> Iterator[Candidate | None]:
        """Let that walk hop which promises to save most points for its work."""

        def due(walk: _Walk) -> float:
            """Its work, on a log scale, over its chance and its gain."""
            gain = self.ceiling - walk.size if self.ceiling else 1
            lacking = max(self._easy * walk.equations - walk.surplus, 0)
            return math.log(walk.work / gain) + HARDER * lacking + walk.handicap

        def is_open(walk: _Walk) -> bool:
            return walk.size < (self.ceiling or math.inf) and not (walk.spent and self.ceiling)

        while walks := list(filter(is_open, walks)):
            yield from min(walks, key=due).hop()


class _Walk:
    """Basin hopping for one shape: disturb the best state so far, and descend."""

    def __init__(self, degree: int, epsilon: float, shape: Shape, seed: int) -> None:
        self._degree, self._epsilon, self._seed = degree, epsilon, seed
        self.shape, self.size = shape, shape.size
        self.equations, unknowns = shape.jacobian(degree, epsilon > 0)
        self.surplus = shape.surplus(degree, epsilon > 0)
        self._best: State | None = None
        self._hops = self._fruitless = 0
        self._lowest = math.inf
        # With weights, the points nearly form a lattice, where each has five or six neighbours.
        self._misfit = max(shape.widest_hole - 3, 0) / 2 + (shape.turns > 6) if epsilon else 0
        entries = self.equations * unknowns
        self._step_work = 0.4 + degree / 60 + entries / 9e4 + entries * self.equations / 3.6e7
        self.work = PATIENCE * self._step_work
        """Roughly the milliseconds spent so far, and those that any success takes."""

    @property
    def spent(self) -> bool:
        """Whether so many hops have failed that there is probably no rule of this shape."""
        return self._hops > 10 * self.shape.free * (self.shape.free + 2)

    @property
    def handicap(self) -> float:
        """The log of how much longer it should take than counting suggests."""
        far = math.log(max(self._lowest / NEAR, 1)) if self._hops > 3 else 0
        return far + self._misfit

    @cached_property
    def _system(self) -> System:
        return System(self._degree, self._epsilon, self.shape)

    @cached_property
    def _rng(self) -> np.random.Generator:
        group, free, axes = self.shape
        number = GROUPS.index(group) if group in GROUPS else len(GROUPS)
        return np.random.default_rng([self._seed, number, free, len(axes), *axes])

    def hop(self) -> Iterator[Candidate | None]:
        self._hops += 1
        state = start = self._system.state(self._disturbed())
        for state in self._system.descend(start):  # noqa: B007
            self.work += self._step_work
            yield None
        if state.cost < SOLVED:
            self._best = None
            self.work *= 2  # if the walk goes on, its rules are of no use
            yield self._candidate(state)
            return
        self._lowest = min(self._lowest, state.cost)
        least = math.inf if self._best is None else self._best.cost
        self._fruitless = 0 if state.cost < least / 2 else self._fruitless + 1
        if self._fruitless >= FRUITLESS_HOPS:
            self._best = None
        elif state.cost < least:
            self._best = state

    def _candidate(self, state: State) -> Candidate | None:
        """The rule, unless it is plain that the proof would fail."""
        group, free, _ = self.shape
        images = np.einsum("gij,uj->ugi", matrices(group), to_vectors(state.angles[:, :free]))
        weights = self._system.weights(state.u) * 4 * np.pi / self.size
        found = Candidate(group, [*images, *self.shape.fixed], weights)
        if KDTree(np.vstack(found.orbits)).query_pairs(CLOSEST / self._degree):
            return None
        return found if self._system.is_regular(state) else None

    def _disturbed(self) -> Doubles:
        """A new start; or all points shaken; or a light point moved to the side of a heavy one."""
        rng, spacing, free = self._rng, 1 / self._degree, self.shape.free
        if self._best is None:
            return to_angles(rng.standard_normal((free, 3)))
        angles = self._best.angles[:, :free].copy()
        if rng.random() < 0.5 or free < 2:
            return advance(angles, rng.uniform(1, 1.5) * spacing * rng.normal(size=angles.shape))
        ranks = np.argsort(np.sin(self._best.u[:free]) + rng.normal(0, 0.3, free))
        angles[:, ranks[:1]] = advance(angles[:, ranks[-1:]], rng.normal(0, 1.5 * spacing, (2, 1)))
        return angles
