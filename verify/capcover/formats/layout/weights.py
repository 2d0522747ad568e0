"""A column of weights: the measure that it is meant for, and how finely the table gives it."""

import math
import operator
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from flint import fmpq

from capcover.errors import InputError
from capcover.formats.decode.variables import Cells
from capcover.formats.layout.columns import InputColumn
from capcover.formats.layout.partial import Completed
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group

OFF_TOTAL = 0.05
"""How far, relatively, weights may sum from 1 or 4π and still be taken as meant for that."""

Total = Literal["1", "4pi"]
TOTALS: dict[Total, float] = {"1": 1.0, "4pi": 4 * math.pi}


class GivenWeights(NamedTuple):
    exact: tuple[fmpq, ...]
    total: Total
    resolution: float
    remark: str


def nearest_total(weights: Doubles, tolerance: float = OFF_TOTAL) -> Total | None:
    found = math.fsum(weights)
    return next((key for key, mass in TOTALS.items() if abs(found / mass - 1) <= tolerance), None)


def may_be_weights(column: InputColumn, orbits: str | None) -> bool:
    """Whether the name or the sum is that of weights, for a whole table or one of these orbits."""
    found = math.fsum(column.cells["approx"])
    if _total_of(column, found) is not None:
        return True
    if orbits is None:
        return False
    return (1 - OFF_TOTAL) / len(point_group(orbits)) <= found <= (1 + OFF_TOTAL) * TOTALS["4pi"]


def naming_weights(flags: str, word: str) -> str:
    """The flags of a reading, with another name for its column of weights."""
    return re.sub(r"\bw\b", word, flags)


def weigh(
    column: InputColumn, coordinates: Cells, name: str, flags: str, counts: Sequence[int] = ()
) -> GivenWeights:
    """The weights as they stand, unless they are named w_rel. `flags` state this reading.

    `counts` says how often each weight counts in the total, if that is not once.
    """
    exact, counts = tuple(column.cells["exact"]), counts or [1] * len(column.cells)
    found = math.fsum(column.cells["approx"] * counts)
    if (total := _total_of(column, found)) is None:
        raise InputError(f"{name}: {_no_total(found, sum(counts), flags)}")
    if column.role.unit == "rel":
        if not found > 1e-100:
            raise InputError(f"{name}: the weights sum to {found:.9g}, so they cannot be rescaled")
        whole = sum(map(operator.mul, exact, counts), fmpq(0))
        step = _resolution(column.cells, coordinates, math.inf) / found
        remark = f"the weights are divided by their sum, {found:.9g}"
        return GivenWeights(tuple(weight / whole for weight in exact), total, step, remark)
    step = _resolution(column.cells, coordinates, abs(found - TOTALS[total]) / max(counts))
    share, mass = found / TOTALS[total], total.replace("pi", "π")
    if abs(share - 1) < 1e-8:
        return GivenWeights(exact, total, step, f"the weights sum to {mass}")
    digits = max(3, 2 - math.floor(math.log10(abs(share - 1))))
    aside = "not 1" if total == "1" else f"which is {share:.{digits}g} times 4π"
    remark = f"the weights sum to {found:.9g}, {aside}, and are not rescaled"
    return GivenWeights(exact, total, step, remark)


def weigh_images(
    column: InputColumn,
    coordinates: Cells,
    name: str,
    flags: str,
    completed: Completed,
    weight_of: str | None,
) -> tuple[GivenWeights, str]:
    """The weights of a completed table, and whether a row's is that of an "image" or an "orbit"."""
    sizes, rows = completed.images.sizes.tolist(), completed.images.rows
    meaning = weight_of or _meaning(column, completed, name, flags)
    if meaning == "image":
        listed = weigh(column, coordinates, name, flags, sizes)
        shares, step, words = list(listed.exact), listed.resolution, "that of each image"
    else:
        listed = weigh(column, coordinates, name, flags)
        shares = [weight / size for weight, size in zip(listed.exact, sizes, strict=True)]
        step, words = listed.resolution / min(sizes), "that of its whole orbit"
    remark = f"a row's weight is {words}, and {listed.remark}"
    return GivenWeights(tuple(shares[row] for row in rows), listed.total, step, remark), meaning


def _total_of(column: InputColumn, found: float) -> Total | None:
    """The measure that the weights are named for, or that their sum `found` is near."""
    unit = "1" if column.role.unit == "rel" else column.role.unit
    named = next((total for total in TOTALS if total == unit), None)
    return named or nearest_total(np.array([found]))


def _meaning(column: InputColumn, completed: Completed, name: str, flags: str) -> str:
    """What a row's weight is that of, if the total decides it or it changes only the scale."""
    values, sizes = column.cells["approx"], completed.images.sizes
    sums = {"image": math.fsum(values * sizes), "orbit": math.fsum(values)}
    are_proportional = sizes.min() == sizes.max()
    choice = "--weight-of image or --weight-of orbit"
    if column.role.unit == "rel":
        if are_proportional:
            return "image"
        raise InputError(
            f"{name}: weights of any scale have no total to tell whether a row's weight is that "
            f"of each image or of its whole orbit; pass {choice}"
        )

    masses = [mass for total, mass in TOTALS.items() if column.role.unit in ("", total)]
    masses = masses or list(TOTALS.values())
    (miss, meaning), (other_miss, _) = sorted(
        (min(abs(found / mass - 1) for mass in masses), key) for key, found in sums.items()
    )
    if miss <= OFF_TOTAL:
        if are_proportional or other_miss > min(OFF_TOTAL, 100 * miss + 1e-9):
            return meaning
        advice = f"so the total cannot decide; pass {choice}"
    else:
        rescale = naming_weights(flags, "w_rel")
        advice = f"and neither is 1 or 4π. If the group is right, {rescale}"
        if nearest_total(values * completed.images.order, 1e-4) is not None:
            advice += " --weight-of orbit takes them as shares of the listed part of the sphere"
        elif are_proportional:
            advice += " divides them by their sum"
        else:
            advice += f" with {choice} divides them by their sum"
    raise InputError(
        f"{name}: {'; '.join(completed.remarks)}. The weights then sum to {sums['image']:.9g} if "
        f"a row's is that of each image, and to {sums['orbit']:.9g} if it is that of its whole "
        f"orbit, {advice}"
    )


def _no_total(found: float, count: int, flags: str) -> str:
    """Why these are not yet weights, and what to pass."""
    kind = "neither 1 nor 4π"
    for total, mass in TOTALS.items():
        ratio = max(found / mass, mass / found) if found > 1e-100 else math.nan
        if ratio < 1e6 and abs(ratio - round(ratio)) < 1e-4:
            factor = f"N = {count}" if round(ratio) == count else round(ratio)
            size = "large" if found > mass else "small"
            kind = f"too {size} by the factor {factor} for a total of {total.replace('pi', 'π')}"
    message = (
        f"the weights sum to {found:.9g}, which is {kind}, and they are never rescaled unasked. "
    )
    if found > 1e-100:
        message += f"{naming_weights(flags, 'w_rel')} divides them by their sum. "
    return f"{message}If that column holds no weights, pass {naming_weights(flags, '_')}"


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
