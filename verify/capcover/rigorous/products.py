"""Norms of M·R or of M·R − I, for an exact M and any floats R (Lemma 6)."""

from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous.bands import Banded, Tiles
from capcover.rigorous.blas import RightFactor, apply, slices, square_sums
from capcover.rigorous.exact import root
from capcover.rigorous.floats import (
    Doubles,
    Floats,
    gamma,
    is_moderate,
    positive_sums,
    underflow,
    within,
)
from capcover.rigorous.matrices import Matrix

BLOCK = 2600


class ProductNorms(NamedTuple):
    """With G = M·R − J, where J is zero or some columns of the identity."""

    columns: list[arb]
    """Σ_j w_j·|G_ji| for each column i."""
    frobenius: arb
    """A number that is at least ‖G‖_F."""
    right_one: list[arb]
    """The 1-norm of each column of R."""
    right_two: list[arb]
    """The 2-norm of each column of R."""
    right_frobenius: arb


def product_norms(
    left: Matrix | Banded,
    right: Floats,
    *,
    identity: NDArray[np.intp] | None = None,
    weights: Doubles | None = None,
    single: bool = False,
    run: int | None = None,
) -> ProductNorms | None:
    """Enclose the norms, or return None if R has NaN or huge entries. R is not trusted.

    Column i of J has its 1 in row identity[i]. The weights lie in [0, 1] and are 1 by default.
    For a dense M, `single` multiplies in single precision, and `run` is that of `RightFactor`.
    """
    (height, inner), width = left.shape, right.shape[1]
    weights = np.ones(height) if weights is None else weights
    if len(right) != inner or not np.all((weights >= 0) & (weights <= 1)):
        raise ValueError("the factors or weights do not fit")
    if identity is not None and len(identity) != width:
        raise ValueError("the right factor has the wrong number of columns")
    if identity is not None and single:
        raise ValueError("the identity cannot be subtracted in single precision")
    if not is_moderate(right):
        return None
    dtype = np.float32 if single else np.float64
    factor = RightFactor(right, run)

    left_sums, left_squares = np.zeros((2, inner))  # they stay 0 if the entry error covers rounding

    def dense_tiles(left: Matrix) -> Tiles:
        for rows in slices(height, min(BLOCK, 128 + width)):
            block: Floats = left.rows(rows).astype(dtype, copy=False)
            yield from ((np.arange(height)[rows], *panel) for panel in factor.panels(block))
            left_squares[:] += square_sums(block)
            left_sums[:] += apply(np.abs(block, out=block).T, weights[rows])
            del block

    def measure(tiles: Tiles) -> Doubles:
        sums, squares = both = np.zeros((2, width))
        for rows, columns, product in tiles:
            if identity is not None:
                product[np.nonzero(rows[:, None] == identity[columns])] -= 1
            squares[columns] += square_sums(product)
            sums[columns] += apply(np.abs(product, out=product).T, weights[rows])
            del product
        return both

    sums, squares = (
        left.total(measure, factor) if isinstance(left, Banded) else measure(dense_tiles(left))
    )

    right_sums, cross = np.zeros((2, width))  # 1ᵀ|R| and wᵀ|M̂||R|
    for part in slices(inner, 16):
        magnitudes = np.abs(right[part], dtype=np.float64)
        right_sums += magnitudes.sum(axis=0)
        cross += apply(magnitudes.T, left_sums[part])

    rounding = gamma(factor.roundings + single, dtype)
    (mass,) = positive_sums(weights.sum(keepdims=True), height)
    right_one = positive_sums(right_sums, inner)
    per_norm, lost = mass * left.entry_error, mass * underflow(inner)
    column_norms = [
        computed + within(rounding * size + per_norm * one + lost)
        for computed, size, one in zip(
            positive_sums(sums, height + 1),
            positive_sums(cross, height + inner),
            right_one,
            strict=True,
        )
    ]

    right_squares = positive_sums(factor.square_sums, inner)
    right_frobenius = root(sum(right_squares))
    left_frobenius = root(sum(positive_sums(left_squares, height)))
    frobenius = (
        root(sum(positive_sums(squares, height + 2)))
        + (rounding * left_frobenius + left.frobenius_error) * right_frobenius
        + arb(height * width).sqrt() * underflow(inner)
    )
    right_two = [root(square) for square in right_squares]
    return ProductNorms(column_norms, frobenius, right_one, right_two, right_frobenius)
