"""The table of the theorems that Coq has accepted, from the records of `capcover formal`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from flint import fmpq

from capcover.coq.library import has_vm_hole
from capcover.coq.records import CATALOGUE, TheoremRecord
from capcover.rigorous.exact import decimal_upper, rational
from capcover.wording import runs
from capcover.words.markup import Column, Panel, TextTable

_HASH_DIGITS = 16
_COLUMNS = (
    Column("t", "t"),
    Column("input", "input", numeric=False),
    Column("sha256", "hash", numeric=False),
    Column("tier", "checked", numeric=False),
    Column("coq", "Coq", numeric=False),
    Column("code", "code", numeric=False),
    Column("theorems", "theorems", numeric=False),
    Column("epsilon", "ε"),
    Column("certified", "ε̲ of certify"),
    Column("seconds", "CPU seconds"),
)
TIERS = {"kernel": "in the kernel", "extracted": "extracted"}
_THEOREMS = {
    "rule": "every choice of points from the rectangles is a rule, with the ε of the row",
    "existence": "some choice of points is an exact design",
}


def load(folder: Path) -> list[TheoremRecord]:
    return [TheoremRecord.load(path) for path in sorted(folder.glob("*.json"))]


def table(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> TextTable:
    """`certified` has the corollary's ε̲, by the hash of the rectangles."""
    runs_by_input: dict[tuple[bool, int, str, bool, bool], list[TheoremRecord]] = {}
    for record in sorted(records, key=lambda record: record.theorem != "rule"):
        of_input = not record.is_of_the_catalogue, record.degree, record.sha256
        key = *of_input, record.tier != "kernel", not record.is_current
        runs_by_input.setdefault(key, []).append(record)
    rows = [_row(runs_by_input[key], certified) for key in sorted(runs_by_input)]
    notes = [
        "Each row is from the records in formal/, which capcover formal --records writes. An "
        "extracted run also trusts extraction, OCaml and the reader of the numbers. The hash is "
        "the start of that of the rectangles.",
        "Times joined by + are of the two theorems. One with ≥ leaves out the rows that an "
        "interrupted run had checked, whose journal is then trusted too.",
        _comparison(records, certified),
    ]
    return TextTable([Panel("Theorems proved with Coq", _COLUMNS)], rows, notes, _coverage(records))


def _row(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> dict[str, str]:
    """For the theorems of one input in one tier, the rule first."""
    first = records[0]
    timed = records[-1:] if records[-1].with_other_theorem else records
    row = {
        "t": str(first.degree),
        "input": _input(first),
        "sha256": first.sha256[:_HASH_DIGITS],
        "tier": TIERS[first.tier],
        "coq": ", ".join(dict.fromkeys(record.coq for record in records)),
        "theorems": ", ".join(record.theorem for record in records),
        "seconds": " + ".join(map(_seconds, timed)),
    }
    if not first.is_current:
        row["code"] = "earlier"
    if first.epsilon is not None:
        row["epsilon"] = first.epsilon
    if first.sha256 in certified:
        row["certified"] = decimal_upper(certified[first.sha256], 4)
    return row


def _input(record: TheoremRecord) -> str:
    if record.is_of_the_catalogue:
        return CATALOGUE
    name = f"another file named {CATALOGUE}" if record.name == CATALOGUE else record.name
    return name if record.radius is None else f"{name}, radius {record.radius}"


def _seconds(record: TheoremRecord) -> str:
    digits = 1 if record.cpu_seconds < 10 else 0
    return f"{'≥' if record.resumed_rows else ''}{record.cpu_seconds:.{digits}f}"


def _coverage(records: Sequence[TheoremRecord]) -> list[str]:
    """What the records that still count have proved of the catalogue, and on which Coq."""
    counting = [each for each in records if each.is_of_the_catalogue and each.is_current]
    lines = [
        f"'{theorem}' is the theorem that {meaning}. For the catalogue it is proved "
        f"{_degrees([each for each in counting if each.theorem == theorem])}."
        for theorem, meaning in _THEOREMS.items()
    ]
    if with_hole := runs(x.degree for x in counting if x.tier == "kernel" and has_vm_hole(x.coq)):
        lines.append(
            "Coq 8.10 to 8.19 have a hole in their virtual machine, which docs/coq.md describes. "
            f"Such a version made the kernel's records for t = {', '.join(with_hole)}."
        )
    if not all(record.is_current for record in records):
        lines.append(
            "A row whose code is 'earlier' ran a checker that has changed since. It is listed, "
            "but not counted above."
        )
    return lines


def _degrees(records: Sequence[TheoremRecord]) -> str:
    parts = []
    for tier, phrase in TIERS.items():
        for version in sorted({each.coq for each in records if each.tier == tier}):
            degrees = runs(x.degree for x in records if (x.tier, x.coq) == (tier, version))
            parts.append(f"{phrase} for t = {', '.join(degrees)}, with Coq {version}")
    return "; ".join(parts) or "for no degree"


def _comparison(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> str:
    ratios = [
        rational(record.epsilon) / certified[record.sha256]
        for record in records
        if record.epsilon is not None and certified.get(record.sha256)
    ]
    if not ratios:
        return "None of these rectangles has a certificate here."
    return f"Where there is a certificate, ε is at most {decimal_upper(max(ratios), 2)} times ε̲."
