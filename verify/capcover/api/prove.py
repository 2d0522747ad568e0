"""`prove`: an exact design, or an exact rule with weights, lies near a table of points."""

import os
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from capcover.approx.arrange import clear_the_poles
from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.approx.symmetry import symmetries
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option, issue_design
from capcover.diagnosis import diagnose, screening
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.sources import single
from capcover.formats.write.output import PathLike, holds_doubles, require_suffix, require_writable
from capcover.formats.write.points import write_points
from capcover.limits import MAX_DEGREE, dense_memory, require_degree
from capcover.model import Origin, PointSet
from capcover.progress import Progress, silent
from capcover.proofs.attempts import NOT_A_DISPROOF, Attempt, Question, attempts, rounded
from capcover.proofs.design import measure_defect
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.groups import point_group
from capcover.theorems.facts import Facts
from capcover.wording import printable

MAX_MOVE = "1e-4"
"""How far refinement may move a point by default. Tables of five decimals need about this."""
DIGITS = range(6, 1001)
MOST_WORK_FOR_A_DEFECT = 10**9
"""Beyond this N·ℓ², a failure is not worth a certified bound."""


def prove(
    points: PointSet | PathLike | ArrayLike,
    degree: int | None = None,
    *,
    epsilon: Number | None = None,
    max_move: Number | None = None,
    refined: PathLike | None = None,
    digits: int | None = None,
    progress: Progress = silent,
) -> Certificate:
    """Prove that an exact rule with distinct points lies within `bounds["distance"]` of these.

    The rule has the table's symmetry. Without `degree`, it is the one that the table seems to have.
    With `epsilon` the rule must be a t_ε-design, and 0 ignores the table's weights. Without it,
    unequal weights are used whatever their signs, unless the points alone are a design of the
    `degree` that is given.

    By default no point may move more than 1e-4, and a table with one row far more wrong than the
    rest is not repaired; `max_move` replaces both rules. If the proof succeeds, the refined points
    are written to the file `refined`. With `digits` they have so many decimals, and are within
    `bounds["refined_distance"]` of the exact rule.

    "not_proved" never means that no such rule exists.
    """
    source = single(points) if isinstance(points, str | os.PathLike) else None
    inputs = [source.path] if source and source.path else []  # for a member, its archive
    if refined is not None:
        require_writable(refined, inputs)
        require_suffix(refined)
        if digits is not None and holds_doubles(refined):
            raise InputError(
                f"{printable(os.fspath(refined))}: this format holds only doubles, so it cannot "
                f"keep {digits} digits; write text, .csv or .json"
            )
    elif digits is not None:
        raise InputError("--digits is for the refined points, so it needs --refined")
    certificate, table = prove_and_refine(
        read_points(source or points),
        degree,
        epsilon=epsilon,
        max_move=max_move,
        digits=digits,
        name=None if refined is None else os.fspath(refined),
        progress=progress,
    )
    if refined is not None and table is not None:
        comment = f"Refined by capcover prove towards an exact rule of degree {certificate.degree}."
        write_points(table, refined, comments=[comment], inputs=inputs)
    return certificate


def prove_and_refine(
    points: PointSet,
    degree: int | None = None,
    *,
    epsilon: Number | None = None,
    max_move: Number | None = None,
    digits: int | None = None,
    name: str | None = None,
    stated_degree: int | None = None,
    progress: Progress = silent,
) -> tuple[Certificate, PointSet | None]:
    """`prove`, with the refined table as a result if it is to have `digits` or a `name`.

    `stated_degree` stands in for a missing `degree`, but never sets the weights aside.
    """
    demanded, limit = checked_options(degree, epsilon, max_move, digits)

    def settle(degree: int, epsilon: str | None) -> tuple[Certificate, PointSet | None]:
        question = Question(points, degree, epsilon != "0", float(limit))
        progress("looking for damage")
        bound = None if epsilon is None else float(epsilon)
        if refusal := screening.screen(points, degree, bound, float(limit), max_move is None):
            return _refused(question, epsilon, limit, refusal, progress), None
        return _proved(question, epsilon, limit, digits, name, progress)

    with proof_arithmetic():
        alone = None
        if demanded is None and not screening.has_unequal_weights(points):
            demanded = "0"
        elif demanded is None and degree is not None:
            alone = settle(int(degree), "0")
            if alone[0] and alone[0].bounds["distance"].upper <= Decimal(MAX_MOVE):
                return alone[0].with_notes([_ALONE]), alone[1]
        progress("finding the degree")
        degree = require_degree(degree or stated_degree or _degree(points, demanded))
        certificate, table = settle(degree, demanded)
    if not certificate and alone is not None and alone[0]:
        return alone[0].with_notes([_INSTEAD]), alone[1]
    if demanded == "0" and screening.has_unequal_weights(points):
        return certificate.with_notes([_IGNORED]), table
    return certificate.with_notes(
        screening.bad_total(points, 1e-4) if demanded == "0" else ()
    ), table


_ALONE = (
    "The table's weights are unequal, but its points are a design of this degree on their own. "
    "Leave out --degree to prove the rule with its weights."
)
_INSTEAD = "The table's weights are unequal, but no rule with them was proved."
_IGNORED = "The table's weights are unequal. Leave out --epsilon to use them."


