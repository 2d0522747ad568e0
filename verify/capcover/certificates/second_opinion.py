"""Handing a certificate and its input to the independent checker, as plain fractions."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq

from capcover import limits
from capcover.certificates.kinds import Claim
from capcover.errors import InputError
from capcover.model import Data, Enclosure, PointSet
from capcover.progress import Progress

if TYPE_CHECKING:
    from capcover.independent.independent_design import Points

_NO_CLAIMS = ("input.", "options.", "refined.name", "notes", "software")


def second_opinion(
    claim: Claim, data: Data, refined: PointSet | None, progress: Progress
) -> tuple[list[str], list[str]]:
    """The reasons to reject the certificate, and the claims that were not checked."""
    from capcover.independent import independent, independent_design

    limits.require_room(data.origin.name, claim.degree or 1, claim.independent_memory())
    document = dict(claim.document)
    try:
        if isinstance(data, Enclosure):
            report = independent.check(document, list(map(_fractions, data.boxes)), progress)
        else:
            table = None if refined is None else _points(refined)
            report = independent_design.check(document, _points(data), table, progress)
    except independent.Refused as refusal:
        raise InputError(
            f"{data.origin.name}: the independent checker refuses: {refusal}"
        ) from None
    return report.reasons, [name for name in report.unchecked if not name.startswith(_NO_CLAIMS)]


def called_proved(claim: Claim, names: Iterable[str]) -> list[str]:
    """Those of these fields whose value is "proved"."""
    values = {f"hypotheses.{name}": status for name, status in claim.hypotheses.items()}
    if claim.facts().inside:
        values["design_in_rectangles"] = "proved"
    return [name for name in names if values.get(name) == "proved"]


def _fractions(numbers: Iterable[fmpq]) -> list[Fraction]:
    return [Fraction(int(x.p), int(x.q)) for x in numbers]


def _points(table: PointSet) -> "Points":
    from capcover.independent.independent_design import Points

    weights = None if table.weights is None else _fractions(table.weights)
    return Points(list(map(_fractions, table.rows)), weights, table.weight_total)
