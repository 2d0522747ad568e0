"""The options of `prove`, and the request that they make of a given table."""

from dataclasses import dataclass
from numbers import Integral

from capcover.certificates.issuing import Number, decimal_option
from capcover.diagnosis.degree import intended_degree
from capcover.diagnosis.points import has_unequal_weights
from capcover.errors import InputError
from capcover.limits import MAX_DEGREE, require_degree
from capcover.model import PointSet
from capcover.request import Request, Weights
from capcover.rigorous.exact import rational

MAX_MOVE = "1e-4"
"""How far refinement may move a point by default. Tables of five decimals need about this."""
DIGITS = range(6, 1001)


@dataclass(frozen=True)
class Options:
    """As the user gave them, with None for a default. Bad ones raise InputError at once."""

    degree: int | None = None
    epsilon: Number | None = None
    max_move: Number | None = None
    digits: int | None = None
    stated_degree: int | None = None
    """It stands in for a missing `degree`, but never sets the weights aside."""

    def __post_init__(self) -> None:
        epsilon, limit, digits = self._epsilon(), self._max_move(), self.digits
        if epsilon is not None and not 0 <= rational(epsilon) < 1:
            raise InputError(f"ε must be at least 0 and less than 1, not {epsilon}")
        if not 0 < rational(limit) <= 1:
            raise InputError(f"the largest move must be above 0 and at most 1, not {self.max_move}")
        if self.degree is not None:
            require_degree(self.degree)
        if digits is None:
            return
        if not (isinstance(digits, Integral) and digits in DIGITS):
            raise InputError(f"the digits must be a whole number from 6 to 1000, not {digits}")
        if rational(limit) * 10 ** int(digits) < 10:
            raise InputError(
                f"{digits} digits are too few for a largest move of {limit}; ask for more"
            )

    def settle(self, points: PointSet) -> list[Request]:
        """The request for this table.

        A degree given for a table with unequal weights leaves open whether they are meant. Then
        there are two requests, and the first is for the points alone.
        """
        epsilon = self._epsilon()
        if epsilon is not None:
            kinds = [Weights.BOUNDED if rational(epsilon) > 0 else Weights.EQUAL]
        elif not has_unequal_weights(points):
            kinds = [Weights.EQUAL]
        elif self.degree is None:
            kinds = [Weights.ANY]
        else:
            kinds = [Weights.EQUAL, Weights.ANY]
        return [self._request(points, kind) for kind in kinds]

    def _request(self, points: PointSet, kind: Weights) -> Request:
        degree = self.degree or self.stated_degree
        if not degree:
            weights = None if kind is Weights.EQUAL else points.weight_array()
            degree = min(intended_degree(points.to_array(), weights), MAX_DEGREE)
        epsilon = decimal_option(0, "ε") if kind is Weights.EQUAL else self._epsilon()
        may_repair = self.max_move is not None
        return Request(points, require_degree(degree), kind, epsilon, self._max_move(), may_repair)

    def _epsilon(self) -> str | None:
        return None if self.epsilon is None else decimal_option(self.epsilon, "ε")

    def _max_move(self) -> str:
        limit = MAX_MOVE if self.max_move is None else self.max_move
        return decimal_option(limit, "the largest move")
