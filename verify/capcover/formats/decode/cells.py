"""Turning many tokens or numbers into exact cells at once. Reading spends most of its time here."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Rational
from typing import Any

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from capcover.formats.decode import numerals
from capcover.formats.decode.numerals import INTERVAL, Numeral, SpellingError, power_of_ten
from capcover.formats.decode.variables import CELL, Cells
from capcover.formats.sizes import MAX_DIGITS

_USUAL = re.compile(r"([+-]?[0-9]{1,9})(?:\.([0-9]{0,1000}))?(?:[eE](-[0-9]{1,2}|\+?[0-8]?[0-9]))?")
"""The decimals that need no test against the limits."""
_USUAL_BOUNDS = re.compile(r"\[ *([-+.0-9e]+), *([-+.0-9e]+) *\](?:_com)?")


class BadCell(Exception):
    """Which entry is wrong, and the end of a sentence that begins with it."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(index, cause)
        self.index, self.cause = index, cause


def of_numbers(values: Sequence[object]) -> Cells:
    """One cell for each spelled or real number."""
    exact, steps = [], []
    try:
        for value in values:
            if isinstance(value, str) and (match := _USUAL.fullmatch(value)):
                whole, fraction, exponent = match.groups("")
                power = (int(exponent) if exponent else 0) - len(fraction)
                exact.append(power_of_ten(power) * int(whole + fraction))
                steps.append(10.0**power)
            else:
                found, step = _numeral(value)
                exact.append(found)
                steps.append(float(step))
    except SpellingError as error:
        raise BadCell(len(exact), str(error)) from None
    return _packed(exact, list(map(float, exact)), steps)


def of_array(array: NDArray[Any]) -> Cells:
    """The same for a flat array. The last digit of a short float is its last bit."""
    values = array.tolist()
    if array.dtype.kind != "f" or array.itemsize > 8:
        return of_numbers(values)
    if not np.all(np.abs(array.astype(float)) < 10.0 ** (MAX_DIGITS - 1)):
        return of_numbers(values)
    exact = [fmpq(*value.as_integer_ratio()) for value in values]
    return _packed(exact, values, np.spacing(np.abs(array)) if array.itemsize < 8 else 0.0)


def of_intervals(tokens: Sequence[str], bare: Callable[[int, str], Sequence[Numeral]]) -> Cells:
    """Two cells for each interval. `bare` reads a token without brackets, given its index."""
    ends: list[object] = []
    try:
        for index, token in enumerate(tokens):
            if match := _USUAL_BOUNDS.fullmatch(token):
                ends += match.groups()
            elif match := INTERVAL.fullmatch(token):
                ends += numerals.interval(match)
            else:
                ends += bare(index, token)
    except SpellingError as error:
        raise BadCell(len(ends) // 2, str(error)) from None
    try:
        return of_numbers(ends)
    except BadCell as error:
        raise BadCell(error.index // 2, error.cause) from None


def exact_zero(index: int, token: str) -> tuple[Numeral, Numeral]:
    """A fixed angle may stand among intervals as a plain 0."""
    if not re.fullmatch(r"-?0(\.0*)?", token):
        raise SpellingError("is not an interval, as the other cells are")
    return (numerals.number(token),) * 2


def _packed(exact: list[fmpq], approx: object, steps: object) -> Cells:
    cells = np.zeros(len(exact), dtype=CELL)
    cells["exact"] = np.fromiter(exact, dtype=object, count=len(exact))
    cells["approx"], cells["step"] = approx, steps
    return cells


def _numeral(value: object) -> Numeral:
    if isinstance(value, Numeral):
        return value
    if isinstance(value, str | Decimal):
        return numerals.number(str(value).strip())
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            raise SpellingError("is not a finite number")
        exact = fmpq(*value.as_integer_ratio())
    elif isinstance(value, fmpq | fmpz):
        exact = fmpq(value)
    elif isinstance(value, Rational) and not isinstance(value, bool):
        exact = fmpq(int(value.numerator), int(value.denominator))
    elif isinstance(value, list | tuple | np.ndarray):
        raise SpellingError("is not a number; are the rows all of the same length?")
    else:
        raise SpellingError("is not a real number")
    if abs(exact) >= power_of_ten(MAX_DIGITS):
        raise SpellingError(f"is out of range: the limit is 1e{MAX_DIGITS}")
    return Numeral(exact, fmpq(0))
