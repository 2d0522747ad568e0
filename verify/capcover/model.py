"""What the readers return: exact rectangles and exact points, with how they were read."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.rigorous.exact import Angles, Box, Point, float_lower, float_upper, norm
from capcover.rigorous.geometry import Vector, angles, unit_vector
from capcover.wording import counted, quoted


@dataclass(frozen=True)
class Origin:
    """Where numbers came from. None of it enters a proof or a hash."""

    name: str = "array"
    """The file's name, for messages. A set in it is named by the option `variable`."""
    reading: str = ""
    """The reading that was chosen, in a phrase."""
    options: Mapping[str, str | bool] = field(default_factory=dict)
    """The reader's keyword options as the user gave them, so that a check can read it again.

    With `orbits` and weights, `weight_of` is among them even if the weights' total decided it.
    """
    resolution: float = 0.0
    """The unit of the last digit that the file gives, in radians; 0 if it is not known."""
    weight_resolution: float = 0.0
    """The unit to which the largest weight is rounded, on the scale of `PointSet.weights`.

    It is 0 for doubles and fractions, and if there are no weights.
    """
    self_described: bool = False
    """Whether the file's own header or layout line named the columns."""
    directions: bool = False
    """Whether the rows were declared to be of any length."""
    degrees_inferred: bool = False
    """Whether the angles were read in degrees only because no other reading fits."""
    covered: str | None = None
    """For rectangles that were put around points, the hash of those points and their weights."""
    table_rows: tuple[int, ...] = field(default=(), repr=False)
    """For each point, the row that gave it. It is empty unless rows were skipped or completed."""
    resolved: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The options `variable`, `layout` and `unit` that give this reading with nothing inferred."""
    contradiction: str = ""
    """What the file's header says against a reading that a certificate dictated."""
    cautions: tuple[str, ...] = ()
    """The parts of the reading that even a report of one line must give."""
    stated_degree: tuple[int, str] | None = None
    """A degree that a name or a comment gives these numbers, and where, as in "line 2"."""

    def row(self, index: int) -> int:
        """The row of the file's table, counted from 1, that gave the point with this index."""
        return self.table_rows[index] if self.table_rows else int(index) + 1

    def rows(self, indices: Iterable[int]) -> list[int]:
        """The rows that gave these points, in order and each once."""
        return sorted({self.row(index) for index in indices})


def doubles(rows: Sequence[Sequence[fmpq]]) -> NDArray[np.float64]:
    """Rows of one length as the nearest doubles."""
    values = map(float, itertools.chain.from_iterable(rows))
    return np.fromiter(values, dtype=float).reshape(len(rows), -1)


def _digest(rows: Iterable[Iterable[fmpq]], heading: str = "") -> str:
    lines = (" ".join(f"{x.p}/{x.q}" for x in row) + "\n" for row in rows)
    return hashlib.sha256((heading + "".join(lines)).encode("ascii")).hexdigest()


@dataclass(frozen=True)
class Enclosure:
    """(t+1)² exact rectangles of colatitude θ and longitude φ, with t ≥ 1."""

    boxes: tuple[Box, ...]
    origin: Origin = field(default_factory=Origin, compare=False)

    def __post_init__(self) -> None:
        count, side = len(self.boxes), max(2, math.isqrt(len(self.boxes)))
        if count != side * side:
            raise InputError(
                f"{self.origin.name}: {count} rectangles, but an enclosure of degree t ≥ 1 has "
                f"(t+1)², such as {side**2} or {(side + 1) ** 2}; is the file cut off?"
            )
        for row, box in enumerate(self.boxes, 1):
            for angle, lo, hi in (("θ", *box[:2]), ("φ", *box[2:])):
                if not lo <= hi:
                    raise InputError(f"{self.origin.name}, rectangle {row}: {angle} has lo > hi")

    def __len__(self) -> int:
        return len(self.boxes)

    def __repr__(self) -> str:
        name = quoted(Path(self.origin.name).name)
        return f"<Enclosure: {len(self)} rectangles, degree {self.degree}, from {name}>"

    @property
    def degree(self) -> int:
        return math.isqrt(len(self.boxes)) - 1

    @cached_property
    def sha256(self) -> str:
        """The hash of the exact numbers, whatever file they were in."""
        return _digest(self.boxes)

    def to_array(self) -> NDArray[np.float64]:
        """Rows θ_lo θ_hi φ_lo φ_hi, rounded outward to doubles."""
        outward = (float_lower, float_upper) * 2
        return np.array([[f(x) for f, x in zip(outward, box, strict=True)] for box in self.boxes])


