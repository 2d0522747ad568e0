"""Y·R in O(t⁵) operations, through bands of latitude where the θ table has low rank (Lemma 25)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous import blas
from capcover.rigorous.floats import Doubles, Floats, gamma, is_moderate, underflow, unit
from capcover.rigorous.harmonics import coefficients, column_blocks
from capcover.rigorous.matrices import HarmonicMatrix

Rows = NDArray[np.intp]
Tiles = Iterator[tuple[Rows, slice, Floats]]
Map = Callable[..., Iterable[Any]]
GROUP, PANEL = 8, 512
"""So many bands and columns of R are multiplied at once."""


class Band(NamedTuple):
    """A proposal: theta[p, rows] ≈ u·v[p], for p = 0 and 1."""

    rows: Rows
    u: Doubles
    v: Doubles


class Banded:
    """Each entry of column i of its product with R is within `entry_error`·‖r_i‖₁ of Y·r_i."""

    def __init__(self, matrix: HarmonicMatrix, bands: Sequence[Band], each: Map = map) -> None:
        """`each` does what `map` does, perhaps in threads."""
        self._matrix, self._bands, self._each, self.shape = matrix, bands, each, matrix.shape
        if sorted(j for band in bands for j in band.rows.tolist()) != list(range(self.shape[0])):
            raise ValueError("the bands do not partition the rows")
        t, table, worst = matrix.degree, coefficients(matrix.degree), arb(0)
        self._table = table.doubles  # so that no thread needs Arb
        for rows, u, v in bands:
            rank = u.shape[1]
            if (len(u), v.shape) != (
                len(rows),
                (2, rank, t + 1),
            ) or not u.dtype == v.dtype == float:
                raise ValueError("the factors of a band do not fit")
            if not (is_moderate(u) and is_moderate(v)):
                raise ArithmeticError("the factors of a band are too large")
            size = rank * arb(np.abs(u).max()) * arb(np.abs(v).max())
            gap = np.abs(matrix.theta[:, rows] - np.einsum("jq,pqk->pjk", u, v)).max()
            delta = arb(gap) / (1 - unit()) + gamma(rank) * size + underflow(rank + 1)
            worst = worst.max(delta + gamma(rank * (2 * t + 1) + 2 * t + 3) * size)
        self.entry_error = table.size * (worst + matrix.factor_error) + table.error + underflow(1)
        self.frobenius_error = self.entry_error * arb(self.shape[0] * self.shape[1]).sqrt()

    def total(self, measure: Callable[[Tiles], Doubles], right: blas.RightFactor) -> Doubles:
        """Add up `measure` over parts of the product. The spot checks need each part used up."""
        parts = (self._tiles(self._bands[g], right) for g in blas.slices(len(self._bands), GROUP))
        return np.asarray(sum(self._each(measure, parts)))

    def _tiles(self, bands: Sequence[Band], right: blas.RightFactor) -> Tiles:
        t, blocks = self._matrix.degree, list(column_blocks(self._matrix.degree))
        table, phi = self._table, self._matrix.phi
        orders, sines, _ = zip(*blocks, strict=True)
        cuts = np.cumsum([u.shape[1] for _, u, _ in bands])[:-1]
        v = np.concatenate([band.v for band in bands], axis=1)
        legendre = [blas.RightFactor(table[m, m:].T).times(v[m % 2]) for m in range(t + 1)]
        lefts = [
            (u[:, :, None] * phi[sines, rows[:, None], orders][:, None]).reshape(len(rows), -1)
            for rows, u, _ in bands
        ]

        image = np.stack([blas.apply(legendre[m], right.image[c]) for m, _, c in blocks], 1)
        parts = zip(lefts, np.split(image, cuts), strict=True)
        gaps = [blas.apply(left, part.ravel()) for left, part in parts]
        store = np.empty((*image.shape, min(PANEL, len(right.probe))))
        for columns in blas.slices(len(right.probe), PANEL):
            middle = store[:, :, : columns.stop - columns.start]
            for k, (m, _, own) in enumerate(blocks):
                blas.gemm(legendre[m], right.matrix[own, columns].astype(np.float64), middle[:, k])
            for band, left, part, gap in zip(
                bands, lefts, np.split(middle, cuts), gaps, strict=True
            ):
                product = blas.gemm(left, part.reshape(-1, part.shape[2]))
                gap -= blas.apply(product, right.probe[columns])
                yield band.rows, columns, product
        blas.require_small(np.concatenate(gaps), 2.0**-36 * (t + 1) * right.frobenius)
