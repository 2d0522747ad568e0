"""Arrays that Fortran fills by DATA statements or constructors, in whole or in slices.

The first index runs fastest, so a table's rows are x(:, 1), x(:, 2) and so on.
"""

import itertools
import math
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.fortran_statements import split_list, split_source
from capcover.formats.decode.initialisers import (
    DECIMAL,
    IN_AN_EXPRESSION,
    Array,
    ArrayEntry,
    variables,
    whole_number,
)
from capcover.formats.decode.variables import Line, Variable
from capcover.formats.sizes import MAX_NESTING, MAX_NUMBERS
from capcover.wording import counted, quoted

_Index = tuple[int, ...]
_Constants = Mapping[str, int | None]

_SIGN_OF_FORTRAN = re.compile(
    r"^[ \t]*(?:(?:real|double ?precision|dimension)\b.*(?:\(|::)|data +\(*\w.*/)", re.I | re.M
)
_ARGUMENTS = r"\((?:[^()]|\([^()]*\))*\)"
_TYPE = rf"(?:real|double\s*precision|integer)\s*(?:\*\s*[0-9]+|{_ARGUMENTS})?"
_OPENING = re.compile(
    rf"(?:(?:pure|elemental|recursive|impure|module|logical|{_TYPE})\s*)*"
    r"(?:subroutine|function|program|module|block\s*data)\s+(?!procedure\b)(\w+)\s*(?:\(.*)?",
    re.S,
)
_ENDING = re.compile(r"end\s*(?:(?:subroutine|function|program|module|block\s*data)\b.*)?")
_DECLARATION = re.compile(
    rf"({_TYPE}|dimension\b|parameter(?=\s*\()|common\s*/\s*\w*\s*/)(?:([^=]*?)::)?(.*)", re.S
)
_ENTITY = re.compile(rf"([a-z]\w*)\s*({_ARGUMENTS})?\s*(?:=(.*)|/(.*)/)?", re.S)
_CALL = re.compile(r"(reshape|transpose|real|dble)\s*\((.*)\)", re.S)
_CONSTRUCTOR = re.compile(rf"(?:\[|\(/)(?:\s*{_TYPE}\s*::)?(.*?)(?:\]|/\))", re.S)
_LITERAL = re.compile(rf"([+-]?) *({DECIMAL}(?:[edq][+-]?[0-9]+)?)(?:_\w+)?")


class _Unreadable(Exception):
    """Why a statement cannot be followed."""


@dataclass(eq=False)
class _Declared:
    label: str
    bounds: list[tuple[int, int | None]]
    """The first and the last index of each dimension. None is one that is not known."""
    is_integer: bool = False
    values: dict[_Index, ArrayEntry] = field(default_factory=dict)
    fault: Line | None = None
    changed_on: int | None = None

    def array(self) -> Array:
        order = sorted(self.values, key=lambda index: index[::-1])
        array = Array(self.label, [self.values[k] for k in order], 1, self.is_integer, self.fault)
        first, last = self.bounds[-1]
        array.declared_height = None if last is None else last - first + 1
        array.changed_on = self.changed_on
        if order and self.changed_on and last is None:  # it may be longer than its lists
            array.fault = Line(self.changed_on, "some of its entries are computed")
        if order:
            tops = map(max, zip(*order, strict=True))
            ends = zip(self.bounds, tops, strict=True)
            shape = [(top if last is None else last) - first + 1 for (first, last), top in ends]
            array.width = max(1, math.prod(shape[:-1]))
            if math.prod(shape) != len(order) and not array.fault:
                cause = f"its size is {_times(shape)}, but it is given {len(order)} numbers"
                array.fault = Line(array.entries[0].line, cause)
        return array


def may_be_fortran(text: str) -> bool:
    return _SIGN_OF_FORTRAN.search(text) is not None


def read_fortran(text: str, name: str) -> list[Variable]:
    """The arrays that the text fills. A module or a procedure is named as a struct."""
    if not may_be_fortran(text):
        return []
    source = split_source(text)
    reader = _Reader(source.is_fixed)
    for statement in source.statements:
        reader.follow(split_list(statement, separator=";")[0])
    arrays = [each.array() for each in reader.found]
    found = variables(name, arrays, source.comments)
    if found and reader.scopes and not source.statements[-1].text.lstrip().startswith("end"):
        raise InputError(f"{name}: {reader.scopes[-1]} has no end; is the file cut off?")
    return found


