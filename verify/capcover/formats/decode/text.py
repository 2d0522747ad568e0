"""Text files: tables, nested lists, JSON, Octave's own files, source code, and consoles' output."""

import itertools
import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace
from functools import cache, partial

from capcover.errors import InputError
from capcover.formats.decode import lists, octave, source_code
from capcover.formats.decode.names import parse_name
from capcover.formats.decode.rows import SectionRows
from capcover.formats.decode.sections import Section, may_have_several, sections
from capcover.formats.decode.variables import UNDECODABLE, Contents, Line, NoRows, Table, Variable
from capcover.formats.sizes import MAX_MEMBERS, MAX_NUMBERS, require_numbers
from capcover.wording import quoted

_TITLE = re.compile(r"[^\W\d]{2}(?:(?![0-9][.,][0-9])[^\[{])*")
"""A line above a nested list that is surely no part of it."""
_STATEMENT = re.compile(r"^[ \t]*([A-Za-z]\w{0,40})[ \t]*(?:=|:(?= *[\[0-9])) *(.{1,300})", re.M)
_FRACTION = re.compile(r"[0-9]*\.[0-9]+|[0-9]+/[0-9]+")


def may_name_variables(text: str) -> bool:
    """False for text that is plainly one table."""
    nested = re.search(r'\A\s*[\[{]\s*["\[{]|[\[{]\s*[\[{]\s*[\[{]', text[:2000])
    signs = octave.is_saved_by_octave, may_have_several, source_code.may_have_arrays
    return bool(nested) or any(sign(text) for sign in signs)


def read_text(text: str, name: str) -> Contents:
    _require_small(text, name)
    if (found := lists.read_json(text, name)) is not None:
        return Contents(name, "JSON", found)
    if octave.is_saved_by_octave(text):
        return Contents(name, "Octave text", octave.read_octave(text, name))
    if contents := source_code.read_source_code(text, name):
        return contents
    refusal = source_code.refusal_of_program(text, name)
    try:
        contents = (_read_included if "#endif" in text else _read_tables)(text, name)
    except NoRows as error:
        raise (refusal or error) from None
    if refusal and not any(map(_is_table, contents.variables)):
        raise refusal
    return contents


def _read_included(text: str, name: str) -> Contents:
    """A bare table with conditions. Older certificates rest on all its rows, dead ones too."""
    whole = _read_tables(text, name).variables
    try:
        seen = source_code.without_dead_rows(text, name)
        live = whole if seen == text else _read_tables(seen, name).variables
    except InputError as error:
        live = [Variable("", (), UNDECODABLE, partial(_fail, error))]
    former = [] if live is whole else filter(_is_table, whole)
    dead = [replace(each, dead="with the rows of every branch") for each in former]
    return Contents(name, "text", [*live, *dead])


def _is_table(variable: Variable) -> bool:
    try:
        return variable.load is not None and len(variable.load().cells) > 1
    except InputError:
        return False


def _read_tables(text: str, name: str) -> Contents:
    lines = text.split("\n")
    variables, seen = list[Variable](), Counter[str]()
    titles, strays = list[Line](), list[Line]()  # the lines of sections that have no table
    for section in sections(lines):
        repeat = seen[section.name] + 1
        label = section.name + (f"#{repeat}" if repeat > 1 else "")
        if found := _variables(name, label, section, open_line=len(lines)):
            seen[section.name] += 1
            variables += (_beside(each, titles, strays) for each in found)
        else:
            words = sorted([*section.asides, *section.blocks[0].lines])
            (strays if variables else titles).extend(words)
        if len(variables) > MAX_MEMBERS:
            raise InputError(f"{name}: holds more than the limit of {MAX_MEMBERS} variables")
    if not variables:
        first = next((line.strip() for line in lines if line.strip()), None)
        cause = (
            "is empty" if first is None else f"has no rows of numbers; it begins {quoted(first)}"
        )
        raise NoRows(f"{name}: the file {cause}")
    if all(each.breadth < 4 for each in variables):  # or else a column may hold the weights
        variables += itertools.islice(_weights_in_words(text, taken=seen), 1)
    if len(variables) > 1:
        variables = [replace(each, name=each.name or "table") for each in variables]
    return Contents(name, "text", variables)


def _weights_in_words(text: str, taken: Container[str]) -> Iterator[Variable]:
    """Lines such as `w = repelem(…)` or `weights: 0.1 0.2`, which give weights but are no table."""
    for match in _STATEMENT.finditer(text) if "=" in text or ":" in text else ():
        label, value = match.groups()
        is_several = re.match(r"[\w.]+[(\[]", value) or len(set(_FRACTION.findall(value))) > 1
        if is_several and label not in taken and parse_name(label)[0].quantity == "w":
            line = text.count("\n", 0, match.start()) + 1
            fault = f"line {line} gives them as no table. Write them as a column beside the points"
            yield Variable(label, (), UNDECODABLE, fault=fault)


def _variables(name: str, label: str, section: Section, open_line: int) -> list[Variable]:
    """What a section holds. If it is damaged, that is told only to one who asks for it."""
    try:
        lines = section.blocks[0].lines
        start = next((k for k, line in enumerate(lines[:20]) if not _TITLE.fullmatch(line.text)), 0)
        if (nested := lists.parse(lines[start:], name)) is not None:
            others = sorted([*section.asides, *lines[:start]])
            above = [line for line in others if line.number < lines[start].number]
            return [_beside(each, above, others) for each in lists.variables(name, label, nested)]
        section.blocks[0].lines = list(lists.rows_of_one_line(lines))
        rows = SectionRows(name, section, open_line)
    except InputError as error:
        return [Variable(label, (), UNDECODABLE, partial(_fail, error))]
    kind = "intervals" if rows.intervals else "numbers"
    return [Variable(label, rows.shape, kind, rows.table)] if rows.shape[0] else []


def _beside(variable: Variable, titles: list[Line], others: list[Line]) -> Variable:
    """The variable with these lines above it and elsewhere. It is converted at most once."""
    if (load := variable.load) is None:
        return variable

    @cache
    def table() -> Table:
        found = load()
        return replace(found, notes=[*titles, *found.notes], asides=[*found.asides, *others])

    return replace(variable, load=table)


def _fail(error: InputError) -> Table:
    raise error


def _require_small(text: str, name: str) -> None:
    """Refuse a huge file before it is split. Words count as numbers here, so there is room."""
    require_numbers(max(map(text.count, "\n,;|[{<")) // 2, name)
    if not text.isascii() or sum(map(text.count, " \t\n\v\f\x1c\x1d\x1e\x1f")) > 2 * MAX_NUMBERS:
        words = itertools.islice(re.finditer(r"\S+", text), 2 * MAX_NUMBERS + 2)
        require_numbers(sum(1 for _ in words) // 2, name)
