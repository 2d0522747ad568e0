"""Saying that the points seem to have a higher degree than the one that was proved."""

import re

from capcover.certificates.kinds import Claim
from capcover.diagnosis.rectangles import of_covered_points
from capcover.model import Enclosure
from capcover.words.findings import a_design, notes

_NOTE = re.compile(
    r"The (?:points seem to be|table seems to have) "
    r"(?:an? |(?:a design of )?the higher degree )([0-9]{1,4})\b"
)
"""How the notes on a higher degree begin, also those of earlier releases."""


def is_note(note: str) -> bool:
    return _NOTE.match(note) is not None


def noted_degree(claim: Claim) -> int | None:
    """The higher degree that the certificate's notes name, if they name one."""
    return next((int(match[1]) for note in claim.notes if (match := _NOTE.match(note))), None)


def in_short(degree: int) -> str:
    """For a line of a batch, or a cell of a table."""
    return f"the points seem to be {a_design(degree)}"


def of_enclosure(enclosure: Enclosure, short: bool = False) -> list[str]:
    """A sentence on a higher degree, or none, for a result that has no certificate."""
    findings = of_covered_points(enclosure)
    if short:
        return [in_short(each.degree) for each in findings]
    return notes(findings, enclosure.origin)
