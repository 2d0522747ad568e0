"""What Coq is asked of a table, in the terms of TableClaim.v."""

from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq

from capcover.model import PointSet
from capcover.proposal import Arrangement

WORKING_BITS = 480
"""The precision of a start and of its refinement. The checker computes with at most 432 bits."""


@dataclass(frozen=True)
class ListedWeights:
    """The weights of `rule_near`."""

    values: tuple[fmpq, ...] = field(repr=False)
    mass: Literal["1", "4pi"]
    change: str


@dataclass(frozen=True)
class TableProblem:
    """`design_near` is claimed if there is an `epsilon`, and `rule_near` if there are `weights`."""

    table: PointSet
    degree: int
    distance: str
    epsilon: str | None
    weights: ListedWeights | None
    start: Arrangement = field(repr=False)
    """A symmetric rule that is very nearly exact, such as a certificate's witness."""
    sigma: float = 1.0
    """About the least singular value of its Jacobian, which only tells how long a check takes."""
    weights_ignored: bool = False
    """Whether the table has weights of its own, of which nothing is claimed."""
    box_share: float = 1e-3
    """The share of the distance, or of the change, that the checker's box around its witness may
    take. A larger one needs fewer bits, but only a generous claim leaves room for it."""

    def statements(self) -> dict[str, str]:
        """The theorems of Result.v, by their names."""
        claims = []
        if self.epsilon is not None:
            claims.append(f"design_near {self.degree} epsilon distance table")
        if self.weights is not None:
            claims.append(f"rule_near {self.degree} distance change mass table weights")
        return dict(zip(("claim", "weights_claim"), claims, strict=False))
