"""Proposals of bands of latitude, and of the low-rank factors of their θ tables."""

import math

import numpy as np

from capcover.rigorous.bands import Band, Map, Rows
from capcover.rigorous.floats import Doubles
from capcover.rigorous.matrices import HarmonicMatrix


def propose_bands(
    matrix: HarmonicMatrix, theta: Doubles, tolerance: float, each: Map = map
) -> list[Band]:
    """About √rows/2 bands of equal width, each with the least rank up to 24 that meets `tolerance`.

    The colatitudes repeat if there are more rows. The largest band comes first.
    """

    def factor(rows: Rows) -> Band:
        table = np.hstack(list(matrix.theta[:, rows]))
        # The rows are smooth in θ, so a few dozen columns span them all.
        sketch = table[:, np.unique(np.linspace(0, table.shape[1] - 1, 64).astype(int))]
        u = np.linalg.svd(sketch, full_matrices=False)[0][:, :24]
        v, rank = u.T @ table, 1
        rest = table - u[:, :1] @ v[:1]
        while rank < len(v) and not np.abs(rest).max() <= tolerance:
            rest -= u[:, rank, None] * v[rank]
            rank += 1
        return Band(rows, u[:, :rank].copy(), np.stack(np.hsplit(v[:rank], 2)))

    count = math.isqrt(matrix.shape[0]) // 2 + 1
    zones = (np.resize(theta, matrix.shape[0]) % (2 * np.pi) * count / np.pi).astype(int)
    members = [np.flatnonzero(zones == zone) for zone in np.unique(zones)]
    return list(each(factor, sorted(members, key=len, reverse=True)))
