"""What a diagnosis can find, as data. Weights are in units of 4π/N.

A row is the index of a point, from 0. `Origin.row` turns it into the row of the file.
"""

from enum import Enum, auto
from typing import NamedTuple

from capcover.diagnosis.partial import Remedy

# In a table of points


class Repeated(NamedTuple):
    pairs: list[tuple[int, int]]
    mistyped: bool
    """Whether the Weyl sums are off too, so that merging the rows would not help."""


class WeightsOutOfBounds(NamedTuple):
    least: float
    greatest: float


class NegativeWeights(NamedTuple):
    rows: list[int]


class OffSphere(NamedTuple):
    rows: list[int]
    error: float


class WrongTotal(NamedTuple):
    share: float
    """The sum of the weights, as a part of what it should be."""
    total: str
    """What it should be: "1" or "4pi"."""


class Defect(NamedTuple):
    """The first degree whose Weyl sums are off, and their size as the move of one point."""

    degree: int
    size: float


class WrongWeight(NamedTuple):
    rows: list[int]
    """One row, or one orbit."""
    error: float


class Misplaced(NamedTuple):
    rows: list[int]
    """One row, or one orbit."""
    error: float | None
    """It is None if the point is too far off for an estimate."""


class Astray(NamedTuple):
    """A point that is nowhere near its place, as after a wrong sign."""

    row: int


class LostRows(NamedTuple):
    """Orbits that lack a few of their points."""

    rows: list[int]
    """The rows of those orbits that are still there."""
    missing: int
    degree: int
    """The degree that the complete table would seem to have."""


class TooFewDigits(NamedTuple):
    step: float
    """How far the table's rounding alone can move a point."""


class HigherDegree(NamedTuple):
    degree: int


class OtherWeights(NamedTuple):
    """The degree that a table without weights reaches with unequal ones."""

    degree: int
    epsilon: float
    """It is 1 or more unless those weights are positive."""


# In an enclosure


class Coincident(NamedTuple):
    rows: tuple[int, int]


class TooNear(NamedTuple):
    rows: tuple[int, int]
    apart: float
    overlap: bool


class TooWide(NamedTuple):
    limit: float
    """The largest radius that the corollary allows."""
    too_wide: int
    of: int
    widest: int
    radius: float


class Displaced(NamedTuple):
    """The one centre that keeps the others from being a design."""

    row: int
    error: float


class HigherDesign(NamedTuple):
    """The centres seem to be a design of a higher degree than their number gives the enclosure."""

    degree: int


class NoWidth(NamedTuple):
    """Rectangles with a side of length zero, in which no design can be proved to lie."""

    rows: list[int]


class LittleRoom(NamedTuple):
    """The narrowest rectangle, and how far it reaches from its centre in its narrow direction."""

    row: int
    reach: float


class DesignOutOfReach(NamedTuple):
    """A design lies in the caps, but too far from their centres for the proof."""

    distance: float


class ThroughDoubles(NamedTuple):
    """The centres were rounded to doubles, which are coarser than the rectangles."""

    distance: float


class NoDesignNear(NamedTuple):
    distance: float | None
    off_from: int


class SharpProves(NamedTuple):
    epsilon: float


class EncloseAnother(NamedTuple):
    degree: int


class Plain(Enum):
    """The findings that have no numbers."""

    SINGLE_POINT = auto()
    WEIGHTS_TOTAL_ZERO = auto()
    SINGULAR = auto()
    TRY_SHARP_AT_THE_POINTS = auto()
    TRY_THE_LEAST_RADIUS = auto()
    TRY_ENCLOSE = auto()


Finding = (
    Repeated
    | WeightsOutOfBounds
    | NegativeWeights
    | OffSphere
    | WrongTotal
    | Defect
    | WrongWeight
    | Misplaced
    | Astray
    | LostRows
    | TooFewDigits
    | HigherDegree
    | OtherWeights
    | Remedy
    | Coincident
    | TooNear
    | TooWide
    | Displaced
    | HigherDesign
    | NoWidth
    | LittleRoom
    | DesignOutOfReach
    | ThroughDoubles
    | NoDesignNear
    | SharpProves
    | EncloseAnother
    | Plain
)
