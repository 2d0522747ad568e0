"""`enclose`: from starting points, or from nothing, to rectangles around an exact design."""

import math
import numbers
from dataclasses import replace

from numpy.typing import ArrayLike

from capcover import limits
from capcover.approx import rebuild
from capcover.approx.newton import project
from capcover.approx.rectangles import rectangles_around
from capcover.approx.transform import to_vectors
from capcover.certificates.issuing import Number, decimal_option
from capcover.errors import InputError, NotProvedError
from capcover.formats.read.either import provable, read_either
from capcover.formats.write.output import PathLike
from capcover.model import Enclosure, Origin, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import Doubles, proof_arithmetic

RADIUS = "2e-15"
LAST_PUBLISHED_DEGREE = 100
"""Beyond it there is no published design to rebuild, and a far cheaper method does as well."""


def enclose(
    points: PointSet | Enclosure | PathLike | ArrayLike | None = None,
    *,
    degree: int | None = None,
    radius: Number = RADIUS,
    seed: int = 0,
    progress: Progress = silent,
) -> Enclosure:
    """Rectangles of at most this radius around a design with (t+1)² points.

    Give either starting `points`, which may be rectangles to start from their centres, or a
    `degree` and perhaps a `seed`. Weights are not used. The design is turned so that point 1 is
    the north pole and point 2 has longitude 0. Each rectangle holds a pair of doubles.
    The result is a proposal until `certify` proves it. `NotProvedError` says that none was found.
    """
    exact_radius = rational(rectangle_radius(radius))
    with proof_arithmetic():
        degree = None if degree is None else limits.require_degree(degree)
        if points is not None:
            if isinstance(points, numbers.Number):
                raise InputError(f"{points} is not a set of points; write degree={points}")
            if not isinstance(points, PointSet | Enclosure):
                points = read_either(provable(points))
            points = starting_points(points)
            name, degree = points.origin.name, starting_degree(points, degree)
        elif degree is not None:
            name = f"seed {seed}"
        else:
            raise InputError("give starting points or a degree")
        if not (isinstance(seed, int) and seed >= 0):
            raise InputError(f"the seed must be a whole number, at least 0, not {seed}")
        limits.require_room(name, degree, memory_needed(degree, points is None))

        if points is None:
            angles = rebuild.from_scratch(degree, seed, progress)
        else:
            angles = _from_points(points, degree, progress)
        progress("refining beyond double precision")
        if angles is None or (angles := project(angles, degree, pinned=True)) is None:
            raise NotProvedError(
                f"{name}: Newton's method found no {degree}-design from here; "
                + advice_after_failure(degree, points is None)
            )
        boxes = rectangles_around(angles, degree, exact_radius)
    return Enclosure(boxes, Origin(f"enclosure from {name}", "made by capcover enclose"))


def rectangle_radius(radius: Number) -> str:
    text = decimal_option(radius, "the radius")
    if not rational("1e-15") <= rational(text) <= rational("0.1"):
        raise InputError(
            f"the radius must lie between 1e-15 (for boxes to hold doubles) and 0.1, not {text}"
        )
    return text


def starting_points(data: PointSet | Enclosure) -> PointSet:
    if isinstance(data, PointSet):
        unused = "" if data.weights is None else "; the weights are not used"
        return replace(data, origin=replace(data.origin, reading=data.origin.reading + unused))
    origin = replace(data.origin, reading=f"{data.origin.reading}; only the centres are used")
    return PointSet(tuple(box.centre for box in data.boxes), origin=origin)


def advice_after_failure(degree: int, from_scratch: bool) -> str:
    """Suggest another start."""
    if from_scratch:
        return "try another --seed"
    return f"without these points, `capcover enclose --degree {degree}` starts from a spiral"


def starting_degree(points: PointSet, claimed: int | None = None) -> int:
    side = max(2, math.isqrt(len(points)))
    if len(points) != side * side or claimed not in (None, side - 1):
        needed = f"{side**2} or {(side + 1) ** 2}" if claimed is None else (claimed + 1) ** 2
        raise InputError(
            f"{points.origin.name}: {len(points)} points, and (t+1)² are needed: {needed}"
        )
    return side - 1


def memory_needed(degree: int, from_scratch: bool) -> int:
    return limits.enclosure_memory(degree, 8 if from_scratch else 4)


def _from_points(points: PointSet, degree: int, progress: Progress) -> Doubles | None:
    start = rebuild.normalise(points.to_array())
    if degree <= LAST_PUBLISHED_DEGREE:
        angles = rebuild.chen_womersley(start, degree, progress)
        if angles is not None:
            return angles
    progress("damped Newton steps on the Weyl sums")
    angles = project(start, degree)
    return None if angles is None else rebuild.normalise(to_vectors(angles))
