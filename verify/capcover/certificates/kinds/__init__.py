"""The kinds of certificate. Each has one file, with its fields, its statement and its replay."""

from capcover.certificates.kinds.claim import Claim, Document
from capcover.certificates.kinds.design import DesignClaim
from capcover.certificates.kinds.enclosure import EnclosureClaim
from capcover.certificates.kinds.fixed_points import FixedPointsClaim
from capcover.certificates.kinds.worst_case import WorstCaseClaim

__all__ = [
    "KINDS",
    "Claim",
    "DesignClaim",
    "EnclosureClaim",
    "FixedPointsClaim",
    "WorstCaseClaim",
    "read_claim",
]

KINDS: dict[str, type[Claim]] = {
    kind.name: kind for kind in (EnclosureClaim, DesignClaim, WorstCaseClaim)
}


def read_claim(document: Document) -> Claim:
    """The fields of a document, which must follow the schema."""
    if FixedPointsClaim.fits(document):
        return FixedPointsClaim(document)
    return KINDS[document["kind"]](document)
