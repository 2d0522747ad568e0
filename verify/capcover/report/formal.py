"""The table of the theorems that Coq has accepted, from the records of `capcover formal`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from flint import fmpq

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
    Column("theorems", "theorems", numeric=False),
    Column("epsilon", "ε"),
    Column("certified", "ε̲ of certify"),
    Column("seconds", "CPU seconds"),
)
_TIERS = {"kernel": "in the kernel", "extracted": "extracted"}


def load(folder: Path) -> list[TheoremRecord]:
    return [TheoremRecord.load(path) for path in sorted(folder.glob("*.json"))]


def table(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> TextTable:
    """`certified` has the corollary's ε̲, by the hash of the rectangles."""
    runs_by_input: dict[tuple[bool, int, str, bool], list[TheoremRecord]] = {}
    for record in sorted(records, key=lambda record: record.theorem != "rule"):
        key = record.name != CATALOGUE, record.degree, record.sha256, record.tier != "kernel"
        runs_by_input.setdefault(key, []).append(record)
    rows = [_row(runs_by_input[key], certified) for key in sorted(runs_by_input)]
    notes = [
        "Each row is from the records in formal/, which capcover formal --records writes. 'rule' "
        "is the theorem that every choice of points is a rule with this ε, and 'existence' that "
        "some choice is an exact design. An extracted run also trusts extraction, OCaml and the "
        "reader of the numbers. The hash is the start of that of the rectangles.",
        "Times joined by + are of the two theorems. One with ≥ leaves out the rows that an "
        "interrupted run had checked, whose journal is then trusted too.",
        _degrees(records, "rule"),
        _degrees(records, "existence"),
        _comparison(records, certified),
        _versions(records),
    ]
    return TextTable([Panel("Theorems proved with Coq", _COLUMNS)], rows, notes)


def _row(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> dict[str, str]:
    """For the theorems of one input in one tier, the rule first."""
    first = records[0]
    timed = records[-1:] if records[-1].with_other_theorem else records
    row = {
        "t": str(first.degree),
        "input": first.name if first.radius is None else f"{first.name}, radius {first.radius}",
        "sha256": first.sha256[:_HASH_DIGITS],
        "tier": _TIERS[first.tier],
        "theorems": ", ".join(record.theorem for record in records),
        "seconds": " + ".join(map(_seconds, timed)),
    }
    if first.epsilon is not None:
        row["epsilon"] = first.epsilon
    if first.sha256 in certified:
        row["certified"] = decimal_upper(certified[first.sha256], 4)
    return row


def _seconds(record: TheoremRecord) -> str:
    digits = 1 if record.cpu_seconds < 10 else 0
    return f"{'≥' if record.resumed_rows else ''}{record.cpu_seconds:.{digits}f}"


def _degrees(records: Sequence[TheoremRecord], theorem: str) -> str:
    ours = [each for each in records if each.name == CATALOGUE and each.theorem == theorem]
    parts = []
    for tier, phrase in _TIERS.items():
        if degrees := runs(each.degree for each in ours if each.tier == tier):
            parts.append(f"{phrase} for t = {', '.join(degrees)}")
    found = "; ".join(parts) or "for no degree"
    return f"For the catalogue, '{theorem}' has been proved {found}. No other degree has a record."


def _versions(records: Sequence[TheoremRecord]) -> str:
    used = sorted({f"{each.library[:_HASH_DIGITS]} with Coq {each.coq}" for each in records})
    return f"The runs used the library whose sources have the hash {', or '.join(used)}."


def _comparison(records: Sequence[TheoremRecord], certified: Mapping[str, fmpq]) -> str:
    ratios = [
        rational(record.epsilon) / certified[record.sha256]
        for record in records
        if record.epsilon is not None and certified.get(record.sha256)
    ]
    if not ratios:
        return "None of these rectangles has a certificate here."
    return f"Where there is a certificate, ε is at most {decimal_upper(max(ratios), 2)} times ε̲."
