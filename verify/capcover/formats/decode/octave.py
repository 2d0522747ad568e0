"""The text files that Octave's `save` writes, with the objects of its interval package."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.arrays import table_of, where
from capcover.formats.decode.variables import Table, Variable
from capcover.formats.sizes import MAX_MEMBERS, MAX_NESTING
from capcover.wording import counted, printable

_START = re.compile(r"^# name: (.*)\n# type: (?:global )?(.*)\n", re.M)
_FACT = re.compile(r"# (rows|columns|length): ([0-9]{1,9}) *\n|# ndims: .*\n([ 0-9]{1,99})\n|#.*\n")
_REAL = re.compile(r"(float |u?int[0-9]+ )?(matrix|scalar)")


@dataclass
class _Entry:
    """A name, a type, and the lines up to the next name. The parts of a container come after it."""

    name: str
    kind: str
    line: int
    shape: tuple[int, ...] = ()
    by_columns: bool = False
    length: int = 0
    body: str = ""
    parts: list["_Entry"] = field(default_factory=list)


def is_saved_by_octave(text: str) -> bool:
    return bool(_START.search(text, 0, 1000)) and text.startswith("#")


def read_octave(text: str, name: str) -> list[Variable]:
    entries = _entries(text, name)
    trees = [_with_parts(entry, entries, name, depth=0) for entry in entries]
    return [variable for tree in trees for variable in _variables(name, tree.name, tree)]


def _entries(text: str, name: str) -> Iterator[_Entry]:
    before, *pieces = _START.split(text)
    if len(pieces) > 3 * MAX_MEMBERS:
        raise InputError(f"{name}: holds more than the limit of {MAX_MEMBERS} variables")
    if not text.endswith("\n"):
        raise InputError(f"{name}: the last line has no end; is the file cut off?")
    line = before.count("\n") + 1
    for label, kind, body in zip(pieces[0::3], pieces[1::3], pieces[2::3], strict=True):
        entry, start = _Entry(printable(label[:80].strip()), printable(kind[:40].strip()), line), 0
        while fact := _FACT.match(body, start):
            start = fact.end()
            if fact[3]:
                entry.shape, entry.by_columns = tuple(map(int, fact[3].split())), True
            elif fact[1] == "length":
                entry.length = int(fact[2])
            elif fact[1]:
                entry.shape += (int(fact[2]),)
        entry.body = body[start:]
        line += 2 + body.count("\n")
        yield entry


def _with_parts(entry: _Entry, following: Iterator[_Entry], name: str, depth: int) -> _Entry:
    if depth > MAX_NESTING:
        raise InputError(f"{name}: variables are nested more than {MAX_NESTING} deep")
    fields = entry.length if entry.kind in ("scalar struct", "struct", "class") else 0
    for _ in range(math.prod(entry.shape) if entry.kind == "cell" else fields):
        if (part := next(following, None)) is None:
            raise InputError(f"{name}, line {entry.line}: a part is missing; is the file cut off?")
        entry.parts.append(_with_parts(part, following, name, depth + 1))
    return entry


def _variables(name: str, label: str, entry: _Entry) -> Iterator[Variable]:
    """Parts are named as in a MATLAB file: s.x, s(2).x, c{1}."""
    if entry.kind == "cell":
        for number, part in enumerate(entry.parts, 1):
            yield from _variables(name, f"{label}{{{number}}}", part)
    elif entry.kind == "scalar struct":
        for part in entry.parts:
            yield from _variables(name, f"{label}.{part.name}", part)
    elif entry.kind in ("struct", "class"):  # each field is a cell, with one part for each element
        for column in entry.parts:
            for number, part in enumerate(column.parts, 1):
                element = label if len(column.parts) == 1 else f"{label}({number})"
                yield from _variables(name, f"{element}.{column.name}", part)
    elif label.endswith(".dec") and entry.kind.startswith("uint8"):
        yield Variable(label, entry.shape, "decorations")
    elif _REAL.fullmatch(entry.kind) and math.prod(entry.shape):
        yield Variable(label, entry.shape, "numbers", cache(partial(_table, entry, name, label)))
    else:
        yield Variable(label, entry.shape, entry.kind)


def _table(entry: _Entry, name: str, label: str) -> Table:
    tokens, size = re.sub(r"(?m)^#.*", "", entry.body).split(), math.prod(entry.shape)
    if len(tokens) != size:
        raise InputError(
            f"{name}, line {entry.line}: {label} has {counted(len(tokens), 'number')}, and should "
            f"have {size}; is the file cut off?"
        )
    array = np.array(tokens, dtype=object)
    shape = tuple(side for side in entry.shape if side > 1 or len(entry.shape) == 2)
    array = array.reshape(shape, order="F" if entry.by_columns else "C")
    table = table_of([array], (), where(name, label))
    if entry.kind.startswith("float"):
        table.cells["step"] = np.spacing(np.abs(table.cells["approx"]).astype(np.float32))
    return table
