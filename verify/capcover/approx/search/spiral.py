"""A proposal for an icosahedral design of high degree, by one descent from a Fibonacci spiral.

With a few percent more points than counting demands, the spiral is so near to a design that no
hops are needed. A step may take minutes, so each gives all that is needed to go on from it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from capcover.approx.legendre import fourier_table
from capcover.approx.search.descent import FIRST_DAMPING, System
from capcover.approx.search.symmetries import Shape
from capcover.approx.search.walks import Candidate
from capcover.approx.symmetry import matrices
from capcover.approx.transform import to_angles, to_vectors
from capcover.rigorous.floats import Doubles

GROUP, AXES = "I", (0, 1, 2)
SIZE = 1.05
"""The design has at most this many times (t+1)²/2 points."""
ENOUGH = 1e-18
"""From this cost on, Newton's method needs only one Jacobian to reach any accuracy."""
PATIENCE = 40
"""The steps in which the cost must halve. At degree 1000 it falls slowly for twenty."""


class Checkpoint(NamedTuple):
    """The descent after a step."""

    angles: Doubles
    """The rows θ and φ, for one point of each free orbit."""
    damping: float
    costs: tuple[float, ...]
    """Those after each step so far."""
    attempt: int
    """How many earlier descents have stalled."""

    @property
    def is_solved(self) -> bool:
        return bool(self.costs) and self.costs[-1] < ENOUGH

    @property
    def has_stalled(self) -> bool:
        return len(self.costs) > PATIENCE and not self.costs[-1] < self.costs[-1 - PATIENCE] / 2


def shape_of(degree: int) -> Shape:
    on_axes = Shape(GROUP, 0, AXES)
    free = (math.floor(SIZE * (degree + 1) ** 2 / 2) - on_axes.size) // on_axes.order
    return on_axes._replace(free=free)


def memory_needed(degree: int) -> int:
    """About the peak bytes of the search."""
    return 11 * degree**3 + 300 * 2**20


def start(degree: int, attempt: int = 0) -> Checkpoint:
    """The points of a spiral that lie in one fundamental domain, if these are as many as needed.

    Each attempt takes another domain. One is passed over if no spiral of about the design's size
    has the right number of points in it.
    """
    shape, inside = shape_of(degree), np.array([0.8, 0.5, 0.2 + attempt])
    reach = 100 + shape.size // 200
    for offset in sorted(range(reach, -reach, -1), key=abs):
        if len(points := _in_one_domain(shape.size + offset, inside)) == shape.free:
            return Checkpoint(to_angles(points), FIRST_DAMPING, (), attempt)
    return start(degree, attempt + 1)


def steps(degree: int, checkpoint: Checkpoint) -> Iterator[Checkpoint]:
    """Go on from the checkpoint, until the design is found or the descent has stalled."""
    if checkpoint.is_solved or checkpoint.has_stalled:
        return
    system = System(degree, 0, shape_of(degree))
    fourier_table.cache_clear()  # the system has its own part of this cube, of 8 GB at degree 1000
    state, damping, free = system.state(checkpoint.angles), checkpoint.damping, system.shape.free
    while not (checkpoint.is_solved or checkpoint.has_stalled):
        state, damping = system.improve(state, damping)
        costs = (*checkpoint.costs, state.cost)
        checkpoint = Checkpoint(state.angles[:, :free], damping, costs, checkpoint.attempt)
        yield checkpoint


def candidate(degree: int, checkpoint: Checkpoint) -> Candidate:
    shape = shape_of(degree)
    images = np.einsum("gij,uj->ugi", matrices(GROUP), to_vectors(checkpoint.angles))
    orbits = [*images, *shape.fixed]
    return Candidate(GROUP, orbits, np.full(len(orbits), 4 * np.pi / shape.size))


def _in_one_domain(count: int, inside: Doubles) -> Doubles:
    """The points of the spiral that are nearer to the point `inside` than to any of its images."""
    k = np.arange(count)
    spiral = to_vectors(np.stack([np.arccos(1 - (2 * k + 1) / count), np.pi * (3 - 5**0.5) * k]))
    centres = matrices(GROUP) @ inside
    return np.asarray(spiral[np.argmax(spiral @ centres.T, axis=1) == 0])
