"""What is to be proved of a table of points, once every default has been settled."""

from dataclasses import dataclass
from enum import Enum, auto

from capcover.model import PointSet
from capcover.rigorous.floats import Doubles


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

    @property
    def weighted(self) -> bool:
        return self.weights is not Weights.EQUAL

    def weight_array(self) -> Doubles | None:
        """The table's weights for the measure of mass 4π, if they are used."""
        return self.points.weight_array() if self.weighted else None
