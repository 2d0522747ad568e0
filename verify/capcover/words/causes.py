"""The likely cause of a failed proof, in plain words. It is the certificate's first note."""

from collections.abc import Iterator, Sequence

from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import Claim
from capcover.diagnosis import findings as found
from capcover.diagnosis.findings import Finding, Plain
from capcover.diagnosis.rectangles import Diagnosis
from capcover.model import Enclosure, Origin
from capcover.words.findings import notes

_OF_HYPOTHESES = {
    "separation": "The rectangles are too wide for the gaps between them.",
    "nonsingular": "The centres seem too unevenly spread to determine a polynomial of this degree.",
    "width": "The rectangles seem too wide.",
    "existence": "No exact design was found near enough to the centres.",
    "sharp": "The weights seem to vary too much as the points move in their rectangles.",
    "refinement": "No exact rule of this degree was found near enough to the table.",
    "regular": "The table's points seem too few, or too specially placed, for this method.",
    "contraction": "The table's points seem too specially placed for this method.",
    "distinct": "Two points are so near that they may be the same.",
    "weights": "The weights are too unequal for the ε that was demanded.",
}
_SIDE_EFFECTS = (found.OffSphere, found.WrongTotal)
"""These may only result from a wrong row or from too few digits, so other causes come first."""


def with_cause(
    failure: Certificate, findings: Sequence[Finding], origin: Origin, details: Sequence[str] = ()
) -> Certificate:
    """Add the likely cause to a failure that has no notes yet, and then the other findings.

    `details` say where the computation stopped, if it was started.
    """
    causes = [each for each in findings if not _is_symptom(each)]
    causes.sort(key=lambda each: isinstance(each, _SIDE_EFFECTS))
    symptoms = [] if details else findings  # if Newton's method ran, the Weyl sums were small
    first = notes(causes[:1], origin) or [_general_cause(claim_of(failure), symptoms)]
    return failure.with_notes(dict.fromkeys([*first, *details, *notes(findings, origin)]))


def of_hypotheses(claim: Claim) -> str:
    """The first failed hypothesis, in plain words. No text is taken from the certificate."""
    return next(_failed(claim), "The proof stopped before it reached a result.")


def of_formal_refusal(enclosure: Enclosure, refusal: str | None) -> list[str]:
    """The likely cause of a refusal by Coq: a damaged row, or else the hypothesis that failed."""
    culprits = notes(Diagnosis(enclosure).of_mistyped_rows()[:1], enclosure.origin)
    hypothesis = {"Too_wide": "width", "Not_an_inverse": "nonsingular"}.get(str(refusal))
    return culprits or ([] if hypothesis is None else [_OF_HYPOTHESES[hypothesis]])


def _failed(claim: Claim) -> Iterator[str]:
    for name, status in claim.hypotheses.items():
        if status in ("false", "undecided") and name in _OF_HYPOTHESES:
            yield _OF_HYPOTHESES[name]


def _is_symptom(finding: Finding) -> bool:
    """Whether it says what went wrong in the mathematics, and not what is wrong with the input."""
    return isinstance(finding, found.Defect) or finding is Plain.SINGULAR


def _general_cause(claim: Claim, findings: Sequence[Finding]) -> str:
    match findings:
        case [Plain.SINGULAR, *_]:
            return _OF_HYPOTHESES["nonsingular"]
        case [found.Defect(first), *_] if first > 1:
            return f"The table seems exact only up to degree {first - 1}, not {claim.degree}."
        case [found.Defect(), *_]:
            return "The table is not accurate even at degree 1, and no single row explains that."
    return of_hypotheses(claim)
