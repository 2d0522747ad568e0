"""FROZEN: the X′ of which a design's certificate of format 1 speaks.

Designs are seldom isolated, so which one Newton's method reaches depends on the norm of its steps.
The bounds of format 1 are for steps of least norm in the angles, after `clear_the_poles`.
"""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, fmpq

from capcover.frozen.arrange import clear_the_poles
from capcover.frozen.doubles import doubles, doubles_of, harmonic_matrix
from capcover.frozen.refine import right_inverse, spectral_norm
from capcover.progress import Progress
from capcover.rigorous.exact import Point, midpoint, rational
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import Vector, angles, rotation, transformed, unit_vector
from capcover.rigorous.harmonics import column_degrees
from capcover.rigorous.weyl import residual_scales, weyl_sums
from capcover.theorems.existence import lipschitz


def antipodes(vectors: Doubles, weights: Doubles, degree: int, move: float) -> list[int] | None:
    """The row of each point's antipode, if format 1 takes the set for antipodal."""
    from scipy.spatial import KDTree

    gaps, partner = KDTree(vectors).query(-vectors)
    own = np.arange(len(vectors))
    near = np.maximum(gaps, np.abs(weights - weights[partner])) <= min(move, 1e-3)
    paired = degree > 1 and np.all((partner[partner] == own) & (partner != own) & near)
    return partner.tolist() if paired else None


def refined(
    vectors: Sequence[Vector],
    weights: Sequence[arb] | None,
    partners: Sequence[int] | None,
    degree: int,
    progress: Progress,
) -> tuple[list[Vector], list[arb] | None]:
    """X′ and v′, in the table's order and position."""
    free = [j for j in range(len(vectors)) if partners is None or j < partners[j]]
    turn = rotation(clear_the_poles(doubles(vectors)))
    start = transformed(turn, [vectors[j] for j in free])
    points = [Point(*(midpoint(arb(angle)) for angle in angles(vector))) for vector in start]
    rough = None if weights is None else [midpoint(weights[j]) for j in free]
    points, exact = _newton(points, rough, degree, partners is not None, progress)

    ends = transformed(turn.transpose(), [unit_vector(point) for point in points])
    sources = {j: (u, 1) for u, j in enumerate(free)}
    sources |= {partners[j]: (u, -1) for u, j in enumerate(free)} if partners else {}
    order = [sources[j] for j in range(len(vectors))]
    whole = [tuple((arb_mat([ends[u]]) * sign).entries()) for u, sign in order]
    return whole, None if exact is None else [arb(exact[u]) for u, _ in order]


def _newton(
    points: list[Point], weights: list[fmpq] | None, degree: int, even: bool, progress: Progress
) -> tuple[list[Point], list[fmpq] | None]:
    ell = column_degrees(degree)
    kept = np.flatnonzero(((ell > 0) | (weights is not None)) & ((ell % 2 == 0) | (not even)))
    scales = doubles_of(residual_scales(degree))[kept]
    inverse, sigma, previous, drift = None, 0.0, np.inf, 0.0
    if len(kept) > (2 + (weights is not None)) * len(points):
        return points, weights
    for count in range(1, 41):
        if inverse is None or drift * float(lipschitz(degree)) > 1e-4 * sigma:
            progress(f"factoring the Jacobian in the angles, step {count}")
            inverse = None  # frees the old one
            inverse = right_inverse(_jacobian(points, weights, degree, kept, scales))
            if inverse is None:
                break
            sigma, drift = 1 / spectral_norm(inverse), 0.0
        sums = weyl_sums(points, degree, None if weights is None else list(map(arb, weights)))
        residual = doubles_of(sums)[kept] * scales
        size = float(np.linalg.norm(residual))
        noise = np.linalg.norm(np.array([float(x.rad()) for x in sums])[kept] * scales)
        step = -inverse @ residual
        if size <= noise / 8 or previous / 2 < size < noise or not np.abs(step).max() <= 2:
            break
        drift, previous = drift + float(np.linalg.norm(step)), size
        thetas, phis, *changes = (map(rational, row) for row in step.reshape(-1, len(points)))
        points = [
            Point(p.theta + a, p.phi + b) for p, a, b in zip(points, thetas, phis, strict=True)
        ]
        if weights is not None:
            weights = [v + change for v, change in zip(weights, changes[0], strict=True)]
    return points, weights


def _jacobian(
    points: list[Point], weights: list[fmpq] | None, degree: int, kept: np.ndarray, scales: Doubles
) -> Doubles:
    rough = np.array([[float(angle) for angle in point] for point in points]).T
    parts = ["theta", "phi", ""]
    matrix = np.empty((len(kept), 2 + (weights is not None), len(points)))
    for k in range(matrix.shape[1]):
        matrix[:, k] = harmonic_matrix(rough, degree, parts[k]).T[kept]
    matrix[:, :2] *= np.array(weights or [1], dtype=float)
    matrix *= scales[:, None, None]
    return matrix.reshape(len(kept), -1)
