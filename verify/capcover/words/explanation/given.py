"""How the user's file was changed before the proof, and which numbers its hash covers."""

import re
from collections.abc import Iterator

from capcover.certificates.kinds import Claim
from capcover.words import higher
from capcover.words.explanation.blocks import Paragraph

_PLAIN = re.compile(r"[0-9A-Za-z.,+ -]{1,60}")
"""An option of this form may stand in a sentence. Any other is shown only in the record."""


def is_covered(claim: Claim) -> bool:
    """Whether the file held points, around which capcover put the rectangles."""
    return "radius" in claim.input.options


def paragraphs(claim: Claim) -> Iterator[Paragraph]:
    """One paragraph, or none if the file is taken as it stands."""
    if sentences := " ".join(_changes(claim)):
        yield Paragraph("The input", sentences)


def hash_note(claim: Claim) -> str:
    if not is_covered(claim):
        what = "completed table's" if _option(claim, "orbits") else "exact"
        return f"The hash is of the {what} numbers as they were read, and not of the file's bytes."
    note = "The SHA-256 is of the exact numbers of the rectangles around the points."
    if claim.input.points_sha256:
        return f"{note} That of the points themselves, which capcover inspect shows, follows it."
    return f"{note} It is therefore not the one that capcover inspect shows for the points."


def _changes(claim: Claim) -> Iterator[str]:
    if rows := _option(claim, "skip"):
        yield f"These rows of the file were left out, and nothing is claimed of them: {rows}."
    if group := _option(claim, "orbits"):
        yield (
            f"The file's rows were completed to {claim.points} points by their images under a "
            f"group (--orbits {group}), and all that is said here is about the completed table."
        )
    if radius := _option(claim, "radius"):
        yield (
            "The file gives points, and no rectangles. capcover put a rectangle around each point, "
            f"by the rule of its manual, docs/enclosures.md, for the radius {radius}: the point is "
            "its centre, to 30 decimals of each angle, and all of it lies within that radius. Any "
            "weights in the file are not used."
        )
        if degree := higher.noted_degree(claim):
            yield f"Unverified: {higher.in_short(degree)}, but their number sets the degree here."


def _option(claim: Claim, name: str) -> str | None:
    if (value := claim.input.options.get(name)) is None:
        return None
    return str(value) if _PLAIN.fullmatch(str(value)) else "(see the options below)"
