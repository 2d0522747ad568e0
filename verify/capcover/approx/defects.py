"""How far a table is from a rule, degree by degree, in floating point."""

import numpy as np

from capcover.approx.transform import Transform, to_angles
from capcover.model import PointSet
from capcover.rigorous.blas import slices
from capcover.rigorous.floats import Doubles


def weyl_defects(vectors: Doubles, degree: int, weights: Doubles | None = None) -> Doubles:
    """The size of the Weyl sums of each degree ℓ = 1…degree. The weights may have any scale.

    The unit is the distance that one point of a design would have to move to cause them, so
    independent errors of size e in all points give about e·√N.
    """
    scaled = np.ones(len(vectors)) if weights is None else weights / weights.mean()
    sums = np.zeros((degree + 1) ** 2)
    for block in slices(len(vectors), 8192):
        transform = Transform(to_angles(vectors[block]), degree)
        sums += transform.analyse(scaled[block])
    ell = np.arange(1, degree + 1)
    squares = np.bincount(transform.degrees, sums * sums)[1:]
    return np.asarray(np.sqrt(squares * 8 * np.pi / (ell * (ell + 1) * (2 * ell + 1))))


def scaled_weights(points: PointSet) -> Doubles:
    """v, the weights in units of 4π/N."""
    return points.weight_array() * len(points) / (4 * np.pi)
