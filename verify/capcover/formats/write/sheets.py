"""Writing a table of numbers in the format that its file's name promises."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.sources import Source
from capcover.formats.write.canonical import comment_lines, format_table, in_ascii
from capcover.formats.write.code import source_code
from capcover.formats.write.output import (
    CODE_FORMATS,
    TABLE_FORMATS,
    PathLike,
    promised_format,
    require_suffix,
    require_writable,
    write_atomically,
)
from capcover.rigorous.floats import Doubles


class Sheet(NamedTuple):
    """A table to be written. Only the form of its numbers that the format needs is made."""

    name: str
    """That of the matrix, in a format that has variables."""
    columns: str
    """Their names, separated by spaces."""
    decimals: Callable[[], Iterable[Iterable[str]]]
    doubles: Callable[[], Doubles]
    read: Callable[[Source], tuple[str, Doubles]] | None = None
    """The columns and the doubles that capcover finds in a file, if it reads such tables."""
    quadruple: bool = False
    """Whether Fortran is to hold it in quadruple precision."""

    @classmethod
    def of_doubles(cls, name: str, columns: str, table: Doubles) -> "Sheet":
        def decimals() -> Iterable[Iterable[str]]:
            return ([f"{x:.17g}" for x in row] for row in table.tolist())

        return cls(name, columns, decimals, lambda: table)


def write_sheet(
    sheet: Sheet, path: PathLike, comments: Iterable[str] = (), inputs: Iterable[PathLike] = ()
) -> None:
    require_suffix(path, TABLE_FORMATS + CODE_FORMATS)
    require_writable(path, inputs := list(inputs))
    write_atomically(path, content_of(sheet, path, comments), inputs)


def content_of(sheet: Sheet, path: PathLike, comments: Iterable[str]) -> str | bytes:
    """What a file of this name is to hold."""
    suffix, notes = promised_format(path), comment_lines(comments)
    content: str | bytes
    match suffix:
        case ".csv" | ".tsv":
            content = _separated(sheet, "," if suffix == ".csv" else "\t")
        case ".json":
            content = _json(sheet, notes)
        case ".npy":
            content = _npy(sheet)
        case ".npz" | ".mat":
            content = _variables(sheet, notes, suffix)
        case _ if suffix in CODE_FORMATS:
            content = source_code(path, notes, sheet.columns, sheet.decimals(), sheet.quadruple)
        case _:
            content = format_table(notes, sheet.columns, sheet.decimals())
    return content


def _reads_back(sheet: Sheet, content: bytes) -> bool:
    """Whether this form is enough. A header can be overruled, and a bare array has none."""
    if sheet.read is None:
        return True
    try:
        columns, found = sheet.read(Source.of_bytes(content, "output"))
    except InputError:
        return False
    return columns == sheet.columns and np.array_equal(found, sheet.doubles())


def _separated(sheet: Sheet, separator: str) -> bytes:
    csv.writer(body := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(
        sheet.decimals()
    )
    content = f"{sheet.columns.replace(' ', separator)}\n{body.getvalue()}".encode()
    if "theta" not in sheet.columns or _reads_back(sheet, content):
        return content
    return f"# {sheet.columns}\n{body.getvalue()}".encode()


def _json(sheet: Sheet, notes: list[str]) -> str:
    """The decimals go in as they are, since `json` would write only doubles."""
    head = json.dumps({"comments": notes, "columns": sheet.columns.split()}, ensure_ascii=False)
    rows = ",\n".join(f"  [{', '.join(row)}]" for row in sheet.decimals())
    return f'{head[:-1]}, "{sheet.name}": [\n{rows}\n]}}\n'


def _npy(sheet: Sheet) -> bytes:
    table = sheet.doubles()
    np.save(stream := io.BytesIO(), table)
    if not _reads_back(sheet, stream.getvalue()):
        fields = [(name, float) for name in sheet.columns.split()]
        np.save(stream := io.BytesIO(), np.ascontiguousarray(table).view(fields).ravel())
    return stream.getvalue()


def _variables(sheet: Sheet, notes: list[str], suffix: str) -> bytes:
    entries = {sheet.name: sheet.doubles(), "columns": sheet.columns, "comments": "\n".join(notes)}
    stream = io.BytesIO()
    if suffix == ".npz":
        np.savez_compressed(stream, **entries)  # type: ignore[arg-type]
        return stream.getvalue()
    import scipy.io  # slow to import

    entries["comments"] = in_ascii("\n".join(notes))  # Octave cuts other text short
    scipy.io.savemat(stream, entries, do_compression=True)
    return b"MATLAB 5.0 MAT-file, written by capcover".ljust(116) + stream.getvalue()[116:]
