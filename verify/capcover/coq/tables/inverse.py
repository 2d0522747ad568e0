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
        columns = np.zeros_like(jacobian)
        if jacobian.shape[0] <= jacobian.shape[1]:
            q, r = scipy.linalg.qr(jacobian.T, mode="economic")
            with suppress(np.linalg.LinAlgError):
                columns = scipy.linalg.solve_triangular(r, q.T, overwrite_b=True)
        return cls._measured(jacobian, columns)

    @classmethod
    def _measured(cls, jacobian: Numbers, columns: Numbers) -> "RightInverse":
        sizes = np.abs(np.asarray(columns, float))
        if not sizes.max(initial=0) < 2.0**120:  # the checker has too few limbs for that
            columns = sizes = np.zeros_like(sizes)
        noise = 0.3 * float(np.linalg.norm(jacobian, axis=1).sum())
        slope = max(float(np.abs(jacobian).max(initial=0)), 2.0**-20)
        return cls(columns, sizes.sum(axis=1), sizes.max(axis=1, initial=0), slope, noise)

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
        bits = min(30, (61 - self.columns.shape[1].bit_length()) // 2)
        scale = math.ceil(8 * len(self.sums) * self.sums.max()) + 1
        layers = math.ceil(math.log2(2 * scale * self.largest_slope + 2) / bits)
        return Words(scale, 2**bits, layers, 2**bits)

    def layered(self, words: Words) -> Iterator[list[NDArray[np.int32]]]:
        """Each column as its layers of words, the lowest first."""
        if self._excess_of(words) < MAX_EXCESS and words.entry_layers == 1:
            for column, factor in zip(self.columns, self._factors(words.base), strict=True):
                yield [np.rint(np.asarray(column, float) * factor).astype("<i4")]
            return
        shift, bits = math.ceil(math.log2(16 * self.noise + 1)), words.column_base.bit_length() - 1
        count = math.ceil((math.log2(self.peaks.max() + 1) + shift + 1) / bits)
        half = arb(2) ** -(shift + 1)
        for column in self.columns:
            with precision(WORKING_BITS):
                whole = integers(balls(column) + half, shift)
            lower = [(whole >> (k * bits)) % words.column_base for k in range(count - 1)]
            yield [layer.astype("<i4") for layer in (*lower, whole >> ((count - 1) * bits))]

    def _factors(self, base: int) -> NDArray[np.float64]:
        """The most by which each column may be multiplied, if it is to fit into one layer."""
        tiny = 2.0**-60
        return np.minimum(
            LARGEST_SUM / base / (self.sums + tiny), LARGEST_ENTRY / (self.peaks + tiny)
        )

    def _excess_of(self, words: Words) -> float:
        of_entries = self.sums * (len(self.sums) / 2 + 3) / float(words.scale)
        return float((of_entries + self.noise / self._factors(words.base)).max(initial=0))
