"""Y·R in O(t⁵) operations, through bands of latitude where the θ table has low rank (Lemma 25)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from capcover.rigorous import blas
from capcover.rigorous.floats import Doubles, Floats, gamma, is_moderate, underflow, unit
from capcover.rigorous.harmonics import coefficients, column_blocks
from capcover.rigorous.matrices import HarmonicMatrix

Rows = NDArray[np.intp]
Map = Callable[..., Iterable[Floats]]
GROUP, PANEL = 8, 1024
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

    def tiles(self, right: blas.RightFactor) -> Iterator[tuple[Rows, slice, Floats]]:
        """Yield the product by bands and panels. The spot checks need the iterator used up."""
        t, blocks = self._matrix.degree, list(column_blocks(self._matrix.degree))
        table, phi = coefficients(t).doubles, self._matrix.phi
        waves = np.stack([phi[sine, :, m] for m, sine, _ in blocks], axis=1)
        most = GROUP * max(band.u.shape[1] for band in self._bands)
        store = np.empty((most, len(blocks), min(PANEL, len(right.probe))))
        for group in blas.slices(len(self._bands), GROUP):
            bands = self._bands[group]
            cuts = np.cumsum([u.shape[1] for _, u, _ in bands])[:-1]
            v = np.concatenate([band.v for band in bands], axis=1)
            legendre = [blas.RightFactor(table[m, m:].T).times(v[m % 2]) for m in range(t + 1)]
            lefts = [(u[:, :, None] * waves[j, None]).reshape(len(j), -1) for j, u, _ in bands]

            image = np.stack([blas.apply(legendre[m], right.image[c]) for m, _, c in blocks], 1)
            parts = zip(lefts, np.split(image, cuts), strict=True)
            gaps = [blas.apply(left, part.ravel()) for left, part in parts]
            for columns in blas.slices(len(right.probe), PANEL):
                middle = store[: len(image), :, : columns.stop - columns.start]
                panels = (right.matrix[own, columns] for _, _, own in blocks)
                orders = (legendre[m] for m, _, _ in blocks)
                list(self._each(_in_doubles, orders, panels, middle.swapaxes(0, 1)))
                rights = (part.reshape(-1, part.shape[2]) for part in np.split(middle, cuts))
                products = self._each(blas.gemm, lefts, rights)
                for band, product, gap in zip(bands, products, gaps, strict=True):
                    gap -= blas.apply(product, right.probe[columns])
                    yield band.rows, columns, product
            blas.require_small(np.concatenate(gaps), 2.0**-36 * (t + 1) * right.frobenius)


def _in_doubles(left: Floats, right: Floats, out: Floats) -> Floats:
    return blas.gemm(left, right.astype(np.float64), out)
