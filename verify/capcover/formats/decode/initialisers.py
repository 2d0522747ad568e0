"""What the readers of C and Fortran share: arrays found in source code, and their tables.

No code is run. An entry is read only if it is a literal number, and as the decimal that is written.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from capcover.errors import InputError
from capcover.formats.decode import cells
from capcover.formats.decode.arrays import UNDECODABLE
from capcover.formats.decode.names import ANGLES, parse_name
from capcover.formats.decode.variables import Line, Table, Variable
from capcover.formats.sizes import MAX_MEMBERS, require_numbers
from capcover.wording import printable, quoted

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
IN_AN_EXPRESSION = "the list is part of an expression, which is not evaluated"


@dataclass
class ArrayEntry:
    line: int
    text: str
    """As it is written."""
    number: str | None
    """Without its suffix and casts. None for an expression."""


@dataclass(eq=False)
class Array:
    name: str
    """After the names of the scopes around it, as in rules.order_9.points."""
    entries: list[ArrayEntry] = field(default_factory=list)
    """In the order of storage. There are none if the array is declared but not initialised."""
    width: int = 1
    """How many entries make a row."""
    is_integer: bool = False
    fault: Line | None = None
    """Where and why it cannot be read."""
    declared_height: int | None = None
    changed_on: int | None = None
    """A line on which the code computes some of its entries anew."""

    @property
    def height(self) -> int:
        return -(-len(self.entries) // self.width)

    @property
    def scope(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def quantity(self) -> str:
        return parse_name(self.name.rpartition(".")[2])[0].quantity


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


def variables(name: str, arrays: Sequence[Array], comments: Sequence[Line]) -> list[Variable]:
    """The variables of the file `name`. There are none if it initialises no array."""
    if len(arrays) > MAX_MEMBERS:
        raise InputError(f"{name}: holds more than the limit of {MAX_MEMBERS} variables")
    filled = [array for array in arrays if array.entries]
    if not any(array.entries or array.fault for array in arrays):
        return []
    scopes: dict[str, list[Array]] = {}
    for array in filled:
        scopes.setdefault(array.scope, []).append(array)
    widths = {each: _row_width(each, scopes[each.scope], len(filled) == 1) for each in filled}
    found, seen, done = list[Variable](), Counter[str](), 0
    for array in arrays:
        seen[array.name] += 1
        label = printable(array.name) + (f"#{seen[array.name]}" if seen[array.name] > 1 else "")
        if not (array.entries or array.fault):
            if array.quantity == "w":  # weights that the code computes are named as not read
                found.append(Variable(label, (), UNDECODABLE))
            continue
        array.width = widths.get(array, 1)
        lines = [entry.line for entry in array.entries] or [done]
        first, last = min(lines), max(lines)
        stands_alone = all(widths[each] > 1 for each in scopes.get(array.scope, ()))
        above = [line for line in comments if done < line.number < first and stands_alone]
        within = [line for line in comments if first < line.number < last]
        height = _height(array, scopes.get(array.scope, []), widths)
        shape = (height, array.width) if array.width > 1 else (height,)
        load = partial(_table, array, f"{name}, variable {label}", above, within)
        found.append(Variable(label, shape, _kind(array, len(filled) == 1), load))
        done = last
    return found


def _row_width(array: Array, neighbours: Sequence[Array], is_alone: bool) -> int:
    """A flat list has rows if its lines show them, or if it has three entries for each weight."""
    count = len(array.entries)
    others = [each for each in neighbours if each is not array]
    alike = [each for each in others if each.height == count]
    is_column = array.quantity in ("x", "y", "z", *ANGLES) or any(a.width > 1 for a in alike)
    if array.width > 1 or array.quantity == "w" or (alike and is_column):
        return array.width
    if any(each.width == 1 and 3 * each.height == count for each in others):
        return 3
    per_line = numbers_per_line(array.entries)
    return per_line if per_line and (is_alone or per_line in (3, 4)) else 1


def _height(array: Array, neighbours: Sequence[Array], widths: Mapping[Array, int]) -> int:
    """Of the two sizes of a damaged array, the one that ties it to its points or weights."""
    if array.fault and array.declared_height:
        others = (each for each in neighbours if each is not array)
        if all(len(each.entries) != array.height * widths[each] for each in others):
            return array.declared_height
    return array.height


def _kind(array: Array, is_alone: bool) -> str:
    """Only "numbers" are taken for points unasked. Code has many arrays for other purposes."""
    if not (array.entries or array.declared_height):
        return UNDECODABLE
    if array.is_integer and not is_alone:
        return "integers"
    literals = sum(entry.number is not None for entry in array.entries)
    is_computed = 2 * literals < len(array.entries) and array.quantity != "w"
    return "expressions" if is_computed else "numbers"


def _table(array: Array, name: str, above: list[Line], within: list[Line]) -> Table:
    def error(entry: ArrayEntry, cause: str) -> InputError:
        return InputError(f"{name}, line {entry.line}: {quoted(entry.text)} {cause}")

    require_numbers(len(array.entries), name)
    for entry in array.entries:
        if entry.number is None:
            raise error(entry, "is not a plain number, and expressions are not evaluated")
    if array.fault:
        raise InputError(f"{name}, line {array.fault.number}: {array.fault.text}")
    try:
        found = cells.of_numbers([entry.number for entry in array.entries])
    except cells.BadCell as bad:
        raise error(array.entries[bad.index], bad.cause) from None
    found["line"] = [entry.line for entry in array.entries]
    remark = f"line {array.changed_on} changes {printable(array.name)}, and is not followed"
    remarks = [remark] if array.changed_on else []
    return Table(found.reshape(-1, array.width, 1), notes=above, asides=within, remarks=remarks)
