"""Workbooks (.xlsx, .xls, .ods). Each sheet is read as the text that it would be saved as."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from capcover.errors import InputError
from capcover.formats.decode.dialect import decode
from capcover.formats.decode.text import read_text
from capcover.formats.decode.variables import Contents, NoRows, Table, Variable
from capcover.formats.sizes import MAX_NUMBERS, require_bytes, require_files
from capcover.formats.sources import ZIP_MAGIC
from capcover.wording import decoding, listed, printable

XLS_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
"""A formula in an .xlsx file whose result was not saved."""


def read_workbook(data: bytes, name: str) -> Contents:
    with decoding(name, "a workbook"):
        sheets = _sheets(_repacked(data, name) if data.startswith(ZIP_MAGIC) else data, name)
    variables = [each for title, rows in sheets for each in _variables(name, title, rows)]
    return Contents(name, "workbook", variables)


def _repacked(data: bytes, name: str) -> bytes:
    """The zip file within the limits, with text in the cells that calamine would leave empty."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        members = {member.filename: member for member in old.infolist()}
        require_files(len(members), name)
        require_bytes(sum(member.file_size for member in members.values()), name)
        for label, member in members.items():
            with old.open(member) as stream:
                content = stream.read(member.file_size)
            if label.startswith("xl/worksheets/"):
                content = content.replace(b' t="e"', b' t="str"')  # errors, such as #DIV/0!
                content = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=formula</v></c>', content)
            new.writestr(label, content)
    return packed.getvalue()


def _sheets(data: bytes, name: str) -> list[tuple[str, list[list[str]]]]:
    command = [sys.executable, "-P", str(_PROGRAM), str(MAX_NUMBERS)]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode == 0:
        lines = [json.loads(line) for line in done.stdout.splitlines()]
        return list(zip(lines[::2], lines[1::2], strict=True))
    complaint = done.stderr.decode(errors="replace").strip()
    is_ods = b"opendocument.spreadsheet" in data[:200]  # of which calamine tells no cause
    if not (is_ods or re.search("MemoryError|memory allocation|Cell limit", complaint)):
        raise ValueError(complaint.rpartition("\n")[2].split(": ", 1)[-1])
    titles = done.stdout.splitlines()[::2]
    sheet = f"the sheet {printable(json.loads(titles[-1]))}" if titles else "a sheet"
    raise InputError(
        f"{name}: {sheet} spans more than the limit of {MAX_NUMBERS} cells, or is damaged; "
        "is there a stray cell far from the table?"
    )


def _variables(name: str, title: str, rows: list[list[str]]) -> Iterator[Variable]:
    """What one sheet holds. The lines of its text are its rows, and empty columns are left out."""
    label = printable(title).replace(",", "_").strip()  # --variable has commas between names
    used = sorted({k for row in rows for k, cell in enumerate(row) if cell})
    text = io.StringIO()
    writer = csv.writer(text, delimiter="|", lineterminator="\n")
    writer.writerows([row[k] for k in used] if any(row) else [] for row in rows)
    try:
        found = read_text(
            decode(text.getvalue().encode(errors="replace"), name), f"{name}, sheet {label}"
        ).variables
    except NoRows:
        yield Variable(label, (), "text" if used else "empty")
        return
    for each in found:
        load = each.load and partial(_with_gaps_named, each.load, rows)
        yield replace(each, name=f"{label}.{each.name}" if len(found) > 1 else label, load=load)


def _with_gaps_named(load: Callable[[], Table], rows: list[list[str]]) -> Table:
    """In .xls and .ods files a row of errors cannot be told from an empty one."""
    table = load()
    lines = table.cells["line"]
    gaps = [str(k) for k in range(max(1, lines.min()), lines.max()) if not any(rows[k - 1])]
    if not gaps:
        return table
    remark = f"skipped, as empty or all errors: row {listed(gaps, 8)}"
    return replace(table, remarks=[*table.remarks, remark])
