"""The images of a table's rows under a group, for tables that list one point of each orbit.

Certificates hold the hash of a completed table, so which images are taken, and their order, must
never change. That is decided with +, ×, / and √ on single doubles, which every machine rounds
alike, and never with BLAS or a sine.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from capcover.rigorous.exact import precision
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group

Whole = tuple[int, ...]
"""A vector in units of its last decimal."""

MIN_TOLERANCE = 1.23e-6
"""Nearer images are always one point, as tables often print more digits than are right."""
STEPS = 12.3
"""So are those within this many units of the last digit. No usual distance is a tie with it."""
CROWDING = 0.15
"""But never those over CROWDING/√N apart, which is 4% of the distance between N even points."""


def nearest_whole(number: arb) -> int | None:
    """The nearest integer, or None if the ball is too wide to tell."""
    whole = (number + fmpq(1, 2)).floor().unique_fmpz()
    return None if whole is None else int(whole)


@lru_cache(maxsize=32)
def rounded_matrices(group: str, places: int) -> list[list[Whole]]:
    """The group's elements, in units of the last of so many decimals."""
    scale, bits = 10**places, 4 * places + 128
    while True:  # it ends, since an entry is 0, ±1/2, ±1 or irrational, and so is no tie
        with precision(bits):
            entries = [
                nearest_whole(entry * scale)
                for matrix in point_group(group).matrices()
                for entry in matrix.entries()
            ]
        if None not in entries:
            matrices = np.array(entries, dtype=object).reshape(-1, 3, 3).tolist()
            return [list(map(tuple, matrix)) for matrix in matrices]
        bits *= 2


def rounded_image(matrix: list[Whole], point: Whole, places: int) -> Whole:
    """The image under one of `rounded_matrices(group, places)`, in the units of `point`."""
    (x, y, z), scale = point, 10**places
    return tuple((a * x + b * y + c * z + scale // 2) // scale for a, b, c in matrix)


class Images:
    """The distinct images of N×3 non-zero vectors whose last digit is worth `step`.

    They stand row by row, in the order of the group's elements. Each row is its own first image.
    """

    def __init__(self, vectors: Doubles, group: str, step: float) -> None:
        lengths = _lengths(vectors)
        x, y, z = (vectors / lengths[:, None]).T[:, :, None, None]
        matrices = _matrices(group)
        self.order = len(matrices)
        self._all = x * matrices[..., 0] + y * matrices[..., 1] + z * matrices[..., 2]
        self._moves = _lengths(self._all - self._all[:, :1])

        step = float(f"{step:.2e}") / float(np.median(lengths))  # its last bit may vary by machine
        self.crowded = CROWDING / math.sqrt(self._moves.size)
        self.tolerance = max(MIN_TOLERANCE, min(STEPS * step, self.crowded))

        self._taken = np.ones(self._moves.shape, dtype=bool)
        self._keeping = self._moves < self.tolerance
        for row in np.flatnonzero(self._keeping[:, 1:].any(axis=1)):
            near = tuple(np.flatnonzero(self._keeping[row]).tolist())
            self._keeping[row], self._taken[row] = _stabiliser_and_cosets(group, near)
        self.rows, self.elements = np.nonzero(self._taken)
        """For each image, the index of its row and that of the group's element."""
        self.sizes: NDArray[np.intp] = self._taken.sum(axis=1)
        """The number of images of each row."""

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def vectors(self) -> Doubles:
        return np.asarray(self._all[self._taken])

    def weightings(self, weights: Doubles) -> dict[str, Doubles]:
        """The images' weights if a row's weight is that of each image, or of its whole orbit."""
        return {"image": weights[self.rows], "orbit": (weights / self.sizes)[self.rows]}

    def blurred(self) -> list[int]:
        """The rows whose images are each near the next, but are too far apart to be one point."""
        spread = np.where(self._keeping, self._moves, 0).max(axis=1)
        return list(map(int, np.flatnonzero(spread > 4 * self.tolerance)))

    def near_misses(self) -> dict[int, float]:
        """The rows that are only just off an axis or a mirror, and how near their images are."""
        gaps = np.where(self._keeping, np.inf, self._moves).min(axis=1)
        return {int(row): float(gaps[row]) for row in np.flatnonzero(gaps < self.crowded / 10)}

    def repeats(self) -> dict[int, int]:
        """Each row that is an image of an earlier one, and that earlier row."""
        from scipy.spatial import KDTree  # slow to import

        # Of the images in one cell of a fine grid the first is enough. Many would stall the tree.
        cells = np.round(self.vectors * (4 / self.tolerance)).astype(np.int64)
        _, first = np.unique(cells, axis=0, return_index=True)
        found = KDTree(self.vectors[first]).query_ball_point(self._all[:, 0], 1.5 * self.tolerance)
        owners = self.rows[first]
        earliest = (int(owners[near].min()) for near in found)
        return {row: other for row, other in enumerate(earliest) if other < row}


def _lengths(vectors: Doubles) -> Doubles:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.asarray(np.sqrt(x * x + y * y + z * z))


@lru_cache(maxsize=32)
def _matrices(group: str) -> Doubles:
    return np.asarray(np.array(rounded_matrices(group, 40), dtype=object) / 10**40, dtype=float)


@lru_cache(maxsize=1024)
def _stabiliser_and_cosets(name: str, near: tuple[int, ...]) -> NDArray[np.bool_]:
    """Masks of the subgroup that the elements `near` generate, and of the first of each coset."""
    group, generators = point_group(name), list[int]()
    masks = np.zeros((2, len(group)), dtype=bool)
    masks[0, 0] = True
    for element in near:
        if not masks[0, element]:
            generators.append(element)
            masks[0, group.subgroup(generators)] = True
    masks[1, group.cosets(generators)] = True
    return masks
