"""`prove --max-move 0`: exact weights for a table's points, which do not move."""

import math
from dataclasses import replace

from flint import fmpq

from capcover.certificates.document import MAX_BYTES, Certificate
from capcover.certificates.issuing import issue_design
from capcover.diagnosis import findings as found
from capcover.diagnosis.fixed_points import (
    highest_possible,
    implied_degree,
    lies_on_a_circle,
    supported_degrees,
)
from capcover.diagnosis.points import repeated_pairs, wrong_total
from capcover.errors import InputError
from capcover.formats.layout.angles import PLACES
from capcover.formats.shipped.rules import WEIGHTED
from capcover.formats.write.canonical import is_exact
from capcover.formats.write.given_angles import has_converted_angles
from capcover.formats.write.output import holds_doubles
from capcover.limits import MAX_DEGREE, require_degree
from capcover.model import Origin, PointSet
from capcover.progress import Progress
from capcover.proofs.fixed_points import FixedPoints
from capcover.request import Request
from capcover.rigorous.exact import rational
from capcover.theorems.facts import Facts
from capcover.wording import printable
from capcover.words import fixed_points as words
from capcover.words.findings import notes

DIGITS = 20
"""The weights are good to so many decimals of their mean, unless others are asked for."""
BYTES_BESIDE_DIGITS = 50
"""A weight's line in a certificate is at most this much longer than its digits."""
CONVERSION_ERROR = fmpq(2, 10**PLACES)
"""A point whose two angles were converted is at most this far from the one in the file."""


def fixed_request(
    points: PointSet,
    degree: int | None,
    epsilon: str | None,
    digits: int | None,
    progress: Progress,
) -> Request:
    """If the degree is neither given nor implied, the error says which the points can support."""
    if (chosen := fixed_degree(points, degree)) is None:
        progress("finding the degrees that the points can support")
        raise InputError(_no_degree(points, epsilon))
    return Request(points, chosen, epsilon, "0", digits=digits, degree_was_given=degree is not None)


def prove_fixed_points(
    request: Request, refined_name: str | None, progress: Progress
) -> tuple[Certificate, PointSet | None]:
    """The certificate, and the rows with their weights if those were asked for and are proved."""
    points, degree, epsilon = request.points, request.degree, request.epsilon
    digits = int(request.digits or DIGITS)
    _require_writable(points, digits, refined_name)

    def refuse(hypothesis: str, *sentences: str) -> tuple[Certificate, None]:
        certificate = issue_design(points, degree, Facts(), epsilon, "0", failed=hypothesis)
        return certificate.with_notes(sentences), None

    if pairs := repeated_pairs(points.to_array()):
        return refuse("distinct", *notes([found.Repeated(pairs, False)], points.origin))
    if degree > highest_possible(len(points)):
        return refuse(
            "regular",
            words.too_few_points(len(points), degree),
            _advice_on_degrees(points, epsilon),
        )
    fixed = FixedPoints(points, degree, progress)
    rank = fixed.full_rank()
    witness = None if rank is None else fixed.propose(rank, digits)
    if witness is None:
        if lies_on_a_circle(points):
            return refuse("regular", words.ON_A_CIRCLE)
        cause = words.singular(degree) if rank is None else words.TOO_LARGE
        return refuse("regular", cause, _advice_on_degrees(points, epsilon))

    table = None
    if refined_name is not None:
        table = _as_written(fixed.with_weights(witness, digits), refined_name)
    facts = fixed.measure(rank, witness, table)
    if has_converted_angles(points):
        facts = fixed.allowing_for(CONVERSION_ERROR, facts, witness)
        _require_digits(points, facts, request.digits)
    if table is not None:  # the same round number for every table
        shift = facts.witness["refined_shift_upper"]
        facts.witness["refined_shift_upper"] = max(shift, fmpq(1, 10**digits))
    certificate = issue_design(points, degree, facts.published(), epsilon, "0", refined=table)

    negative = [row for row, weight in enumerate(witness.values) if weight < 0]
    findings = [*wrong_total(points), *([found.NegativeWeights(negative)] if negative else [])]
    remarks = notes(findings, points.origin)
    if not certificate:
        cause = words.out_of_bounds(witness, degree, epsilon or "")
        return certificate.with_notes([cause, *remarks, _advice_on_degrees(points, epsilon)]), None
    remarks.insert(0, words.solved_for(len(points), degree, points.weights is not None))
    if has_converted_angles(points):
        remarks.append(words.CONVERTED)
    if "orbits" in points.origin.options:
        remarks.append(words.COMPLETED)
    if negative:
        remarks.append(_advice_on_degrees(points, epsilon))
    if table is None:
        remarks.append(words.HOW_TO_GET_THE_WEIGHTS)
    return certificate.with_notes(remarks), table


def fixed_degree(points: PointSet, asked: int | None) -> int | None:
    """The degree that is asked for, or else the one that N = (t+1)² implies, or else None."""
    if asked is not None:
        return require_degree(asked)
    degree = implied_degree(len(points))
    return degree if degree is not None and degree <= MAX_DEGREE else None


def _no_degree(points: PointSet, epsilon: str | None) -> str:
    advice = _advice_on_degrees(points, epsilon)
    if highest_possible(len(points)) < 1:
        return f"{points.origin.name}: too few points. {advice}"
    if lies_on_a_circle(points):
        advice = words.ON_A_CIRCLE
    return (
        f"{points.origin.name}: --max-move 0 needs --degree, as the number of points is not "
        f"(t+1)² for a degree t up to {MAX_DEGREE}. {advice}"
    )


def _advice_on_degrees(points: PointSet, epsilon: str | None) -> str:
    epsilon = epsilon or WEIGHTED
    return words.degrees(len(points), supported_degrees(points, float(epsilon)), epsilon)


def _require_writable(points: PointSet, digits: int, refined_name: str | None) -> None:
    """Refuse, before any work, what a certificate or the refined file could not hold."""
    if (most := MAX_BYTES // len(points) - BYTES_BESIDE_DIGITS) < digits:
        raise InputError(
            f"{points.origin.name}: a certificate cannot list {len(points)} weights with {digits} "
            f"digits; ask for at most {most}"
        )
    if refined_name is None:
        return
    name = printable(refined_name)
    if holds_doubles(refined_name) and not is_exact(points.rows, as_doubles=True):
        raise InputError(
            f"{name}: this format holds only doubles, and would change the points' numbers; "
            "write text, .csv or .json"
        )
    if not is_exact(points.rows, as_doubles=False):
        raise InputError(
            f"{name}: the points have fractions that no decimal equals, so they cannot be written "
            "unchanged; `capcover convert` rounds them, or leave out --refined"
        )


def _require_digits(points: PointSet, facts: Facts, digits: int | None) -> None:
    """Refuse more digits than the converted angles determine."""
    reach = facts.witness["sums_upper"] / facts.witness["sigma_lower"]
    if digits is not None and reach * 10 ** int(digits) > 1:
        most = max(0, math.floor(-math.log10(float(reach))))
        raise InputError(words.too_many_digits(points.origin.name, digits, most))


def _as_written(table: PointSet, name: str) -> PointSet:
    """The table as its file will hold it."""
    table = replace(table, origin=Origin(name, resolved=table.origin.resolved))
    if table.weights is None or not holds_doubles(name):
        return table
    return replace(table, weights=tuple(rational(float(weight)) for weight in table.weights))
