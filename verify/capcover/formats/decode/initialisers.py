"""What the readers of C and Fortran share: arrays found in source code, and their tables.

No code is run. An entry is read only if it is a literal number, and as the decimal that is written.
"""

import bisect
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode import cells
from capcover.formats.decode.later_uses import Use
from capcover.formats.decode.names import ANGLES, parse_name
from capcover.formats.decode.variables import UNDECODABLE, Line, Table, Variable
from capcover.formats.sizes import MAX_MEMBERS, require_numbers
from capcover.wording import printable, quoted

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
IN_AN_EXPRESSION = "the list is part of an expression, which is not evaluated"
_WAY_OUT = (
    "Only lists of literal numbers that initialise an array are read, and no code is run. Have the "
    "program print its table, or list one point of each orbit and pass --orbits"
)


@dataclass
class ArrayEntry:
    line: int
    text: str
    """As it is written."""
    number: str | None
    """Without its suffix and casts. None for an expression."""
    is_single: bool = False
    """Whether the compiler rounds it to single precision."""


@dataclass(eq=False)
class Array:
    name: str
    """After the names of the scopes around it, as in rules.order_9.points."""
    line: int
    """Where it is declared, or its list begins."""
    entries: list[ArrayEntry] = field(default_factory=list)
    """In the order of storage. There are none if the array is declared but not initialised."""
    width: int = 1
    """How many entries make a row."""
    is_integer: bool = False
    fault: Line | None = None
    """Where and why it cannot be read."""
    declared_height: int | None = None
    change: Use | None = None
    """The first statement that could change it after it is filled."""
    cautions: list[str] = field(default_factory=list)
    """Other reasons why a program may not use these numbers."""
    dead: str = ""
    """Why no program uses it at all."""
    conditions: frozenset[str] = frozenset()
    obstacle: Line | None = None
    """Where and why it has no literal numbers, though the program may make a table of it."""

    @property
    def height(self) -> int:
        return -(-len(self.entries) // self.width)

    @property
    def scope(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def own_name(self) -> str:
        return self.name.rpartition(".")[2]

    @cached_property
    def quantity(self) -> str:
        return parse_name(self.own_name)[0].quantity


class Findings(NamedTuple):
    """What the reader of a language found."""

    arrays: list[Array]
    statements: list[Line]
    """All the code that fills no array with a list."""
    comments: list[Line]
    code_lines: Container[int]
    """A comment on one of these lines stands beside code."""


def refusal(name: str, obstacle: Line | None) -> InputError:
    """The one error for code whose numbers cannot be known without running it."""
    if obstacle is None:
        return InputError(f"{name}: this is source code with no table of numbers. {_WAY_OUT}")
    return InputError(f"{name}, line {obstacle.number}: {obstacle.text}. {_WAY_OUT}")


def whole_number(expression: str, constants: Mapping[str, int | None]) -> int | None:
    """The value of a size such as 3*N + 1, or None if it is not known."""
    total = 0
    terms = re.findall(r"([+-]?)([^+-]+)", "".join(expression.split()).strip("()"))
    for sign, term in terms:
        product = 1
        for factor in term.split("*"):
            literal = re.fullmatch(r"(0|[1-9][0-9]{0,8})[uUlL]*", factor)
            if (value := int(literal[1]) if literal else constants.get(factor)) is None:
                return None
            product *= value
        total += -product if sign == "-" else product
    return total if terms and abs(total) < 2**63 else None


def numbers_per_line(entries: Sequence[ArrayEntry]) -> int | None:
    """How many entries each line has, if there are several lines and they all have as many."""
    counts = list(Counter(entry.line for entry in entries).values())
    return counts[0] if len(counts) > 1 and len(set(counts)) == 1 else None


def variables(
    name: str,
    arrays: Sequence[Array],
    comments: Sequence[Line],
    code_lines: Container[int],
    opening: int = 0,
) -> list[Variable]:
    """The variables of the file `name`. The first `opening` comments are about the whole file."""
    if len(arrays) > MAX_MEMBERS:
        raise InputError(f"{name}: holds more than the limit of {MAX_MEMBERS} variables")
    filled = [array for array in arrays if array.entries]
    scopes = defaultdict[str, list[Array]](list)
    for array in filled:
        scopes[array.scope].append(array)
    heights, lists = dict[Array, int](), {array for array in filled if array.width == 1}
    for neighbours in scopes.values():
        heights |= _shape_rows(neighbours, is_alone=len(filled) == 1)
    with_vectors = {array.scope for array in filled if array.width == 1}
    names, starts = {array.own_name for array in filled}, {array.line for array in arrays}
    beside = {each.number: each for each in comments if each.number in code_lines}
    apart = [each for each in comments if each.number not in code_lines]
    after_opening = comments[opening - 1].number if opening else 0
    found, seen, done = list[Variable](), Counter[str](), 0
    for array in arrays:
        seen[array.name] += not array.dead
        count = 1 if array.dead else seen[array.name]
        label = printable(array.name) + (f"#{count}" if count > 1 else "")
        height = heights.get(array, array.declared_height)
        shape = () if not height else (height, array.width) if array.width > 1 else (height,)
        kind = _kind(array, names, len(filled) == 1)
        if kind == UNDECODABLE:
            array.obstacle = array.obstacle or _expression(array) or array.fault
        if array.obstacle:
            fault = f"line {array.obstacle.number}: {array.obstacle.text}. {_WAY_OUT}"
            found.append(Variable(label, shape, UNDECODABLE, fault=fault, dead=array.dead))
            continue
        lines = [entry.line for entry in array.entries] or [done]
        first, last = min(lines), max(lines)
        above = [] if array.scope in with_vectors else _between(apart, done, first)
        about = _between(apart, max(done, after_opening), first)
        closing = [] if last + 1 in starts else [last + 1]
        about += [beside[line] for line in (array.line, *closing) if line in beside]
        within = _between(apart, first, last)
        load = partial(_table, array, f"{name}, variable {label}", above, within, array in lists)
        found.append(
            Variable(
                label,
                shape,
                kind,
                None if kind == "other data" else load,
                dead=array.dead,
                conditions=array.conditions,
                cautions=tuple(map(printable, _cautions(array))),
                comments=tuple(each.text.removeprefix("# ") for each in about),
            )
        )
        done = last
    return found


def _between(comments: Sequence[Line], after: int, before: int) -> list[Line]:
    start, end = (bisect.bisect_left(comments, Line(k, "")) for k in (after + 1, before))
    return list(comments[start:end])


def _shape_rows(arrays: Sequence[Array], is_alone: bool) -> dict[Array, int]:
    """Give the flat lists of one scope their rows, and return the height of each array.

    A flat list has rows if its lines show them, or if it has three entries for each weight.
    """
    vectors = Counter(each.height for each in arrays if each.width == 1)
    matrices = {each.height for each in arrays if each.width > 1}
    for array in (each for each in arrays if each.width == 1 and each.quantity != "w"):
        count, per_line = len(array.entries), numbers_per_line(array.entries)
        is_coordinate = array.quantity in ("x", "y", "z", *ANGLES)
        if count in matrices or (is_coordinate and vectors[count] > 1):
            continue
        if count % 3 == 0 and vectors[count // 3]:
            array.width = 3
        elif per_line and (is_alone or per_line in (3, 4)):
            array.width = per_line
    # Of the two sizes of a damaged array, take the one that ties it to its points or weights.
    heights = Counter(each.height for each in arrays)
    return {
        each: (each.fault and heights[each.height] == 1 and each.declared_height) or each.height
        for each in arrays
    }


def _kind(array: Array, names: Container[str], is_alone: bool) -> str:
    """Only "numbers" are taken for points unasked. Code has many arrays for other purposes."""
    if not (array.entries or array.declared_height):
        return UNDECODABLE
    if array.is_integer and not is_alone and not _has_fractions(array):
        return "integers"
    others = [entry.text for entry in array.entries if entry.number is None]
    if any(text[:1] in ('"', "'", "&") or text in names for text in others):
        return "other data"  # such as a list of the file's rules, with their names and sizes
    is_computed = 2 * len(others) > len(array.entries) and array.quantity != "w"
    is_tiny = len(array.entries) <= 9 and (array.declared_height or 9) <= 3
    if others and is_tiny and array.quantity != "w" and not is_alone:
        return "other data"  # such as one vector, or a rotation
    return UNDECODABLE if is_computed else "numbers"


def _has_fractions(array: Array) -> bool:
    return any(re.search(r"\.0*[1-9]", entry.number or "") for entry in array.entries)


def _expression(array: Array) -> Line | None:
    """The first entry that is no literal number."""
    for entry in array.entries:
        if entry.number is None and "#" in entry.text:
            directive = quoted(entry.text[entry.text.index("#") :].removesuffix(' ""'))
            return Line(entry.line, f"{directive} makes the list depend on more than this file")
        if entry.number is None:
            cause = "is not a plain number, and expressions are not evaluated"
            return Line(entry.line, f"{quoted(entry.text)} {cause}")
    return None


def _cautions(array: Array) -> Iterator[str]:
    yield from array.cautions
    if array.change:
        yield array.change.caution(array.own_name)
    if array.is_integer and _has_fractions(array):
        yield f"{array.own_name} is declared with whole numbers, but its fractions are read too"
    if error := _single_precision_error(each for each in array.entries if each.is_single):
        yield (
            f"the compiler rounds the numbers of {array.own_name} to single precision, which moves "
            f"them by up to {error:.1e}, but they are read as written"
        )


def _single_precision_error(entries: Iterable[ArrayEntry]) -> float:
    spelled = (entry.number.lower() for entry in entries if entry.number)
    numbers = np.array([float(re.sub("[dq]", "e", each)) for each in spelled if "x" not in each])
    numbers = numbers[np.abs(numbers) < np.finfo(np.float32).max]
    return float(np.max(np.abs(numbers - numbers.astype(np.float32)), initial=0))


def _table(array: Array, name: str, above: list[Line], within: list[Line], is_list: bool) -> Table:
    require_numbers(len(array.entries), name)
    if obstacle := _expression(array) or array.fault:
        raise refusal(name, obstacle)
    try:
        found = cells.of_numbers([entry.number for entry in array.entries])
    except cells.BadCell as bad:
        entry = array.entries[bad.index]
        raise InputError(f"{name}, line {entry.line}: {quoted(entry.text)} {bad.cause}") from None
    found["line"] = [entry.line for entry in array.entries]
    return Table(found.reshape(-1, array.width, 1), notes=above, asides=within, is_list=is_list)
