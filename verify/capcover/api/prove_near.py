"""`prove` for points that may move: look for damage, try each proposal, and explain a failure."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from capcover.api.proof import Proof
from capcover.api.prove_request import degree_in_name
from capcover.attempts import NOT_A_DISPROOF, Attempt, attempts, rounded
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.issuing import issue_design
from capcover.certificates.kinds import DesignClaim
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
from capcover.model import Origin, PointSet
from capcover.progress import Progress
from capcover.proofs.defect import measure_defect
from capcover.request import MAX_MOVE, Request
from capcover.theorems.facts import Facts
from capcover.words import design as words
from capcover.words.causes import with_cause
from capcover.words.findings import notes
from capcover.words.fixed_points import weights_would_do

MAX_WORK_FOR_A_DEFECT = 10**9
"""After a failure, the table's error at degree ℓ is certified only if N·ℓ² is at most this."""


def prove_near(requests: Sequence[Request], refined_name: str | None, progress: Progress) -> Proof:
    """Answer the requests of `resolve_requests`. Of two, a design near the points is preferred."""
    outcome = _best_answer(requests, refined_name, progress)
    return outcome.with_notes(_suggest_fixed_points(requests[-1], outcome.certificate, progress))


def _best_answer(
    requests: Sequence[Request], refined_name: str | None, progress: Progress
) -> Proof:
    *without_weights, request = requests
    points = request.points
    alone = [_answer(each, refined_name, progress) for each in without_weights]
    alone = [each for each in alone if each.certificate]
    if alone and alone[0].certificate.bounds["distance"].upper <= Decimal(MAX_MOVE):
        return alone[0].with_notes([words.DESIGN_WITHOUT_ITS_WEIGHTS])
    outcome = _answer(request, refined_name, progress)
    if alone and not outcome.certificate:
        return alone[0].with_notes([words.NO_RULE_WITH_ITS_WEIGHTS])
    if request.weighted:
        return outcome
    if has_unequal_weights(points):
        return outcome.with_notes([words.WEIGHTS_IGNORED])
    if (total := wrong_total(points)) and not if_partial(points):
        return outcome.with_notes(notes(total, points.origin))
    return outcome


def _answer(request: Request, refined_name: str | None, progress: Progress) -> Proof:
    progress("looking for damage")
    if refusal := diagnose(request):
        outcome = Proof(_refuse(request, refusal, Facts(), progress))
    else:
        outcome = _attempt(request, refined_name, progress)
    return outcome.with_notes(list(_remarks(request, outcome.certificate)))


def _remarks(request: Request, certificate: Certificate) -> Iterator[str]:
    """Notes on the defaults that were chosen, and on what the user might otherwise overlook."""
    points, degree_was_given = request.points, request.degree_was_given
    stated = points.origin.stated_degree
    if request.start is not None and certificate.hypotheses["refinement"] != "undecided":
        yield words.WEIGHTS_SOLVED_FOR
    if certificate:
        if words.symmetry_gives_the_degree(claim_as(certificate, DesignClaim)):
            yield words.BY_SYMMETRY_ALONE
        yield from notes(remarks(request, degree_was_given), points.origin)
    elif certificate.hypotheses["distinct"] == "undecided":
        return  # the points would coincide at any degree
    elif not degree_was_given and degree_in_name(points):
        yield words.DEGREE_FROM_THE_NAME
    elif not degree_was_given and stated and stated[0] == request.degree:
        yield words.degree_stated_by(stated[1])


def _attempt(request: Request, refined_name: str | None, progress: Progress) -> Proof:
    """The first attempt that succeeds, or else the one that came nearest."""
    failures: list[Attempt] = []
    for attempt in attempts(request, progress):
        table = attempt.refined
        if table is not None:
            table = replace(table, origin=Origin(refined_name or "refined"))
        if certificate := _issue(request, attempt, table):
            if table is None and refined_name is not None and attempt.proposal is not None:
                table = rounded(request, attempt.proposal)
            return Proof(certificate.with_notes(attempt.notes), table)
        failures.append(attempt)
        if {name for name, s in certificate.hypotheses.items() if s != "proved"} == {"weights"}:
            break  # another group would find much the same weights
    nearest = max(failures, key=lambda attempt: attempt.failed is None)
    return Proof(_explain_failure(request, nearest, progress))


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
    refusal = diagnose_failure(request, converged=attempt.failed is None)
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
    if first is not None and len(points) * first**2 <= MAX_WORK_FOR_A_DEFECT:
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


def _suggest_fixed_points(
    request: Request, certificate: Certificate, progress: Progress
) -> list[str]:
    """Suggest --max-move 0, if the proof failed but other weights would make the points a rule."""
    points, claim = request.points, claim_as(certificate, DesignClaim)
    is_far = claim.hypotheses["refinement"] == "undecided" and not claim.witness
    if not is_far or claim.degree > highest_possible(len(points)):
        return []
    progress("trying weights alone")
    epsilon = float(request.epsilon or 0) or None
    found = weights_alone(points, claim.degree, not request.degree_was_given, epsilon)
    return [] if found is None else [weights_would_do(found)]
