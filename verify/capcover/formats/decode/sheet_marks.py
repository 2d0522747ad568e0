"""What the XML of a workbook says about its cells, and calamine does not tell.

That is which rows and columns are hidden, and which formulas have no result that can be trusted.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from io import BytesIO
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

MAX_SHEET_COLUMNS = 16384

_MAY_BE_MARKED = re.compile(rb"hidden=.[1t]|(?:ht|width)=.0(?:\.0*)?[\"']|[<:]f[ >/]")
_UNSAVED = "has no saved result"
_UNCALCULATED = "has not been calculated"


class Formula(NamedTuple):
    """A formula whose result is missing, or is only a placeholder."""

    row: int
    column: int
    cause: str


@dataclass
class Marks:
    """Rows and columns count from 1. Hidden ones are listed only if they hold something."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: list[Formula] = field(default_factory=list)
    may_be_stale: bool = False
    """Whether it has formulas whose results a spreadsheet has not kept up to date."""


def column_name(column: int) -> str:
    before, letter = divmod(column - 1, 26)
    return (column_name(before) if before else "") + chr(ord("A") + letter)


def read_marks(members: Mapping[str, bytes]) -> dict[str, Marks]:
    """The marks of each sheet, by its title, from the members of an .xlsx or .ods file."""
    if "content.xml" in members:
        return dict(_ods_marks(members["content.xml"]))
    if "xl/workbook.xml" not in members:
        return {}
    relations = _elements(members["xl/_rels/workbook.xml.rels"], "Relationship")
    paths = {each["Id"]: each["Target"] for _, each, _ in relations}
    book = list(_elements(members["xl/workbook.xml"], "sheet", "calcPr"))
    settings = next((each for tag, each, _ in book if tag == "calcPr"), {})
    never_calculated = _is_set(settings, "fullCalcOnLoad")
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") == "0"
    found = {}
    for sheet in (each for tag, each, _ in book if tag == "sheet"):
        path = posixpath.normpath(posixpath.join("/xl", paths.get(sheet.get("id", ""), "")))
        if _MAY_BE_MARKED.search(content := members.get(path[1:], b"")):
            found[sheet["name"]] = _xlsx_marks(content, never_calculated, is_manual)
    return found


def _xlsx_marks(content: bytes, never_calculated: bool, is_manual: bool) -> Marks:
    """Libraries that write formulas do not calculate them, and save 0 as the result by default."""
    marks, hidden, number = Marks(), list[range](), 0
    filled, saved = set[int](), defaultdict[int, list[tuple[int, str]]](list)
    for tag, attributes, element in _elements(content, "col", "row"):
        size = float(attributes.get("width") or attributes.get("ht") or 1)
        is_hidden = _is_set(attributes, "hidden") or size == 0
        if tag == "col":
            hidden += [range(int(attributes["min"]), int(attributes["max"]) + 1)] * is_hidden
            continue
        number, column = int(attributes.get("r", number + 1)), 0
        for cell in element:
            column = _column_number(cell.get("r", "")) or column + 1
            parts = {_local(part.tag): part.text or "" for part in cell}
            if parts:
                filled.add(column)
                marks.hidden_rows.update([number] * is_hidden)
            if "f" in parts and parts.get("v"):
                saved[column].append((number, parts["v"]))
            elif (
                "f" in parts and "is" not in parts and (never_calculated or cell.get("t") != "str")
            ):
                marks.formulas.append(Formula(number, column, _UNSAVED))
    marks.hidden_columns = {k for k in filled if any(k in each for each in hidden)}
    marks.may_be_stale = bool(saved) and (never_calculated or is_manual)
    for column, results in saved.items() if never_calculated else ():
        if all(result in ("0", "0.0") for _, result in results):
            marks.formulas += (Formula(row, column, _UNCALCULATED) for row, _ in results)
    marks.formulas.sort()
    return marks


def _ods_marks(content: bytes) -> Iterator[tuple[str, Marks]]:
    marks, hidden, row, columns = Marks(), set[int](), 1, 1
    for tag, attributes, element in _elements(content, "table", "table-column", "table-row"):
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if tag == "table":
            yield attributes.get("name", ""), marks
            marks, hidden, row, columns = Marks(), set(), 1, 1
        elif tag == "table-column":
            span = _repeated(columns, attributes)
            hidden.update(span if is_hidden else ())
            columns = span.stop
        else:
            column = 1
            for cell in element:
                about = _attributes(cell)
                span = _repeated(column, about)
                column = span.stop
                if "error" in (v for k, v in cell.items() if _local(k) == "value-type"):
                    marks.formulas.append(Formula(row, span.start, "gives an error"))
                elif "value-type" in about:
                    marks.hidden_columns.update(hidden.intersection(span))
                    marks.hidden_rows.update([row] * is_hidden)
                elif "formula" in about and not len(cell):
                    marks.formulas.append(Formula(row, span.start, _UNSAVED))
            row += int(attributes.get("number-rows-repeated", 1))


def _repeated(first: int, attributes: Mapping[str, str]) -> range:
    end = first + int(attributes.get("number-columns-repeated", 1))
    return range(first, min(end, MAX_SHEET_COLUMNS + 1))


def _elements(content: bytes, *tags: str) -> Iterator[tuple[str, dict[str, str], Element]]:
    """The elements with these tags, each when it ends. It is then emptied, to save memory."""
    for _, element in iterparse(BytesIO(content)):
        if (tag := _local(element.tag)) in tags:
            yield tag, _attributes(element), element
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    return {_local(key): value for key, value in element.items()}


def _local(name: str) -> str:
    """Without its namespace."""
    return name.rpartition("}")[2]


def _is_set(attributes: Mapping[str, str], key: str) -> bool:
    return attributes.get(key) in ("1", "true")


def _column_number(reference: str) -> int:
    """The column number of a cell's name, such as 28 for AB7."""
    number = 0
    for letter in reference.rstrip("0123456789")[:3].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
