"""How much a polynomial can vary over the rectangles: the seminorm p of Lemma 19."""

from collections.abc import Sequence

import numpy as np
from flint import arb, fmpq

from capcover.rigorous.bands import Banded
from capcover.rigorous.exact import Box, Interval, float_upper
from capcover.rigorous.floats import Floats
from capcover.rigorous.matrices import Matrix
from capcover.rigorous.products import product_norms


class Variation:
    """p(c) ≥ Σ_j sup over rectangle j of |q(x) − q(x̃_j)|, where q has the coefficients c."""

    def __init__(self, t: int, boxes: Sequence[Box], radii: Sequence[Interval]) -> None:
        widths, remainder = [], fmpq(0)
        for box, radius in zip(boxes, radii, strict=True):
            second_order = (t * sum(box.half_widths)) ** 2 / 2
            direct = t * radius.upper  # smaller only for a box that goes round a pole
            widths.append(box.half_widths if second_order <= direct else (fmpq(0), fmpq(0)))
            remainder += min(second_order, direct)
        self._per_norm = arb(remainder) * (t + 1) / (4 * arb.pi()).sqrt()
        widest = max(max(pair) for pair in widths) or fmpq(1)
        self._scale = arb(t * widest)
        self._weights = np.array([float_upper(pair[k] / widest) for k in (0, 1) for pair in widths])

    def __call__(self, gradient: Matrix | Banded, columns: Floats) -> list[arb] | None:
        """Enclose p of each column, given ∂_θY/t above ∂_φY/t. NaN or huge entries give None."""
        single = columns.dtype == np.float32
        norms = product_norms(gradient, columns, weights=self._weights, single=single, run=1024)
        if norms is None:
            return None
        terms = zip(norms.columns, norms.right_two, strict=True)
        return [self._scale * first + self._per_norm * size for first, size in terms]
