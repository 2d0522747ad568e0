"""Weights for points that come without any. They are proposals, in units of 4π/N."""

import math
from collections.abc import Callable

import numpy as np

from capcover.approx.defects import weyl_defects
from capcover.approx.spectrum import analyse, synthesise
from capcover.rigorous.floats import Doubles

MAX_ROUNDS = 20


def solved_weights(vectors: Doubles, degree: int) -> Doubles:
    """Those nearest to equal ones among the weights that fit this degree best."""
    from scipy.sparse.linalg import LinearOperator, lsqr  # slow to import

    count, n = len(vectors), degree + 1
    harmonics = LinearOperator(
        (2 * n * n, count),
        lambda v: analyse(vectors, v, degree).ravel().view(float),
        lambda sums: synthesise(sums.view(complex).reshape(n, n), vectors),
        dtype=float,
    )
    exact = np.zeros(2 * n * n)
    exact[0] = count / math.sqrt(4 * math.pi)
    weights, before = np.ones(count), math.inf
    for _ in range(MAX_ROUNDS):  # short rounds give up early where no weights fit
        residual = exact - harmonics @ weights
        if not 1e-15 * count < (size := float(np.linalg.norm(residual))) < before / 2:
            break
        weights, before = weights + lsqr(harmonics, residual, atol=1e-4, iter_lim=50)[0], size
    return np.asarray(weights / weights.mean())


def highest_degree(
    vectors: Doubles, degrees: range, noise: float, allowed: Callable[[Doubles], bool]
) -> tuple[int, Doubles] | None:
    """The highest of these degrees that allowed weights reach, and those weights.

    `noise` is how far each point may be from its place.
    """
    best, degree = None, degrees.start  # most tables fail at the first
    while degrees:
        weights = solved_weights(vectors, degree)
        size = weyl_defects(vectors, degree, weights).max()
        if size <= noise * math.sqrt(len(vectors)) and allowed(weights):
            best, degrees = (degree, weights), range(degree + 1, degrees.stop)
        else:
            degrees = range(degrees.start, degree)
        degree = (degrees.start + degrees.stop) // 2
    return best


def least_epsilon(weights: Doubles) -> float:
    """The ε of a t_ε-design with these weights. It is 1 or more unless they are positive."""
    return float(max(1 - weights.min(), 1 - 1 / weights.max()))
