"""The designs that Newton's method reaches from (t+1)² centres, beyond double precision."""

from collections.abc import Iterator, Sequence

import numpy as np

from capcover.approx.newton import angles_of, doubles_of, free_angles, move, newton_step
from capcover.progress import Progress
from capcover.rigorous.exact import Point, norm
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import unit_vector
from capcover.rigorous.weyl import residual_norm, weyl_sums

NOISE = 1e-24
"""A residual this small is lost in the rounding of the Weyl sums."""


def designs_near(
    centres: Sequence[Point], degree: int, progress: Progress
) -> Iterator[list[Point]]:
    """Those that a proof finds: with all angles free, and keeping θ₁ = φ₂ = 0 if that holds."""
    can_pin = centres[0].theta == 0 and centres[1].phi == 0
    first = weyl_sums(centres, degree)
    goal = max(1e-8 * float(residual_norm(first, degree)), NOISE)
    for pinned in (False, True) if can_pin else (False,):
        points, sums, free = list(centres), first, free_angles(len(centres), pinned)
        for count in range(1, 9):
            progress(f"Newton step {count}, to see how near a design is")
            step = newton_step(angles_of(points), degree, doubles_of(sums), free, 1e-9)
            if not np.abs(step).max() * degree < np.pi:
                break
            points = move(points, step)
            sums = weyl_sums(points, degree)
            if float(residual_norm(sums, degree)) < goal:
                yield points
                break


def chords(first: Sequence[Point], second: Sequence[Point]) -> Doubles:
    """How far each point is from its partner, however near that is."""
    pairs = zip(map(unit_vector, first), map(unit_vector, second), strict=True)
    return doubles_of([norm(a - b for a, b in zip(x, y, strict=True)) for x, y in pairs])
