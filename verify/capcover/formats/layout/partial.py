"""The options --orbits and --skip: their values, and the completion of a table under a group.

Certificates hold the hash of a completed table, so its numbers must never change. They come from
arithmetic in integers, and every rounding is decided in Arb.
"""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import NamedTuple

from flint import arb, fmpq

from capcover.approx.images import Images, nearest_whole, rounded_image, rounded_matrices
from capcover.errors import InputError
from capcover.formats.sizes import MAX_PLACES, MAX_POINTS, require_points
from capcover.model import doubles
from capcover.rigorous.exact import Point, precision
from capcover.rigorous.geometry import unit_vector
from capcover.rigorous.groups import point_group
from capcover.wording import counted, quoted, ranges

ExactRow = tuple[fmpq, ...]

ALIASES = {"Half": "Ci", "Octant": "D2h"}
MIN_PLACES, GUARD_PLACES = 30, 10
"""An image that is not exact has at least 30 decimals, and 10 more than any listed number."""
MAX_STABILISER_ORDER = 10
"""Away from the two poles, no more elements of a group keep one point."""


def group_named(orbits: object) -> str:
    """The name of the group that a value of --orbits means."""
    name = str(orbits).strip().capitalize()
    try:
        return point_group(ALIASES.get(name, name)).name
    except ValueError:
        raise InputError(
            f"--orbits: {quoted(str(orbits))} names no group. Give half, octant, or a group in "
            "Schoenflies's notation, such as Ci, C3v, D2h, Td, Oh or I"
        ) from None


def rows_named(skip: object) -> list[int]:
    """The rows that a value of --skip means: text such as "1,5,25-30", or whole numbers."""
    parts = list(skip) if isinstance(skip, Iterable) and not isinstance(skip, str) else [skip]
    spans = []
    for part in parts:
        is_plain = isinstance(part, str | Integral)
        for word in str(part).split(",") if is_plain else [repr(part)]:
            match = re.fullmatch(r" *([0-9]{1,9})(?: *- *([0-9]{1,9}))? *", word)
            first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
            if not 1 <= first <= last <= MAX_POINTS:
                raise InputError(
                    f"--skip: {quoted(word)} names no rows. Give their numbers, counted from 1, "
                    "as in 1,5 or 25-30"
                )
            spans.append((first, last))
    rows: list[int] = []
    for first, last in sorted(spans):
        rows += range(max(first, rows[-1] + 1) if rows else first, last + 1)
    return rows


def require_room_for_images(count: int, group: str, name: str) -> None:
    """Refuse, before any work, so many rows that their images must be too many."""
    if (count - 2) * len(point_group(group)) > MAX_STABILISER_ORDER * MAX_POINTS:
        raise InputError(
            f"{name}: {count} rows have more images under {group} than the limit of "
            f"{MAX_POINTS} points"
        )


class Completed(NamedTuple):
    rows: tuple[ExactRow, ...]
    """x y z of every image."""
    images: Images
    remarks: list[str]


def complete(
    rows: Sequence[ExactRow], numbers: Sequence[int], group: str, step: float, name: str
) -> Completed:
    """Rows x y z or θ φ, each followed by its other images. `numbers` are theirs in the file.

    A listed x y z stays as it is, and so does every digit of an image that only permutes its
    coordinates or changes their signs. `step` is the unit of the table's last digit.
    """
    digits = len(str(max(x.q for row in rows for x in row)))
    places = min(max(MIN_PLACES, digits + GUARD_PLACES), MAX_PLACES)
    vectors = [row if len(row) == 3 else _cartesian(row, places) for row in rows]
    approximate = doubles(vectors)
    for index in (abs(approximate).max(axis=1) < 1e-100).nonzero()[0][:1]:
        raise InputError(f"{name}: row {numbers[index]} is too short to have a direction")
    images = Images(approximate, group, step)
    require_points(len(images), f"{name}, completed under {group}")
    _require_distinct(images, numbers, group, name)

    unit, matrices = 10**places, rounded_matrices(group, places)
    wholes = [tuple(int((x * unit + fmpq(1, 2)).floor()) for x in row) for row in vectors]
    permutations = [_as_permutation(matrix, unit) for matrix in matrices]
    found = []
    for index, element in zip(images.rows.tolist(), images.elements.tolist(), strict=True):
        if permutation := permutations[element]:
            found.append(tuple(sign * vectors[index][axis] for axis, sign in permutation))
        else:
            image = rounded_image(matrices[element], wholes[index], places)
            found.append(tuple(fmpq(x, unit) for x in image))

    remarks = [
        f"the group {group} makes {counted(len(found), 'point')} of {counted(len(rows), 'row')}"
    ]
    for index, gap in list(images.near_misses().items())[:1]:
        remarks.append(
            f"row {numbers[index]} is only just off an axis or a mirror, so it has "
            f"{images.sizes[index]} images, some {gap:.0e} apart"
        )
    return Completed(tuple(found), images, remarks)


def _as_permutation(matrix: list[tuple[int, ...]], unit: int) -> list[tuple[int, int]] | None:
    """For each coordinate of an image, the one that it copies and its sign, if each has one."""
    found = [(axis, x // unit) for row in matrix for axis, x in enumerate(row) if abs(x) == unit]
    return found if len(found) == 3 else None


def _cartesian(angles: ExactRow, places: int) -> ExactRow:
    """The unit vector to so many decimals. A coordinate is 0, 1 or irrational, and so no tie."""
    unit, bits = 10**places, 4 * places + 128
    while True:
        with precision(bits):
            wholes = [nearest_whole(arb(x) * unit) for x in unit_vector(Point(*angles))]
        if None not in wholes:
            return tuple(fmpq(x, unit) for x in wholes)
        bits *= 2


def _require_distinct(images: Images, numbers: Sequence[int], group: str, name: str) -> None:
    for index in images.blurred()[:1]:
        raise InputError(
            f"{name}: row {numbers[index]} has too few digits to tell whether it lies on an axis "
            f"of {group}"
        )
    if not (repeats := images.repeats()):
        return
    later, earlier = next(iter(repeats.items()))
    cause = f"row {numbers[later]} is an image of row {numbers[earlier]} under {group}"
    if len(repeats) > 1:
        cause += f", and {counted(len(repeats), 'row')} in all repeat an orbit"
    if sum(size for k, size in enumerate(images.sizes) if k not in repeats) == len(numbers):
        raise InputError(f"{name}: {cause}. The table seems to be whole already; drop --orbits")
    skipped = set(range(1, numbers[-1])) - set(numbers)
    flag = ranges(skipped | {numbers[index] for index in repeats})
    advice = f"--skip {flag} leaves" if len(flag) < 200 else "--skip can leave"
    raise InputError(
        f"{name}: {cause}. Each orbit must be listed once. If the group is right, {advice} out the "
        "repeats, and their weights with them"
    )
