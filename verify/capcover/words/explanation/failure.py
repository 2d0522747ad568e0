"""The explanation of a failed proof: its likely cause, and where it stopped."""

import re
from collections.abc import Iterator

from capcover.certificates.kinds import Claim, DesignClaim
from capcover.words.causes import of_hypotheses
from capcover.words.explanation.blocks import Paragraph
from capcover.words.kinds import WORDS

_NEEDS = {
    "separation": "that the caps around the rectangles are small beside the gaps between them",
    "nonsingular": "that the matrix of the harmonics at the centres is nonsingular",
    "width": "that the rectangles are narrow enough for the norm of that matrix's inverse",
    "existence": "that an exact design lies near enough to the centres",
    "sharp": "that the weights vary little enough over the rectangles",
    "refinement": "that refining the table moves no point too far, and repairs no damage",
    "regular": "that the Jacobian of the Weyl sums has full rank at the refined points",
    "contraction": "that the Weyl sums there are small enough for that Jacobian",
    "distinct": "that the points of an exact rule cannot meet",
    "weights": "that the weights lie within the bounds that were demanded",
}
_PLAIN = re.compile(r"[0-9A-Za-z.,:;'()/+ πε-]{1,300}")
"""A note of this form may stand in a sentence. Any other is shown only in the record."""
_STATUSES = {
    "proved": "Recorded as met",
    "false": "Recorded as false",
    "undecided": "Undecided",
    "assumed": "Assumed",
    "not_checked": "Not tested",
}


def paragraphs(claim: Claim) -> Iterator[Paragraph]:
    attempt = f"The attempt for {claim.points} {WORDS[type(claim)].rows}" + (
        "" if claim.degree is None else f" at degree {claim.degree}"
    )
    yield Paragraph(
        "Nothing is proved",
        f"{attempt} failed. That a proof failed does not show that its claim is false.",
    )
    yield Paragraph("Likely cause", _cause(claim))
    if items := [f"{_STATUSES[s]}: {_NEEDS[name]}." for name, s in claim.hypotheses.items()]:
        yield Paragraph("Where it stopped", "These conditions were to be established.", items)
    if isinstance(claim, DesignClaim) and "defect" in claim.bounds:
        how = "with equal weights" if claim.epsilon == "0" else "as it stands"
        yield Paragraph(
            "The table's error",
            f"The certificate records that the table, {how}, errs by at least "
            f"${claim.low('defect')}$ on a harmonic of degree "
            f"{claim.defective_degree} and norm 1. The command below tests that bound.",
        )


def _cause(claim: Claim) -> str:
    if claim.notes and _PLAIN.fullmatch(claim.notes[0]):
        return f"The certificate notes, unverified: {claim.notes[0]}"
    return of_hypotheses(claim)
