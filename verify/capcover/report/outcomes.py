"""The table of outcomes for designs, with credit for the published collections."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from capcover.attempts import NOT_A_DISPROOF
from capcover.certificates.document import claim_as
from capcover.certificates.kinds import DesignClaim
from capcover.report.records import Record, at_least, at_most, legend, require_kind
from capcover.request import MAX_MOVE
from capcover.rigorous.exact import rational
from capcover.wording import listed
from capcover.words.design import defect
from capcover.words.markup import Column, Panel, Row, TextTable, footnotes

CREDITS = {
    "ahrens-beylkin": "C. Ahrens and G. Beylkin's icosahedral rules, as theochem/grid ships them.",
    "collections": "Hardin and Sloane's designs as A. Politis collects them, and minimum-energy "
    "points from G. Wright's spherepts, which are no design.",
    "gauss": "Products of Gauss and Legendre's rule with equally spaced longitudes.",
    "graef": "M. Gräf's designs.",
    "graef-weighted": "M. Gräf's rules with weights.",
    "hardin-sloane": "Hardin and Sloane's designs. Some are given to five digits only.",
    "lebedev": "V. I. Lebedev's rules, from scipy.integrate.lebedev_rule.",
    "womersley-sf": "R. S. Womersley's efficient designs.",
    "womersley-ss": "R. S. Womersley's antipodal designs, as converted in G. Wright's spherepts.",
    "xiao-an": "Xiao and An's designs.",
}
"""By the name of the folder that holds the files, and then their certificates."""


_MEANING = (
    "an exact rule of degree t with N distinct points and the table's symmetry exists, each point "
    "within the distance of the file's. Its weights are equal, unless an ε or a remark is shown."
)
_SOURCE = "Bounds are rounded outward from the certificates, which capcover check replays."
_SIGNS = {
    "positive": "Its weights are positive.",
    "not_all_positive": "Not all its weights are positive.",
    "undecided": "Its weights may have any sign.",
}


def outcomes(records: Sequence[Record]) -> TextTable:
    require_kind(records, DesignClaim)
    records = sorted(records, key=lambda r: (family_of(r), r.degree, r.claim.points))
    columns = [
        Column("source", "source", numeric=False),
        Column("file", "file", numeric=False),
        Column("t", "t"),
        Column("points", "N"),
        Column("outcome", "outcome", numeric=False),
        Column("distance_upper", "distance ≤"),
        Column("sigma_lower", "σ ≥"),
        Column("epsilon", "ε"),
        Column("group", "group", numeric=False),
        Column("reason", "remark", numeric=False),
    ]
    proved = sum(record.verdict == "proved" for record in records)
    rows = [_outcome(record) for record in records]
    meanings = {
        "distance_upper": f"{proved} of {len(records)} are proved: {_MEANING}",
        "sigma_lower": "σ is the least singular value of the Jacobian at the refined points.",
    }
    note = " ".join([*(footnotes(rows, meanings) or ["None is proved."]), _SOURCE])
    return TextTable(
        [Panel("Exact rules near tables of points", columns)],
        rows,
        [note, *legend(records), *_credits(records)],
    )


def families(records: Sequence[Record]) -> list[TextTable]:
    """A line for each family, and then one for each table that has a remark."""
    require_kind(records, DesignClaim)
    columns = [
        Column("source", "family", numeric=False),
        Column("proved", "proved"),
        Column("t", "degrees"),
        Column("points", "N ≤"),
        Column("distance_upper", "distance ≤"),
        Column("sigma_lower", "σ ≥"),
        Column("groups", "groups", numeric=False),
    ]
    sources = sorted({family_of(record) for record in records})
    rows = [_family([r for r in records if family_of(r) == source]) for source in sources]
    whole = outcomes(records)
    shown = [c for c in whole.panels[0].columns if c.key in ("source", "file", "outcome", "reason")]
    summary = TextTable([Panel("The families", columns)], rows, [f"Proved: {_MEANING} {_SOURCE}"])
    exceptions = TextTable(
        [Panel("Tables that are not proved, or need a remark", shown)],
        [row for row in whole.rows if "reason" in row],
        [*legend(records), *_credits(records)],
    )
    return [summary, exceptions] if exceptions.rows else [summary]


def _credits(records: Sequence[Record]) -> list[str]:
    sources = {family_of(record) for record in records}
    return [f"{source}: {credit}" for source, credit in CREDITS.items() if source in sources]


def family_of(record: Record) -> str:
    """The published collection that its folder is named for, or else the empty text."""
    name = record.file.home.absolute().name.removesuffix(".zip")
    return name if name in CREDITS else ""


def _group(record: Record) -> str:
    symmetry = claim_as(record.certificate, DesignClaim).symmetry
    return symmetry.group if symmetry else ""


def _sigma(record: Record) -> fmpq:
    return rational(record.claim.witness["sigma_lower"])


def _family(records: Sequence[Record]) -> Row:
    proved = [record for record in records if record.verdict == "proved"]
    row = {"source": family_of(records[0]) or "other", "proved": f"{len(proved)} of {len(records)}"}
    if not proved:
        return row
    groups = [name for name, _ in Counter(filter(None, map(_group, proved))).most_common()]
    return row | {
        "t": f"{min(r.degree for r in proved)}–{max(r.degree for r in proved)}",
        "points": str(max(record.claim.points for record in proved)),
        "distance_upper": at_most(max(r.bounds["distance"].upper for r in proved), 2),
        "sigma_lower": at_least(min(map(_sigma, proved)), 2),
        "groups": listed(groups, 6),
    }


def _outcome(record: Record) -> Row:
    claim = claim_as(record.certificate, DesignClaim)
    row = {
        "source": family_of(record),
        "file": claim.input.name,
        "t": str(record.degree),
        "points": str(claim.points),
        "outcome": record.verdict,
    }
    if record.verdict == "proved":
        epsilon = claim.least_epsilon
        row["epsilon"] = epsilon if epsilon and rational(epsilon) else ""
        row["distance_upper"] = at_most(record.bounds["distance"].upper, 3)
        row["sigma_lower"], row["group"] = at_least(_sigma(record), 3), _group(record)
        remarks = [] if epsilon else [_SIGNS[claim.weights]]
        if rational(move := claim.max_move) != rational(MAX_MOVE):
            remarks.append(f"With --max-move {move}.")
    else:
        undecided = [name for name, s in claim.hypotheses.items() if s == "undecided"]
        notes = [note.removesuffix(NOT_A_DISPROOF).strip() for note in claim.notes]
        notes += [defect(claim)] if "defect" in claim.bounds else []
        remarks = record.faults or [*notes, *(f"Undecided: {name}." for name in undecided)]
    row["reason"] = " ".join(filter(None, remarks))
    return {key: cell for key, cell in row.items() if cell}
