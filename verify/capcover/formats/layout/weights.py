"""A column of weights: the measure that it is meant for, and how finely the table gives it."""

import math
import re
from typing import Literal, NamedTuple

import numpy as np
from flint import fmpq

from capcover.errors import InputError
from capcover.formats.decode.variables import Cells
from capcover.formats.layout.columns import Column
from capcover.formats.layout.evidence import Doubles

OFF_TOTAL = 0.05
"""How far, relatively, weights may sum from 1 or 4π and still be taken as meant for that."""

Total = Literal["1", "4pi"]
TOTALS: dict[Total, float] = {"1": 1.0, "4pi": 4 * math.pi}


class Weights(NamedTuple):
    exact: tuple[fmpq, ...]
    total: Total
    resolution: float
    remark: str


def nearest_total(weights: Doubles, tolerance: float = OFF_TOTAL) -> Total | None:
    found = math.fsum(weights)
    return next((key for key, mass in TOTALS.items() if abs(found / mass - 1) <= tolerance), None)


def total_of(column: Column) -> Total | None:
    """The measure that the weights are named for or sum to, if there is one."""
    unit = "1" if column.role.unit == "rel" else column.role.unit
    named = next((total for total in TOTALS if total == unit), None)
    return named or nearest_total(column.cells["approx"])


def weigh(column: Column, coordinates: Cells, name: str, flags: str) -> Weights:
    """The weights as they stand, unless they are named w_rel. `flags` state this reading."""
    exact, found = tuple(column.cells["exact"]), math.fsum(column.cells["approx"])
    if (total := total_of(column)) is None:
        raise InputError(f"{name}: {_no_total(found, len(exact), flags)}")
    if column.role.unit == "rel":
        if not found > 1e-100:
            raise InputError(f"{name}: the weights sum to {found:.9g}, so they cannot be rescaled")
        whole = sum(exact, fmpq(0))
        step = _resolution(column.cells, coordinates, math.inf) / found
        remark = f"the weights are divided by their sum, {found:.9g}"
        return Weights(tuple(weight / whole for weight in exact), total, step, remark)
    step = _resolution(column.cells, coordinates, abs(found - TOTALS[total]))
    share, mass = found / TOTALS[total], total.replace("pi", "π")
    if abs(share - 1) < 1e-8:
        return Weights(exact, total, step, f"the weights sum to {mass}")
    digits = max(3, 2 - math.floor(math.log10(abs(share - 1))))
    amount = f"{found:.9g}" + (f", which is {share:.{digits}g} times 4π" * (total == "4pi"))
    amount += ", not 1" * (total == "1")
    return Weights(exact, total, step, f"the weights sum to {amount}, and are not rescaled")


def _no_total(found: float, count: int, flags: str) -> str:
    """Why these are not yet weights, and what to pass."""
    kind = "neither 1 nor 4π"
    for total, mass in TOTALS.items():
        ratio = max(found / mass, mass / found) if found > 1e-100 else math.nan
        if ratio < 1e6 and abs(ratio - round(ratio)) < 1e-4:
            factor = f"N = {count}" if round(ratio) == count else round(ratio)
            size = "large" if found > mass else "small"
            kind = f"too {size} by the factor {factor} for a total of {total.replace('pi', 'π')}"

    def naming(word: str) -> str:
        return re.sub(r"\bw\b", word, flags)

    rescale = f"{naming('w_rel')} divides them by their sum. " * (found > 1e-100)
    return (
        f"the weights sum to {found:.9g}, which is {kind}, and they are never rescaled unasked. "
        f"{rescale}If that column holds no weights, pass {naming('_')}"
    )


def _resolution(weights: Cells, coordinates: Cells, shortfall: float) -> float:
    """The unit of the largest weight's last digit, with the zeros that a format has dropped.

    Fixed, %e and %g formats alike give no weight more significant digits than the largest. Weights
    may also be short because they are exact, as 0.125 is. Their sum is then right to all the digits
    that the coordinates have, which `shortfall` tells.
    """
    values = np.abs(weights["approx"])
    largest = float(values.max())
    step = _unit(weights, largest)
    if largest < 1e30 and np.array_equal(values, values.astype(np.float32)):
        step = max(step, float(np.spacing(np.float32(largest))))
    finer = _unit(coordinates, largest)
    if finer < step and shortfall <= min(len(values) * finer / 2 + 1e-14, step / 1000):
        return finer
    return step


def _unit(cells: Cells, value: float) -> float:
    """The last digit of `value` if it had as many significant digits as any of these cells."""
    cells = cells[(np.abs(cells["approx"]) > 1e-300) & (cells["step"] > 0)]
    if not len(cells) or not value > 1e-300:
        return 0.0
    tens = np.log10(cells["step"])
    is_decimal = np.allclose(tens, np.rint(tens), rtol=0, atol=1e-6)  # else the last bit of float32
    base, log = (10.0, np.log10) if is_decimal else (2.0, np.log2)
    digits = (np.floor(log(np.abs(cells["approx"]))) - np.rint(log(cells["step"]))).max()
    return float(base ** (np.floor(log(value)) - digits))
