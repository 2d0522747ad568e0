"""The tables of points that Coq has accepted, by families, from the records of `formal`."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.kinds import DesignClaim
from capcover.coq.tables.records import CLOSED, TABLES, ClosedRecord, TableRecord, record_of_large
from capcover.formats.shipped.rules import EQUAL, Library
from capcover.limits import MAX_DEGREE
from capcover.report.formal import TIERS
from capcover.report.outcomes import family_of
from capcover.report.records import Record, at_most
from capcover.rigorous.exact import rational
from capcover.wording import decoding, printable
from capcover.words.markup import Column, Panel, Row, TextTable

_COLUMNS = (
    Column("family", "family", numeric=False),
    Column("tier", "checked", numeric=False),
    Column("count", "tables"),
    Column("t", "degrees"),
    Column("complete", "all with t ≤"),
    Column("points", "N ≤"),
    Column("distance", "distance ≤"),
    Column("coq", "Coq", numeric=False),
    Column("seconds", "CPU seconds"),
    Column("longest", "the longest"),
)
_NOTES = (
    "A family is a part of the library, or the published tables of one source that capcover prove "
    "has proved; published-families.md credits them. Each table has the theorems of TableClaim.v "
    "that its certificate asks for. One that both tiers have checked is counted for the kernel.",
    "'all with t ≤' is the degree up to which every table of the family is checked in that row or "
    "in one above it. The times include the hints, unless a resumed run already had one.",
    f"The records are in formal/{TABLES}/, and those of the library above degree {MAX_DEGREE} "
    "beside their files. Records of a checker that has changed since are not counted.",
)


class Subject(NamedTuple):
    """A table, and what is to be proved of it."""

    degree: int
    sha256: str
    epsilon: str | None

    @classmethod
    def of(cls, claim: DesignClaim | TableRecord) -> "Subject":
        sha256 = claim.sha256 if isinstance(claim, TableRecord) else claim.input.sha256
        return cls(claim.degree, sha256, claim.epsilon)


def load(folder: Path, library: Library) -> tuple[list[TableRecord], list[ClosedRecord]]:
    tables, closed = (sorted((folder / name).glob("*.json")) for name in (TABLES, CLOSED))
    records = [*map(TableRecord.load, tables), *map(record_of_large, library.large)]
    return records, list(map(ClosedRecord.load, closed))


def families(library: Library, published: Sequence[Record]) -> dict[str, list[Subject]]:
    """The tables that have been proved, by the name of their family."""
    found: dict[str, list[Subject]] = {}
    for entry in sorted(library.entries, key=lambda entry: (entry.for_half, entry.epsilon)):
        with decoding(printable(str(entry.certificate_path)), "a certificate"):
            certificate = Certificate(json.loads(entry.certificate_path.read_bytes()))
            subject = Subject.of(claim_as(certificate, DesignClaim))
        kind = "equal weights" if entry.epsilon == EQUAL else f"ε = {entry.epsilon}"
        found.setdefault(f"library, {kind}{', antipodal' * entry.for_half}", []).append(subject)
    for entry in library.large:
        subject = Subject.of(record_of_large(entry))
        found.setdefault(f"library, above degree {MAX_DEGREE}", []).append(subject)
    for record in sorted(published, key=family_of):
        if record.verdict == "proved":
            subject = Subject.of(claim_as(record.certificate, DesignClaim))
            found.setdefault(family_of(record) or "other", []).append(subject)
    return found


def table(records: Sequence[TableRecord], subjects: Mapping[str, Sequence[Subject]]) -> TextTable:
    best = _best(records)
    rows = [row for name, family in subjects.items() for row in _rows(name, family, best)]
    return TextTable([Panel("Tables of points proved with Coq", _COLUMNS)], rows, _NOTES)


def coverage(
    records: Sequence[TableRecord],
    closed: Sequence[ClosedRecord],
    subjects: Mapping[str, Sequence[Subject]],
) -> list[str]:
    """A few lines for the top of the page."""
    best, lines = _best(records), []
    counts = {name: sum(x in best for x in family) for name, family in subjects.items()}
    if any(counts.values()):
        parts = (f"{name} ({n} of {len(subjects[name])})" for name, n in counts.items() if n)
        lines.append(
            "That an exact rule lies near a table of points is proved for these families, whose "
            f"rows are at the end: {'; '.join(parts)}."
        )
    return lines + [
        f"The kernel of Coq {each.coq} has checked, in {each.cpu_seconds:.0f} CPU seconds, the "
        f"closed theorem {each.theorem}. The hash of its file starts with {each.file_sha256[:16]}."
        for each in closed
        if each.is_current
    ]


def _best(records: Sequence[TableRecord]) -> dict[Subject, TableRecord]:
    """For each table a record that still counts, and the kernel's if there is one."""
    kernel_last = sorted(records, key=lambda record: record.tier == "kernel")
    return {Subject.of(record): record for record in kernel_last if record.is_current}


def _rows(
    name: str, family: Sequence[Subject], best: Mapping[Subject, TableRecord]
) -> Iterator[Row]:
    """One for each tier, and one for the tables that have no record. Without any, there is none."""
    left = sorted(family, key=lambda subject: subject.degree)
    for tier, phrase in TIERS.items():
        if not (checked := [best[x] for x in left if x in best and best[x].tier == tier]):
            continue
        left = [x for x in left if not (x in best and best[x].tier == tier)]
        seconds = [record.cpu_seconds for record in checked]
        at_least = "≥" * any(record.resumed_rows for record in checked)
        complete = [x.degree for x in family if not left or x.degree < left[0].degree]
        yield _row(name, phrase, checked, len(family)) | {
            "complete": str(max(complete, default="–")),
            "points": str(max(record.points for record in checked)),
            "distance": at_most(max(rational(record.distance) for record in checked), 2),
            "coq": ", ".join(sorted({record.coq for record in checked})),
            "seconds": f"{at_least}{sum(seconds):.0f}",
            "longest": f"{at_least}{max(seconds):.0f}",
        }
    if 0 < len(left) < len(family):
        yield _row(name, "not run", left, len(family))


def _row(name: str, tier: str, part: Sequence[Subject | TableRecord], total: int) -> dict[str, str]:
    """`part` is in the order of the degrees."""
    degrees = "–".join(map(str, dict.fromkeys((part[0].degree, part[-1].degree))))
    return {"family": name, "tier": tier, "count": f"{len(part)} of {total}", "t": degrees}
