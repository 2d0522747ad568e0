"""The weights of points that do not move (Lemma 27). `prove` and `check` both run this."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from capcover import limits
from capcover.approx.least_squares import Inverse, nearest_weights
from capcover.approx.newton import angles_of
from capcover.approx.pseudoinverse import pseudoinverse
from capcover.approx.transform import Transform
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proofs.engines import SquareMatrix
from capcover.proofs.threads import workers
from capcover.rigorous.cartesian import Equations
from capcover.rigorous.exact import maximum, nearest_decimal, norm, precision, upper
from capcover.rigorous.geometry import Neighbours
from capcover.rigorous.inverse import singular_value_lower
from capcover.rigorous.matrices import HarmonicMatrix, Transposed
from capcover.rigorous.orbits import Orbit
from capcover.rigorous.products import product_norms
from capcover.rigorous.weyl import residual_scales, weyl_sums
from capcover.theorems.existence import lipschitz
from capcover.theorems.facts import Facts, WitnessWeights

MAX_WEIGHT = 10**15
"""A certificate lists no v′ of this size."""
FIXED_POINT_FLOOR = 2.0**-112
"""No Weyl sums in fixed point are more accurate than this."""
GUARD_BITS = 256
"""They cover sums of many large weights, and the large coefficients of an ill-conditioned Y."""


class FullRank(NamedTuple):
    """The proof that Y has full rank."""

    sigma_lower: fmpq
    inverse: Inverse


def memory_needed(count: int, degree: int) -> int:
    """About the peak bytes of a proof for so many points."""
    width = (degree + 1) ** 2
    return limits.enclosure_memory(degree) if count == width else limits.dense_memory(width, count)


class FixedPoints:
    """A table's own points, at one degree. Use it inside `proof_arithmetic()`."""

    def __init__(self, points: PointSet, degree: int, progress: Progress) -> None:
        self._points, self._degree, self._progress = points, degree, progress
        self._angles = points.angle_balls()

    def full_rank(self) -> FullRank | None:
        """Lemma 8. None says that it fails, as it must if there are fewer points than harmonics."""
        name, count, degree = self._points.origin.name, len(self._points), self._degree
        width = (degree + 1) ** 2
        if count < width:
            return None
        if count == width:
            limits.require_room(name, degree, memory_needed(count, degree))
            square = SquareMatrix(self._angles, degree, self._progress)
            transform, (right, norms) = square.transform, square.verified_inverse() or (None, None)
        else:
            limits.require_dense_room(name, degree, width, count)
            self._progress("proposing a pseudo-inverse")
            transform, norms = Transform(angles_of(self._angles), degree), None
            if (right := pseudoinverse(np.asarray(transform.matrix(), float).T)) is not None:
                self._progress("bounding the residual of the pseudo-inverse")
                matrix = Transposed(HarmonicMatrix.at(self._angles, degree))
                norms = product_norms(matrix, right, identity=np.arange(width))
        if right is None or norms is None or (sigma := singular_value_lower(norms)) is None:
            return None
        return FullRank(sigma, Inverse(transform, right))

    def propose(self, rank: FullRank, digits: int) -> WitnessWeights | None:
        """The exact weights nearest to the table's, or to equal ones, good to so many decimals.

        None says that they are too large to be listed.
        """
        count = len(self._points)
        # Rounding the weights adds about √(N·d)/10 units of their last decimal to ‖F‖₂.
        spread = (self._degree + 1) * math.sqrt(count)
        decimals = digits + math.ceil(math.log10(2 * spread / min(float(rank.sigma_lower), 1)))
        self._progress("solving for the weights")
        with precision(self._bits(decimals)):
            start = [count * weight for weight in self._points.weight_balls()]
            goal = (arb(10) ** -decimals * math.sqrt(count) / 10).mid()
            weights = nearest_weights(start, rank.inverse, goal, self._weyl_sums, self._values)
        if not all(abs(weight) < MAX_WEIGHT - 1 for weight in weights):
            return None
        return WitnessWeights(
            decimals, tuple(nearest_decimal(weight, decimals) for weight in weights)
        )

    def with_weights(self, witness: WitnessWeights, digits: int) -> PointSet:
        """The table's rows with these weights, each rounded by less than 10^−digits·4π/N."""
        points = self._points
        with precision(self._bits(digits)):
            mean = (1 if points.weight_total == "1" else 4 * arb.pi()) / arb(len(points))
            places = digits + len(str(len(points)))
            return replace(
                points, weights=tuple(nearest_decimal(mean * v, places) for v in witness.values)
            )

    def measure(
        self, rank: FullRank | None, witness: WitnessWeights, refined: PointSet | None
    ) -> Facts:
        """Bound what Lemma 27 needs. `rank` must be from `full_rank`; the rest is not trusted."""
        points = self._points
        if len(witness.values) != len(points):
            raise ValueError(f"it lists {len(witness.values)} weights for {len(points)} points")
        if refined is not None and (refined.rows != points.rows or refined.weights is None):
            raise ValueError("the refined table must have the input's own rows, with weights")
        found = {"separation_lower": Neighbours(points.unit_balls()).separation().lower}
        if rank is not None:
            found["sigma_lower"] = rank.sigma_lower
        self._progress("bounding the Weyl sums")
        with precision(self._bits(witness.decimals)):
            weights = list(map(arb, witness.values))
            sums = self._weyl_sums(weights, arb(10) ** -witness.decimals)
            found["sums_upper"] = upper(norm(sums))
            for name, table in (("weight_shift_upper", points), ("refined_shift_upper", refined)):
                if table is not None and table.weights is not None:
                    pairs = zip(table.weight_balls(), weights, strict=True)
                    found[name] = upper(maximum(abs(len(table) * w - v) for w, v in pairs))
        return Facts(witness=found, witness_weights=witness)

    def allowing_for(self, move: fmpq, facts: Facts, witness: WitnessWeights) -> Facts:
        """Weaker facts, which hold too for any points that are each within `move` of these.

        A row of Y then changes by at most K·move (Lemma 14).
        """
        change, found = lipschitz(self._degree) * move, dict(facts.witness)
        found["separation_lower"] -= 2 * move
        found["sigma_lower"] -= upper(change * arb(len(self._points)).sqrt())
        found["sums_upper"] += upper(change * sum(map(abs, witness.values)))
        return replace(facts, witness=found)

    def _bits(self, decimals: int) -> int:
        """Enough for sums in balls, which lose up to 2t bits."""
        return math.ceil(decimals * math.log2(10)) + 2 * self._degree + GUARD_BITS

    def _weyl_sums(self, weights: Sequence[arb], accuracy: arb) -> list[arb]:
        """Enclose F: in fixed point if each sum is then so accurate, and otherwise in balls."""
        if accuracy > FIXED_POINT_FLOOR:
            with suppress(ArithmeticError), precision(), workers() as each:  # a weight is too large
                sums = weyl_sums(self._angles, self._degree, weights, each=each)
                if all(value.rad() < accuracy for value in sums):
                    return sums
        pairs = zip(self._points.unit_balls(), weights, strict=True)
        scaled = self._equations().residual([Orbit([x], [], v) for x, v in pairs])
        return [f / scale for f, scale in zip(scaled, residual_scales(self._degree), strict=True)]

    def _values(self, coefficients: Sequence[arb]) -> list[arb]:
        """Y·c."""
        pairs = zip(coefficients, residual_scales(self._degree), strict=True)
        return self._equations().combination([c / s for c, s in pairs], self._points.unit_balls())

    def _equations(self) -> Equations:
        return Equations(self._degree, range((self._degree + 1) ** 2))
