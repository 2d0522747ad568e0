"""Handing a certificate and its input to the independent checker, as plain fractions."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq

from capcover import limits
from capcover.certificates.inputs import Data
from capcover.errors import InputError
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress

if TYPE_CHECKING:
    from capcover.certificates.independent_design import Points

_NO_CLAIMS = ("input.", "options.", "notes", "software")


def require_checkable(document: Mapping[str, Any], name: str) -> None:
    """Refuse a certificate that the independent checker does not take."""
    if document["kind"] == "worst_case_error":
        raise InputError(
            f"{name}: it bounds a worst-case error, and the independent checker takes only "
            "enclosures, designs and rules; the ordinary check replays it"
        )
    is_proved = document["verdict"] == "proved"
    if document["kind"] == "design" and is_proved and "witness_set" not in document:
        raise InputError(
            f"{name}: it has format {document['format_version']}, which holds no witness for the "
            "independent checker; `capcover check --upgrade OLD -o NEW/` adds one"
        )


def memory(document: Mapping[str, Any]) -> int:
    """About the peak bytes of the independent checker."""
    if document["kind"] == "enclosure":
        return int(32 * (document["degree"] + 1) ** 4 + 600 * 2**20)
    from capcover.certificates import independent_design

    return independent_design.memory(dict(document)) if "witness_set" in document else 0


def second_opinion(
    document: dict[str, Any], data: Data, refined: PointSet | None, progress: Progress
) -> tuple[list[str], list[str]]:
    """The reasons to reject the certificate, and the claims that were not checked."""
    from capcover.certificates import independent, independent_design

    limits.require_room(data.origin.name, document["degree"], memory(document))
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


def called_proved(document: Mapping[str, Any], names: Iterable[str]) -> list[str]:
    """Those of these fields whose value is "proved"."""
    values = {f"hypotheses.{name}": status for name, status in document["hypotheses"].items()}
    values["design_in_rectangles"] = document.get("design_in_rectangles")
    return [name for name in names if values.get(name) == "proved"]


def _fractions(numbers: Iterable[fmpq]) -> list[Fraction]:
    return [Fraction(int(x.p), int(x.q)) for x in numbers]


def _points(table: PointSet) -> "Points":
    from capcover.certificates.independent_design import Points

    weights = None if table.weights is None else _fractions(table.weights)
    return Points(list(map(_fractions, table.rows)), weights, table.weight_total)
