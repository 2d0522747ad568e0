"""Proposals of bands of latitude, and of the low-rank factors of their θ tables."""

import numpy as np

from capcover.rigorous.bands import Band
from capcover.rigorous.floats import Doubles
from capcover.rigorous.matrices import HarmonicMatrix


def propose_bands(matrix: HarmonicMatrix, theta: Doubles, tolerance: float) -> list[Band]:
    """About t/2 bands of equal width, each with the least rank whose entries err by `tolerance`."""
    count = matrix.degree // 2 + 1
    zones = (theta % (2 * np.pi) * count / np.pi).astype(int)
    bands = []
    for rows in (np.flatnonzero(zones == zone) for zone in np.unique(zones)):
        table = np.hstack(list(matrix.theta[:, rows]))
        # The rows are smooth in θ, so a few dozen columns span them all.
        sketch = table[:, np.unique(np.linspace(0, table.shape[1] - 1, 64).astype(int))]
        u = np.linalg.svd(sketch, full_matrices=False)[0][:, :24]
        v, rank = u.T @ table, 1
        rest = table - u[:, :1] @ v[:1]
        while rank < len(v) and not np.abs(rest).max() <= tolerance:
            rest -= u[:, rank, None] * v[rank]
            rank += 1
        bands.append(Band(rows, u[:, :rank].copy(), np.stack(np.hsplit(v[:rank], 2))))
    return bands
