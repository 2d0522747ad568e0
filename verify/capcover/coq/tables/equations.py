"""The equations that Tables/Hint.v defines, and their Jacobian, without error bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, fmpq
from threadpoolctl import threadpool_limits

from capcover.coq.tables.chebyshev import BITS, chebyshev_sums, to_digits
from capcover.coq.tables.orbits import Numbers, SymmetricRule, balls, normalised
from capcover.coq.tables.probes import Probe


@dataclass(frozen=True)
class Equations:
    rule: SymmetricRule
    degree: int
    probes: Sequence[Probe]

    @property
    def weight_speed(self) -> int:
        return self.degree // 2 + 1 if self.rule.is_weighted else 0

    def degrees(self) -> list[int]:
        """That of each equation."""
        return [degree for probe in self.probes for degree in probe.degrees]

    def errors(self, bits: int) -> Numbers:
        """The rule's error for each equation, not yet divided by its degree plus the speed."""
        places, errors = math.ceil(bits / BITS), []
        points = to_digits(self.rule.points().T, places)
        weights = np.repeat(to_digits(self.rule.weights, places), self.rule.sizes, axis=1)
        with threadpool_limits(1, user_api="blas"):  # the products are too small to share
            for probe, axis in zip(self.probes, self._axes(), strict=True):
                sums = chebyshev_sums(points, weights, to_digits(axis, places), probe.degrees[-1])
                errors += [sums[n] - sums[0] * _mean(n) for n in probe.degrees]
        return np.asarray(balls(errors) / arb(2) ** (BITS * places))

    def jacobian(self, in_balls: bool) -> Numbers:
        """A row for each equation, and a column for each unknown.

        The slope of T_ℓ is ℓ times a sequence that obeys the same recurrence, and starts from 0.
        """
        rule, kind = self.rule, object if in_balls else float
        orbits = np.array([unknown.orbit for unknown in rule.unknowns])
        of_weight = np.array([unknown.tangent is None for unknown in rule.unknowns])
        sizes, centres = rule.sizes[orbits], rule.centres[orbits].astype(kind)
        slopes = (rule.velocities() * rule.weights[orbits, None]).astype(kind)
        doubled = rule.images(2 * centres, orbits)
        seeds = rule.images(np.where(of_weight[:, None], centres, slopes), orbits)
        starts, weight_sizes = np.cumsum(sizes) - sizes, (of_weight * sizes).astype(kind)
        matrix = np.empty((len(self.degrees()), len(orbits)), kind)
        rows = iter(matrix)
        for probe, axis in zip(self.probes, self._axes().astype(kind), strict=True):
            twice, term, degrees = doubled @ axis, seeds @ axis, set(probe.degrees)
            previous = np.repeat(of_weight.astype(int), sizes).astype(kind)
            for n in range(1, probe.degrees[-1] + 1):
                if n in degrees:
                    mean = arb(_mean(n)) if in_balls else float(_mean(n))
                    sums = np.add.reduceat(term, starts) - weight_sizes * mean
                    factors = np.where(of_weight, self.weight_speed, n).astype(kind)
                    next(rows)[:] = sums * factors / (n + self.weight_speed)
                previous, term = term, np.subtract(twice * term, previous, out=previous)
        return balls(matrix) if in_balls else matrix

    def _axes(self) -> Numbers:
        return normalised(balls([probe.axis for probe in self.probes]))


def _mean(degree: int) -> fmpq:
    """That of T_ℓ(a·x) over the sphere."""
    return fmpq(0) if degree % 2 else fmpq(1, 1 - degree**2)
