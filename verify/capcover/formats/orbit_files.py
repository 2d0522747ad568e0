"""A symmetric rule as one point of each orbit, which is how the library keeps it.

The other points follow by arithmetic in integers, so a rule's decimals are the same everywhere.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from capcover.approx.images import Whole, rounded_matrices
from capcover.errors import InputError
from capcover.formats.decode.numerals import seems_cut
from capcover.formats.sizes import MAX_LARGE_POINTS, MAX_POINTS, require_points
from capcover.formats.write.canonical import format_table, plain_decimal
from capcover.model import Origin, PointSet
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group
from capcover.wording import quoted

DECIMALS = 22
"""Those of each coordinate of each point."""

_HEADING = re.compile(r"capcover orbits of the group (\w{1,8})")
_READING = "the orbits of the group "
_COORDINATE = rf"(-?[01](?:\.[0-9]{{1,{DECIMALS}}})?)"
_ROW = re.compile(
    rf"([1-9][0-9]{{0,3}}) images of {_COORDINATE} {_COORDINATE} {_COORDINATE}"
    r"(?: with weight ([0-9]{1,2}(?:\.[0-9]{1,60})?))?"
)
_UNIT, _MATRIX_PLACES = 10**DECIMALS, 40
_OFF_SPHERE = 0.01
_NOISE = _UNIT // 10**12
"""In a short orbit, images that differ by less are one point, and a smaller coordinate is 0."""


class ListedOrbit(NamedTuple):
    size: int
    point: tuple[fmpq, ...]
    weight: fmpq | None


@dataclass(frozen=True)
class Orbits:
    group: str
    """In the standard position of `rigorous.groups`."""
    orbits: tuple[ListedOrbit, ...]

    def expand(self, name: str, is_large: bool = False) -> PointSet:
        """The whole rule, one orbit after another. A large one may pass the readers' limit."""
        rows = tuple(
            (fmpq(x, _UNIT), fmpq(y, _UNIT), fmpq(z, _UNIT))
            for x, y, z in self._whole_points(name, is_large).tolist()
        )
        weights = tuple(w for size, _, w in self.orbits if w is not None for _ in range(size))
        origin = Origin(name, _READING + self.group, resolution=1 / _UNIT)
        return PointSet(rows, weights or None, origin=origin)

    def doubles(self, name: str) -> Doubles:
        """The nearest doubles to the rows that `expand` gives, in far less time."""
        return np.asarray(self._whole_points(name, is_large=True) / _UNIT, float)

    def _whole_points(self, name: str, is_large: bool) -> NDArray[Any]:
        """The rows in units of their last decimal, as Python's integers."""
        count = sum(orbit.size for orbit in self.orbits)
        require_points(count, name, MAX_LARGE_POINTS if is_large else MAX_POINTS)
        matrices = np.array(rounded_matrices(self.group, _MATRIX_PLACES), object)
        parts, scale = [], 10**_MATRIX_PLACES
        for number, (size, point, _) in enumerate(self.orbits, 1):
            whole = np.array([_nearest(x * _UNIT) for x in point], object)
            images = (matrices @ whole + scale // 2) // scale  # `rounded_image`, for all at once
            parts.append(images if size == len(images) else _distinct(images.tolist()))
            if len(parts[-1]) != size:
                raise InputError(
                    f"{name}, orbit {number}: it has {len(parts[-1])} points, not {size}"
                )
        return np.concatenate(parts)

    def text(self, comments: Iterable[str] = ()) -> str:
        lines = [f"capcover orbits of the group {self.group}", *(f"# {x}" for x in comments)]
        for size, point, weight in self.orbits:
            line = f"{size} images of {' '.join(map(plain_decimal, point))}"
            lines.append(line if weight is None else f"{line} with weight {plain_decimal(weight)}")
        return "\n".join(lines) + "\n"


def listed_group(table: PointSet) -> str | None:
    """The group of a table that `Orbits.expand` gave, or None for any other table."""
    before, _, group = table.origin.reading.partition(_READING)
    return None if before else group or None


def holds_orbits(text: str) -> bool:
    return next(_lines(text[:4000]), (1, ""))[1].startswith("capcover orbits")


def parse_orbits(text: str, name: str) -> Orbits:
    lines = _lines(text)
    number, line = next(lines, (1, ""))
    heading = _HEADING.fullmatch(line)
    try:
        group = point_group(heading[1] if heading else "").name
    except ValueError:
        raise InputError(f"{name}, line {number}: {quoted(line)} names no group") from None
    orbits: list[ListedOrbit] = []
    for number, line in lines:
        if not (row := _ROW.fullmatch(line)):
            raise InputError(
                f"{name}, line {number}: {quoted(line)} is not of the form "
                f"'N images of X Y Z [with weight W]', with at most {DECIMALS} decimals in X, Y, Z"
            )
        if orbits and (row[5] is None) != (orbits[0].weight is None):
            raise InputError(f"{name}, line {number}: all orbits must have a weight, or none")
        weight = None if row[5] is None else rational(row[5])
        point = tuple(map(rational, row.group(2, 3, 4)))
        if abs((length := math.hypot(*map(float, point))) - 1) > _OFF_SPHERE:
            raise InputError(
                f"{name}, line {number}: the point has length {length:.5g}, "
                "so it is not on the unit sphere"
            )
        orbits.append(ListedOrbit(int(row[1]), point, weight))
    if not orbits:
        raise InputError(f"{name}: the file has no orbits; is it cut off?")
    if "#" not in (rest := text.rpartition("\n")[2]) and rest.strip():
        *others, last = (line.split()[-1] for _, line in list(_lines(text))[1:])
        if seems_cut(last, others):
            raise InputError(
                f"{name}, line {number}: the file seems cut off inside the number {quoted(last)}; "
                "if that number is whole, end the line"
            )
    return Orbits(group, tuple(orbits))


def expanded_text(rule: PointSet) -> str:
    """The canonical text of a rule that `Orbits.expand` gave."""
    columns = "x y z" if rule.weights is None else "x y z w_4pi"
    return format_table([], columns, (map(plain_decimal, row) for row in rule.weighted_rows()))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, " ".join(words)


def _distinct(images: list[Whole]) -> NDArray[Any]:
    """Those of a point on an axis or a mirror, without repeats."""
    distinct: list[Whole] = []
    for image in images:
        if all(math.dist(image, known) >= _NOISE for known in distinct):
            distinct.append(tuple(p if abs(p) >= _NOISE else 0 for p in image))
    return np.array(distinct, object)


def _nearest(value: fmpq) -> int:
    return int((value + fmpq(1, 2)).floor())
