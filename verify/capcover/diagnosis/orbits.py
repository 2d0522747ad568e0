"""The one orbit of a symmetric table that is wrong, as after a slip in a constant that made it.

Such a slip keeps the symmetry, so no single row stands out. Instead, the weight or the position of
each orbit in turn is fitted to the Weyl sums, by the addition theorem for the harmonics.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legder, legval
from numpy.typing import NDArray

from capcover.approx.symmetry import matrices, symmetries
from capcover.diagnosis.damage import Residual
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group

MAX_POINTS = 3000
"""Of a larger table, only so many of the most suspect points are examined."""
CHANCE = 1e-4
"""A fit counts only if noise is less likely than this to be fitted as well."""
ENOUGH_DEGREES = 30
"""Up to this degree every group has enough equations to rule chance out."""


class OrbitFit(NamedTuple):
    left: float
    """The part of the Weyl sums' length that it leaves unexplained."""
    spare: int
    """How many more equations than unknowns it had."""
    rows: NDArray[np.intp]
    error: float
    of_weight: bool


def damaged_orbit(residual: Residual, weights_count: bool, most_left: float) -> OrbitFit | None:
    """The orbit that explains all but `most_left` of the Weyl sums, if there is one."""
    sums = residual.sums
    size = sums.defects(residual.degree).max()
    if not residual.harmless < size < math.inf:
        return None
    chosen = _most_suspect(residual)
    tolerance = min(size / math.sqrt(len(sums)), 1e-3)
    name, frame, _ = next(symmetries(sums.vectors[chosen], sums.weights[chosen], tolerance))
    if name == "C1":
        return None
    elements = frame.T @ matrices(name) @ frame
    equations = sum(point_group(name).invariants(min(residual.degree, ENOUGH_DEGREES))[1:])
    orbits = [chosen[rows] for rows in _orbits(sums.vectors[chosen], elements)]
    fits = list(_position_fits(residual, orbits, elements, equations))
    if weights_count:
        fits += _weight_fits(residual, orbits, elements, equations)
    for fit in sorted(fits, key=lambda fit: fit.left):
        if fit.left < most_left and len(fits) * fit.left**fit.spare < CHANCE:
            return fit if len(fit.rows) > 1 and fit.error > residual.harmless else None
    return None


def _most_suspect(residual: Residual) -> NDArray[np.intp]:
    """Whole orbits. The points of one have equal scores, so the cut is made at a large step."""
    if len(residual.sums) <= MAX_POINTS:
        return np.arange(len(residual.sums))
    values, slopes = np.abs(residual.values), np.linalg.norm(residual.slopes, axis=1)
    scores = np.maximum(values / values.max(), slopes / slopes.max())
    order, least = np.argsort(-scores)[: MAX_POINTS + 1], MAX_POINTS // 3
    return np.sort(order[: least + 1 + np.argmin(np.diff(scores[order[least:]]))])


def _orbits(vectors: Doubles, elements: Doubles) -> Iterator[NDArray[np.intp]]:
    from scipy.spatial import KDTree  # slow to import

    tree, taken = KDTree(vectors), np.zeros(len(vectors), bool)
    for row, vector in enumerate(vectors):
        if not taken[row]:
            rows = np.unique(tree.query(elements @ vector)[1])
            taken[rows] = True
            yield rows


def _weight_fits(
    residual: Residual, orbits: list[NDArray[np.intp]], elements: Doubles, equations: int
) -> Iterator[OrbitFit]:
    """With the weights' total, and without it, as they may have been scaled after the slip."""
    firsts = [rows[0] for rows in orbits]
    x = residual.sums.vectors[firsts]
    cosines = np.einsum("oi,gij,oj->og", x, elements, x)
    grams = legval(cosines, _kernel(residual.degree)).mean(axis=1)
    for rows, gram, value in zip(orbits, grams, residual.values[firsts], strict=True):
        whole = residual.square + 4 * math.pi * residual.constant**2
        for spare, length, product, square in [
            (equations, gram, value + residual.constant, whole),
            (equations - 1, gram - 1 / (4 * math.pi), value, residual.square),
        ]:
            if length > 1e-9:
                error = abs(product / length * residual.share) / len(rows)
                yield OrbitFit(
                    _left(product**2 / length, square), spare, rows, error, of_weight=True
                )


def _position_fits(
    residual: Residual, orbits: list[NDArray[np.intp]], elements: Doubles, equations: int
) -> Iterator[OrbitFit]:
    firsts = [rows[0] for rows in orbits]
    x = residual.sums.vectors[firsts]
    there, back = np.einsum("gij,oj->ogi", elements, x), np.einsum("gji,oj->ogi", elements, x)
    cosines, kernel = np.einsum("ogi,oi->og", there, x), _kernel(residual.degree)
    first, second = (legval(cosines, legder(kernel * residual.smoothing, k)) for k in (1, 2))
    grams = np.einsum("og,gij->oij", first, elements)
    grams += np.einsum("og,ogi,ogj->oij", second, there, back)
    tangent = np.eye(3) - x[:, :, None] * x[:, None, :]
    lengths, directions = np.linalg.eigh(tangent @ grams @ tangent / len(elements))
    products = np.einsum("oij,oi->oj", directions, residual.slopes[firsts])
    for rows, length, product in zip(orbits, lengths, products, strict=True):
        free = length > 1e-7  # an orbit on an axis cannot move, and one on a mirror only along it
        if free.any() and (mass := abs(residual.sums.weights[rows].sum())):
            move = product[free] / length[free]
            left = _left(move @ product[free], residual.smoothed_square)
            error = float(np.linalg.norm(move)) / mass
            yield OrbitFit(left, equations - int(free.sum()), rows, error, of_weight=False)


def _kernel(degree: int) -> Doubles:
    """y(x)ᵀy(x′) as a Legendre series in x·x′."""
    return (2 * np.arange(degree + 1) + 1) / (4 * math.pi)


def _left(explained: float, square: float) -> float:
    return math.sqrt(max(abs(1 - explained / square), 1e-14))