def answers(
    document: Mapping[str, Any],
    points: PointSet,
    degree: int | None,
    epsilon: Number | None,
    max_move: Number | None,
    stated_degree: int | None = None,
) -> bool:
    """Whether a certificate for these points is about the question that these options ask."""
    demanded, limit = checked_options(degree, epsilon, max_move, None)
    if demanded is None and not screening.has_unequal_weights(points):
        demanded = "0"
    allowed = {demanded, "0"} if demanded is None and degree is not None else {demanded}
    if document["kind"] != "design" or document["options"] not in [
        {"epsilon": each, "max_move": limit} for each in allowed
    ]:
        return False
    if document["degree"] != (degree or stated_degree or _degree(points, demanded)):
        return False
    kept = document["options"]["epsilon"]  # it may be a repair, which needs --max-move
    bound = None if kept is None else float(kept)
    return not screening.screen(points, document["degree"], bound, float(limit), max_move is None)


def _degree(points: PointSet, epsilon: str | None) -> int:
    weights = None if epsilon == "0" else points.weight_array()
    return min(diagnose.intended_degree(points.to_array(), weights), MAX_DEGREE)


def memory_needed(points: PointSet, degree: int | None) -> int:
    """About the peak bytes of a proof, if the table's symmetry serves."""
    order, count = 1, len(points)
    if count > 1000:
        largest = next(symmetries(points.to_array(), scaled_weights(points), 1e-4))
        order = len(point_group(largest.name))
    width = (2 + (points.weights is not None)) * count // order
    return dense_memory(width if degree is None else min(width, (degree + 1) ** 2 // order), width)


def checked_options(
    degree: int | None, epsilon: Number | None, max_move: Number | None, digits: int | None
) -> tuple[str | None, str]:
    """ε and the largest move, as a certificate writes them."""
    demanded = None if epsilon is None else decimal_option(epsilon, "ε")
    limit = decimal_option(MAX_MOVE if max_move is None else max_move, "the largest move")
    if demanded is not None and not 0 <= rational(demanded) < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {demanded}")
    if not 0 < rational(limit) <= 1:
        raise InputError(f"the largest move must be above 0 and at most 1, not {max_move}")
    if degree is not None:
        require_degree(degree)
    if digits is not None and not (isinstance(digits, Integral) and digits in DIGITS):
        raise InputError(f"the digits must be a whole number from 6 to 1000, not {digits}")
    if digits is not None and rational(limit) * 10 ** int(digits) < 10:
        raise InputError(f"{digits} digits are too few for a largest move of {limit}; ask for more")
    return demanded, limit


def _refused(
    question: Question,
    epsilon: str | None,
    limit: str,
    refusal: screening.Refusal,
    progress: Progress,
    known: Facts | None = None,
) -> Certificate:
    given, degree, weighted, _ = question
    facts, first = known or Facts(), refusal.defective_degree
    if first is not None and len(given) * first**2 <= MOST_WORK_FOR_A_DEFECT:
        progress(f"bounding the error at degree {first}")
        defect = measure_defect(given, first, weighted, clear_the_poles(given.to_array()))
        facts = replace(facts, bounds=defect.published().bounds)
    first = first if facts.bounds else None
    certificate = issue_design(
        given, degree, facts, epsilon, limit, failed=refusal.hypothesis, defective_degree=first
    )
    return certificate.with_notes(dict.fromkeys(refusal.notes))


def _proved(
    question: Question,
    epsilon: str | None,
    limit: str,
    digits: int | None,
    name: str | None,
    progress: Progress,
) -> tuple[Certificate, PointSet | None]:
    """The first attempt that succeeds, or else the one that came nearest."""
    given, degree, weighted, _ = question
    ignored = not weighted and screening.has_own_weights(given)
    failures: list[tuple[Attempt, Certificate]] = []
    for attempt in attempts(question, digits, progress):
        table = attempt.refined and replace(attempt.refined, origin=Origin(name or "refined"))
        facts = attempt.facts.published()
        issue = partial(
            issue_design,
            given,
            degree,
            facts,
            epsilon,
            limit,
            failed=attempt.failed,
            weights_ignored=ignored,
        )
        certificate = issue(refined=table)
        if certificate:
            if table is None and name is not None and attempt.proposal is not None:
                table = rounded(question, attempt.proposal)
            return certificate.with_notes(attempt.notes), table
        failures.append((attempt, issue()))  # no refined table is written
        if {k for k, s in certificate.hypotheses.items() if s != "proved"} == {"weights"}:
            break  # another group would find much the same weights

    attempt, certificate = max(failures, key=lambda failure: failure[0].failed is None)
    if attempt.failed == "regular":
        return certificate.with_notes([*attempt.notes, NOT_A_DISPROOF]), None
    if certificate.hypotheses["refinement"] == "proved":
        return certificate, None
    vectors, weights = given.to_array(), given.weight_array() if weighted else None
    defects = weyl_defects(vectors, degree, weights)
    notes = list(screening.digits_note(given, float(defects.max()), float(limit)))
    if attempt.failed is None and diagnose.sudden_defect(defects) is None:
        return certificate.with_notes(notes), None
    notes = [*attempt.notes, screening.defect_note(vectors, degree, weights), *notes]
    first = diagnose.first_defective_degree(vectors, degree, weights)
    refusal = screening.Refusal("refinement", notes, first)
    return _refused(question, epsilon, limit, refusal, progress, attempt.facts.published()), None
