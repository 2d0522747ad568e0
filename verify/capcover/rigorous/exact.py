"""Exact rationals, and the directed ways between them, balls, doubles and decimal strings."""

import decimal
import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import NamedTuple

from flint import arb, ctx, fmpq

PRECISION = 192
_PRECISION_LOCK = threading.RLock()


class Point(NamedTuple):
    """The point with exactly this colatitude and longitude. Any real angles are allowed."""

    theta: fmpq
    phi: fmpq


Angles = tuple[fmpq | arb, fmpq | arb]
"""A `Point`, or balls that hold θ and φ."""


class Box(NamedTuple):
    """The closed rectangle [theta_lo, theta_hi] × [phi_lo, phi_hi], in radians."""

    theta_lo: fmpq
    theta_hi: fmpq
    phi_lo: fmpq
    phi_hi: fmpq

    @property
    def centre(self) -> Point:
        return Point((self.theta_lo + self.theta_hi) / 2, (self.phi_lo + self.phi_hi) / 2)

    @property
    def half_widths(self) -> tuple[fmpq, fmpq]:
        return (self.theta_hi - self.theta_lo) / 2, (self.phi_hi - self.phi_lo) / 2


class Interval(NamedTuple):
    """A closed interval with exact ends."""

    lower: fmpq
    upper: fmpq

    @classmethod
    def around(cls, ball: arb) -> "Interval":
        return cls(lower(ball), upper(ball))

    def holds(self, other: "Interval") -> bool:
        return bool(self.lower <= other.lower and other.upper <= self.upper)


@contextmanager
def precision(bits: int = PRECISION) -> Iterator[None]:
    """Set Arb's precision, which is global to the process, and restore the caller's afterwards."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def rational(value: float | int | str | decimal.Decimal) -> fmpq:
    """The exact value of a finite double, integer or decimal. Callers validate strings."""
    number = decimal.Decimal(value) if isinstance(value, str) else value
    return fmpq(*number.as_integer_ratio())


def midpoint(ball: arb) -> fmpq:
    """The exact midpoint of a ball. NaN and infinity raise, so they cannot pass for a bound."""
    if not ball.is_finite():
        raise ArithmeticError("a ball is not finite")
    return ball.mid().fmpq()


def nearest_decimal(ball: arb, places: int) -> fmpq:
    """The ball's midpoint, rounded to so many decimal places."""
    return fmpq((midpoint(ball) * 10**places + fmpq(1, 2)).floor(), 10**places)


def lower(ball: arb) -> fmpq:
    return midpoint(ball) - ball.rad().fmpq()


def upper(ball: arb) -> fmpq:
    return midpoint(ball) + ball.rad().fmpq()


def maximum(balls: Iterable[arb]) -> arb:
    """Enclose the largest value. The built-in `max` is unsound on balls."""
    return reduce(arb.max, balls)


def minimum(balls: Iterable[arb]) -> arb:
    return reduce(arb.min, balls)


def root(ball: arb) -> arb:
    """Enclose the square root of a number that is known not to be negative."""
    if ball > 0:
        return ball.sqrt()
    return ball.abs_upper().sqrt().union(arb(0))


def norm(balls: Iterable[arb]) -> arb:
    """Enclose the Euclidean norm."""
    return root(sum((x * x for x in balls), arb(0)))


def float_upper(value: fmpq) -> float:
    """The least double that is not below `value`."""
    nearest = int(value.p) / int(value.q)
    return nearest if rational(nearest) >= value else math.nextafter(nearest, math.inf)


def float_lower(value: fmpq) -> float:
    """The greatest double that is not above `value`."""
    return 0.0 - float_upper(-value)


def decimal_upper(value: fmpq, digits: int) -> str:
    """The least decimal of `digits` significant digits that is not below `value`."""
    return _decimal(value, digits, decimal.ROUND_CEILING)


def decimal_lower(value: fmpq, digits: int) -> str:
    """The greatest decimal of `digits` significant digits that is not above `value`."""
    return _decimal(value, digits, decimal.ROUND_FLOOR)


def _decimal(value: fmpq, digits: int, rounding: str) -> str:
    context = decimal.Context(prec=digits, rounding=rounding, traps=[decimal.Overflow])
    number = context.normalize(context.divide(int(value.p), int(value.q)))
    return format(number, "f" if -3 <= number.adjusted() < 6 else "e")
