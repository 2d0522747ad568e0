"""Angles as a file measures them, and their conversion to colatitude and longitude in radians."""

import math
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


def require_angles(cells: Cells, name: str) -> None:
    """Refuse magnitudes that no angle has, and at which sines and cosines lose their digits."""
    for row in np.flatnonzero(np.abs(cells["approx"]) > MAX_ANGLE)[:1]:
        raise InputError(
            f"{place(name, cells[row])}: {cells[row]['approx']:.3g} in row {row + 1} is too large "
            f"for an angle; the limit is {MAX_ANGLE}"
        )


def resolution(cells: Cells, degrees: bool = False) -> float:
    """The usual unit of the last digit. The median ignores zeros that a format has dropped."""
    steps = cells["step"][cells["approx"] != 0]
    step = float(np.sort(steps)[(len(steps) - 1) // 2]) if len(steps) else 0.0
    return math.radians(step) if degrees else step
