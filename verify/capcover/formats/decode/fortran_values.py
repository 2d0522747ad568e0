"""The values that Fortran gives to arrays: constructors, DATA statements, and their places.

The first index runs fastest, so a table's rows are x(:, 1), x(:, 2) and so on.
"""

import itertools
import math
import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from capcover.formats.decode.fortran_statements import split_list
from capcover.formats.decode.initialisers import (
    DECIMAL,
    IN_AN_EXPRESSION,
    Array,
    ArrayEntry,
    whole_number,
)
from capcover.formats.decode.later_uses import Use
from capcover.formats.decode.variables import Line
from capcover.formats.sizes import MAX_NESTING, MAX_NUMBERS
from capcover.wording import counted, quoted

_Index = tuple[int, ...]
_Constants = ChainMap[str, int | None]

ARGUMENTS = r"\((?:[^()]|\([^()]*\))*\)"
TYPE = rf"(?:real|double\s*precision|integer)\s*(?:\*\s*[0-9]+|{ARGUMENTS})?"
ENTITY = re.compile(rf"([a-z]\w*)\s*({ARGUMENTS})?\s*(?:=(.*)|/(.*)/)?", re.S)
_CALL = re.compile(r"(reshape|transpose|real|dble)\s*\((.*)\)", re.S)
_CONSTRUCTOR = re.compile(rf"(?:\[|\(/)(?:\s*{TYPE}\s*::)?(.*?)(?:\]|/\))", re.S)
_LITERAL = re.compile(rf"([+-]?) *({DECIMAL}(?:[edq][+-]?[0-9]+)?)(?:_(\w+))?")
_SINGLE_KIND = re.compile(
    r"4|real32|c_float|kind\([0-9.]+(?:e[+-]?[0-9]+)?\)|selected_real_kind\((?:p=)?[1-6]\b.*"
)


class Unreadable(Exception):
    """Why a statement cannot be followed."""


@dataclass(eq=False)
class Declared:
    label: str
    bounds: list[tuple[int, int | None]]
    """The first and the last index of each dimension. None is one that is not known."""
    line: int
    is_integer: bool = False
    is_single: bool = False
    is_constant: bool = False
    is_shared: bool = False
    """Whether other units of the program may use it, through a module or a common block."""
    values: dict[_Index, ArrayEntry] = field(default_factory=dict)
    fault: Line | None = None
    obstacle: Line | None = None
    change: Use | None = None
    cautions: list[str] = field(default_factory=list)
    dead: str = ""
    is_part: bool = False
    """Whether it has gone into a larger array."""
    filled_in: int = 0
    """The number of the case or the branch in which it was last assigned."""
    earlier: "Declared | None" = None
    """The array that had its name before."""

    def anew(self, line: int) -> "Declared":
        """An array with the same declaration, and no numbers yet."""
        return Declared(self.label, self.bounds, line, self.is_integer, self.is_single)

    def note(self, use: Use) -> None:
        """Keep the first use that could change it, or the arrays of its name in earlier cases."""
        each: Declared | None = self
        while each and not each.is_constant and (each is self or not each.change):
            each.change, each = each.change or use, each.earlier

    def array(self) -> Array:
        order = sorted(self.values, key=lambda index: index[::-1])
        entries = [self.values[k] for k in order]
        if self.is_single:
            entries = [replace(entry, is_single=True) for entry in entries]
        array = Array(self.label, self.line, entries, 1, self.is_integer, self.fault)
        first, last = self.bounds[-1]
        array.declared_height = None if last is None else last - first + 1
        array.change, array.cautions, array.dead = self.change, self.cautions[:1], self.dead
        if order and self.change and self.change.is_assignment and last is None:
            array.fault = Line(self.change.line, "some of its entries are computed")  # it may grow
        array.obstacle = self.obstacle
        if not order and len(self.bounds) > 1:
            array.declared_height = None
        if order:
            tops = map(max, zip(*order, strict=True))
            ends = zip(self.bounds, tops, strict=True)
            shape = [(top if last is None else last) - first + 1 for (first, last), top in ends]
            array.width = max(1, math.prod(shape[:-1]))
            if math.prod(shape) != len(order) and not array.fault:
                cause = f"its size is {_times(shape)}, but it is given {len(order)} numbers"
                array.fault = Line(array.entries[0].line, cause)
        return array


