"""Numbers in source code that no array's initialiser holds, and that may be a table all the same.

They are never read. They are found so that a table, or its weights, cannot be left out in silence.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from capcover.formats.decode.names import parse_name
from capcover.formats.decode.variables import Line

MIN_STRAY_TABLE = 6
"""This many numbers on neighbouring lines count as a table."""

_REAL = re.compile(
    r"(?<![\w.])(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eEdD]))(?:[eEdDqQ][+-][0-9])?\w*"
)
_DATUM = re.compile(r"[0-9]*\.[0-9]+[1-9]|[0-9]\.[0-9]*[1-9]0*[eEdDqQ]-0*[1-3](?![0-9])")
"""A number with digits that formulas seldom have, unlike 2.0, 0.5 and 1.0e-12."""
_FILLING = re.compile(
    r"([A-Za-z_]\w{0,99})\s*(?:(?:\[[^\[\]]{0,99}\]\s*|\([^()]{0,99}\)\s*){1,4}(?:[.%]\w+\s*)?=(?!=)"
    r"|\.(?:push_back|emplace_back|assign|fill)\b)"
)
_WHOLE = re.compile(r"([A-Za-z_]\w*)\s*=(?!=)")
"""In Fortran one number may be assigned to a whole array."""
_NAME = re.compile(r"\b[A-Za-z_]\w*")
_INDEXED = re.compile(r"\b(?:double|float)\s*\*\s*(\w+)|\b([A-Za-z_]\w*)\s*[(\[]")
"""A pointer, an array or a function."""


class Stray(NamedTuple):
    name: str
    """Of the array that is filled, or such as "line 12"."""
    fault: Line


class Known(NamedTuple):
    """The names of the arrays that a reader found."""

    empty: set[str]
    """Declared without a list."""
    read: set[str]
    changed: set[str]
    """Read, with a caution about later changes."""
    weighted: set[str]
    """Read, and likely to hold weights."""


def stray_tables(statements: Sequence[Line], known: Known) -> Iterator[Stray]:
    """What these statements may fill with a table or with weights."""
    found = [*_filled_arrays(statements, known), *_runs_of_numbers(statements)]
    yield from found
    if not (found or known.weighted):
        yield from islice(_other_weights(statements, known), 1)


def _filled_arrays(statements: Sequence[Line], known: Known) -> Iterator[Stray]:
    for statement in statements:
        whole = _WHOLE.match(statement.text)
        filled = whole if whole and whole[1] in known.empty else _FILLING.search(statement.text)
        if not filled or filled[1] in known.changed:
            continue
        value = statement.text[filled.end() :]
        numbers, names = _REAL.findall(value), _NAME.findall(_REAL.sub("", value))
        is_constant = not names and re.search("[1-9]", value)
        if _names_weights(filled[1]):
            is_table = known.weighted.isdisjoint(names)  # or else it is a copy
        else:
            data = len(_data(statement))
            is_table = bool(is_constant) or data > (0 if known.read.isdisjoint(names) else 1)
        if numbers and is_table:
            yield Stray(filled[1], why_unread(statement))


def _runs_of_numbers(statements: Sequence[Line]) -> Iterator[Stray]:
    first, count, last_line = Line(0, ""), 0, 0
    for statement in statements:
        if (data := _data(statement)) and not _FILLING.search(statement.text):
            if not count or statement.number > last_line + 3:
                first, count = statement, 0
            if count < MIN_STRAY_TABLE <= count + len(data):
                yield Stray(f"line {first.number}", why_unread(first))
            count, last_line = count + len(data), statement.number + statement.text.count("\n")


def _other_weights(statements: Sequence[Line], known: Known) -> Iterator[Stray]:
    """A function, a pointer or several constants whose names speak of weights."""
    constants = set[str]()
    for statement in statements:
        names = ["".join(each) for each in _INDEXED.findall(statement.text)]
        if (data := _data(statement)) and any(map(_names_weights, _NAME.findall(statement.text))):
            constants.update(data)
            names += _NAME.findall(statement.text) if len(constants) > 1 else ()
        for name in filter(_names_weights, names):
            if name not in known.empty:
                yield Stray(name, Line(statement.number, f"{name} is given no list of numbers"))


def _data(statement: Line) -> list[str]:
    return [number for number in _REAL.findall(statement.text) if _DATUM.match(number)]


def first_number(statements: Iterable[Line]) -> Line | None:
    """The statement where the code's numbers begin."""
    found = [(each, _REAL.findall(each.text)) for each in statements]
    with_data = (each for each, numbers in found if any(map(_DATUM.match, numbers)))
    return next(with_data, None) or next((each for each, numbers in found if numbers), None)


def why_unread(statement: Line) -> Line:
    """The line of a statement that has numbers, and what it does with them."""
    text = statement.text
    if text.startswith("#"):
        cause = "the numbers stand in a macro"
    elif re.match(r"type\s*\(|(?:data\s*)?\w+\s*(?:\([^()]*\))?\s*%", text):
        cause = "the numbers stand in a derived type"
    elif filled := _FILLING.search(text):
        cause = f"{filled[1]} is filled piece by piece"
    else:
        cause = "the numbers stand in statements, from which the program builds its table"
    return Line(statement.number, cause)


def _names_weights(name: str) -> bool:
    return parse_name(name)[0].quantity == "w"
