"""Exact weights for points that do not move, nearest to given ones in the sense of least squares.

They are proposals, in units of 4π/N. The nearest weights to v₀ are v = v₀ + Y·c, for some c.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

from capcover.approx.inverse import solve_transposed
from capcover.approx.newton import conjugate_gradients, doubles_of
from capcover.approx.transform import Transform
from capcover.rigorous.floats import Doubles, Floats

MAX_DENSE_WORK = 10**9
"""Up to this N·d², an estimate comes from a singular value decomposition."""
MAX_ITERATIVE_WORK = 4 * 10**10
"""Above it, N·d times the number of steps of conjugate gradients is kept near to this."""
MAX_CONDITION = 1e10
"""An estimate takes Y for singular beyond this condition number, as a proof then fails."""


class Inverse(NamedTuple):
    """Y in doubles, with a float matrix R that is about Y⁻¹, or Y·(YᵀY)⁻¹ if Y is not square."""

    transform: Transform
    matrix: Floats

    @property
    def is_square(self) -> bool:
        return bool(self.matrix.shape[0] == self.matrix.shape[1])

    def steps(self, sums: Doubles, gap: Doubles) -> tuple[Doubles, Doubles]:
        """The changes of v and of c that cancel the Weyl sums, and the gap v − v₀ − Y·c."""
        if self.is_square:  # then any v has a c
            return -solve_transposed(self.transform, self.matrix, sums), np.zeros(len(sums))
        change = self.matrix @ (self.transform.analyse(gap) - sums) - gap
        return change, (change + gap) @ self.matrix


def nearest_weights(
    start: Sequence[arb],
    inverse: Inverse,
    goal: arb,
    weyl_sums: Callable[[Sequence[arb], arb], list[arb]],
    values: Callable[[Sequence[arb]], list[arb]],
) -> list[arb]:
    """Refine the weights until their Weyl sums and their gap are below `goal`, or stop shrinking.

    `weyl_sums` takes weights and the accuracy that is needed, and `values` gives Y·c. Both work
    beyond double precision. Each step gains nearly as many digits as a double has.
    """
    weights, coefficients = list(start), [arb(0)] * len(inverse.transform.degrees)
    gap, before = [arb(0)] * len(start), arb.pos_inf()
    while True:
        sums = weyl_sums(weights, goal.max(before.min(arb(1)) * 2.0**-80).mid())
        size = max(abs(x.mid()) for x in (*sums, *gap))
        if not goal < size < before / 2:
            return weights
        changes = inverse.steps(*(doubles_of([x / size for x in part]) for part in (sums, gap)))
        weights, coefficients = (
            [(x + size * step).mid() for x, step in zip(old, change.tolist(), strict=True)]
            for old, change in zip((weights, coefficients), changes, strict=True)
        )
        if not inverse.is_square:
            parts = zip(weights, start, values(coefficients), strict=True)
            gap = [new - old - value for new, old, value in parts]
        before = size


def estimated_weights(angles: Doubles, degree: int) -> Doubles | None:
    """Those nearest to equal ones, to a few digits. None says that Y seems singular.

    For a large Y, it may also say that Y is too ill-conditioned for conjugate gradients.
    """
    transform, count, width = Transform(angles, degree), angles.shape[1], (degree + 1) ** 2
    target = -transform.analyse(np.ones(count))
    target[0] = 0
    if count * width**2 <= MAX_DENSE_WORK:
        change, _, rank, _ = np.linalg.lstsq(transform.matrix().T, target, 1 / MAX_CONDITION)
        return 1 + change if rank == width else None

    def gram(coefficients: Doubles) -> Doubles:
        return transform.analyse(transform.synthesise(coefficients))

    def solve(right: Doubles) -> Doubles | None:
        most = max(50, min(2000, MAX_ITERATIVE_WORK // (count * width)))
        solution = conjugate_gradients(gram, lambda c: c, right, 1e-5, most)
        error = np.linalg.norm(gram(solution) - right)
        return solution if error <= 1e-4 * np.linalg.norm(right) else None

    probe = np.random.default_rng(0).standard_normal(width) / math.sqrt(width)
    if solve(probe) is None or (coefficients := solve(target)) is None:
        return None  # a random right side has a solution only if Y has full rank
    return 1 + transform.synthesise(coefficients)
