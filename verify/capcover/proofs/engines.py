"""The two ways to bound ‖Y⁻¹‖₁ and the weights of the centres. Each proposes, then verifies."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Protocol

import numpy as np
from flint import arb, fmpq
from numpy.typing import DTypeLike

from capcover import limits
from capcover.approx import cauchy
from capcover.approx import inverse as proposals
from capcover.approx.bands import propose_bands
from capcover.approx.newton import angles_of, doubles_of
from capcover.approx.transform import Transform
from capcover.progress import Progress
from capcover.proofs.threads import side_by_side, workers
from capcover.rigorous import reference
from capcover.rigorous.bands import Banded
from capcover.rigorous.blas import slices
from capcover.rigorous.exact import Angles, Interval, Point, maximum
from capcover.rigorous.floats import Doubles, Floats
from capcover.rigorous.inverse import ColumnMaximum, singular_value_lower
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.products import ProductNorms, product_norms
from capcover.rigorous.weights import enclose_shifts
from capcover.rigorous.weyl import weyl_sums

MIN_FAST_DEGREE = 50
"""From here on, the routes that cost O(t⁵) are the quicker ones."""

Left = HarmonicMatrix | Banded
Seminorm = Callable[[Floats, ProductNorms], list[arb] | None]
"""Encloses p of each column, given the columns and the norms of their residual."""


class Engine(Protocol):
    sums: list[arb]
    """The Weyl sums of the centres."""
    inverse_norm: Interval | None
    """ν, or None if Y(X̃) is not proved to be nonsingular."""
    sigma_lower: fmpq | None
    shifts: list[arb]
    """δ of the centres, if there is a ν."""

    def weyl_sums(self, points: Sequence[Point]) -> list[arb]: ...


class ArbEngine:
    """Ball arithmetic throughout."""

    def __init__(self, centres: Sequence[Point], degree: int, progress: Progress) -> None:
        self.degree = degree
        progress("building Y in Arb")
        matrix = reference.harmonic_matrix(centres, degree)
        self.sums = reference.column_sums(matrix)
        progress("inverting Y in Arb")
        inverse = reference.invert(matrix)
        self.inverse_norm = None if inverse is None else inverse.norm
        self.sigma_lower = None if inverse is None else inverse.sigma_lower
        self.shifts = [] if inverse is None else inverse.shifts

    def weyl_sums(self, points: Sequence[Point]) -> list[arb]:
        return reference.column_sums(reference.harmonic_matrix(points, self.degree))


class SquareMatrix:
    """Y of (t+1)² points, and the ways to find and verify an inverse R."""

    def __init__(self, points: Sequence[Angles], degree: int, progress: Progress) -> None:
        self.degree, self._progress = degree, progress
        self.matrix = HarmonicMatrix.at(points, degree)
        self.transform = Transform(angles_of(points), degree)

    def verified_inverse(self) -> tuple[Floats, ProductNorms] | None:
        """R, in single precision if that is enough, and the norms of Y·R − I."""
        verified = None
        for propose in self._ways_to_invert():
            verified = None  # frees the last inverse
            verified = self._verify_inverse(propose())
            if verified and _is_accurate(verified[1]):
                break
        return verified

    def for_all_columns(self, matrix: HarmonicMatrix, right: Floats, loss: float = 0.01) -> Left:
        """The matrix by bands, if that is quicker and adds only about `loss` to a column norm.

        Columns in doubles are the rivals, or the last resort, and get the dense product.
        """
        if self.degree < MIN_FAST_DEGREE or right.dtype != np.float32:
            return matrix
        norms = sum(np.abs(right[rows]).sum(axis=0) for rows in slices(len(right), 16))
        allowed = float(loss / (matrix.shape[0] * np.max(norms)))
        bands = propose_bands(matrix, self.transform.angles[0], allowed / 5, side_by_side)
        banded = Banded(matrix, bands, side_by_side)
        return banded if banded.entry_error < 2 * allowed else matrix

    def _ways_to_invert(self) -> Iterator[Callable[[], Floats | None]]:
        """The cheapest first."""
        if self.degree >= MIN_FAST_DEGREE:
            yield self._by_recurrence
        yield partial(self._by_lapack, np.float32)
        if limits.enclosure_memory(self.degree, 8) < limits.available_memory():
            yield partial(self._by_lapack, np.float64)

    def _by_recurrence(self) -> Floats | None:
        self._progress("proposing an inverse from the recurrence")
        with workers() as each:
            return cauchy.invert(self.transform, each)

    def _by_lapack(self, dtype: DTypeLike) -> Floats | None:
        self._progress(f"proposing an inverse in {np.dtype(dtype)}")
        return proposals.invert_in_place(self.transform.matrix(dtype=dtype))

    def _verify_inverse(self, inverse: Floats | None) -> tuple[Floats, ProductNorms] | None:
        if inverse is None:
            return None
        inverse.flags.writeable = False  # what is verified here is used again later
        self._progress("bounding the residual of the inverse")
        left = self.for_all_columns(self.matrix, inverse)
        residual = product_norms(left, inverse, identity=np.arange(self.matrix.shape[0]))
        return None if residual is None else (inverse, residual)


class BlasEngine(SquareMatrix):
    """R is proposed in floating point, and a product verifies it."""

    def __init__(self, centres: Sequence[Point], degree: int, progress: Progress) -> None:
        super().__init__(centres, degree, progress)
        self.inverse_norm: Interval | None = None
        self.sigma_lower: fmpq | None = None
        self.shifts: list[arb] = []
        progress("Weyl sums of the centres")
        self.sums = self.weyl_sums(centres)
        if (verified := self.verified_inverse()) is None:
            return
        self._inverse, self._residual = verified
        self.inverse_norm, _ = self.maximise(lambda _, residual: residual.right_one)
        if self.inverse_norm is not None:
            self.sigma_lower = singular_value_lower(self._residual)
            progress("weights of the centres")
            self.shifts = self.enclose_shifts(centres, self.sums, self.inverse_norm.upper)

    def weyl_sums(self, points: Sequence[Point]) -> list[arb]:
        with workers() as each:
            return weyl_sums(points, self.degree, each=each)

    def enclose_shifts(
        self, points: Sequence[Point], sums: Sequence[arb], inverse_norm: fmpq
    ) -> list[arb]:
        """δ of points at or near the centres. `sums` and `inverse_norm` must be theirs."""
        transform = Transform(angles_of(points), self.degree)
        guess = proposals.solve_transposed(transform, self._inverse, -doubles_of(sums))
        exact = [arb(x) for x in np.nan_to_num(guess).clip(-1e5, 1e5).reshape(len(points)).tolist()]
        # F(1 + δ̂) = F(1) + Yᵀδ̂. The first term is known, and the second needs fewer digits.
        size = maximum(map(abs, exact)).max(arb(2.0**-200))
        with workers() as each:
            change = weyl_sums(points, self.degree, [x / size for x in exact], places=4, each=each)
        change[0] += len(points) / (4 * arb.pi()).sqrt()
        residual = [known + size * x for known, x in zip(sums, change, strict=True)]
        return enclose_shifts(exact, residual, inverse_norm)

    def maximise(self, seminorm: Seminorm) -> tuple[Interval | None, Doubles]:
        """Enclose max_i p(Y⁻¹·e_i), and give roughly the column that attains it.

        All columns of R are measured, and those that may attain the maximum are then refined.
        """
        size = len(self._inverse)
        largest = ColumnMaximum(size)
        if (values := seminorm(self._inverse, self._residual)) is not None:
            largest.add(range(size), values, self._residual.columns)
        refined: set[int] = set()
        while largest.enclosure() and (rivals := [i for i in largest.rivals() if i not in refined]):
            batch = np.array(rivals[:512])
            self._progress(f"refining {len(batch)} columns of the inverse")
            refined.update(batch.tolist())
            columns = proposals.refine_columns(self.transform, self._inverse, batch)
            residual = product_norms(self.matrix, columns, identity=batch, run=512)
            if residual is not None and (values := seminorm(columns, residual)) is not None:
                largest.add(batch.tolist(), values, residual.columns)
        best = np.array([min(largest.rivals(), default=0)])  # among ties, the same on every BLAS
        return largest.enclosure(), proposals.refine_columns(self.transform, self._inverse, best)


def _is_accurate(residual: ProductNorms) -> bool:
    return all(4 * norm < 1 for norm in (residual.frobenius, *residual.columns))
