"""Numbers in source code that no array's initialiser holds, and that may be a table all the same.

They are never read. They are found so that a table, or its weights, cannot be left out in silence.
"""

import re
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from capcover.formats.decode.names import parse_name
from capcover.formats.decode.variables import Line

MIN_STRAY_TABLE = 6
"""So many numbers on neighbouring lines count as a table."""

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


class Stray(NamedTuple):
    name: str
    """Of the array that is filled, or such as "line 12"."""
    fault: Line


def stray_tables(
    statements: Iterable[Line], empty: Container[str], changed: Container[str]
) -> Iterator[Stray]:
    """What these statements may fill.

    The `empty` arrays are declared without a list. The `changed` ones are read, with a caution.
    """
    runs: list[tuple[Line, list[int]]] = []  # the first statement, and the line of each number
    weights: dict[str, Line] = {}
    for statement in statements:
        if not (numbers := _REAL.findall(statement.text)):
            continue
        data = [number for number in numbers if _DATUM.match(number)]
        words = _REAL.sub("", statement.text)
        whole = _WHOLE.match(words)
        if filled := whole if whole and whole[1] in empty else _FILLING.search(words):
            is_constant = not re.search("[A-Za-z]", words[filled.end() :])
            if filled[1] not in changed and (data or is_constant or _names_weights(filled[1])):
                yield Stray(filled[1], why_unread(statement))
        elif data:
            if not runs or statement.number > runs[-1][1][-1] + 3:
                runs.append((statement, []))
            runs[-1][1].extend([statement.number + statement.text.count("\n")] * len(data))
            if any(map(_names_weights, set(re.findall(r"[A-Za-z_]\w*", words)))):
                weights |= {number: weights.get(number, statement) for number in data}
    starts = [first for first, lines in runs if len(lines) >= MIN_STRAY_TABLE]
    if len(weights) > 1 and not starts:  # such as one constant for each orbit
        starts.append(min(weights.values()))
    for first in starts:
        yield Stray(f"line {first.number}", why_unread(first))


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
