"""A reading in words, with all that it leaves out."""

import re
from collections.abc import Iterator, Sequence

from capcover.formats.decode.sections import COMMENT
from capcover.formats.decode.variables import Line, Table
from capcover.formats.layout.columns import LABELS, View
from capcover.wording import listed, quoted, runs

QUOTED = 3
"""So many skipped lines are shown, and the others are given by number."""


def describe(view: View, layout: str, unit: str, evidence: str, remarks: Sequence[str]) -> str:
    """A reading in a phrase, such as "rows φ θ in radians (inferred from ranges)"."""
    names = re.sub(r"(?<!-)\bphi", "φ", layout.replace("theta", "θ")).replace(",", " ")
    if not re.match("packed|interleaved", names):
        names = ("columns " if view.transposed else "rows ") + names.removeprefix("transposed ")
    grounds = [f"from {view.source}"] if view.source else []
    if evidence:
        grounds.append(f"inferred from {evidence}")
    phrase = f"{names}{f' in {unit}' if unit else ''} ({'; '.join(grounds) or 'the usual order'})"
    aside = {
        "_ is set aside": view.dropped,
        "an index is set aside": view.indexed,
        "a first row 0, 1, 2, … is set aside": view.numbered,
        "row labels are set aside": view.source != LABELS and view.tables[0].labels,
    }
    left = [words for words, holds in aside.items() if holds]
    return "; ".join([phrase, *left, *remarks, *left_out(view.tables, view.header)])


def left_out(tables: Sequence[Table], used: Sequence[Line] = ()) -> Iterator[str]:
    """Phrases for the lines that are neither rows nor `used`. A row made a comment is shown."""
    yield from (remark for table in tables for remark in table.remarks)
    lines = {line for table in tables for line in (*table.notes, *table.asides) if line.number}
    comments, skipped = list[Line](), list[Line]()
    for line in sorted(lines - set(used)):
        has_words = re.search(r"[^\W\d]{2}", line.text) or not re.search("[0-9]", line.text)
        (comments if COMMENT.match(line.text) and has_words else skipped).append(line)
    if skipped:
        shown = [f"line {line.number} ({quoted(line.text)})" for line in skipped[:QUOTED]]
        others = [_numbers(skipped[QUOTED:])] if skipped[QUOTED:] else []
        yield "skipped " + ", ".join(shown + others)
    if comments:
        yield f"comments on {_numbers(comments)}"


def _numbers(lines: Sequence[Line]) -> str:
    noun = "lines" if len(lines) > 1 else "line"
    return f"{noun} {listed(runs(line.number for line in lines), 20)}"
