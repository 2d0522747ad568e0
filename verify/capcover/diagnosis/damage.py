"""The one row of a table that is far more wrong than the others, from its Weyl sums.

Write y(x) for the vector of the harmonics at x, and F for the Weyl sums less those of an exact
rule. A wrong weight adds a multiple of y(x) to F, and a small move adds a derivative of y(x). So
the polynomial Fᵀy has its largest value, or its steepest slope, at the damaged point.
"""

import math
from functools import cached_property

import numpy as np

from capcover.approx.defects import WeylSums
from capcover.approx.spectrum import gradient, synthesise
from capcover.diagnosis.degree import HARMLESS
from capcover.rigorous.floats import Doubles

OUTLIER = 12
"""A point counts as damaged if it seems this many times more misplaced than the median one."""
DOMINANT_SHARE = 0.95
"""So does one that alone explains this part of ‖F‖²."""


class Residual:
    """F up to a degree. `share` is the weights' total, as a part of what it should be."""

    def __init__(self, sums: WeylSums, degree: int, share: float = 1.0) -> None:
        self.sums, self.degree, self.share = sums, degree, share
        self._spectrum, ell = sums.spectrum(degree), np.arange(degree + 1)
        self.smoothing = (ell > 0) / np.maximum(ell * (ell + 1.0), 1)
        """1/ℓ(ℓ+1), the factor with which a move counts the same in each harmonic."""
        squares = np.linalg.norm(self._spectrum, axis=1) ** 2
        self.square, self.smoothed_square = squares.sum(), squares @ self.smoothing
        self.constant = (1 - 1 / share) * len(sums) / (4 * math.pi)
        """What a wrong total adds to `values`. It adds 4π times its square to `square`."""

    @cached_property
    def values(self) -> Doubles:
        """Fᵀy at the points, without the degree 0."""
        return synthesise(self._spectrum, self.sums.vectors)

    @cached_property
    def slopes(self) -> Doubles:
        """Its N×3 gradients, after smoothing."""
        return gradient(self.smoothing[:, None] * self._spectrum, self.sums.vectors)

    @property
    def harmless(self) -> float:
        """An error that cannot be told from the rounding of sums over so many points."""
        return max(HARMLESS, 1e-14 * len(self.sums))

    def misplaced_point(self) -> tuple[int, float] | None:
        """The index of a point that seems far more misplaced than the rest, and by how much."""
        length = self.degree * (self.degree + 2) / (8 * math.pi)  # of a derivative of y, squared
        offsets = np.linalg.norm(self.slopes, axis=1) / length
        worst = int(np.argmax(offsets))
        error = float(offsets[worst])
        alone = self.degree > 1 and error**2 * length > DOMINANT_SHARE * self.smoothed_square
        # One misplaced point spoils the lowest degrees too. A rule of a lower degree does not.
        shows = self.sums.defects(min(self.degree, 2)).max() > error / 100
        if shows and error > self.harmless and (alone or error > OUTLIER * np.median(offsets)):
            return worst, error
        return None

    def astray_point(self) -> int | None:
        """The index of a point that explains the Weyl sums by standing far from its place x₀.

        Then F = v·(y(x) − y(x₀)), and so 2v·Fᵀy(x) = ‖F‖², as all y have one length.
        """
        shares = self.sums.weights * self.values
        fitting = np.flatnonzero(np.abs(2 * shares / self.square - 1) < 1e-3).tolist()
        return fitting[0] if self.degree > 1 and fitting == [np.argmax(shares)] else None

    def wrong_weight(self) -> tuple[int, float] | None:
        """The index of a weight that alone explains the Weyl sums, and its error over 4π/N."""
        length = (self.degree + 1) ** 2 / (4 * math.pi)  # of y, squared
        errors = np.abs(self.values + self.constant) / length
        worst = int(np.argmax(errors))
        square = self.square + 4 * math.pi * self.constant**2
        alone = self.degree > 1 and errors[worst] ** 2 * length > DOMINANT_SHARE * square
        error = float(errors[worst] * abs(self.share))
        return (worst, error) if alone and error > self.harmless else None
