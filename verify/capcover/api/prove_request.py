"""Checking the options of `prove`, and turning them into requests for one table."""

import math
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

from capcover.api.prove_fixed import fixed_degree, fixed_request
from capcover.approx.defects import WeylSums, scaled_weights, weyl_defects
from capcover.approx.symmetry import symmetries
from capcover.approx.weights import highest_degree, least_epsilon, solved_weights
from capcover.certificates.issuing import Number, decimal_option
from capcover.certificates.kinds import Claim, DesignClaim
from capcover.diagnosis.degree import unreachable_degree
from capcover.diagnosis.points import diagnose, guessed_degree, has_unequal_weights, point_noise
from capcover.errors import InputError
from capcover.formats.read.naming import stated_degree
from capcover.formats.shipped.rules import large_design
from capcover.limits import MAX_DEGREE, MAX_LARGE_DEGREE, dense_memory, require_degree
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.proofs import fixed_points
from capcover.request import MAX_MOVE, Request
from capcover.rigorous.exact import rational
from capcover.rigorous.groups import point_group

DIGITS = range(6, 1001)
EQUAL = "0"
"""The ε that asks for equal weights."""


class LargeDegreeError(InputError):
    """The table's degree is past those of `prove`."""

    def __init__(self, message: str, degree: int = 0) -> None:
        super().__init__(message)
        self.degree = degree


def require_options(
    degree: int | None = None,
    epsilon: Number | None = None,
    max_move: Number | None = None,
    digits: int | None = None,
) -> None:
    """Refuse bad options, before any table is read. None stands for a default."""
    bound, limit = _epsilon_text(epsilon), _move_text(max_move)
    if bound is not None and not 0 <= rational(bound) < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {bound}")
    if not 0 <= rational(limit) <= 1:
        raise InputError(f"the largest move must be from 0 to 1, not {max_move}")
    if limit == "0" and bound == "0":
        raise InputError(
            "ε = 0 with a largest move of 0 leaves nothing free, so no rounded table can be "
            "proved; allow a small ε, or a small move"
        )
    if degree is not None:
        _require_provable_degree(degree)
    if digits is None:
        return
    if not (isinstance(digits, Integral) and digits in DIGITS):
        raise InputError(f"the digits must be a whole number from 6 to 1000, not {digits}")
    if limit != "0" and rational(limit) * 10 ** int(digits) < 10:
        raise InputError(f"{digits} digits are too few for a largest move of {limit}; ask for more")


def _require_provable_degree(degree: int) -> None:
    try:
        require_degree(degree)
    except InputError as error:
        if degree in range(MAX_DEGREE, MAX_LARGE_DEGREE + 1):
            advice = "`capcover formal FILE` proves larger designs, and finds their degree itself"
            raise InputError(f"{error}; {advice}") from None
        raise


def resolve_requests(
    points: PointSet,
    degree: int | None = None,
    epsilon: Number | None = None,
    max_move: Number | None = None,
    digits: int | None = None,
    progress: Progress = silent,
) -> list[Request]:
    """Fill in the defaults, such as the degree, that depend on the table.

    There is usually one request. But a user who gives a degree for a table with unequal weights may
    or may not mean those weights. Then there are two, and the first is for the points alone.
    """
    bound, limit = _epsilon_text(epsilon), _move_text(max_move)
    if limit == "0":
        return [fixed_request(points, degree, bound, digits, progress)]
    progress("finding the degree")
    bounds = [bound]
    if bound is None and not has_unequal_weights(points):
        bounds = [EQUAL]
    elif bound is None and degree is not None:
        bounds = [EQUAL, None]
    requests = []
    for each in bounds:
        solve = each not in (None, EQUAL) and points.weights is None
        request = Request(
            points,
            _default_degree(points, each, solve) if degree is None else require_degree(degree),
            each,
            limit,
            may_repair=max_move is not None,
            digits=digits,
            degree_was_given=degree is not None,
        )
        requests.append(with_solved_weights(request) if solve else request)
    return requests


def matches_request(claim: Claim, points: PointSet, **options: Any) -> bool:
    """Whether a certificate for these points answers what the options ask of them."""
    return isinstance(claim, DesignClaim) and any(
        (claim.degree, claim.epsilon, claim.max_move) == (x.degree, x.epsilon, x.max_move)
        and (x.holds_points or diagnose(x) is None)  # a repair needs --max-move to be given
        for x in resolve_requests(points, **options)
    )


def memory_needed(
    points: PointSet, degree: int | None = None, max_move: Number | None = None
) -> int:
    """An estimate of a proof's peak memory in bytes, if it can use the table's symmetry."""
    if _move_text(max_move) == "0":
        return fixed_points.memory_needed(len(points), fixed_degree(points, degree) or 1)
    order, count, degree = 1, len(points), degree or degree_in_name(points)
    if count > 1000:
        largest = next(symmetries(points.to_array(), scaled_weights(points), 1e-4))
        order = len(point_group(largest.name))
    width = (2 + (points.weights is not None)) * count // order
    return dense_memory(width if degree is None else min(width, (degree + 1) ** 2 // order), width)


def _epsilon_text(epsilon: Number | None) -> str | None:
    return None if epsilon is None else decimal_option(epsilon, "ε")


def _move_text(max_move: Number | None) -> str:
    return decimal_option(MAX_MOVE if max_move is None else max_move, "the largest move")


def _default_degree(points: PointSet, epsilon: str | None, solve: bool) -> int:
    """The degree that the file's name states, or else the one that the table seems to have."""
    if (degree := degree_in_name(points) or 0) > MAX_DEGREE:
        raise _too_high(points, degree, "the name states")
    if degree:
        return degree
    weights = None if epsilon == EQUAL else points.weight_array()
    degree = guessed_degree(points, WeylSums(points.to_array(), weights))
    if degree > MAX_DEGREE:
        raise _too_high(points, degree, "the table seems to have")
    return _degree_with_weights(points, degree, float(epsilon or 0)) if solve else degree


def _too_high(points: PointSet, degree: int, source: str) -> LargeDegreeError:
    return LargeDegreeError(
        f"{points.origin.name}: {source} the degree {degree}, and `prove` ends at {MAX_DEGREE}; "
        "`capcover formal` proves larger designs that have much symmetry, and `capcover inspect` "
        "and `capcover plot` can look at the table",
        degree,
    )


def degree_in_name(points: PointSet) -> int | None:
    """The degree that the file's name states. A number that equals N is the count instead."""
    large = large_design(Path(points.origin.name))
    stated = large.degree if large else stated_degree(points.origin.name)
    return stated if stated and stated != len(points) else None


def _degree_with_weights(points: PointSet, degree: int, epsilon: float) -> int:
    """The highest degree that weights within ε reach, or else that of equal weights."""
    higher = range(degree + 1, min(unreachable_degree(len(points)), MAX_DEGREE + 1))
    best = highest_degree(
        points.to_array(), higher, point_noise(points), lambda v: least_epsilon(v) < epsilon
    )
    return degree if best is None else best[0]


def with_solved_weights(request: Request) -> Request:
    """Solve for starting weights. Keep equal ones if they fit, or if others fit little better."""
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
