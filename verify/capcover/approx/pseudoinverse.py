"""The right inverse of least norm of a wide matrix, in doubles and in balls."""

import math

import numpy as np
from flint import arb_mat
from scipy.linalg import qr
from scipy.linalg.blas import dtrsm

from capcover.approx.inverse import invert_in_place
from capcover.rigorous.blas import slices
from capcover.rigorous.exact import norm
from capcover.rigorous.floats import Doubles

NEARLY_SQUARE = 1.25
"""Up to this ratio of columns to rows, one LU of a square matrix takes less time than QR."""


def pseudoinverse(matrix: Doubles) -> Doubles | None:
    """B⁺, or None if B seems singular. It may overwrite B."""
    height, width = matrix.shape
    inverse = _bordered(matrix) if width <= NEARLY_SQUARE * height else _by_qr(matrix)
    return inverse if inverse is not None and np.isfinite(inverse.sum()) else None


def _bordered(matrix: Doubles) -> Doubles | None:
    """Add random rows to make B square, and invert that.

    The first columns of the inverse are a right inverse of B, and the others span B's null space.
    Projecting that space out of the first ones leaves the right inverse of least norm.
    """
    height, width = matrix.shape
    border = np.random.default_rng(0).standard_normal((width - height, width))
    inverse = invert_in_place(np.vstack([matrix, border]))
    if inverse is None or not np.isfinite(inverse.sum()):
        return None
    right, (null_space, _) = inverse[:, :height], np.linalg.qr(inverse[:, height:])
    along = null_space.T @ right
    for rows in slices(width, 512):
        right[rows] -= null_space[rows] @ along
    return np.asarray(right, np.float64)


def _by_qr(matrix: Doubles) -> Doubles:
    """Q·R⁻ᵀ, where Bᵀ = Q·R."""
    q, r = qr(matrix.T, overwrite_a=True, mode="economic", check_finite=False)
    return np.asarray(dtrsm(1.0, r.T, q, side=1, lower=True, overwrite_b=True))


def pseudoinverse_in_balls(matrix: arb_mat) -> arb_mat | None:
    """The same at Arb's current precision, for exact entries."""
    tall = matrix.transpose()
    try:
        if matrix.nrows() == matrix.ncols():
            return tall.solve(tall**0, algorithm="approx").transpose()
        return (matrix * tall).mid().solve(matrix, algorithm="approx").transpose()
    except ZeroDivisionError:
        return None


def spectral_norm(matrix: Doubles) -> float:
    """The largest singular value, roughly, by a few steps of the power method."""
    vector = np.random.default_rng(0).standard_normal(matrix.shape[1])
    for _ in range(6):
        image = matrix @ (vector / np.linalg.norm(vector))
        vector = (image / np.linalg.norm(image)) @ matrix
    return float(np.linalg.norm(vector))


def frobenius_norm(matrix: Doubles | arb_mat) -> float:
    if isinstance(matrix, np.ndarray):
        return math.sqrt(np.einsum("ij,ij->", matrix, matrix))
    return float(norm(matrix.entries()))