class _Reader:
    """Follows the statements that declare and fill arrays, and passes over all others."""

    def __init__(self, is_fixed: bool) -> None:
        self.ignored = re.compile(r"\s" if is_fixed else r"\n")  # inside a number
        self.scopes: list[str] = []
        self.constants = ChainMap[str, int | None]()
        self.declared = ChainMap[str, _Declared]()
        self.found: list[_Declared] = []
        self.room = 2 * MAX_NUMBERS

    def follow(self, statement: Line) -> None:
        text = statement.text
        if _ENDING.fullmatch(text):
            if self.scopes:
                self.scopes.pop()
                self.constants, self.declared = self.constants.parents, self.declared.parents
        elif (match := _OPENING.fullmatch(text)) and len(self.scopes) < MAX_NESTING:
            self.scopes.append(match[1])
            self.constants, self.declared = self.constants.new_child(), self.declared.new_child()
        elif (match := _ENTITY.fullmatch(text)) and match[3] and match[1] in self.declared:
            self._assign(match[1], match[2] or "", _part(statement, match, 3))
        elif match := re.fullmatch(r"data\b(.*)", text, re.S):
            parts = split_list(_part(statement, match, 1), separator="/")
            for objects, values in zip(parts[::2], parts[1::2], strict=False):
                self._data(objects, values)
        elif match := _DECLARATION.fullmatch(text):
            self._declare(match[1], match[2] or "", _part(statement, match, 3))

    def _declare(self, kind: str, attributes: str, entities: Line) -> None:
        if kind == "parameter":
            entities = Line(entities.number, entities.text.strip()[1:-1])
        shared = re.search(rf"dimension\s*({_ARGUMENTS})", attributes)
        for entity in split_list(entities):
            if not (match := _ENTITY.fullmatch(entity.text)):
                continue
            name, size = match[1], match[2] or (shared[1] if shared else "")
            if size:
                bounds = [self._bounds(each) for each in split_list(Line(0, size[1:-1]))]
                label = ".".join([*self.scopes, name])
                self._add(name, _Declared(label, bounds, kind.startswith("integer")))
            if match[3] and name in self.declared:
                self._assign(name, "", _part(entity, match, 3))
            else:
                is_constant = match[3] and "parameter" in kind + attributes
                self.constants[name] = (
                    whole_number(match[3], self.constants) if is_constant else None
                )

    def _add(self, name: str, declared: _Declared) -> _Declared:
        self.declared[name] = declared
        self.found.append(declared)
        return declared

    def _bounds(self, size: Line) -> tuple[int, int | None]:
        first, _, last = size.text.rpartition(":")
        start = whole_number(first, self.constants)
        return 1 if start is None else start, whole_number(last, self.constants)

    def _assign(self, name: str, subscripts: str, value: Line) -> None:
        """A slice that was filled before begins another array of that name, as in another case."""
        target = self.declared[name]
        if not re.search(r"\(/|\[", value.text):
            if target.values:
                target.changed_on = value.number
            return
        try:
            values = self._value(value, depth=0)
            places = self._places(target, subscripts, self.constants, values.shape)
            if not target.values.keys().isdisjoint(places):
                target = self._add(name, _Declared(target.label, target.bounds, target.is_integer))
            _fill([(target, place) for place in places], values.ravel("F").tolist())
        except _Unreadable as error:
            target.fault = target.fault or Line(value.number, str(error))

    def _value(self, value: Line, depth: int) -> NDArray[np.object_]:
        """The entries of a constructor, which may be reshaped, and may hold earlier arrays."""
        if depth > MAX_NESTING:
            raise _Unreadable(f"brackets are nested more than {MAX_NESTING} deep")
        if (part := self.declared.get(value.text)) and part.values and not part.array().fault:
            self.found = [each for each in self.found if each is not part]
            self._reserve(len(part.values))
            return np.array(part.array().entries, dtype=object)
        if match := _CONSTRUCTOR.fullmatch(value.text):
            items = split_list(_part(value, match, 1))
            return np.concatenate([self._value(item, depth + 1).ravel("F") for item in items])
        if match := _CALL.fullmatch(value.text):
            first, *others = split_list(_part(value, match, 2))
            first = Line(first.number, re.sub(r"^source *= *", "", first.text))
            inner = self._value(first, depth + 1)
            if match[1] == "reshape":
                return self._reshaped(inner, [each.text for each in others])
            return inner.T if match[1] == "transpose" else inner
        entry = self._entry(value)
        if entry.number is None and re.search(r"\(/|\[", value.text):
            raise _Unreadable(IN_AN_EXPRESSION)
        return np.array([entry], dtype=object)

    def _reshaped(self, values: NDArray[np.object_], arguments: list[str]) -> NDArray[np.object_]:
        given = dict[str, list[int | None]]()
        for position, argument in zip(("shape", "pad", "order"), arguments, strict=False):
            keyword, _, text = argument.rpartition("=")
            given[keyword.strip() or position] = self._sizes(text.strip())
        shape = [-1 if size is None else size for size in given.get("shape", [])]
        order = [(k or 0) - 1 for k in given.get("order", range(1, len(shape) + 1))]
        if "pad" in given or shape.count(-1) > 1 or sorted(order) != list(range(len(shape))):
            raise _Unreadable("the arguments of reshape are not understood")
        try:
            filled = values.ravel("F").reshape([shape[k] for k in order], order="F")
        except ValueError:
            raise _Unreadable(f"{values.size} numbers are reshaped to {_times(shape)}") from None
        return filled.transpose(np.argsort(order))

    def _sizes(self, text: str) -> list[int | None]:
        if (match := re.fullmatch(r"shape *\( *(\w+) *\)", text)) and match[1] in self.declared:
            bounds = self.declared[match[1]].bounds
            return [None if last is None else last - first + 1 for first, last in bounds]
        if not (match := _CONSTRUCTOR.fullmatch(text)):
            raise _Unreadable("the arguments of reshape are not understood")
        return [whole_number(each, self.constants) for each in match[1].split(",")]

    def _entry(self, value: Line) -> ArrayEntry:
        literal = _LITERAL.fullmatch(self.ignored.sub("", value.text))
        return ArrayEntry(
            value.number, " ".join(value.text.split()), literal and literal[1] + literal[2]
        )

    def _data(self, objects: Line, values: Line) -> None:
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
            _fill(
                [p for each in names for p in self._objects(each, self.constants, shape)], entries
            )
        except _Unreadable as error:
            for name in self.declared.keys() & re.findall(r"[a-z]\w*", objects.text):
                target = self.declared[name]
                target.fault = target.fault or Line(objects.number, str(error))

    def _objects(
        self, item: Line, constants: _Constants, shape: _Index = ()
    ) -> Iterator[tuple[_Declared | None, _Index]]:
        """The places that one object of a DATA statement stands for. None is a scalar."""
        if match := _ENTITY.fullmatch(item.text):
            target = self.declared.get(match[1])
            places = self._places(target, match[2] or "", constants, shape) if target else [()]
            yield from ((target, place) for place in places)
            return
        parts = split_list(Line(0, item.text[1:-1]))  # a loop, such as (x(i), i = 1, n)
        start = next((k for k, part in enumerate(parts) if re.match(r"\w+\s*=", part.text)), 0)
        counter, _, limits = ",".join(part.text for part in parts[start:]).partition("=")
        if not start or item.text.count("(") > MAX_NESTING:
            raise _Unreadable(f"{quoted(item.text)} is not understood")
        for value in self._range(limits.split(","), constants):
            for part in parts[:start]:
                yield from self._objects(part, {**constants, counter.strip(): value})

    def _range(self, limits: list[str], constants: _Constants) -> range:
        first, last, step = [whole_number(each, constants) for each in [*limits, "1", ""][:3]]
        if first is None or last is None or not step or len(limits) < 2:
            raise _Unreadable(f"the range {quoted(':'.join(limits))} is not known")
        self._reserve(len(steps := range(first, last + (1 if step > 0 else -1), step)) // 2)
        return steps

    def _places(
        self, target: _Declared, subscripts: str, constants: _Constants, shape: _Index
    ) -> list[_Index]:
        """The indices of a slice. An unknown end follows from the `shape` of the values."""
        texts = subscripts[1:-1].split(",") if subscripts else [":"] * len(target.bounds)
        if len(texts) != len(target.bounds):
            raise _Unreadable(f"{quoted(subscripts)} does not fit the declaration")
        ranges, sliced = list[range](), list[int]()
        for text, (lowest, highest) in zip(texts, target.bounds, strict=True):
            first, last, *step = text.split(":") if ":" in text else (text, text)
            first = first.strip() or str(lowest)
            if ":" in text and whole_number(last, constants) is None:
                length = shape[len(sliced)] if len(sliced) < len(shape) else 0
                last = f"{first}+{length - 1}" if highest is None else str(highest)
            ranges.append(steps := self._range([first, last, *step], constants))
            if steps and (min(steps) < lowest or (highest is not None and max(steps) > highest)):
                raise _Unreadable(f"{quoted(subscripts)} is outside the declared size")
            if ":" in text:
                sliced.append(len(steps))
        if len(shape) > 1 and tuple(sliced) != shape:
            raise _Unreadable(f"its size is {_times(sliced)}, but it is given {_times(shape)}")
        self._reserve(math.prod(map(len, ranges)) // 2)
        return [index[::-1] for index in itertools.product(*reversed(ranges))]

    def _reserve(self, count: int) -> None:
        """A few characters can stand for very many numbers."""
        self.room -= max(0, count)
        if self.room < 0:
            raise _Unreadable(f"the file has more than the limit of {MAX_NUMBERS} numbers")


def _fill(places: Sequence[tuple[_Declared | None, _Index]], entries: list[ArrayEntry]) -> None:
    for (target, index), entry in zip(places, entries, strict=False):
        if target and target.values.setdefault(index, entry) is not entry:
            raise _Unreadable(f"the entry ({', '.join(map(str, index))}) is given twice")
    if len(places) != len(entries):
        found = counted(len(entries), "number")
        raise _Unreadable(f"there is room for {len(places)}, but the list has {found}")


def _part(whole: Line, match: re.Match[str], group: int) -> Line:
    """What a group has matched, with the line on which it begins."""
    start = match.end(group) - len(match[group].lstrip())
    return Line(whole.number + whole.text.count("\n", 0, start), match[group].strip())


def _times(shape: Sequence[int]) -> str:
    return "×".join("?" if size == -1 else str(size) for size in shape)
