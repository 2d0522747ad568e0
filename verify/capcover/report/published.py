"""The table of outcomes for designs, with credit for the published collections."""

import re
from collections.abc import Sequence

from capcover.proofs.design import NOT_A_DISPROOF
from capcover.report.markup import Column, Panel, Row, Table
from capcover.report.records import Record, at_least, at_most, legend, require_kind
from capcover.rigorous.exact import rational

CREDITS = {
    "graef": "M. Gräf's designs.",
    "hardin-sloane": "Hardin and Sloane's designs. Some are given to five digits only.",
    "womersley-sf": "R. S. Womersley's efficient designs.",
    "womersley-ss": "R. S. Womersley's antipodal designs, as converted in G. Wright's spherepts.",
    "xiao-an": "Xiao and An's designs.",
}
"""By the name of the folder that holds the files, and then their certificates."""

_NAMES = (
    r"(?:sf|ss|std)([0-9]+)\.",  # Womersley: sf021.00243, std021.mat
    r"des\.3\.[0-9]+\.([0-9]+)\b",  # Hardin and Sloane: des.3.240.21.txt
    r"Design_[0-9]+_([0-9]+)_",  # Gräf: Design_5200_100_random.dat
    r"N([0-9]+)_M[0-9]+_",  # Gräf: N021_M234_C3.dat
    r"t([0-9]+)N[0-9]+",  # Xiao and An: t10N121BB.mat
)


def claimed_degree(file_name: str) -> int | None:
    """The degree that the name of a published file gives."""
    matches = (re.match(pattern, file_name) for pattern in _NAMES)
    return next((int(match[1]) for match in matches if match), None)


def outcomes(records: Sequence[Record]) -> Table:
    require_kind(records, "design")
    records = sorted(records, key=lambda r: (_source(r), r.degree, r.document["points"]))
    columns = [
        Column("source", "source", numeric=False),
        Column("file", "file", numeric=False),
        Column("t", "t"),
        Column("points", "N"),
        Column("epsilon", "ε"),
        Column("outcome", "outcome", numeric=False),
        Column("distance_upper", "distance ≤"),
        Column("sigma_lower", "σ ≥"),
        Column("reason", "reason", numeric=False),
    ]
    proved = sum(record.verdict == "proved" for record in records)
    note = (
        f"{proved} of {len(records)} are proved: an exact t-design with N distinct points exists "
        "(a t_ε-design where an ε is shown), each point within the distance of the file's. σ is "
        "the least singular value of the Jacobian at the refined points (for an antipodal set, of "
        "half the points and the even degrees). Bounds are rounded outward from the certificates, "
        "which capcover check replays."
    )
    sources = {_source(record) for record in records}
    credits = [f"{source}: {credit}" for source, credit in CREDITS.items() if source in sources]
    return Table(
        [Panel("Exact designs near tables of points", columns)],
        [_outcome(record) for record in records],
        [note, *legend(records), *credits],
    )


def _source(record: Record) -> str:
    name = record.path.absolute().parent.name
    return name if name in CREDITS else ""


def _outcome(record: Record) -> Row:
    document = record.document
    row = {
        "source": _source(record),
        "file": document["input"]["name"],
        "t": str(record.degree),
        "points": str(document["points"]),
        "outcome": record.verdict,
    }
    if rational(epsilon := document["options"]["epsilon"]) != 0:
        row["epsilon"] = epsilon.strip()
    if record.verdict == "proved":
        row["distance_upper"] = at_most(record.bounds["distance"].upper, 3)
        row["sigma_lower"] = at_least(rational(document["witness"]["sigma_lower"]), 3)
    else:
        undecided = [name for name, s in document["hypotheses"].items() if s == "undecided"]
        notes = [note.removesuffix(NOT_A_DISPROOF).strip() for note in document["notes"]]
        row["reason"] = " ".join(
            record.faults or [*(f"Undecided: {name}." for name in undecided), *notes]
        )
    return {key: cell for key, cell in row.items() if cell}
