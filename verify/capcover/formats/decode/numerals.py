"""Numbers and intervals as they are spelled in text, read as exact rationals."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from flint import fmpq

from capcover.formats.sizes import MAX_DIGITS, MAX_PLACES, MAX_TOKEN

_EXPONENT = r"(?:`[`0-9.]*)?(?:(?:[eEdDqQf]|\*\^)([+-]?[0-9]+))?"
"""As in C, Fortran, Julia or Mathematica, whose mark of precision comes before it."""
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?" + _EXPONENT)
_HEXADECIMAL = re.compile(
    r"([+-]?)0x(?=\.?[0-9a-f])([0-9a-f]*)(?:\.([0-9a-f]*))?p([+-]?[0-9]+)", re.I
)
_FRACTION = re.compile(r"([+-]?[0-9]+)//?(0*[1-9][0-9]*)")
_UNCERTAIN = re.compile(r"([+-]?)(?=\.?[0-9_])([0-9]*_*)(?:\.([0-9]*_*))?" + _EXPONENT)
"""INTLAB's 3.14__. It matches plain numbers too."""
NOT_FINITE = re.compile(
    r"[+-]?(nan|inf|infinity|n/?a|null|none|indeterminate|∞|1\.#[a-z]+0*)|#[A-Z/0]+[!?]?", re.I
)
_END = r"[^\s,;|\"'\[\](){}<>±]{1,1300}?"
INTERVAL = re.compile(
    rf"""(?: (?P<maker> [Ii]nterval | CenteredInterval | infsup(?:dec)? | midrad ) (?:\{{\w+\}})?
               (?: \[ (?:\s*\{{)? | \( ) (?P<arguments> [^\[\](){{}}]* ) (?: (?:\}}\s*)? \] | \) )
           | \[ (?P<bounds> [^\[\]{{}}]* ) \]
           | < (?P<ball> [^<>]* ) >
           | (?<![\w.+-]) (?P<open>\()? (?P<spread> {_END} \s* (?: ± | \+/- ) \s* {_END} )
               (?(open) \) | (?= [\s,;|"'\])}}] | $ ) )
         ) (?: _(?:com|dac|def|trv|NG) | [₀-₉] )*""",
    re.X,
)
"""One interval, as INTLAB, Octave, Julia, Mathematica or Arb writes it."""


class Numeral(NamedTuple):
    exact: fmpq
    step: fmpq
    """The unit of the last decimal digit, and 0 for a number that has none."""


class SpellingError(Exception):
    """The message completes a sentence that begins with the token."""


def is_numeral(token: str) -> bool:
    """Whether the token is meant for a number, though perhaps for one that is refused."""
    patterns = (_UNCERTAIN, _HEXADECIMAL, _FRACTION, NOT_FINITE)
    return bool(token.strip("_")) and any(pattern.fullmatch(token) for pattern in patterns)


def number(token: str) -> Numeral:
    """A decimal, a hexadecimal float or a fraction."""
    if len(token) > MAX_TOKEN:
        raise SpellingError(f"is longer than the limit of {MAX_TOKEN} characters")
    if match := _DECIMAL.fullmatch(token):
        sign, whole, fraction, exponent = match.groups("")
        step = _power(10, int(exponent or 0) - len(fraction))
        value = step * int(sign + whole + fraction)
    elif match := _HEXADECIMAL.fullmatch(token):
        sign, whole, fraction, exponent = match.groups("")
        unit = _power(2, int(exponent) - 4 * len(fraction))
        value, step = unit * int(sign + whole + fraction, 16), fmpq(0)
    elif match := _FRACTION.fullmatch(token):
        value, step = fmpq(int(match[1]), int(match[2])), fmpq(0)
    elif NOT_FINITE.fullmatch(token):
        raise SpellingError("is not a finite number")
    elif token[:1] + token[-1:] == "()" and is_numeral(token[1:-1].strip()):
        raise SpellingError("is not a number; if the brackets mean a minus sign, write that")
    elif set(token) == {"*"}:
        raise SpellingError("is not a number; Fortran prints stars for one that is too wide")
    else:
        raise SpellingError("is not a number")
    if abs(value) >= power_of_ten(MAX_DIGITS):
        raise _out_of_range()
    return Numeral(value, step)


def uncertain(token: str) -> tuple[Numeral, Numeral]:
    """The ends of INTLAB's 3.14__ or 3.1416, which mean ±1 in the last digit shown."""
    match = _UNCERTAIN.fullmatch(token)
    if match is None or re.search(r"_\.?[0-9]", token):
        number(token)
        raise SpellingError("is not a number")
    if not re.search("[0-9]", match[2] + (match[3] or "")):
        raise SpellingError("shows no digit at all; print it with infsup")
    centre, step = number(token.replace("_", "0"))
    radius = step * power_of_ten(token.count("_"))
    return Numeral(centre - radius, radius), Numeral(centre + radius, radius)


def interval_parts(match: re.Match[str]) -> tuple[list[str], bool]:
    """The numbers in a match of INTERVAL, and whether they are a midpoint and a radius."""
    inner = match["arguments"] or match["bounds"] or match["ball"] or match["spread"] or ""
    inner, signs = re.subn(r"\+/-|±", " ", re.sub(r",\s*(com|dac|def|trv)$", "", inner))
    inner = (inner.replace(",", ".") if ";" in inner else inner).replace(";", ",")
    parts = inner.replace(",", " ").split()
    centred = bool(signs or match["ball"] or match["maker"] in ("CenteredInterval", "midrad"))
    is_point = len(parts) == 1 and not centred and "," not in inner
    return (parts + parts if is_point else parts), centred


def interval(match: re.Match[str]) -> tuple[Numeral, Numeral]:
    """The ends of a match of INTERVAL. Their order is not checked."""
    parts, centred = interval_parts(match)
    if len(parts) != 2:
        raise SpellingError("is not an interval")
    first, second = map(number, parts)
    if not centred:
        return first, second
    (centre, step), radius = first, second.exact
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
    match = _UNCERTAIN.fullmatch(token)
    return (len(match[3] or ""), len((match[4] or "").lstrip("+-"))) if match else None


def _power(base: int, power: int) -> fmpq:
    if not -MAX_PLACES <= power <= (MAX_DIGITS if base == 10 else 4 * MAX_DIGITS):
        raise _out_of_range()
    return power_of_ten(power) if base == 10 else fmpq(base) ** power


def _out_of_range() -> SpellingError:
    return SpellingError(
        f"is out of range: the limits are 1e{MAX_DIGITS} and {MAX_PLACES} decimal places"
    )


@cache
def power_of_ten(power: int) -> fmpq:
    return fmpq(10) ** power
