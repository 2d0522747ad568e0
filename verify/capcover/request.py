"""What is to be proved of a table of points, once every default has been settled."""

from dataclasses import dataclass
from enum import Enum, auto

from capcover.model import PointSet

MAX_MOVE = "1e-4"
"""How far refinement may move a point by default. Tables of five decimals need about this."""


class Weights(Enum):
    """The kind of weights that the exact rule is to have."""

    EQUAL = auto()
    """A spherical design. The table's own weights are not used."""
    BOUNDED = auto()
    """A t_ε-design."""
    ANY = auto()
    """Weights near the table's, whatever their signs."""


@dataclass(frozen=True)
class Request:
    points: PointSet
    degree: int
    weights: Weights
    epsilon: str | None
    """As a certificate writes it: 0 for equal weights, and None for any."""
    max_move: str
    """How far refinement may move a point, as a certificate writes it."""
    may_repair: bool = False
    """Whether a row that is far more wrong than the others may be moved into place."""
    start: PointSet | None = None
    """For points without weights, the same with weights that were solved for."""

    @property
    def weighted(self) -> bool:
        return self.weights is not Weights.EQUAL

    @property
    def table(self) -> PointSet:
        """The points with the weights from which refinement starts."""
        return self.start or self.points
