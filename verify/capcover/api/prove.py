"""`prove`: an exact design, or an exact rule with weights, lies near a table of points.

The way is: read the table, settle the request, diagnose, propose and verify, and issue.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from capcover.api.prove_fixed import fixed_degree, prove_fixed_points
from capcover.api.prove_request import ProveOptions, degree_in_name
from capcover.approx.defects import scaled_weights
from capcover.approx.symmetry import symmetries
from capcover.certificates.document import Certificate, claim_as, claim_of
from capcover.certificates.issuing import Number, issue_design
from capcover.certificates.kinds import Claim, DesignClaim, FixedPointsClaim
from capcover.diagnosis.fixed_points import highest_possible, weights_alone
from capcover.diagnosis.points import (
    Refusal,
    diagnose,
    diagnose_failure,
    has_own_weights,
    has_unequal_weights,
    if_partial,
    remarks,
    wrong_total,
)
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.sources import single
from capcover.formats.write.given_angles import write_as_given
from capcover.formats.write.output import PathLike, holds_doubles, require_suffix, require_writable
from capcover.limits import dense_memory
from capcover.model import Origin, PointSet
from capcover.progress import Progress, silent
from capcover.proofs.attempts import NOT_A_DISPROOF, Attempt, attempts, rounded
from capcover.proofs.defect import measure_defect
from capcover.proofs.design import Question
from capcover.request import MAX_MOVE, Request
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.groups import point_group
from capcover.theorems.facts import Facts
from capcover.wording import printable
from capcover.words import design as words
from capcover.words.causes import with_cause
from capcover.words.findings import notes
from capcover.words.fixed_points import weights_would_do

MOST_WORK_FOR_A_DEFECT = 10**9
"""Beyond this N·ℓ², a failure is not worth a certified bound."""


class Issued(NamedTuple):
    certificate: Certificate
    refined: PointSet | None = None
    """The refined table, if one was asked for and the proof succeeded."""

    def with_notes(self, sentences: Sequence[str]) -> "Issued":
        return Issued(self.certificate.with_notes(sentences), self.refined)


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

    The rule has the table's symmetry. Without `degree`, it is the one that the file's name states,
    or else that the table seems to have. With `epsilon` the rule must be a t_ε-design: weights are
    solved for if the table has none, and 0 ignores those that it has. Without it, unequal weights
    are used whatever their signs, unless the points alone are a design of the `degree` given.

    By default no point may move more than 1e-4, and a table with one row or orbit far more wrong
    than the rest is not repaired; `max_move` replaces both rules. If the proof succeeds, the
    refined points are written to the file `refined`. With `digits` they have so many decimals, and
    are within `bounds["refined_distance"]` of the exact rule.

    With `max_move=0` the rule is at these very points, of which there must be at least (t+1)², and
    exactly so many if no degree is given. Its weights are the nearest to the table's, or to equal
    ones. `refined` then gets the unchanged rows, each with its weight.

    "not_proved" never means that no such rule exists.
    """
    options = ProveOptions(degree, epsilon, max_move, digits)
    source = single(points) if isinstance(points, str | os.PathLike) else None
    inputs = [source.path] if source and source.path else []  # for a member, its archive
    require_refined_file(refined, digits, inputs)
    name = None if refined is None else os.fspath(refined)
    outcome = prove_table(read_points(source or points), options, name, progress)
    return save_refined(outcome, refined, inputs)


def prove_and_refine(
    points: PointSet, degree: int | None = None, progress: Progress = silent, **options: Any
) -> Issued:
    """`prove` without files. With `digits`, the refined table is part of the result."""
    return prove_table(points, ProveOptions(degree, **options), None, progress)


def prove_table(
    points: PointSet, options: ProveOptions, refined_name: str | None, progress: Progress
) -> Issued:
    """All the work of `prove`. It touches no file, so that it can run on another machine."""
    with proof_arithmetic():
        if options.holds_points:
            return Issued(*prove_fixed_points(points, options, refined_name, progress))
        outcome = _prove_near(points, options, refined_name, progress)
        return outcome.with_notes(_weights_would_do(points, options, outcome.certificate, progress))


