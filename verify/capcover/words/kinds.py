"""The words for each kind of certificate."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from capcover.certificates.kinds import (
    Claim,
    DesignClaim,
    EnclosureClaim,
    FixedPointsClaim,
    WorstCaseClaim,
)
from capcover.words import design, enclosure, fixed_points
from capcover.words.explanation import design as design_theorem
from capcover.words.explanation import enclosure as enclosure_theorem
from capcover.words.explanation import fixed_points as fixed_points_theorem
from capcover.words.explanation import worst_case as worst_case_theorem
from capcover.words.explanation.blocks import Paragraph


class Words(NamedTuple):
    """Each function takes a claim. The first two serve `explain`, and the rest the summary."""

    title: Callable[[Any], str]
    paragraphs: Callable[[Any], Iterable[Paragraph]]
    gist: Callable[[Any], str] = lambda claim: ""
    remarks: Callable[[Any], Iterable[str]] = lambda claim: ()
    margin: Callable[[Any, str], str] = lambda claim, hypothesis: ""
    bounds: Callable[[Any], Iterable[str]] = lambda claim: ()
    advice: Callable[[Any, dict[str, str]], Iterable[str]] = lambda claim, failed: ()
    rows: str = "points"
    """What the rows of its input are."""


WORDS: dict[type[Claim], Words] = {
    EnclosureClaim: Words(
        enclosure_theorem.title,
        enclosure_theorem.paragraphs,
        enclosure.gist,
        enclosure.remarks,
        enclosure.margin,
        enclosure.bounds,
        rows="rectangles",
    ),
    DesignClaim: Words(
        design_theorem.title,
        design_theorem.paragraphs,
        design.gist,
        design.remarks,
        design.margin,
        design.bounds,
        design.advice,
    ),
    FixedPointsClaim: Words(
        fixed_points_theorem.title,
        fixed_points_theorem.paragraphs,
        fixed_points.gist,
        fixed_points.remarks,
        fixed_points.margin,
        fixed_points.bounds,
        fixed_points.advice,
    ),
    WorstCaseClaim: Words(worst_case_theorem.title, worst_case_theorem.paragraphs),
}
