"""What a proposer hands to the verifier of designs. None of it is trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb_mat
from numpy.typing import NDArray

from capcover.rigorous.exact import PRECISION
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import Quaternion
from capcover.rigorous.groups import Group, point_group
from capcover.rigorous.orbits import Orbit, Seed, orbits_of


@dataclass(frozen=True)
class Arrangement:
    """A table of points as the orbits of a group."""

    name: str
    """The name of the group."""
    frame: Quaternion
    """The rotation from the table's position to the group's."""
    seeds: Sequence[Seed]
    places: Sequence[int]
    """The table's row for each point of each orbit."""

    @property
    def group(self) -> Group[Any]:
        return point_group(self.name)

    @property
    def weighted(self) -> bool:
        return self.seeds[0].weight is not None

    @property
    def unknowns(self) -> int:
        return sum(len(seed.vectors) - 1 + self.weighted for seed in self.seeds)

    def equations(self, degree: int) -> int:
        return sum(self.group.invariants(degree)[not self.weighted :])


@dataclass(frozen=True)
class Proposal:
    """X′, and all that helps to prove that a design is near it."""

    arrangement: Arrangement
    view: Quaternion
    """The rotation from the group's position to that in which the harmonics are evaluated."""
    rows: NDArray[np.intp]
    """The rows S of Lemma 23."""
    inverse: Doubles | arb_mat | None = None
    """R with B_S·R ≈ I, or None if Newton's method failed."""
    sigma: float = 1.0
    """The least singular value of the last Jacobian, roughly."""
    inverse_bits: int = PRECISION
    """The precision for B_S, if R has balls."""
    bits: int | None = None
    """The precision for f in balls, if fixed point is too coarse."""
    accuracy: float = math.inf
    """That of the residual, as far as it was measured."""

    def orbits(self) -> list[Orbit]:
        return orbits_of(self.arrangement.group, self.arrangement.seeds, self.view)
