"""What is to be proved of a table of points, with every default filled in."""

from dataclasses import dataclass

from flint import arb

from capcover.model import PointSet
from capcover.rigorous.exact import rational
from capcover.rigorous.geometry import Vector

MAX_MOVE = "1e-4"
"""How far refinement may move a point by default. Tables of five decimals need about this."""


@dataclass(frozen=True)
class Request:
    """Is an exact rule of this degree near these points? ε and the move are decimal strings."""

    points: PointSet
    degree: int
    epsilon: str | None
    """0 asks for a design, and the table's weights are then not used. A larger one asks for a
    t_ε-design. None asks for weights near the table's, whatever their signs."""
    max_move: str = MAX_MOVE
    """How far refinement may move a point."""
    start: PointSet | None = None
    """If the points have no weights: a copy of them, with weights that were solved for."""
    may_repair: bool = False
    """Whether a row that is far more wrong than the others may be moved into place."""
    digits: int | None = None
    """The decimals of the refined table, if those are to be proved too."""
    degree_was_given: bool = False

    @property
    def weighted(self) -> bool:
        return self.epsilon is None or bool(rational(self.epsilon) > 0)

    @property
    def holds_points(self) -> bool:
        """Whether the points are to stay where they are, so that only the weights are free."""
        return self.max_move == "0"

    @property
    def table(self) -> PointSet:
        """The points with the weights from which refinement starts."""
        return self.start or self.points

    def balls(self, table: PointSet | None = None) -> tuple[list[Vector], list[arb] | None]:
        """The unit vectors of `table`, by default the starting one, and any weights times N/4π."""
        table = table or self.table
        weights = [len(table) * w for w in table.weight_balls()] if self.weighted else None
        return table.unit_balls(), weights
