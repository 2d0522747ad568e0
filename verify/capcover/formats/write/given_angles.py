"""Writing points in the degrees or latitudes of the file that they were read from."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from flint import arb, fmpq

from capcover.errors import InputError
from capcover.formats.layout.angles import PLACES, Measure
from capcover.formats.read.points import read_points
from capcover.formats.sources import Source
from capcover.formats.write.canonical import plain_decimal
from capcover.formats.write.output import PathLike, write_atomically
from capcover.formats.write.points import write_points
from capcover.formats.write.sheets import Sheet, content_of
from capcover.model import PointSet, doubles
from capcover.rigorous.exact import nearest_decimal, precision, rational

GIVEN_PLACES = PLACES - 4
"""This many decimals of the original number can be recovered from a converted angle."""


def write_as_given(
    rule: PointSet, path: PathLike, comments: Sequence[str], inputs: Iterable[PathLike]
) -> None:
    """`write_points`, but in the file's own angles if those read back as exactly these points."""
    if (sheet := _in_given_angles(rule)) is not None:
        content = content_of(sheet, path, comments)
        data = content.encode() if isinstance(content, str) else content
        is_same = False
        with suppress(InputError):
            is_same = read_points(Source.of_bytes(data, "output")) == rule
        if is_same:
            write_atomically(path, data, inputs)
            return
    write_points(rule, path, comments=comments, inputs=inputs)


def has_converted_angles(points: PointSet) -> bool:
    """Whether the rows are θ and φ that the reader rounded from degrees or latitudes."""
    return len(points.rows[0]) == 2 and _polar_measure(points) != Measure()


def _names(points: PointSet) -> list[str]:
    return points.origin.resolved.get("layout", "").split(",")


def _polar_measure(points: PointSet) -> Measure:
    return Measure("lat" in _names(points), points.origin.resolved.get("unit") == "degrees")


def _in_given_angles(rule: PointSet) -> Sheet | None:
    """None unless the reader converted the angles, and there are weights."""
    names, polar = _names(rule), _polar_measure(rule)
    if not has_converted_angles(rule) or "phi" not in names or rule.weights is None:
        return None
    thetas, phis = zip(*rule.rows, strict=True)
    columns = {
        "lat" if polar.latitude else "theta": _given(thetas, polar),
        "phi": _given(phis, Measure(degrees=polar.degrees)),
    }
    order = [name for name in names if name in columns]
    rows = list(zip(*(columns[name] for name in order), rule.weights, strict=True))
    unit = "_deg" if polar.degrees else ""
    header = " ".join([*(name + unit for name in order), f"w_{rule.weight_total}"])
    return Sheet(
        "points", header, lambda: (map(plain_decimal, row) for row in rows), lambda: doubles(rows)
    )


def _given(angles: Sequence[fmpq], measure: Measure) -> Sequence[fmpq]:
    """The short decimals, or else the doubles, that the reader turned into these radians."""
    if measure == Measure():
        return angles
    with precision():
        balls = [arb.pi() / 2 - angle if measure.latitude else arb(angle) for angle in angles]
        if measure.degrees:
            balls = [180 * ball / arb.pi() for ball in balls]
        decimals = np.array([nearest_decimal(ball, GIVEN_PLACES) for ball in balls], object)
    converted, _ = measure.enclose(decimals, decimals)
    pairs = zip(decimals, converted, angles, strict=True)
    return [x if back == angle else rational(float(x)) for x, back, angle in pairs]
