"""A table that is symmetric except for a few rows, which seem to have been lost.

What is left may well be an exact rule of a low degree, once its weights are rescaled. So the
symmetry is sought among the maps that take most of the points, and not all, to others.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from capcover.approx.defects import WeylSums
from capcover.diagnosis.degree import apparent_degree
from capcover.diagnosis.findings import LostRows
from capcover.rigorous.floats import Doubles

if TYPE_CHECKING:
    from scipy.spatial import KDTree

MAX_POINTS = 20_000
"""No larger table is looked at."""
MAX_LOST = 1 / 3
"""The lost points, as a part of those that are left."""
MAX_MAPS, SAMPLE, NEIGHBOURS = 240, 48, 9
"""How many maps are kept for each pair of reference points, and how many points test them."""


def lost_rows(sums: WeylSums, degree: int) -> LostRows | None:
    """The incomplete orbits, if completing them raises `degree` by at least two."""
    from scipy.spatial import KDTree  # slow to import

    vectors, weights, count = sums.vectors, sums.weights, len(sums)
    if not 6 < count <= MAX_POINTS or (degree + 1) ** 2 > 2 * count:
        return None
    tree = KDTree(vectors)
    gaps = tree.query(vectors, k=2)[0][:, 1]
    if not (tolerance := min(float(gaps.min()) / 20, 1e-2)) > 1e-8:
        return None
    lost, sources, blamed = np.empty((0, 3)), np.empty(0, int), set[int]()
    for matrix in _near_symmetries(tree, vectors, weights, tolerance):
        images = vectors @ matrix.T
        distances, nearest = tree.query(images, distance_upper_bound=tolerance)
        hit = np.isfinite(distances)
        rows = np.flatnonzero(~hit)
        if (
            not 0 < len(rows) <= MAX_LOST * count
            or not _equal(weights[hit], weights[nearest[hit]]).all()
        ):
            continue
        left, _, right = np.linalg.svd(vectors[nearest[hit]].T @ vectors[hit])  # the best such map
        images = vectors[rows] @ (left @ right).T
        is_new = (
            KDTree(lost).query(images)[0] > tolerance if len(lost) else np.ones(len(rows), bool)
        )
        lost, sources = np.vstack([lost, images[is_new]]), np.append(sources, rows[is_new])
        blamed.update(rows.tolist())
        if len(lost) > MAX_LOST * count:
            return None
    if not len(lost) or not abs(weights.sum() + weights[sources].sum()) > 1e-100:
        return None
    whole = apparent_degree(
        WeylSums(np.vstack([vectors, lost]), np.append(weights, weights[sources]))
    )
    return LostRows(sorted(blamed), len(lost), whole) if whole >= degree + 2 else None


def _equal(first: Doubles, second: Doubles) -> np.ndarray:
    return np.isclose(first, second, rtol=1e-4, atol=0)


def _near_symmetries(
    tree: "KDTree", vectors: Doubles, weights: Doubles, tolerance: float
) -> Iterator[Doubles]:
    """The orthogonal maps that take two neighbours to a like pair, and fit most of a sample."""
    count = len(vectors)
    distances, neighbours = tree.query(vectors, k=min(NEIGHBOURS, count))
    sample = vectors[np.linspace(0, count - 1, min(SAMPLE, count)).astype(int)]
    for first in sorted({0, count // 2, count - 1}):
        second, apart = neighbours[first, 1], distances[first, 1]
        like = _equal(weights, weights[first])[:, None] & _equal(
            weights[neighbours], weights[second]
        )
        misses = np.where(like, np.abs(distances - apart), math.inf)
        best = np.argsort(misses, axis=None)[:MAX_MAPS]
        starts, places = np.unravel_index(best[misses.flat[best] < tolerance], misses.shape)
        (source,) = _frames(vectors[[first]], vectors[[second]])
        for target in _frames(vectors[starts], vectors[neighbours[starts, places]]):
            for sign in (1, -1):
                matrix = (target * [1, 1, sign]) @ source.T
                if np.mean(tree.query(sample @ matrix.T)[0] < tolerance) >= 0.5:
                    yield matrix


def _frames(first: Doubles, second: Doubles) -> Doubles:
    """For each pair of points, an orthonormal basis in columns that begins with the first."""
    normal = np.cross(first, second)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    return np.stack([first, np.cross(normal, first), normal], axis=2)
