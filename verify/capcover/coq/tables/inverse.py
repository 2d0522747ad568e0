"""A right inverse of the Jacobian, and the words in which the checker multiplies the two."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.linalg
from flint import arb, arb_mat
from numpy.typing import NDArray

from capcover.coq.tables.equations import Equations
from capcover.coq.tables.orbits import Numbers, balls, integers
from capcover.coq.tables.problem import WORKING_BITS
from capcover.rigorous.exact import precision

MAX_EQUATIONS_IN_BALLS = 1500
MAX_LOSS_IN_DOUBLES = 2.0**44
"""A bound on m·t times the 1-norm of a column. Beyond it, doubles give no inverse of use."""
MAX_EXCESS = 0.3
"""The share of rounding in a column's excess. The checker allows 0.5 in all."""
LARGEST_SUM, LARGEST_ENTRY = 0.99 * 2**62, 0.99 * 2**31
"""The limits on a layer's 1-norm times the base of the entries, and on a word in a file."""
BITS_WITHIN_COQ = 29
"""The size of the entries that `approx_columns` expects."""


class Words(NamedTuple):
    """The fields `entry_scale`, `entry_base`, `entry_layers` and `column_base` of a hint."""

    scale: int
    base: int
    entry_layers: int
    column_base: int


@dataclass(frozen=True)
class RightInverse:
    columns: Numbers
    """Row i is column i of the inverse. It is 0 if the Jacobian is singular."""
    sums: NDArray[np.float64]
    """The 1-norm of each."""
    peaks: NDArray[np.float64]
    """The size of its largest entry."""
    largest_slope: float
    """The size of the Jacobian's largest entry."""
    noise: float
    """About the 1-norm of the Jacobian times a column of rounding errors."""

    @classmethod
    def of(cls, equations: Equations, jacobian: Numbers) -> "RightInverse":
        """The right inverse of least norm. It is computed in balls if doubles are too coarse."""
        found = cls.in_doubles(jacobian)
        loss = found.sums.max() * len(jacobian) * equations.degree
        if 0 < loss < MAX_LOSS_IN_DOUBLES or len(jacobian) > MAX_EQUATIONS_IN_BALLS:
            return found
        exact = arb_mat(equations.jacobian(in_balls=True).tolist())
        with suppress(ZeroDivisionError):
            solved = (exact * exact.transpose()).mid().solve(exact, algorithm="approx")
            return cls._measured(jacobian, balls(solved.tolist()))
        return found

    @classmethod
    def in_doubles(cls, jacobian: Numbers) -> "RightInverse":
        """With Jᵀ = Q·R, the inverse is Q·R⁻ᵀ. It takes the place of Q, since both may be huge."""
        if 0 < jacobian.shape[0] <= jacobian.shape[1]:
            q, r = scipy.linalg.qr(jacobian.T, mode="economic", check_finite=False)
            if r.diagonal().all():
                solved = scipy.linalg.blas.dtrsm(1, r.T, q, side=1, lower=1, overwrite_b=1)
                return cls._measured(jacobian, solved.T)
        return cls._measured(jacobian, np.zeros_like(jacobian))

    @classmethod
    def _measured(cls, jacobian: Numbers, columns: Numbers) -> "RightInverse":
        sums, peaks = _row_norms(columns, 1), _row_norms(columns, np.inf)
        if not peaks.max(initial=0) < 2.0**120:  # the checker has too few limbs for that
            return cls._measured(jacobian, np.zeros_like(jacobian))
        slope = float(_row_norms(jacobian, np.inf).max(initial=2.0**-20))
        return cls(columns, sums, peaks, slope, 0.3 * float(_row_norms(jacobian, 2).sum()))

    def solve(self, residuals: Numbers) -> Numbers:
        return balls(residuals.astype(self.columns.dtype) @ self.columns)

    def excess(self, bits: int) -> float:
        """About that of the worst column in one layer, if the Jacobian has so many bits."""
        return self._excess_of(self.in_one_word(bits))

    def in_one_word(self, bits: int) -> Words:
        return Words(max(1, int(0.99 * 2**bits / self.largest_slope)), 2**bits, 1, 2**bits)

    def words(self) -> Words:
        """The words for the product, with as few layers as are accurate enough."""
        if self.excess(bits := min(range(16, 44), key=self.excess)) < MAX_EXCESS:
            return self.in_one_word(bits)
        scale = math.ceil(8 * len(self.sums) * self.sums.max()) + 1
        needed = math.ceil(math.log2(2 * scale * self.largest_slope + 2))
        room = 61 - self.columns.shape[1].bit_length()
        choices = (
            Words(scale, 2**bits, math.ceil(needed / bits), 2 ** min(30, room - bits))
            for bits in range(8, room - 8)
        )
        return min(choices, key=lambda words: words.entry_layers * self._layer_count(words))

    def layered(self, words: Words) -> Iterator[list[NDArray[np.int32]]]:
        """Each column as its layers of words, the lowest first."""
        if self._excess_of(words) < MAX_EXCESS and words.entry_layers == 1:
            for column, factor in zip(self.columns, self._factors(words.base), strict=True):
                yield [np.rint(np.asarray(column, float) * factor).astype("<i4")]
            return
        shift, base, count = self._shift, words.column_base, self._layer_count(words)
        for column in self.columns:
            if column.dtype == float:
                whole = np.rint(np.ldexp(column, shift))
            else:
                with precision(WORKING_BITS):
                    whole = integers(column + arb(2) ** -(shift + 1), shift)
            layers = []
            for _ in range(count - 1):
                layers.append(whole % base)
                whole = whole // base
            yield [layer.astype("<i4") for layer in (*layers, whole)]

    @property
    def _shift(self) -> int:
        """The bits after the point that a column in several layers keeps."""
        return math.ceil(math.log2(16 * self.noise + 1))

    def _layer_count(self, words: Words) -> int:
        bits = math.log2(self.peaks.max() + 1) + self._shift + 1
        return math.ceil(bits / math.log2(words.column_base))

    def _factors(self, base: int) -> NDArray[np.float64]:
        """The most by which each column may be multiplied, if it is to fit into one layer."""
        tiny = 2.0**-60
        return np.minimum(
            LARGEST_SUM / base / (self.sums + tiny), LARGEST_ENTRY / (self.peaks + tiny)
        )

    def _excess_of(self, words: Words) -> float:
        of_entries = self.sums * (len(self.sums) / 2 + 3) / float(words.scale)
        return float((of_entries + self.noise / self._factors(words.base)).max(initial=0))


def _row_norms(matrix: Numbers, order: float) -> NDArray[np.float64]:
    """They are taken one at a time, which needs no copy of the matrix."""
    rows = (np.asarray(row, float) for row in matrix)
    return np.array([np.linalg.norm(row, order) if row.size else 0.0 for row in rows])