def _weights_would_do(
    points: PointSet, options: ProveOptions, certificate: Certificate, progress: Progress
) -> list[str]:
    """The way out for points that are near no exact rule of the kind that was tried."""
    claim = claim_as(certificate, DesignClaim)
    is_far = claim.hypotheses["refinement"] == "undecided" and not claim.witness
    if not is_far or claim.degree > highest_possible(len(points)):
        return []
    progress("trying weights alone")
    epsilon = float(options.epsilon_text() or 0) or None
    found = weights_alone(points, claim.degree, options.degree is None, epsilon)
    return [] if found is None else [weights_would_do(found)]


def _prove_near(
    points: PointSet, options: ProveOptions, refined_name: str | None, progress: Progress
) -> Issued:
    """The proof for points that may move."""

    def answer(request: Request) -> Issued:
        progress("looking for damage")
        if refusal := diagnose(request):
            outcome = Issued(_refuse(request, refusal, Facts(), progress))
        else:
            outcome = _attempt(request, options.digits, refined_name, progress)
        return outcome.with_notes(list(_remarks(request, options, outcome.certificate)))

    progress("finding the degree")
    *without_weights, request = options.settle(points)
    alone = [each for each in map(answer, without_weights) if each.certificate]
    if alone and alone[0].certificate.bounds["distance"].upper <= Decimal(MAX_MOVE):
        return alone[0].with_notes([words.DESIGN_WITHOUT_ITS_WEIGHTS])
    outcome = answer(request)
    if alone and not outcome.certificate:
        return alone[0].with_notes([words.NO_RULE_WITH_ITS_WEIGHTS])
    if request.weighted:
        return outcome
    if has_unequal_weights(points):
        return outcome.with_notes([words.WEIGHTS_IGNORED])
    if (total := wrong_total(points)) and not if_partial(points):
        return outcome.with_notes(notes(total, points.origin))
    return outcome


def _remarks(request: Request, options: ProveOptions, certificate: Certificate) -> Iterator[str]:
    """What was decided for the user, and what the verdict alone would leave them to overlook."""
    points, degree_was_given = request.points, options.degree is not None
    stated = points.origin.stated_degree
    if request.start is not None and certificate.hypotheses["refinement"] != "undecided":
        yield words.WEIGHTS_SOLVED_FOR
    if certificate:
        if words.symmetry_gives_the_degree(claim_as(certificate, DesignClaim)):
            yield words.BY_SYMMETRY_ALONE
        yield from notes(remarks(request, degree_was_given), points.origin)
    elif certificate.hypotheses["distinct"] == "undecided":
        return  # no other degree would part the points
    elif not degree_was_given and degree_in_name(points):
        yield words.DEGREE_FROM_THE_NAME
    elif not degree_was_given and stated and stated[0] == request.degree:
        yield words.degree_stated_by(stated[1])


def _attempt(
    request: Request, digits: int | None, refined_name: str | None, progress: Progress
) -> Issued:
    """The first attempt that succeeds, or else the one that came nearest."""
    limit = float(request.max_move)
    question = Question(request.points, request.degree, request.weighted, limit, request.start)
    failures: list[Attempt] = []
    for attempt in attempts(question, digits, progress):
        table = attempt.refined
        if table is not None:
            table = replace(table, origin=Origin(refined_name or "refined"))
        if certificate := _issue(request, attempt, table):
            if table is None and refined_name is not None and attempt.proposal is not None:
                table = rounded(question, attempt.proposal)
            return Issued(certificate.with_notes(attempt.notes), table)
        failures.append(attempt)
        if {name for name, s in certificate.hypotheses.items() if s != "proved"} == {"weights"}:
            break  # another group would find much the same weights
    nearest = max(failures, key=lambda attempt: attempt.failed is None)
    return Issued(_explain_failure(request, nearest, progress))


def _issue(request: Request, attempt: Attempt, refined: PointSet | None = None) -> Certificate:
    return issue_design(
        request.points,
        request.degree,
        attempt.facts.published(),
        request.epsilon,
        request.max_move,
        failed=attempt.failed,
        refined=refined,
        weights_ignored=not request.weighted and has_own_weights(request.points),
    )


