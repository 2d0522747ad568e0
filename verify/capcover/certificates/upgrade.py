"""An older certificate in the newest format, once a replay has confirmed it."""

import math
from dataclasses import replace

from capcover.certificates.document import NEWEST, Certificate, claim_of
from capcover.certificates.issuing import describe_input, issue_design
from capcover.certificates.kinds import Claim, DesignClaim
from capcover.certificates.replay import has_clearly_unequal_weights, inconsistencies, replay
from capcover.frozen.replay import replayed
from capcover.model import Data, PointSet
from capcover.progress import Progress
from capcover.proofs.witness import measure_with_witness


def upgraded(
    claim: Claim, data: Data, refined: PointSet | None, progress: Progress
) -> tuple[list[str], Certificate | None]:
    """Why the certificate is rejected, or else the new one. It must have passed the quick check."""
    reasons, new = _rewritten(claim, data, refined, progress)
    if new is not None and (faults := inconsistencies(claim_of(new), data, refined)):
        return [f"in the newest format {fault}; prove it again" for fault in faults], None
    return reasons, new


def _rewritten(
    claim: Claim, data: Data, refined: PointSet | None, progress: Progress
) -> tuple[list[str], Certificate | None]:
    if isinstance(claim, DesignClaim) and claim.format_version < 3:  # it has no witness
        if isinstance(data, PointSet) and (new := _design(claim, data, refined, progress)):
            return [], new
        coarse = "it is confirmed, but no witness was found for it; prove it again"
        return replay(claim, data, progress, refined) or [coarse], None
    if reasons := replay(claim, data, progress, refined):
        return reasons, None
    given = describe_input(data) | claim.document["input"]
    return [], Certificate({**claim.document, "format_version": NEWEST, "input": given})


def _design(
    claim: DesignClaim, points: PointSet, refined: PointSet | None, progress: Progress
) -> Certificate | None:
    """The X′ that the frozen proposer reaches becomes the witness."""
    request, stated = claim.request(points), claim.facts()
    attempts = replayed(request, stated, refined, progress)
    facts, proposal = next((x for x in attempts if not x[0].unconfirmed(stated)), (None, None))
    if facts is None or proposal is None:
        return None
    residual = facts.witness["residual_upper"]
    accuracy = math.log2(int(residual.q)) - math.log2(int(residual.p)) if residual else math.inf
    facts = measure_with_witness(request, replace(proposal, accuracy=accuracy), refined, progress)
    if "refined_shift_upper" in facts.witness:  # it is doubled when published, and stays as round
        shift = facts.witness["refined_shift_upper"]
        facts.witness["refined_shift_upper"] = max(shift, stated.witness["refined_shift_upper"] / 2)
    new = issue_design(
        points,
        request.degree,
        facts.published(),
        claim.epsilon,
        claim.max_move,
        refined=refined,
        weights_ignored=_ignores_weights(claim, points),
    ).to_dict()
    return Certificate(
        new | {"input": new["input"] | claim.document["input"], "notes": claim.notes}
    )


def _ignores_weights(claim: DesignClaim, points: PointSet) -> bool:
    """Taken from the input, since format 1 did not record it and format 2 did not check it."""
    if claim.is_weighted or points.weights is None:
        return False
    return claim.format_version == 1 or claim.weights_ignored or has_clearly_unequal_weights(points)
