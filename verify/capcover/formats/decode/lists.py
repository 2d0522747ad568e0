"""JSON, and nested lists as Mathematica, Python and NumPy print them."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.arrays import table_of, where
from capcover.formats.decode.numerals import INTERVAL, is_numeral
from capcover.formats.decode.variables import Line, Table, Variable
from capcover.formats.sizes import MAX_COLUMNS, MAX_MEMBERS, MAX_NESTING
from capcover.wording import counted, printable, quoted

_TOKEN = re.compile(  # [a, b] is a list, unless Julia or Octave has decorated it
    rf"(?!\[[^\[\]]*\](?![_₀-₉]))(?:{INTERVAL.pattern})|[\[\](){{}}]|[^\s,;\[\](){{}}]+", re.X
)
_PREFIX = re.compile(r"\A(?:(?:np\.)?array(?=\()|Interval\{\w+\}(?=\[))")
_OBJECT = re.compile(r'[\s\[]*\{\s*"[^"]*"\s*:')
_CLOSER = {"[": "]", "(": ")", "{": "}"}


def read_json(text: str, name: str) -> list[Variable] | None:
    """The variables of a JSON document, or None if the text is not meant for one."""
    if not re.match(r"\s*[\[{]", text):
        return None

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{name}: the key {quoted(key)} stands twice in one object")
        return found

    try:
        value = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=distinct
        )
    except RecursionError:
        raise _too_deep(name) from None
    except json.JSONDecodeError as error:
        if not _OBJECT.match(text):
            return None
        hint = "" if text.rstrip().endswith("}") else "; is it cut off?"
        raise InputError(
            f"{name}, line {error.lineno}: not valid JSON ({error.msg}){hint}"
        ) from None
    if isinstance(value, dict) and value.get("format") == "capcover-certificate":
        raise InputError(f"{name}: a certificate, which holds no points; `capcover check` reads it")
    return list(variables(name, "", value))


def parse(lines: Sequence[Line], name: str) -> list[Any] | None:
    """The one list of lists that these lines spell. None if they do not, or if each is a row."""
    head = [_PREFIX.sub("", line.text) for line in lines[:3]]
    if _OBJECT.match("".join(head)):
        raise InputError(
            f"{name}, line {lines[0].number}: JSON must fill the file; remove the rest"
        )
    if not re.match(r"[\[({]\s*([\[({]|Interval\[)", "".join(head)):
        return None
    if head[0][0] == "[" and rows_of_one_line(lines) is not lines:
        return None
    if len(lines) > 1 and any(re.search(r"\[[^\[\]{}]*\]\w*,?\s*\[", text) for text in head):
        return None
    text = re.sub(r"\\\n", "", _PREFIX.sub("", "\n".join(line.text for line in lines)))
    stack: list[tuple[str, int, list[Any]]] = [("", 0, [])]

    def error(position: int, cause: str) -> InputError:
        return InputError(f"{name}, line {lines[text.count(chr(10), 0, position)].number}: {cause}")

    for match in _TOKEN.finditer(text):
        token = match[0]
        if stack[0][2]:
            return None
        if token in _CLOSER:
            stack.append((token, match.start(), []))
        elif token not in _CLOSER.values():
            stack[-1][2].append(token)
        elif _CLOSER.get(stack[-1][0]) == token:
            opener, _, items = stack.pop()
            if opener == "(" and len(items) == 1:  # no tuple: (0.3) may be a negative number
                stack[-1][2].append(items[0] if isinstance(items[0], list) else f"({items[0]})")
            else:
                stack[-1][2].append(items)
        else:
            raise error(match.start(), f"{quoted(token)} closes no bracket")
    if len(stack) > 1:
        raise error(stack[-1][1], f"{quoted(stack[-1][0])} is never closed; is the file cut off?")
    return found if isinstance(found := stack[0][2][0], list) else None


def rows_of_one_line(lines: Sequence[Line]) -> Sequence[Line]:
    """The rows of a matrix [a b; c d] that fills one line, and otherwise the lines themselves."""
    match = len(lines) == 1 and re.fullmatch(r"\[([^;]*;.*)\];?", _PREFIX.sub("", lines[0].text))
    if not match or re.match(r"[^\[]*\]", match[1]):  # [a; b] [c; d] is a row of intervals
        return lines
    return [Line(lines[0].number, row.strip()) for row in match[1].split(";")]


def variables(name: str, label: str, value: Any, depth: int = 0) -> Iterator[Variable]:
    """Objects and lists of tables are opened, and their parts named as in MATLAB: s.x, c{1}."""
    if depth > MAX_NESTING:
        raise _too_deep(name)
    if _is_records(value):
        value = {key: [record.get(key) for record in value] for key in _keys(value)}
    shape, first = _shape(value)
    if isinstance(value, dict):
        parts = {f"{label}.{printable(key)}".removeprefix("."): v for key, v in value.items()}
    elif isinstance(first, dict) or (len(shape) > 2 and sorted(shape)[:-1] != [2, 2]):
        parts = {f"{label}{{{number}}}": item for number, item in enumerate(value, 1)}
    else:
        yield _variable(name, label, value, shape)
        return
    if len(parts) > MAX_MEMBERS:
        raise InputError(f"{name}: holds more than the limit of {MAX_MEMBERS} variables")
    for part, item in parts.items():
        yield from variables(name, part, item, depth + 1)


def _is_records(value: Any) -> bool:
    """Whether this is a list of objects, each of which is one row. Some may lack a few keys."""
    if not (isinstance(value, list) and value and all(isinstance(each, dict) for each in value)):
        return False
    keys = _keys(value)
    if any(len(record) < len(keys) for record in value) and len(keys) > MAX_COLUMNS:
        return False
    shapes = [_shape(next(r[key] for r in value if key in r))[0] for key in keys]
    is_small = all(len(shape) < 2 and sum(shape) <= MAX_COLUMNS for shape in shapes)
    shared = sum(all(key in record for record in value) for key in keys)
    return is_small and (shared == len(keys) or (shared > 0 and len(value) > 2))


def _keys(records: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for record in records for key in record))


def _shape(value: Any) -> tuple[tuple[int, ...], Any]:
    """The shape that the first entries promise, and the very first entry."""
    shape = []
    while isinstance(value, list):
        shape.append(len(value))
        value = value[0] if value else None
    return tuple(shape), value


def _variable(name: str, label: str, value: Any, shape: tuple[int, ...]) -> Variable:
    sample = [value]
    for _ in shape:
        sample = [item for part in sample if isinstance(part, list) for item in part[:50]]
    words = [item.strip() for item in sample if isinstance(item, str)]
    intervals = any(map(INTERVAL.fullmatch, words))
    if not (intervals or any(map(is_numeral, words))):
        return Variable(label, shape, "text" if words else "other data", text=" ".join(words))
    load = partial(_table, value, len(shape), intervals, where(name, label))
    return Variable(label, shape, "intervals" if intervals else "numbers", load)


def _table(value: Any, depth: int, intervals: bool, name: str) -> Table:
    entries, shape = [value], list[int]()
    for _ in range(depth):
        lengths = [len(entry) if isinstance(entry, list) else 1 for entry in entries]
        usual = Counter(lengths).most_common(1)[0][0]
        for index, entry in enumerate(entries):
            if lengths[index] != usual or not isinstance(entry, list):
                row = index * shape[0] // len(entries) + 1
                found = counted(lengths[index], "number") if isinstance(entry, list) else "no list"
                raise InputError(f"{name}, row {row}: {found}, but the other rows have {usual}")
        entries, shape = [item for entry in entries for item in entry], [*shape, usual]
    array = np.fromiter(("null" if x is None else x for x in entries), object, len(entries))
    return table_of([array.reshape(shape)], ("lo", "hi") if intervals else (), name)


def _too_deep(name: str) -> InputError:
    return InputError(f"{name}: lists are nested more than {MAX_NESTING} deep")
