"""The trusted core's only calls to BLAS, each spot-checked by a route that avoids BLAS.

The proofs assume a correct classical product. The checks compare (A·B)·x with A·(B·x) for one
random x. They catch a faulty library, and they are no part of any error bound.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from capcover.errors import ArithmeticFault
from capcover.rigorous.floats import Doubles, Floats

PANEL = 2048
_FAULT = "BLAS returned a wrong matrix product; try another BLAS build or OPENBLAS_CORETYPE"


def gemm(left: Floats, right: Floats, out: Floats | None = None) -> Floats:
    return np.asarray(np.matmul(left, right, out=out))


def require_small(gap: Doubles, tolerance: Doubles | float) -> None:
    """The end of a spot check."""
    if not np.all(np.abs(gap) <= tolerance + 2.0**-60):
        raise ArithmeticFault(_FAULT)


def slices(length: int, most: int) -> list[slice]:
    """Cut range(length) into the fewest even pieces of at most `most`."""
    count = -(-length // most)
    return [slice(length * i // count, length * (i + 1) // count) for i in range(count)]


def square_sums(matrix: Floats) -> Doubles:
    """The sum of squares of each column, in doubles."""
    return np.asarray(np.einsum("ij,ij->j", matrix, matrix, dtype=np.float64))


def apply(matrix: Floats, vector: Doubles) -> Doubles:
    """matrix·vector in doubles, without BLAS."""
    return np.asarray(np.einsum("ij,j->i", matrix, vector, dtype=np.float64))


class RightFactor:
    """A matrix that is ready to be multiplied from the left, many times."""

    def __init__(self, matrix: Floats, run: int | None = None) -> None:
        """With `run`, inner sums are cut into runs of that length, so that they round less."""
        self.matrix = matrix
        self.square_sums = square_sums(matrix)
        self.frobenius = float(np.sqrt(self.square_sums.sum()))  # for spot checks only
        self._runs = slices(len(matrix), run or len(matrix))
        self.roundings = max(r.stop - r.start for r in self._runs) + len(self._runs) - 1
        """The most roundings that one term of an entry of a product passes through."""
        self.probe: Doubles = np.random.default_rng(0).random(matrix.shape[1:]) * 2 - 1
        self.image = apply(matrix, self.probe)

    def times(self, left: Floats) -> Floats:
        """fl(left·matrix)."""
        ((_, product),) = self.panels(left, self.matrix.shape[1])
        return product

    def panels(self, left: Floats, width: int | None = None) -> Iterator[tuple[slice, Floats]]:
        """Yield fl(left·matrix) by panels of columns, in the precision of `left`.

        The spot check comes after the last panel, so the iterator must be used up.
        """
        gap = apply(left, self.image)
        for columns in slices(self.matrix.shape[1], width or PANEL):
            right = self.matrix[:, columns].astype(left.dtype, casting="safe", copy=False)
            product = gemm(left[:, self._runs[0]], right[self._runs[0]])
            for run in self._runs[1:]:
                product += gemm(left[:, run], right[run])
            del right
            gap -= apply(product, self.probe[columns])
            yield columns, product
        noise = 64 * float(np.finfo(left.dtype).eps) + 4 * sum(self.matrix.shape) * 2.0**-52
        require_small(gap, noise * self.frobenius * np.sqrt(square_sums(left.T)))


def integer_product(left: NDArray[np.int64], right: NDArray[np.int64]) -> NDArray[np.int64]:
    """The exact product of integer matrices, if every entry of |left|·|right| is below 2⁵³."""
    product = gemm(left.astype(np.float64), right.astype(np.float64))
    if not np.all(np.abs(product) < 2.0**53):
        raise ArithmeticFault(_FAULT)
    result = product.astype(np.int64)
    probe = np.random.default_rng(0).integers(2**62, size=right.shape[1]) | 1
    if not np.array_equal(result @ probe, left @ (right @ probe)):  # modulo 2⁶⁴
        raise ArithmeticFault(_FAULT)
    return result
