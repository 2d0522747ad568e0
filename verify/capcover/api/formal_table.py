"""`formal` for a table: what Coq is asked, given the certificate of `prove`, and its answer."""

import math
from collections.abc import Sequence
from pathlib import Path

from flint import arb, fmpq

from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import DesignClaim, FixedPointsClaim
from capcover.certificates.replay import inconsistencies
from capcover.certificates.upgrade import upgraded
from capcover.certificates.witness import read_witness
from capcover.coq.library import CoqLibrary
from capcover.coq.tables import records, session
from capcover.coq.tables.problem import WORKING_BITS, ListedWeights, TableProblem
from capcover.coq.tables.session import TableAnswer
from capcover.coq.tables.tiers import Outcome
from capcover.coq.verdicts import Tier
from capcover.errors import InputError, NotProvedError
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.proofs.witness import arrangement_of
from capcover.proposal import Arrangement
from capcover.rigorous.exact import decimal_upper, midpoint, precision, rational, upper
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.geometry import NO_TURN
from capcover.rigorous.orbits import Seed

MIN_BOUND = "1e-20"
"""A smaller distance or change would only cost the checker more digits."""
MARGIN = fmpq(1005, 1000)
"""Coq's rule is not the certificate's, but a neighbour. So its bounds are a little larger."""


def answer_to(
    problem: TableProblem,
    library: CoqLibrary,
    tier: Tier | None,
    output: Path | None,
    folder: Path | None,
    force: bool,
    jobs: int,
    inputs: Sequence[Path],
    progress: Progress,
) -> TableAnswer:
    """Ask Coq, unless `folder` has the record and `output` already holds the referee's files."""
    tier = tier or session.default_tier(problem)
    is_written = output is None or session.states(output, problem, tier)
    is_recorded = folder and records.is_recorded(folder, problem, tier, library.coq_version)
    if is_recorded and is_written and not force:
        outcome = Outcome(None, tuple(library.allowed_axioms()))
        return TableAnswer(problem, tier, library, outcome, 0.0, {}, is_kept=True)
    library.build(tier == "extracted", jobs, progress)
    answer = session.ask(
        library, problem, tier, jobs, afresh=force, with_files=bool(output), progress=progress
    )
    if output is not None:
        session.write_referee_folder(answer, output, inputs)
    if folder is not None and answer.proved:
        records.TableRecord.of(answer).save(records.record_path(folder, problem, tier), inputs)
    elif folder is not None:
        records.record_path(folder, problem, tier).unlink(missing_ok=True)
    return answer


def problem_of(
    certificate: Certificate,
    table: PointSet,
    refined: PointSet | None = None,
    progress: Progress = silent,
) -> TableProblem:
    """The certificate's statement in the terms of TableClaim.v, with its witness as the start.

    `refined` is the refined table, if the certificate names one. A certificate that proves
    nothing of this table raises `NotProvedError`.
    """
    claim, name = claim_of(certificate), table.origin.name
    if not isinstance(claim, DesignClaim):
        raise InputError(f"{name}: its certificate is not one of `capcover prove`")
    with proof_arithmetic():
        reasons = inconsistencies(claim, table, refined)
        if not (reasons or claim.has_witness_set or isinstance(claim, FixedPointsClaim)):
            reasons, newest = upgraded(claim, table, refined, progress)
            if newest is not None:
                return problem_of(newest, table, refined, progress)
    if reasons:
        raise NotProvedError(f"{name}: the certificate is of no use, since {reasons[0]}")
    with precision(WORKING_BITS):
        start = _start(claim, table, refined)
        distance = _with_margin(rational(claim.bounds["distance"].upper))
        weights = _listed_weights(claim, table, start)
    sigma = float(claim.witness.get("sigma_lower", 1))
    return TableProblem(
        table, claim.degree, distance, claim.epsilon, weights, start, sigma, claim.weights_ignored
    )


def _start(claim: DesignClaim, table: PointSet, refined: PointSet | None) -> Arrangement:
    if isinstance(claim, FixedPointsClaim):
        pairs = zip(table.unit_balls(), claim.witness_weights().values, strict=True)
        return Arrangement("C1", NO_TURN, [Seed((), [x], v) for x, v in pairs], range(len(table)))
    frame = claim.symmetry.invariance().frame if claim.symmetry else NO_TURN
    try:
        witness = read_witness(claim.document)
        return arrangement_of(claim.request(table), claim.group, frame, witness, refined)
    except (ValueError, ArithmeticError) as fault:
        raise NotProvedError(
            f"{table.origin.name}: the certificate's witness_set does not fit: {fault}"
        ) from None


def _listed_weights(
    claim: DesignClaim, table: PointSet, start: Arrangement
) -> ListedWeights | None:
    """The table's if they were used. If it has none and no ε was demanded, the witness's."""
    is_own = table.weights is not None and claim.is_weighted and not claim.weights_ignored
    if claim.epsilon is not None and not is_own:
        return None
    change = rational(claim.bounds["weight_distance"].upper) / len(table)
    if is_own and table.weights is not None:
        mass = upper(4 * arb.pi()) if table.weight_total == "4pi" else fmpq(1)
        return ListedWeights(table.weights, table.weight_total, _with_margin(change * mass))
    bound = _with_margin(change)
    scale = 10 ** (4 - math.floor(math.log10(float(bound))))
    orbits = (
        [fmpq(int((midpoint(arb(seed.weight)) * scale / len(table) + fmpq(1, 2)).floor()), scale)]
        * len(start.group.cosets(seed.stabiliser))
        for seed in start.seeds
    )
    by_row = sorted(zip(start.places, (w for orbit in orbits for w in orbit), strict=True))
    return ListedWeights(tuple(weight for _, weight in by_row), "1", bound)


def _with_margin(bound: fmpq) -> str:
    if bound * MARGIN <= rational(MIN_BOUND):
        return MIN_BOUND
    return decimal_upper(bound * MARGIN, 4)
