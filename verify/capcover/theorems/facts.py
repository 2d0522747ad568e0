"""The numbers that a computation establishes, and the rounder ones that a certificate claims."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq

from capcover.rigorous.exact import Interval, decimal_lower, decimal_upper, rational
from capcover.rigorous.geometry import Quaternion

DIGITS = 12
"""Every number in a certificate has at most this many significant digits."""


def round_down(value: fmpq, digits: int = DIGITS) -> fmpq:
    return rational(decimal_lower(value, digits))


def round_up(value: fmpq, digits: int = DIGITS) -> fmpq:
    return rational(decimal_upper(value, digits))


def round_out(interval: Interval) -> Interval:
    return Interval(round_down(interval.lower), round_up(interval.upper))


class Invariance(NamedTuple):
    """The symmetry of X′, and so of the exact design near it."""

    group: str
    frame: Quaternion
    """The rotation that takes the table to the group's standard position."""
    orbits: tuple[tuple[int, int], ...]
    """The sizes of the orbits in ascending order, each with the number that have it."""


class WitnessOrbit(NamedTuple):
    row: int
    """The table's row for the orbit's first point, counted from 0."""
    subgroup: tuple[int, ...]
    """Elements that generate H."""
    correction: tuple[int, ...]
    """What is added to x, y, z, and to v if that counts, in units of the last decimal."""


class WitnessSet(NamedTuple):
    """X′ and the rows S, as docs/witness.md defines them."""

    decimals: int
    orbits: tuple[WitnessOrbit, ...]
    view: Quaternion
    equations: tuple[int, ...]


class WitnessWeights(NamedTuple):
    """v′ for points that do not move (Lemma 27)."""

    decimals: int
    values: tuple[fmpq, ...]


@dataclass
class Facts:
    bounds: dict[str, Interval] = field(default_factory=dict)
    """Enclosures of quantities that the input defines."""
    witness: dict[str, fmpq] = field(default_factory=dict)
    """One-sided bounds. Each name ends in `_lower` or `_upper`."""
    inside: bool = False
    """Whether an exact design is proved to lie in the rectangles themselves."""
    symmetry: Invariance | None = None
    witness_set: WitnessSet | None = None
    """For a table of points, the X′ of which the facts speak."""
    witness_weights: WitnessWeights | None = None
    """For points that do not move, the weights of which the facts speak."""

    def unconfirmed(self, claims: "Facts") -> list[str]:
        """The names of the claims that do not follow from these facts."""
        names = [
            name
            for name, claim in claims.bounds.items()
            if not (name in self.bounds and claim.holds(_signed(name, self.bounds[name])))
        ]
        for name, limit in claims.witness.items():
            sign = 1 if name.endswith("_upper") else -1
            if not (name in self.witness and sign * self.witness[name] <= sign * limit):
                names.append(name)
        if claims.inside and not self.inside:
            names.append("design_in_rectangles")
        if claims.symmetry not in (None, self.symmetry):
            names.append("symmetry")
        return names

    def published(self) -> "Facts":
        """Weaker facts in short decimals, with enough slack for a replay on another BLAS."""
        bounds = {name: _widen(name, interval) for name, interval in self.bounds.items()}
        witness, stored = {}, self.witness_set or self.witness_weights
        for name, value in self.witness.items():
            slack = abs(value) * _SLACK[name]
            if stored is not None:  # so that a checker needs no more digits than X′ has
                slack += _LAST_DECIMALS.get(name, 1) * fmpq(1, 10**stored.decimals)
            elif name in ("shift_upper", "path_upper") and value > 0:
                # Another run's X′ may be as far from this one's as both are from the design.
                slack += 16 * self.witness["residual_upper"] / self.witness["sigma_lower"]
            upward = name.endswith("_upper")
            witness[name] = round_up(value + slack) if upward else round_down(value - slack)
        return replace(self, bounds=bounds, witness=witness)


_SLACK = {
    "sigma_lower": fmpq(1, 2),
    "residual_upper": fmpq(1),
    "sums_upper": fmpq(1),
    "shift_upper": fmpq(1, 100),
    "path_upper": fmpq(1, 100),
    "separation_lower": fmpq(1, 1000),
    "weight_shift_upper": fmpq(1, 100),
    "least_weight_lower": fmpq(1, 10**8),
    "least_weight_upper": fmpq(1, 10**8),
    "greatest_weight_upper": fmpq(1, 10**8),
    "refined_shift_upper": fmpq(1),
    "variation_upper": fmpq(1, 10**5),
    "centre_shift_upper": fmpq(1, 10**5),
    "corner_epsilon_lower": fmpq(1, 10**5),
}
_LAST_DECIMALS = {"residual_upper": 2, "sums_upper": 2, "sigma_lower": 0, "refined_shift_upper": 0}


def _widen(name: str, interval: Interval) -> Interval:
    low, high = interval
    relative = fmpq(1, 10**7) if name in ("inverse_norm", "centre_epsilon") else fmpq(1, 10**8)
    slack = relative * max(abs(low), abs(high))
    if name in ("inverse_norm", "centre_epsilon", "centre_residual", "defect"):
        slack += high - low  # their widths vary by run
    return round_out(_signed(name, Interval(low - slack, high + slack)))


def _signed(name: str, interval: Interval) -> Interval:
    """Of the quantities that are enclosed, only ρ can be negative."""
    if name == "separation":
        return interval
    return Interval(max(interval.lower, fmpq(0)), interval.upper)
