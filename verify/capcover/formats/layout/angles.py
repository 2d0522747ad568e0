"""Angles as a file measures them, and their conversion to colatitude and longitude in radians."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.variables import Cells, place
from capcover.formats.sizes import MAX_ANGLE
from capcover.rigorous.exact import lower, precision, upper

PLACES = 30
"""Converted angles are rounded to this many decimals, so that they can be written exactly."""


class Measure(NamedTuple):
    """How one angle is measured."""

    latitude: bool = False
    degrees: bool = False

    def approximate(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        radians = np.radians(values) if self.degrees else values
        return math.pi / 2 - radians if self.latitude else radians

    def enclose(self, lows: Cells, highs: Cells) -> tuple[list[fmpq], list[fmpq]]:
        """Exact bounds in radians that hold the intervals [low, high]."""
        if self == Measure():
            return list(lows), list(highs)
        if self.latitude:
            lows, highs = highs, lows
        scale = fmpz(10) ** PLACES
        with precision():
            return (
                [fmpq((lower(self._ball(x)) * scale).floor(), scale) for x in lows],
                [fmpq((upper(self._ball(x)) * scale).ceil(), scale) for x in highs],
            )

    def _ball(self, value: fmpq) -> arb:
        if self.degrees:
            return arb((90 - value if self.latitude else value) / 180) * arb.pi()
        return arb.pi() / 2 - arb(value)


def require_angles(cells: Cells, name: str, rows: Sequence[int] = ()) -> None:
    """Refuse magnitudes that no angle has, and at which sines and cosines lose their digits.

    `rows` are the cells' rows in the file, if some were left out.
    """
    for row in np.flatnonzero(np.abs(cells["approx"]) > MAX_ANGLE)[:1]:
        number = rows[row] if rows else row + 1
        raise InputError(
            f"{place(name, cells[row])}: {cells[row]['approx']:.3g} in row {number} is too large "
            f"for an angle; the limit is {MAX_ANGLE}"
        )


def resolution(cells: Cells, degrees: bool = False) -> float:
    """The usual unit of the last digit. The median ignores zeros that a format has dropped."""
    steps = cells["step"][cells["approx"] != 0]
    step = float(np.sort(steps)[(len(steps) - 1) // 2]) if len(steps) else 0.0
    return math.radians(step) if degrees else step


def point_resolution(columns: Sequence[Cells], degrees: bool) -> float:
    """The same for the coordinates of points, of which many are short because they are exact.

    Round numbers such as 1, 0.5, 45° or 22.5° say nothing of the table's digits, and neither does
    a column such as 3.6°, 7.2°, … beside a longer one. The result decides which rows lie on an axis
    when a table is completed, so a change to it can change the hash of such a table.
    """
    steps = []
    for cells in columns:
        values = cells["approx"]
        is_round = (values % 3.75 == 0) | (values % 6 == 0) if degrees else values % 0.5 == 0
        if len(telling := cells[~is_round & (np.abs(values) > 1e-12)]):
            steps.append(resolution(telling, degrees))
    return min(steps, default=0.0)
