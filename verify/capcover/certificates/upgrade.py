"""An older certificate in the newest format, once a replay has confirmed it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from capcover.certificates.document import NEWEST, Certificate
from capcover.certificates.inputs import Data
from capcover.certificates.issuing import claimed_facts, describe_input, issue_design
from capcover.certificates.replay import question_of, replay
from capcover.frozen.replay import replayed
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proofs.witness import measure_with_witness


def upgraded(
    document: Mapping[str, Any], data: Data, refined: PointSet | None, progress: Progress
) -> tuple[list[str], Certificate | None]:
    """Why the certificate is rejected, or else the new one. It must have passed the quick check."""
    if document["format_version"] < NEWEST and document["kind"] == "design":
        if isinstance(data, PointSet) and (new := _design(document, data, refined, progress)):
            return [], new
        coarse = "it is confirmed, but no witness was found for it; prove it again"
        return replay(document, data, progress, refined) or [coarse], None
    if reasons := replay(document, data, progress, refined):
        return reasons, None
    given = describe_input(data) | document["input"]
    return [], Certificate({**document, "format_version": NEWEST, "input": given})


def _design(
    document: Mapping[str, Any], points: PointSet, refined: PointSet | None, progress: Progress
) -> Certificate | None:
    """The X′ that the frozen proposer reaches becomes the witness."""
    question, claims = question_of(document, points), claimed_facts(document)
    attempts = replayed(question, claims, refined, progress)
    facts, proposal = next((x for x in attempts if not x[0].unconfirmed(claims)), (None, None))
    if facts is None or proposal is None:
        return None
    residual = facts.witness["residual_upper"]
    accuracy = math.log2(int(residual.q)) - math.log2(int(residual.p)) if residual else math.inf
    facts = measure_with_witness(question, replace(proposal, accuracy=accuracy), refined, progress)
    ignored = "weights_ignored" in document
    if document["format_version"] == 1:  # it did not say so
        ignored = not question.weighted and points.weights is not None
    new = issue_design(
        points,
        question.degree,
        facts.published(),
        document["options"]["epsilon"],
        document["options"]["max_move"],
        refined=refined,
        weights_ignored=ignored,
    ).to_dict()
    return Certificate(
        new | {"input": new["input"] | document["input"], "notes": document["notes"]}
    )
