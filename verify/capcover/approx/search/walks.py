"""Proposals for t_ε-designs with few points: basin hopping, at several sizes and symmetries.

Nothing here reads a clock. The order of the work depends on the seed alone, and the caller decides
when to stop.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capcover.approx.search.descent import SOLVED, State, System
from capcover.approx.search.groups import GROUPS, Group
from capcover.approx.transform import advance
from capcover.rigorous.floats import Doubles

FRUITLESS_HOPS = 20
"""A walk starts afresh after this many hops that did not halve its cost."""


class Proposal(NamedTuple):
    """A rule that is exact in floating point."""

    vectors: Doubles
    weights: Doubles
    """For the measure of mass 4π."""
    group: Group


def groups_for(degree: int, count: int, weighted: bool) -> list[Group]:
    return [group for group in GROUPS if group.admits(degree, count, weighted)]


def least_count(degree: int, weighted: bool) -> int:
    """The fewest points for which counting allows a regular Jacobian."""
    return next(count for count in itertools.count(2) if groups_for(degree, count, weighted))


class Search:
    """An iterable of small steps, each of which gives a proposal or None.

    The caller lowers `ceiling` to the size of each proposal that it accepts, and the steps end when
    no smaller size is left. With `count`, that is the only size.
    """

    def __init__(self, degree: int, epsilon: float, count: int | None, seed: int) -> None:
        self.degree, self.epsilon, self.count, self.seed = degree, epsilon, count, seed
        self.ceiling: int | None = None

    def __iter__(self) -> Iterator[Proposal | None]:
        if self.count is not None:
            return self._share(self._walks(self.count))
        return itertools.chain(self._climb(), self._shrink())

    def _walks(self, count: int) -> list["_Walk"]:
        return [
            _Walk(self.degree, self.epsilon, count, group, self.seed)
            for group in groups_for(self.degree, count, self.epsilon > 0)
        ]

    def _climb(self) -> Iterator[Proposal | None]:
        """Find a first rule quickly, with a few hops at ever larger sizes."""
        least, stride = least_count(self.degree, self.epsilon > 0), GROUPS[0].order
        count, excess = 0, 0.025
        while self.ceiling is None:
            count = max(count + stride, stride * math.ceil(least * (1 + excess) / stride))
            excess += min(excess / 2, 0.1)
            for walk in self._walks(count)[:2] * 2:
                if self.ceiling is None:
                    yield from walk.hop()

    def _shrink(self) -> Iterator[Proposal | None]:
        sizes = range(least_count(self.degree, self.epsilon > 0), self.ceiling or 0)
        yield from self._share([walk for count in sizes for walk in self._walks(count)])

    def _share(self, walks: list["_Walk"]) -> Iterator[Proposal | None]:
        """Let the walks hop in turn. Large groups, and sizes near the ceiling, get most time."""

        def due(walk: _Walk) -> float:
            skipped = ((self.ceiling or walk.count + 1) - walk.count - 1) // walk.group.order
            return float(walk.work * 4.0 ** min(skipped, 20) / walk.group.order**2)

        while walks := [walk for walk in walks if walk.count < (self.ceiling or math.inf)]:
            yield from min(walks, key=due).hop()


class _Walk:
    """Basin hopping for one size and one group: disturb the best state so far, and descend."""

    def __init__(self, degree: int, epsilon: float, count: int, group: Group, seed: int) -> None:
        self.count, self.group = count, group
        self._system = System(degree, epsilon, group)
        self._rng = np.random.default_rng([seed, count, GROUPS.index(group)])
        self._best: State | None = None
        self._fruitless = 0
        self._step_work = 1 + degree / 10 + (len(self._system.columns) / 250) ** 3
        self.work = 50 * self._step_work
        """Roughly the milliseconds spent so far, and those of the next hop."""

    def hop(self) -> Iterator[Proposal | None]:
        angles = self._disturbed()
        state = start = self._system.state(angles, np.zeros(angles.shape[1]))
        for state in self._system.descend(start):  # noqa: B007
            self.work += self._step_work
            yield None
        if state.cost < SOLVED:
            self._best = None
            self.work *= 2  # if the walk goes on, its rules are failing the proof
            weights = np.tile(self._system.weights(state.u), self.group.order)
            vectors = self.group.orbits(state.transform.angles)
            yield Proposal(vectors, weights * 4 * np.pi / self.count, self.group)
            return
        least = math.inf if self._best is None else self._best.cost
        self._fruitless = 0 if state.cost < least / 2 else self._fruitless + 1
        if self._fruitless >= FRUITLESS_HOPS:
            self._best = None
        elif state.cost < least:
            self._best = state

    def _disturbed(self) -> Doubles:
        """A new start; or all points shaken; or a light point moved to the side of a heavy one."""
        rng, spacing = self._rng, 1 / self._system.degree
        if self._best is None:
            return self.group.start(self.count, rng.uniform(0.3, 0.8) * spacing, rng)
        angles = self._best.transform.angles.copy()
        if rng.random() < 0.5:
            return advance(angles, rng.uniform(1, 1.5) * spacing * rng.normal(size=angles.shape))
        ranks = np.argsort(np.sin(self._best.u) + rng.normal(0, 0.3, angles.shape[1]))
        angles[:, ranks[:1]] = advance(angles[:, ranks[-1:]], rng.normal(0, 1.5 * spacing, (2, 1)))
        return angles