@dataclass(frozen=True)
class PointSet:
    """Points on the sphere, exactly as a file gives them, and their weights if it gives any."""

    rows: tuple[tuple[fmpq, ...], ...]
    """All (θ, φ) in radians, or all (x, y, z), which stands for its direction."""
    weights: tuple[fmpq, ...] | None = None
    weight_total: Literal["1", "4pi"] = "4pi"
    """The measure that the weights are meant for. They need not sum to it exactly."""
    origin: Origin = field(default_factory=Origin, compare=False)

    def __post_init__(self) -> None:
        name = self.origin.name
        if {len(row) for row in self.rows} not in ({2}, {3}):
            raise InputError(f"{name}: points must be all (θ, φ) or all (x, y, z)")
        if self.weights is not None and len(self.weights) != len(self.rows):
            raise InputError(f"{name}: {len(self.weights)} weights for {len(self.rows)} points")
        for number, row in enumerate(self.rows, 1):
            if len(row) == 3 and not any(row):
                raise InputError(f"{name}, point {number}: the zero vector has no direction")

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        weights = "" if self.weights is None else " with weights"
        name = quoted(Path(self.origin.name).name)
        return f"<PointSet: {counted(len(self), 'point')}{weights}, from {name}>"

    @cached_property
    def sha256(self) -> str:
        """The hash of the exact numbers, whatever file they were in."""
        heading = "points" if self.weights is None else f"rule {self.weight_total}"
        return _digest(self.weighted_rows(), heading + "\n")

    def weighted_rows(self) -> Sequence[tuple[fmpq, ...]]:
        """Each row with its weight after it, if there are weights."""
        if self.weights is None:
            return self.rows
        return [(*row, weight) for row, weight in zip(self.rows, self.weights, strict=True)]

    def unit_balls(self) -> list[Vector]:
        """Enclose the unit vectors, at Arb's current precision."""
        vectors = []
        for row in self.rows:
            if len(row) == 2:
                vectors.append(unit_vector(Point(*row)))
            else:
                x, y, z = map(arb, row)
                length = norm([x, y, z])
                vectors.append((x / length, y / length, z / length))
        return vectors

    def angle_balls(self) -> list[Angles]:
        """Enclose θ and φ. The rows are exact, so the balls are narrow even at the poles."""
        if len(self.rows[0]) == 2:
            return [Point(*row) for row in self.rows]
        return [angles((arb(x), arb(y), arb(z))) for x, y, z in self.rows]

    def weight_balls(self) -> list[arb]:
        """Enclose the weights for the measure of mass 1. Without weights, each is 1/N."""
        if self.weights is None:
            return [1 / arb(len(self))] * len(self)
        total = arb(1) if self.weight_total == "1" else 4 * arb.pi()
        return [arb(weight) / total for weight in self.weights]

    def to_array(self) -> NDArray[np.float64]:
        """The unit vectors as N×3 doubles, unverified."""
        rows = doubles(self.rows)
        if rows.shape[1] == 3:
            return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))
        theta, phi = rows.T
        sin = np.sin(theta)
        return np.column_stack([sin * np.cos(phi), sin * np.sin(phi), np.cos(theta)])

    def weight_array(self) -> NDArray[np.float64]:
        """The weights for the measure of mass 4π as doubles, unverified."""
        if self.weights is None:
            return np.full(len(self), 4 * np.pi / len(self))
        scale = 4 * np.pi if self.weight_total == "1" else 1.0
        return np.array([scale * float(weight) for weight in self.weights])


Data = Enclosure | PointSet
"""What a certificate can be about."""
