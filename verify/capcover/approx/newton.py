"""Newton steps towards an equal-weight design of at least (t+1)² points, with no big matrix."""

from collections.abc import Callable, Sequence

import numpy as np
from flint import arb
from scipy.sparse.linalg import LinearOperator, cg

from capcover.approx.transform import Transform, advance
from capcover.rigorous.exact import Angles, Point, midpoint, norm
from capcover.rigorous.floats import Doubles

Operator = Callable[[Doubles], Doubles]


def angles_of(points: Sequence[Angles]) -> Doubles:
    return np.array([[float(angle) for angle in point] for point in points]).T


def doubles_of(balls: Sequence[arb]) -> Doubles:
    return np.array([float(ball) for ball in balls])


def free_angles(count: int, pinned: bool) -> Doubles:
    """A 2×N mask of the angles that may move. Pinning holds θ₁, φ₁ and φ₂."""
    free = np.ones((2, count))
    if pinned:
        free[:, 0] = free[1, 1] = 0
    return free


def conjugate_gradients(
    apply: Operator, precondition: Operator, target: Doubles, tolerance: float, most: int
) -> Doubles:
    scale = np.abs(target).max()
    if not scale > 0:
        return np.zeros_like(target)
    a, m = (LinearOperator((len(target),) * 2, f, dtype=float) for f in (apply, precondition))
    with np.errstate(all="ignore"):
        solution, _ = cg(a, target / scale, rtol=tolerance, maxiter=most, M=m)
    return np.asarray(scale * np.nan_to_num(solution, nan=0, posinf=0, neginf=0))


def newton_step(
    angles: Doubles, degree: int, sums: Doubles, free: Doubles, tolerance: float
) -> Doubles:
    """The shortest step, in the frames of `advance`, that cancels Weyl sums to first order."""
    theta = np.where(np.abs(np.sin(angles[0])) < 1e-8, angles[0] + 2e-8, angles[0])
    transform = Transform(np.stack([theta, angles[1]]), degree)
    frame = free / np.stack([np.ones_like(theta), np.sin(theta)])
    multipliers = conjugate_gradients(
        lambda c: transform.variation(frame * frame * transform.gradient(c)),
        lambda c: transform.inverse_eigenvalues * c,
        np.where(transform.degrees > 0, -sums, 0),
        tolerance,
        300,
    )
    return np.asarray(frame * transform.gradient(multipliers))


def project(angles: Doubles, degree: int, pinned: bool = False) -> Doubles | None:
    """A design near the points, to double precision, by damped Newton steps; None on failure."""
    free, ones = free_angles(angles.shape[1], pinned), np.ones(angles.shape[1])
    for _ in range(60):
        step = newton_step(angles, degree, Transform(angles, degree).analyse(ones), free, 1e-5)
        length = np.abs(step).max()
        angles = advance(angles, step * min(1, 1 / (degree * max(length, 1e-300))))
        if length < 1e-10:
            return angles
    return None


def move(points: Sequence[Point], step: Doubles) -> list[Point]:
    """`advance`, beyond double precision. An angle with no reason to change stays exact."""
    moved = []
    for (theta, phi), (south, east) in zip(points, step.T.tolist(), strict=True):
        if south or east:
            sin, cos = arb(theta).sin_cos()
            outward, height = (sin + south * cos).mid(), (cos - south * sin).mid()
            theta = midpoint(arb.atan2(norm([outward, arb(east)]).mid(), height))
            phi = phi + midpoint(arb.atan2(arb(east), outward))
        moved.append(Point(theta, phi))
    return moved
