"""Numbers and intervals as they are spelled in text, read as exact rationals."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from flint import fmpq

from capcover.formats.limits import MAX_DIGITS, MAX_PLACES, MAX_TOKEN

_EXPONENT = r"(?:[eEdDqQ]([+-]?[0-9]+))?"
NUMBER = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?" + _EXPONENT)
UNCERTAIN = re.compile(r"([+-]?)(?=\.?[0-9_])([0-9]*_*)(?:\.([0-9]*_*))?" + _EXPONENT)
"""INTLAB's 3.14__. It matches plain numbers too."""
NOT_FINITE = re.compile(
    r"[+-]?(nan|inf|infinity|n/?a|null|none|∞|1\.#[a-z]+0*)|#[A-Z/0]+[!?]?", re.I
)
BRACKETED = re.compile(r"\[([^\[\]]*)\]|<([^<>]*)>")


class Numeral(NamedTuple):
    exact: fmpq
    step: fmpq
    """The unit of the last digit."""


class SpellingError(Exception):
    """The message completes a sentence that begins with the token."""


def number(token: str) -> Numeral:
    """A decimal, perhaps with an exponent in C's or Fortran's style."""
    if not (match := NUMBER.fullmatch(token)):
        raise SpellingError(
            "is not a finite number" if NOT_FINITE.fullmatch(token) else "is not a number"
        )
    sign, whole, fraction, exponent = match.groups("")
    if len(token) > MAX_TOKEN:
        raise SpellingError(f"is longer than the limit of {MAX_TOKEN} characters")
    power = int(exponent or 0) - len(fraction)
    if power < -MAX_PLACES or len((whole + fraction).lstrip("0")) + power > MAX_DIGITS:
        raise SpellingError(
            f"is out of range: the limits are 1e{MAX_DIGITS} and {MAX_PLACES} decimal places"
        )
    step = _power_of_ten(power)
    return Numeral(step * int(sign + whole + fraction), step)


def uncertain(token: str) -> tuple[Numeral, Numeral]:
    """The ends of INTLAB's 3.14__ or 3.1416, which mean ±1 in the last digit shown."""
    match = UNCERTAIN.fullmatch(token)
    if match is None or re.search(r"_\.?[0-9]", token):
        number(token)
        raise SpellingError("is not a number")
    if not re.search("[0-9]", match[2] + (match[3] or "")):
        raise SpellingError("shows no digit at all; print it with infsup")
    centre, step = number(token.replace("_", "0"))
    radius = step * _power_of_ten(token.count("_"))
    return Numeral(centre - radius, radius), Numeral(centre + radius, radius)


def bracketed(token: str) -> tuple[Numeral, Numeral]:
    """The ends of [lo, hi], [point], <mid, rad> or [mid +/- rad]. Their order is not checked."""
    inner, signs = re.subn(r"\+/-|±", " ", token[1:-1])
    parts = (inner.replace(",", ".") if ";" in inner else inner).replace(";", ",")
    ends = [number(part) for part in parts.replace(",", " ").split()]
    midrad = token.startswith("<") or signs > 0
    if len(ends) == 1 and not midrad and "," not in parts:
        return ends[0], ends[0]
    if len(ends) != 2:
        raise SpellingError("is not an interval")
    if not midrad:
        return ends[0], ends[1]
    (centre, step), (radius, _) = ends
    if radius < 0:
        raise SpellingError("has a negative radius")
    return Numeral(centre - radius, step), Numeral(centre + radius, step)


def seems_cut(last: str, others: Sequence[str]) -> bool:
    """Whether `last` is spelled shorter than the other numbers of its column all are."""
    shapes = [shape for token in others if (shape := _shape(token)) and token.strip("+-0")]
    mine = _shape(last)
    if mine is None or len(shapes) < 3 or last in others:
        return False
    decimals, exponents = zip(*shapes, strict=True)
    if mine[1] or min(exponents):
        return bool(mine[1] < min((length for length in exponents if length), default=0))
    slack = 0 if len(set(decimals)) == 1 else 2  # %g drops final zeros
    return bool(mine[0] < min(decimals) - slack)


def _shape(token: str) -> tuple[int, int] | None:
    """How many decimals and how many digits of exponent."""
    match = UNCERTAIN.fullmatch(token)
    return (len(match[3] or ""), len((match[4] or "").lstrip("+-"))) if match else None


@cache
def _power_of_ten(power: int) -> fmpq:
    return fmpq(10) ** power
