"""How far a table is from a rule, degree by degree, in floating point."""

import numpy as np

from capcover.approx.spectrum import Spectrum, analyse
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles


class WeylSums:
    """Those of a table, computed once for the highest degree that has been asked for.

    The weights may have any scale but 0, and are kept with the mean 1.
    """

    def __init__(self, vectors: Doubles, weights: Doubles | None = None) -> None:
        self.vectors = vectors
        self.weights = np.ones(len(vectors)) if weights is None else weights / weights.mean()
        self._known: Spectrum = np.zeros((0, 0), complex)

    def __len__(self) -> int:
        return len(self.vectors)

    def spectrum(self, degree: int) -> Spectrum:
        """The sums up to this degree, less those of an exact rule."""
        if degree >= len(self._known):
            self._known = analyse(self.vectors, self.weights, degree)
            self._known[0] = 0
        return self._known[: degree + 1, : degree + 1].copy()

    def defects(self, degree: int) -> Doubles:
        """The size of the sums of each degree ℓ = 1…degree.

        The unit is the distance that one point of a design would have to move to cause them, so
        independent errors of size e in all points give about e·√N.
        """
        ell = np.arange(1, degree + 1)
        sizes = np.linalg.norm(self.spectrum(degree)[1:], axis=1)
        return np.asarray(sizes * np.sqrt(8 * np.pi / (ell * (ell + 1) * (2 * ell + 1))))


def weyl_defects(vectors: Doubles, degree: int, weights: Doubles | None = None) -> Doubles:
    return WeylSums(vectors, weights).defects(degree)


def scaled_weights(points: PointSet) -> Doubles:
    """v, the weights in units of 4π/N."""
    return points.weight_array() * len(points) / (4 * np.pi)
