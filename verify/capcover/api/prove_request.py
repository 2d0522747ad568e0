"""The options of `prove`, and the request that they make of a given table."""

import math
from dataclasses import dataclass, replace
from numbers import Integral

from capcover.approx.defects import WeylSums, weyl_defects
from capcover.approx.weights import highest_degree, least_epsilon, solved_weights
from capcover.certificates.issuing import Number, decimal_option
from capcover.diagnosis.degree import unreachable_degree
from capcover.diagnosis.points import guessed_degree, has_unequal_weights, point_noise
from capcover.errors import InputError
from capcover.formats.read.naming import stated_degree
from capcover.limits import MAX_DEGREE, require_degree
from capcover.model import PointSet
from capcover.request import MAX_MOVE, Request, Weights
from capcover.rigorous.exact import rational

DIGITS = range(6, 1001)


@dataclass(frozen=True)
class ProveOptions:
    """As the user gave them, with None for a default. Bad ones raise InputError at once."""

    degree: int | None = None
    epsilon: Number | None = None
    max_move: Number | None = None
    digits: int | None = None

    def __post_init__(self) -> None:
        epsilon, limit, digits = self.epsilon_text(), self._max_move(), self.digits
        if epsilon is not None and not 0 <= rational(epsilon) < 1:
            raise InputError(f"ε must be at least 0 and less than 1, not {epsilon}")
        if not 0 <= rational(limit) <= 1:
            raise InputError(f"the largest move must be from 0 to 1, not {self.max_move}")
        if self.holds_points and epsilon == "0":
            raise InputError(
                "ε = 0 with a largest move of 0 leaves nothing free, so no rounded table can be "
                "proved; allow a small ε, or a small move"
            )
        if self.degree is not None:
            require_degree(self.degree)
        if digits is None:
            return
        if not (isinstance(digits, Integral) and digits in DIGITS):
            raise InputError(f"the digits must be a whole number from 6 to 1000, not {digits}")
        if not self.holds_points and rational(limit) * 10 ** int(digits) < 10:
            raise InputError(
                f"{digits} digits are too few for a largest move of {limit}; ask for more"
            )

    @property
    def holds_points(self) -> bool:
        """Whether the points are to stay where they are, so that only the weights are free."""
        return self._max_move() == "0"

    def settle(self, points: PointSet) -> list[Request]:
        """The request for this table, if its points may move.

        A degree given for a table with unequal weights leaves open whether they are meant. Then
        there are two requests, and the first is for the points alone.
        """
        epsilon = self.epsilon_text()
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
        epsilon = decimal_option(0, "ε") if kind is Weights.EQUAL else self.epsilon_text()
        solve = kind is Weights.BOUNDED and points.weights is None
        if self.degree is not None:
            degree = require_degree(self.degree)
        elif (degree := degree_in_name(points) or 0) > MAX_DEGREE:
            raise _too_high(points, f"the name states the degree {degree}")
        elif not degree:
            weights = None if kind is Weights.EQUAL else points.weight_array()
            degree = guessed_degree(points, WeylSums(points.to_array(), weights))
            if degree > MAX_DEGREE:
                raise _too_high(points, f"the table seems to have the degree {degree}")
            if solve:
                degree = _degree_with_weights(points, degree, float(epsilon or 0))
        limit, may_repair = self._max_move(), self.max_move is not None
        request = Request(points, degree, kind, epsilon, limit, may_repair)
        return with_solved_weights(request) if solve else request

    def epsilon_text(self) -> str | None:
        """ε as a certificate writes it."""
        return None if self.epsilon is None else decimal_option(self.epsilon, "ε")

    def _max_move(self) -> str:
        limit = MAX_MOVE if self.max_move is None else self.max_move
        return decimal_option(limit, "the largest move")


def _too_high(points: PointSet, why: str) -> InputError:
    return InputError(
        f"{points.origin.name}: {why}, and proofs end at {MAX_DEGREE}; "
        "`capcover inspect` and `capcover plot` can look at the table"
    )


def degree_in_name(points: PointSet) -> int | None:
    """The degree that the file's name states. A number that equals N is the count instead."""
    stated = stated_degree(points.origin.name)
    return stated if stated and stated != len(points) else None


def _degree_with_weights(points: PointSet, degree: int, epsilon: float) -> int:
    """The highest degree that weights within ε reach, or else that of equal weights."""
    higher = range(degree + 1, min(unreachable_degree(len(points)), MAX_DEGREE + 1))
    best = highest_degree(
        points.to_array(), higher, point_noise(points), lambda v: least_epsilon(v) < epsilon
    )
    return degree if best is None else best[0]


def with_solved_weights(request: Request) -> Request:
    """Start from weights that are solved for, unless equal ones will do or none do much better."""
    points, degree = request.points, request.degree
    if degree >= unreachable_degree(len(points)):
        return request
    vectors = points.to_array()
    with_equal = weyl_defects(vectors, degree).max()
    if with_equal <= point_noise(points) * math.sqrt(len(points)):
        return request
    weights = solved_weights(vectors, degree)
    if not weyl_defects(vectors, degree, weights).max() < with_equal / 10:
        return request
    exact = tuple(map(rational, (weights / len(points)).tolist()))
    return replace(request, start=replace(points, weights=exact, weight_total="1"))
