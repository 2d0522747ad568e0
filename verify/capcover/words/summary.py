"""A certificate as a few lines of text. Every printed bound is rounded outward."""

from collections.abc import Iterator

from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import Claim
from capcover.wording import printable
from capcover.words import higher
from capcover.words.causes import of_hypotheses
from capcover.words.kinds import WORDS

VERDICTS = {"proved": "proved", "conditional": "CONDITIONAL", "not_proved": "NOT PROVED"}


def summary(certificate: Certificate, name: str | None = None) -> str:
    claim = claim_of(certificate)
    lines = [_heading(claim, name), *(f"  {line}".rstrip() for line in _body(claim))]
    return "\n".join(map(printable, lines))


def one_line(certificate: Certificate, name: str | None = None) -> str:
    """The summary's first line, with the main number of what was proved."""
    claim = claim_of(certificate)
    line = _heading(claim, name)
    if claim.verdict != "not_proved" and (gist := WORDS[type(claim)].gist(claim)):
        line += f", {gist}"
    return printable(line)


def _heading(claim: Claim, name: str | None) -> str:
    degree = "" if claim.degree is None else f"t = {claim.degree}, "
    return f"{name or claim.input.name}: {VERDICTS[claim.verdict]} ({degree}N = {claim.points})"


def _body(claim: Claim) -> Iterator[str]:
    words = WORDS[type(claim)]
    failed = {name: s for name, s in claim.hypotheses.items() if s in ("false", "undecided")}
    if claim.verdict == "not_proved":
        cause, *notes = claim.notes or [of_hypotheses(claim)]
        yield cause
    else:
        notes = [note for note in claim.notes if not higher.is_note(note)]
        yield from (claim.statement, *filter(higher.is_note, claim.notes))
    yield from words.remarks(claim)
    if claim.input.reading:
        yield f"Read as: {claim.input.reading}"

    if claim.hypotheses:
        yield ""
    for name, status in claim.hypotheses.items():
        margin = "" if status in ("not_checked", "assumed") else words.margin(claim, name)
        yield f"{name:<12} {status.replace('_', ' '):<11} {margin}"
    if bounds := list(words.bounds(claim)):
        yield from ("", *bounds)
    advice = words.advice(claim, failed) if claim.verdict == "not_proved" else ()
    if closing := [*notes, *advice]:
        yield from ("", *closing)
