"""Approximate inverses for the extracted checker. A bad one can only cause a refusal.

A matrix is stored row by row, as little-endian integers of 32 bits.
"""

import os
import warnings
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from capcover.model import Enclosure

MAX_SUM, MAX_ENTRY = 0.99 * 2**33, 0.99 * 2**31
"""The checker takes each row at any positive scale, within these limits."""
BLOCK = 512
"""The rows of a product that are held at once."""


def write_inverse(matrix: Path, enclosure: Enclosure, hint: Path) -> None:
    """The hint for the rule. `matrix` has a row for each centre, and its transpose is inverted."""
    by_centre = np.fromfile(matrix, "<i4").reshape(len(enclosure), -1).astype(float)
    _write(_inverse(by_centre.T), hint)


def write_right_inverse(matrix: Path, enclosure: Enclosure, hint: Path) -> None:
    """The hint for existence. `matrix` is the Jacobian, by all the θ and then all the φ.

    If S is that matrix with zeros for the angles that cannot move, the hint is (S·Sᵀ)⁻¹·S.
    """
    boxes = enclosure.boxes
    can_move = [box[0] < box[1] for box in boxes] + [box[2] < box[3] for box in boxes]
    jacobian = np.fromfile(matrix, "<i4").reshape(-1, len(can_move)).astype(float)
    jacobian *= can_move
    inverse = _inverse((jacobian @ jacobian.T).T)
    blocks = (inverse[k : k + BLOCK] @ jacobian for k in range(0, len(inverse), BLOCK))
    _write(chain.from_iterable(blocks), hint)


def _write(rows: Iterable[NDArray[np.float64]], hint: Path) -> None:
    draft = hint.with_suffix(".part")
    with open(draft, "wb") as file:
        for row in rows:
            file.write(_scaled(row).tobytes())
    os.replace(draft, hint)


def _inverse(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """Invert the matrix in place. A singular one gives zeros, which the checker will refuse."""
    try:
        with warnings.catch_warnings(action="ignore", category=scipy.linalg.LinAlgWarning):
            return np.asarray(scipy.linalg.inv(matrix, overwrite_a=True, check_finite=False))
    except np.linalg.LinAlgError:
        return np.zeros_like(matrix)


def _scaled(row: NDArray[np.float64]) -> NDArray[np.int32]:
    sizes = np.abs(row)
    if not 0 < sizes.sum() < np.inf:
        return np.zeros(len(row), "<i4")
    scale = min(MAX_SUM / sizes.sum(), MAX_ENTRY / sizes.max())
    return np.asarray(np.rint(row * scale), "<i4")
