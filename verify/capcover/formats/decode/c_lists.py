"""The lists between the braces of an initialiser in C or C++: their numbers and their rows."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from capcover.formats.decode.initialisers import (
    DECIMAL,
    Array,
    ArrayEntry,
    numbers_per_line,
)
from capcover.formats.decode.variables import Line
from capcover.wording import counted

Nested = list["ArrayEntry | Nested"]
Sizes = tuple[int | None, ...]
"""The declared size of each dimension, outermost first. None is one that is not known."""

REAL = r"(?:long double|double|float|T|_?(?i:real|scalar|float)(?:8|32|64|128)?(?:_t|_?[Tt]ype)?)"
INTEGER = r"\b(?:u?int\w*|size_t|short|unsigned|char|bool|long(?! double))\b"
_SINGLE = re.compile(r"\b(?:float(?:[234]|32_t)?|Vec(?:tor)?[234]f)\b")
_CAST = re.compile(r"(?:static_cast<([\w: ]+)>|([\w:]*)) ?\(([^()]*)\)|\(([\w: ]+)\)(.+)")
_LITERAL = re.compile(
    rf"(?!0[0-9]*[1-9][0-9]*[lL]?$)"  # 010 is octal
    rf"({DECIMAL}(?:[eE][+-]?[0-9]+)?|0[xX][0-9a-fA-F.]+[pP][+-]?[0-9]+)[fFlLqQ]?"
)
_POINT = re.compile(r"(?i)(make_)?(d?vec(tor)?|point|double|float|tuple|pair)_?[2-4]?[df]?(_t)?")


def array_entry(line: int, text: str, kind: str) -> ArrayEntry:
    """One entry of a list, in a declaration of the type `kind`."""
    is_single = text.rstrip(") ").endswith(("f", "F")) or "float" in text or _is_single(kind)
    return ArrayEntry(line, text, _number(text, kind), is_single)


@lru_cache(maxsize=1)  # it is asked for each entry
def _is_single(kind: str) -> bool:
    return _SINGLE.search(kind) is not None


def makes_row(maker: str, opener: str, inner: Nested, kind: str) -> bool:
    """Whether the word before a bracket only gathers what is inside, as Vec3 does, unlike pow."""
    if opener == "{":
        return bool(re.fullmatch(r"[\w:]*(?: ?<.*>)?|\([\w ]+\)|\.\w+ ?=", maker))
    if not (match := re.fullmatch(r"(?:\w+::)*(\w+)(?: ?<.*>)?", maker)) or len(inner) < 2:
        return False
    return match[1] in re.findall(r"\w+", kind) or bool(_POINT.fullmatch(match[1]))


def _number(text: str, kind: str) -> str | None:
    """The number that a literal spells, perhaps with a sign, a suffix and a cast to a real type."""
    sign, unsigned = _signed(text)
    if cast := _CAST.fullmatch(unsigned):
        target = (cast[1] or cast[2] or cast[4] or "double").rpartition("::")[2].strip()
        is_declared = target.lower() in re.findall(r"\w+", kind.lower())
        if re.fullmatch(INTEGER, target) or not (is_declared or re.fullmatch(REAL, target)):
            return None
        inner_sign, unsigned = _signed((cast[3] or cast[5] or "").strip())
        sign = "" if sign == inner_sign else "-"
    literal = _LITERAL.fullmatch(unsigned.replace("'", ""))
    return literal and sign + literal[1]


def _signed(text: str) -> tuple[str, str]:
    if text.startswith(("+", "-")):
        return text[0].strip("+"), text[1:].lstrip()
    return "", text


def _unwrapped(items: Nested) -> Nested:
    while len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    return items


def _entries(item: ArrayEntry | Nested) -> list[ArrayEntry]:
    return [item] if isinstance(item, ArrayEntry) else [e for each in item for e in _entries(each)]


def arrays_of_list(label: str, items: Nested, sizes: Sizes, line: int) -> Iterator[Array]:
    """One array, or one for each part of a list that holds tables, named as cells are: rules{2}."""
    items = _unwrapped(items)
    lists = {k: _unwrapped(item) for k, item in enumerate(items, 1) if isinstance(item, list)}
    if any(len(_entries(each)) > max(5, len(each)) for each in lists.values()):
        inner = sizes[1:] if len(sizes) > 2 else (None, None)
        for number, part in lists.items():
            yield from arrays_of_list(f"{label}{{{number}}}", part, inner, line)
        return
    array = Array(label, line, _entries(items), declared_height=sizes[0] if sizes else None)
    if array.entries and lists:
        _take_rows(array, [_entries(item) for item in items], sizes, line)
    elif array.entries:
        _cut_into_rows(array, sizes, line)
    yield array


def _take_rows(array: Array, rows: list[list[ArrayEntry]], sizes: Sizes, line: int) -> None:
    array.width = Counter(len(row) for row in rows if row).most_common(1)[0][0]
    height, width = (*sizes, None)[0], _product(sizes[1:])
    if odd := [(k, row) for k, row in enumerate(rows, 1) if len(row) != array.width]:
        number, row = odd[0]
        cause = f"row {number} has {counted(len(row), 'number')}, but the others have {array.width}"
        array.fault = Line(row[0].line if row else line, cause)
    elif height not in (None, len(rows)) or width not in (None, array.width):
        array.fault = _disagreement(sizes, f"{len(rows)}×{array.width}", line)


def _cut_into_rows(array: Array, sizes: Sizes, line: int) -> None:
    """C lets the braces of the rows be left out, and fills a list that is too short with zeros."""
    count, height, width = len(array.entries), (*sizes, None)[0], _product(sizes[1:])
    if width is None:
        possible = (1, 3, 4, numbers_per_line(array.entries))
        width = next((k for k in possible if k and height and k * height == count), 1)
    array.width = max(1, width)
    if count % array.width or height not in (None, array.height):
        array.fault = _disagreement(sizes, counted(count, "number"), line)


def _product(sizes: Sizes) -> int | None:
    return None if None in sizes else math.prod(size or 0 for size in sizes)


def _disagreement(sizes: Sizes, found: str, line: int) -> Line:
    declared = "".join(f"[{'' if size is None else size}]" for size in sizes)
    return Line(
        line, f"the declared size is {declared.removesuffix('[]') or '[]'}, but it has {found}"
    )
