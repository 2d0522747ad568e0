"""The equations that Tables/Hint.v defines, and their Jacobian, without error bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, fmpq, fmpz_mat

from capcover.coq.tables.orbits import Numbers, SymmetricRule, balls, integers, normalised
from capcover.coq.tables.probes import Probe

BLOCK = 20_000
"""The points whose recurrences are held at once."""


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
        points = integers(self.rule.points(), bits)
        weights = np.repeat(integers(self.rule.weights, bits), self.rule.sizes)
        errors = []
        for probe, axis in zip(self.probes, integers(self._axes(), bits), strict=True):
            sums = sum(
                _chebyshev_sums(
                    (points[k : k + BLOCK] @ axis) >> bits,
                    weights[k : k + BLOCK],
                    probe.degrees[-1],
                    bits,
                )
                for k in range(0, len(points), BLOCK)
            )
            totals = np.asarray(sums)
            errors += [totals[n] - totals[0] * _mean(n) for n in probe.degrees]
        return np.asarray(balls(errors) / arb(4) ** bits)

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
        starts, rows = np.cumsum(sizes) - sizes, []
        for probe, axis in zip(self.probes, self._axes().astype(kind), strict=True):
            twice, term = doubled @ axis, seeds @ axis
            previous = np.repeat(of_weight.astype(int), sizes).astype(kind)
            for n in range(1, probe.degrees[-1] + 1):
                if n in probe.degrees:
                    mean = arb(_mean(n)) if in_balls else float(_mean(n))
                    sums = np.add.reduceat(term, starts) - (of_weight * sizes).astype(kind) * mean
                    factors = np.where(of_weight, self.weight_speed, n).astype(kind)
                    rows.append(sums * factors / (n + self.weight_speed))
                previous, term = term, twice * term - previous
        return balls(rows) if in_balls else np.array(rows)

    def _axes(self) -> Numbers:
        return normalised(balls([probe.axis for probe in self.probes]))


def _mean(degree: int) -> fmpq:
    """That of T_ℓ(a·x) over the sphere."""
    return fmpq(0) if degree % 2 else fmpq(1, 1 - degree**2)


def _chebyshev_sums(cosines: Numbers, weights: Numbers, degree: int, bits: int) -> Numbers:
    """The sums of w·T_ℓ(u) for ℓ = 0…degree. The data has the unit 2^bits, and they its square.

    As 2·T_k·T_j = T_(k+j) + T_(k−j), about 2·√degree steps and a product of matrices give them all.
    """
    stride = math.isqrt(degree) + 1
    *fine, leap = _recurrence(cosines, np.full(len(cosines), 1 << bits, object), stride + 1, bits)
    coarse = _recurrence(leap, weights, degree // stride + 1, bits)
    left, right = (fmpz_mat([row.tolist() for row in rows]) for rows in (coarse, fine))
    sums: list[int] = []
    for n, product in enumerate(map(int, (left * right.transpose()).entries()[: degree + 1])):
        j = n % stride
        sums.append(2 * product - sums[n - 2 * j] if 0 < j < n else product)
    return np.array(sums, object)


def _recurrence(cosines: Numbers, first: Numbers, count: int, bits: int) -> list[Numbers]:
    """`first` times T_0, T_1 and so on."""
    terms = [first, (first * cosines) >> bits]
    while len(terms) < count:
        terms.append(((cosines * terms[-1]) >> (bits - 1)) - terms[-2])
    return terms[:count]