class ValueReader:
    """Evaluates lists and slices, given what has been declared so far."""

    def __init__(self, is_fixed: bool) -> None:
        self.ignored = re.compile(r"\s" if is_fixed else r"\n")  # inside a number
        self.constants = ChainMap[str, int | None]()
        self.declared = ChainMap[str, Declared]()
        self.room = 2 * MAX_NUMBERS
        self.single_kinds = set[str]()
        self.statements: list[Line] = []

    def _is_single(self, kind: str) -> bool:
        kind = "".join(kind.split()).removeprefix("kind=")
        return kind in self.single_kinds or bool(_SINGLE_KIND.fullmatch(kind))

    def _value(self, value: Line, target: Declared, depth: int) -> NDArray[np.object_]:
        """The entries of a constructor, which may be reshaped, and may hold earlier arrays."""
        if depth > MAX_NESTING:
            raise Unreadable(f"brackets are nested more than {MAX_NESTING} deep")
        if (part := self.declared.get(value.text)) and part.values and not part.array().fault:
            part.is_part = part is not target
            target.cautions += [part.change.caution(value.text)] if part.change else part.cautions
            self._reserve(len(part.values))
            return np.array(part.array().entries, dtype=object)
        if match := _CONSTRUCTOR.fullmatch(value.text):
            items = split_list(matched(value, match, 1))
            return np.concatenate([self._value(k, target, depth + 1).ravel("F") for k in items])
        if match := _CALL.fullmatch(value.text):
            first, *others = split_list(matched(value, match, 2))
            first = Line(first.number, re.sub(r"^source *= *", "", first.text))
            inner = self._value(first, target, depth + 1)
            if match[1] == "real" and self._is_single(others[0].text if others else "4"):
                for each in inner.ravel().tolist():
                    each.is_single = True
            if match[1] == "reshape":
                return self._reshaped(inner, [each.text for each in others])
            return inner.T if match[1] == "transpose" else inner
        entry = self._entry(value)
        if entry.number is None and re.search(r"\(/|\[", value.text):
            raise Unreadable(IN_AN_EXPRESSION)
        return np.array([entry], dtype=object)

    def _reshaped(self, values: NDArray[np.object_], arguments: list[str]) -> NDArray[np.object_]:
        given = dict[str, list[int | None]]()
        for position, argument in zip(("shape", "pad", "order"), arguments, strict=False):
            keyword, _, text = argument.rpartition("=")
            given[keyword.strip() or position] = self._sizes(text.strip())
        shape = [-1 if size is None else size for size in given.get("shape", [])]
        order = [(k or 0) - 1 for k in given.get("order", range(1, len(shape) + 1))]
        if "pad" in given or shape.count(-1) > 1 or sorted(order) != list(range(len(shape))):
            raise Unreadable("the arguments of reshape are not understood")
        try:
            filled = values.ravel("F").reshape([shape[k] for k in order], order="F")
        except ValueError:
            raise Unreadable(f"{values.size} numbers are reshaped to {_times(shape)}") from None
        return filled.transpose(np.argsort(order))

    def _sizes(self, text: str) -> list[int | None]:
        if (match := re.fullmatch(r"shape *\( *(\w+) *\)", text)) and match[1] in self.declared:
            bounds = self.declared[match[1]].bounds
            return [None if last is None else last - first + 1 for first, last in bounds]
        if not (match := _CONSTRUCTOR.fullmatch(text)):
            raise Unreadable("the arguments of reshape are not understood")
        return [whole_number(each, self.constants) for each in match[1].split(",")]

    def _entry(self, value: Line) -> ArrayEntry:
        literal = _LITERAL.fullmatch(self.ignored.sub("", value.text))
        text = " ".join(value.text.split())
        if literal is None:
            return ArrayEntry(value.number, text, None)
        is_single = not re.search("[dq]", literal[2]) and self._is_single(literal[3] or "4")
        return ArrayEntry(value.number, text, literal[1] + literal[2], is_single)

    def _data(self, objects: Line, values: Line) -> None:
        arrays = {word for word in re.findall(r"[a-z]\w*", objects.text) if word in self.declared}
        if not arrays:
            self.statements.append(Line(objects.number, f"data {objects.text} /{values.text}/"))
            return
        try:
            entries = []
            for value in split_list(values):
                repeat, star, text = value.text.partition("*")
                if star and (count := whole_number(repeat, self.constants)) is not None:
                    self._reserve(count)
                    entries += [self._entry(Line(value.number, text.strip()))] * count
                else:
                    entries.append(self._entry(value))
            names = [each for each in split_list(objects) if each.text]
            shape = (len(entries),) if len(names) == 1 else ()
            fill([p for each in names for p in self._objects(each, self.constants, shape)], entries)
        except Unreadable as error:
            for name in arrays:
                target = self.declared[name]
                target.fault = target.fault or Line(objects.number, str(error))

    def _objects(
        self, item: Line, constants: _Constants, shape: _Index = ()
    ) -> Iterator[tuple[Declared | None, _Index]]:
        """The places that one object of a DATA statement stands for. None is a scalar."""
        if match := ENTITY.fullmatch(item.text):
            target = self.declared.get(match[1])
            places = self._places(target, match[2] or "", constants, shape) if target else [()]
            yield from ((target, place) for place in places)
            return
        parts = split_list(Line(0, item.text[1:-1]))  # a loop, such as (x(i), i = 1, n)
        start = next((k for k, part in enumerate(parts) if re.match(r"\w+\s*=", part.text)), 0)
        counter, _, limits = ",".join(part.text for part in parts[start:]).partition("=")
        if not start or item.text.count("(") > MAX_NESTING:
            raise Unreadable(f"{quoted(item.text)} is not understood")
        for value in self._range(limits.split(","), constants):
            for part in parts[:start]:
                yield from self._objects(part, constants.new_child({counter.strip(): value}))

    def _range(self, limits: list[str], constants: _Constants) -> range:
        first, last, step = [whole_number(each, constants) for each in [*limits, "1", ""][:3]]
        if first is None or last is None or not step or len(limits) < 2:
            raise Unreadable(f"the range {quoted(':'.join(limits))} is not known")
        self._reserve(len(steps := range(first, last + (1 if step > 0 else -1), step)) // 2)
        return steps

    def _places(
        self, target: Declared, subscripts: str, constants: _Constants, shape: _Index
    ) -> list[_Index]:
        """The indices of a slice. An unknown end follows from the `shape` of the values."""
        texts = subscripts[1:-1].split(",") if subscripts else [":"] * len(target.bounds)
        if len(texts) != len(target.bounds):
            raise Unreadable(f"{quoted(subscripts)} does not fit the declaration")
        ranges, sliced = list[range](), list[int]()
        for text, (lowest, highest) in zip(texts, target.bounds, strict=True):
            first, last, *step = text.split(":") if ":" in text else (text, text)
            first = first.strip() or str(lowest)
            if ":" in text and whole_number(last, constants) is None:
                length = shape[len(sliced)] if len(sliced) < len(shape) else 0
                last = f"{first}+{length - 1}" if highest is None else str(highest)
            ranges.append(steps := self._range([first, last, *step], constants))
            if steps and (min(steps) < lowest or (highest is not None and max(steps) > highest)):
                raise Unreadable(f"{quoted(subscripts)} is outside the declared size")
            if ":" in text:
                sliced.append(len(steps))
        if len(shape) > 1 and tuple(sliced) != shape:
            raise Unreadable(f"its size is {_times(sliced)}, but it is given {_times(shape)}")
        self._reserve(math.prod(map(len, ranges)) // 2)
        return [index[::-1] for index in itertools.product(*reversed(ranges))]

    def _reserve(self, count: int) -> None:
        """A few characters can stand for very many numbers."""
        self.room -= max(0, count)
        if self.room < 0:
            raise Unreadable(f"the file has more than the limit of {MAX_NUMBERS} numbers")


def fill(places: Sequence[tuple[Declared | None, _Index]], entries: list[ArrayEntry]) -> None:
    for (target, index), entry in zip(places, entries, strict=False):
        if target and target.values.setdefault(index, entry) is not entry:
            raise Unreadable(f"the entry ({', '.join(map(str, index))}) is given twice")
    if len(places) != len(entries):
        found = counted(len(entries), "number")
        raise Unreadable(f"there is room for {len(places)}, but the list has {found}")


def matched(whole: Line, match: re.Match[str], group: int) -> Line:
    """What a group has matched, with the line on which it begins."""
    start = match.end(group) - len(match[group].lstrip())
    return Line(whole.number + whole.text.count("\n", 0, start), match[group].strip())


def _times(shape: Sequence[int]) -> str:
    return "×".join("?" if size == -1 else str(size) for size in shape)
