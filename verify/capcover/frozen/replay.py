"""FROZEN: the order in which a replay of formats 1 and 2 tries its proposals."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import arb

from capcover import limits
from capcover.attempts import Attempt, attempts
from capcover.frozen import format1
from capcover.frozen.arrange import arrange
from capcover.frozen.refine import DELICATE, refine
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proofs.design import measure_design
from capcover.proposal import Arrangement, Proposal
from capcover.request import Request
from capcover.rigorous.exact import PRECISION, lower, precision, upper
from capcover.rigorous.geometry import NO_TURN
from capcover.theorems.facts import Facts, Invariance

Found = Iterator[tuple[Facts, Proposal]]


def replayed(
    request: Request, claims: Facts, refined: PointSet | None, progress: Progress
) -> Found:
    """Facts for the claimed symmetry, first as the proof found them and then in other ways."""
    try:
        if claims.symmetry is None:
            yield from _format_1(request, progress)
        else:
            yield from _format_2(request, claims, claims.symmetry, refined, progress)
    except ArithmeticError:  # a false symmetry, or weights that no proof takes
        return


def _refine(
    request: Request,
    start: Arrangement,
    goal: int,
    patient: bool,
    progress: Progress,
    accurate: bool = False,
) -> Proposal:
    name, degree = request.points.origin.name, request.degree
    limits.require_dense_room(name, degree, start.equations(degree), start.unknowns)
    limit = min(100 * float(request.max_move), 1.0) * math.sqrt(len(start.group))
    return refine(start, degree, limit, goal, patient, progress, accurate)


def _format_2(
    request: Request,
    claims: Facts,
    symmetry: Invariance,
    refined: PointSet | None,
    progress: Progress,
) -> Found:
    degree = request.degree
    residual = claims.witness["residual_upper"]
    needed = min(int(residual.q).bit_length() - int(residual.p).bit_length() + 2, 4000)
    with precision(max(PRECISION, needed + 64)):
        start = arrange(*request.balls(refined), symmetry.group, symmetry.frame)
    if start is None or start.unknowns < start.equations(degree):
        return
    for patient in (False, True):
        for goal in (needed,) if refined else (0, needed):
            proposal = _refine(request, start, goal, patient, progress, refined is not None)
            if proposal.inverse is None:
                break
            facts = measure_design(request, proposal, progress, refined)
            yield facts, proposal
            if facts.unconfirmed(claims) != ["residual_upper"]:
                break
        if proposal.sigma > DELICATE:
            return


def _format_1(request: Request, progress: Progress) -> Found:
    """Format 1 has σ and η for one half of an antipodal set: those of the whole over √2 and 2."""
    degree = request.degree
    for start in _starts_of_format_1(request, progress):
        if start is None or start.unknowns < start.equations(degree):
            return
        for goal in (0, 120):
            proposal = _refine(request, start, goal, False, progress)
            if proposal.inverse is None:
                return
            facts = measure_design(request, proposal, progress)
            if facts.symmetry is not None:
                w, share = facts.witness, arb({"C1": 1, "Ci": 2}[facts.symmetry.group])
                w["sigma_lower"] = lower(w["sigma_lower"] / share.sqrt())
                w["residual_upper"] = upper(w["residual_upper"] / share)
                yield facts, proposal


def _starts_of_format_1(request: Request, progress: Progress) -> Iterator[Arrangement | None]:
    """Its own X′, and then a symmetric one, which is as near where that moved by rounding alone.

    Any symmetric one will do there, so it may come from today's proposer.
    """
    given, degree, weighted = request.points, request.degree, request.weighted
    rough = given.weight_array() * len(given) / (4 * np.pi) if weighted else np.ones(len(given))
    partners = format1.antipodes(given.to_array(), rough, degree, float(request.max_move))
    name, share = ("Ci", 2) if partners else ("C1", 1)
    height, width = (degree + 1) ** 2 // share, (2 + weighted) * len(given) // share
    limits.require_dense_room(given.origin.name, degree, min(height, width), width)
    yield arrange(*format1.refined(*request.balls(), partners, degree, progress), name, NO_TURN)
    attempt = next(attempts(replace(request, digits=40), progress), Attempt())
    if attempt.refined is not None:
        yield arrange(*request.balls(attempt.refined), name, NO_TURN)