def _explain_failure(request: Request, attempt: Attempt, progress: Progress) -> Certificate:
    certificate, origin = _issue(request, attempt), request.points.origin
    if attempt.failed == "regular":
        partial = if_partial(request.points)
        details = [] if partial else [*attempt.notes, NOT_A_DISPROOF]
        return with_cause(certificate, partial, origin, details)
    if certificate.hypotheses["refinement"] == "proved":
        return with_cause(certificate, [], origin)
    refusal = diagnose_failure(request, settled=attempt.failed is None)
    if attempt.failed is None and refusal.defective_degree is None:
        return with_cause(certificate, refusal.findings, origin)
    return _refuse(request, refusal, attempt.facts.published(), progress, attempt.notes)


def _refuse(
    request: Request,
    refusal: Refusal,
    facts: Facts,
    progress: Progress,
    sentences: Sequence[str] = (),
) -> Certificate:
    """A failure, with a certified bound on the table's error where that is cheap enough."""
    points, first = request.points, refusal.defective_degree
    if first is not None and len(points) * first**2 <= MOST_WORK_FOR_A_DEFECT:
        progress(f"bounding the error at degree {first}")
        defect = measure_defect(points, first, request.weighted)
        facts = replace(facts, bounds=defect.published().bounds)
    certificate = issue_design(
        points,
        request.degree,
        facts,
        request.epsilon,
        request.max_move,
        failed=refusal.hypothesis,
        defective_degree=first if facts.bounds else None,
    )
    return with_cause(certificate, refusal.findings, points.origin, sentences)


def matches_request(points: PointSet, options: ProveOptions, claim: Claim) -> bool:
    """Whether a certificate for these points answers what the options ask of them."""
    if not isinstance(claim, DesignClaim):
        return False
    if options.holds_points:
        asked = (fixed_degree(points, options), options.epsilon_text(), "0")
        return (claim.degree, claim.epsilon, claim.max_move) == asked
    return any(
        claim.degree == request.degree
        and (claim.epsilon, claim.max_move) == (request.epsilon, request.max_move)
        and diagnose(request) is None  # the certificate may be of a repair, which needs --max-move
        for request in options.settle(points)
    )


def memory_needed(points: PointSet, degree: int | None = None) -> int:
    """About the peak bytes of a proof, if the table's symmetry serves."""
    order, count, degree = 1, len(points), degree or degree_in_name(points)
    if count > 1000:
        largest = next(symmetries(points.to_array(), scaled_weights(points), 1e-4))
        order = len(point_group(largest.name))
    width = (2 + (points.weights is not None)) * count // order
    return dense_memory(width if degree is None else min(width, (degree + 1) ** 2 // order), width)


def require_refined_file(
    path: PathLike | None, digits: int | None, inputs: Iterable[PathLike] = ()
) -> None:
    """Refuse, before any work, a file that could not take the refined points."""
    if path is None:
        if digits is not None:
            raise InputError("--digits is for the refined points, so it needs --refined")
        return
    require_writable(path, inputs)
    require_suffix(path)
    if digits is not None and holds_doubles(path):
        raise InputError(
            f"{printable(os.fspath(path))}: this format holds only doubles, so it cannot "
            f"keep {digits} digits; write text, .csv or .json"
        )


def save_refined(outcome: Issued, path: PathLike | None, inputs: Iterable[PathLike]) -> Certificate:
    """Write the refined table, if there is one, and return the certificate."""
    certificate, table = outcome
    if path is not None and table is not None:
        comment = f"Refined by capcover prove towards an exact rule of degree {certificate.degree}."
        if isinstance(claim := claim_of(certificate), FixedPointsClaim):
            comment = (
                f"The given points, with weights from capcover prove. Each is within "
                f"{claim.high('refined_distance')} times the mean of weights that are exact to "
                f"degree {claim.degree}."
            )
        write_as_given(table, path, [comment], inputs)
    return certificate
