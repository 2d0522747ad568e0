"""Workbooks (.xlsx, .xls, .ods). Each sheet is read as the text that it would be saved as."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.decode.dialect import decode
from capcover.formats.decode.sheet_marks import Formula, Marks, column_name, read_marks
from capcover.formats.decode.text import read_text
from capcover.formats.decode.titles import NO_RESULT
from capcover.formats.decode.variables import UNDECODABLE, Contents, NoRows, Table, Variable
from capcover.formats.sizes import MAX_NUMBERS, require_bytes, require_files
from capcover.formats.sources import ZIP_MAGIC
from capcover.wording import decoding, listed, printable, runs

XLS_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
"""A formula in an .xlsx file whose result was not saved."""


class _Sheet(NamedTuple):
    title: str
    is_hidden: bool
    first_column: int
    rows: list[list[str]]


def read_workbook(data: bytes, name: str) -> Contents:
    with decoding(name, "a workbook"):
        members = _members(data, name) if data.startswith(ZIP_MAGIC) else {}
        sheets = _sheets(_repacked(members) if members else data, name)
        marks = read_marks(members) if members else {x.title: _xls_marks(x) for x in sheets}
    variables = [
        marked
        for sheet in sheets
        for each in _variables(name, sheet.title, sheet.rows)
        for marked in _marked(each, sheet, marks.get(sheet.title, Marks()))
    ]
    return Contents(name, "workbook", variables)


def _members(data: bytes, name: str) -> dict[str, bytes]:
    """The files in the zip file, within the limits."""
    contents = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {member.filename: member for member in archive.infolist()}
        require_files(len(members), name)
        require_bytes(sum(member.file_size for member in members.values()), name)
        for label, member in members.items():
            with archive.open(member) as stream:
                contents[label] = stream.read(member.file_size)
    return contents


def _repacked(members: dict[str, bytes]) -> bytes:
    """The zip file, with text in the cells that calamine would leave empty."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for label, content in members.items():
            if label.startswith("xl/worksheets/"):
                content = content.replace(b' t="e"', b' t="str"')  # errors, such as #DIV/0!
                cell = rf'<c \1 t="str"><v>{NO_RESULT}</v></c>'.encode()
                content = _UNCALCULATED.sub(cell, content)
            archive.writestr(label, content)
    return packed.getvalue()


def _sheets(data: bytes, name: str) -> list[_Sheet]:
    command = [sys.executable, "-P", str(_PROGRAM), str(MAX_NUMBERS)]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode == 0:
        lines = [json.loads(line) for line in done.stdout.splitlines()]
        pairs = zip(lines[::2], lines[1::2], strict=True)
        return [_Sheet(*about, *cells) for about, cells in pairs]
    complaint = done.stderr.decode(errors="replace").strip()
    is_ods = b"opendocument.spreadsheet" in data[:200]  # of which calamine tells no cause
    if not (is_ods or re.search("MemoryError|memory allocation|Cell limit", complaint)):
        raise ValueError(complaint.rpartition("\n")[2].split(": ", 1)[-1])
    titles = done.stdout.splitlines()[::2]
    sheet = f"the sheet {printable(json.loads(titles[-1])[0])}" if titles else "a sheet"
    raise InputError(
        f"{name}: {sheet} spans more than the limit of {MAX_NUMBERS} cells, or is damaged; "
        "is there a stray cell far from the table?"
    )


def _xls_marks(sheet: _Sheet) -> Marks:
    """In .xls files calamine gives a formula without a result as an empty cell.

    It leaves out the columns at the edges that have no cells, so an empty one there holds formulas.
    """
    filled = {number: row for number, row in enumerate(sheet.rows, 1) if any(row)}
    edges = {k for row in filled.values() for k in (0, len(row) - 1)}
    empty = [k for k in sorted(edges) if not any(row[k] for row in filled.values())]
    cause = "has no saved result, or an empty one"
    formulas = [Formula(row, sheet.first_column + k, cause) for row in filled for k in empty]
    return Marks(formulas=formulas)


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
    except InputError as error:  # the other sheets can still be read
        yield Variable(label, (), UNDECODABLE, fault=str(error).removeprefix(f"{name}, "))
        return
    for each in found:
        load = each.load and partial(_with_gaps_named, each.load, rows)
        yield replace(each, name=f"{label}.{each.name}" if len(found) > 1 else label, load=load)


def _marked(variable: Variable, sheet: _Sheet, marks: Marks) -> Iterator[Variable]:
    """The variable with what is hidden in it, or as a fault if its formulas have no results."""
    hidden = "a hidden sheet" if sheet.is_hidden else ""
    variable = replace(variable, hidden=hidden, cautions=(*variable.cautions, *_cautions(marks)))
    if not (formulas := _among_numbers(variable, sheet.rows, marks.formulas)):
        yield variable
        return
    row, column, cause = formulas[0]
    others = f", like {len(formulas) - 1} more" if len(formulas) > 1 else ""
    fault = (
        f"the formula in {column_name(column)}{row} {cause}{others}. Open the workbook in a "
        "spreadsheet program, recalculate all formulas, and save it"
    )
    yield Variable(variable.name, (), UNDECODABLE, fault=fault, hidden=hidden)
    if (
        variable.load and variable.kind != UNDECODABLE
    ):  # older certificates may rest on this reading
        yield replace(variable, dead="without the results of its formulas")


def _cautions(marks: Marks) -> Iterator[str]:
    if marks.hidden_rows:
        yield f"hidden rows are read like the others: {listed(runs(marks.hidden_rows), 8)}"
    if marks.hidden_columns:
        names = [column_name(column) for column in sorted(marks.hidden_columns)]
        yield f"hidden columns are read like the others: {listed(names, 8)}"
    if marks.may_be_stale:
        yield "the saved results of its formulas are read, though the file asks to recalculate them"


def _among_numbers(
    variable: Variable, rows: list[list[str]], formulas: Sequence[Formula]
) -> Sequence[Formula]:
    """The formulas that may be entries of the table, unlike a date in a title, or a total."""
    if not formulas:
        return formulas
    try:
        lines = set(variable.load().cells["line"].flat) if variable.load else set()
    except InputError:
        return formulas
    with_words = {k for k, row in enumerate(rows, 1) if any(cell[:1].isalpha() for cell in row)}
    if not lines and len({each.row for each in formulas}) > 2 and len(formulas) > len(with_words):
        return formulas  # a table of nothing but formulas, perhaps with a label in each row
    return [each for each in formulas if each.row in lines or each.row not in with_words]


def _with_gaps_named(load: Callable[[], Table], rows: list[list[str]]) -> Table:
    """In .xls files a row of errors cannot be told from an empty one."""
    table = load()
    lines = table.cells["line"]
    gaps = [str(k) for k in range(max(1, lines.min()), lines.max()) if not any(rows[k - 1])]
    if not gaps:
        return table
    remark = f"skipped, as empty or all errors: row {listed(gaps, 8)}"
    return replace(table, remarks=[*table.remarks, remark])
