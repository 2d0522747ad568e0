"""The statements of Fortran that declare arrays, fill them with lists, or could change them."""

import re

from capcover.errors import InputError
from capcover.formats.decode.fortran_statements import split_list, split_source
from capcover.formats.decode.fortran_values import (
    ARGUMENTS,
    ENTITY,
    TYPE,
    Declared,
    Unreadable,
    ValueReader,
    fill,
    matched,
)
from capcover.formats.decode.initialisers import (
    Array,
    Findings,
    whole_number,
)
from capcover.formats.decode.later_uses import Use, fortran_uses
from capcover.formats.decode.preprocessor import Preprocessed
from capcover.formats.decode.variables import Line
from capcover.formats.sizes import MAX_NESTING

_SIGN_OF_FORTRAN = re.compile(
    r"^[ \t]*(?:(?:real|double ?precision|dimension)\b.*(?:\(|::)|data +\(*\w.*/)", re.I | re.M
)
_OPENING = re.compile(
    rf"(?:(?:pure|elemental|recursive|impure|module|logical|{TYPE})\s*)*"
    r"(?:subroutine|function|program|module|block\s*data)\s+(?!procedure\b)(\w+)\s*(?:\(.*)?",
    re.S,
)
_ENDING = re.compile(r"end\s*(?:(?:subroutine|function|program|module|block\s*data)\b.*)?")
_DECLARATION = re.compile(
    rf"({TYPE}|dimension\b|parameter(?=\s*\()|common\s*/\s*\w*\s*/)(?:([^=]*?)::)?(.*)", re.S
)
_BRANCHING = re.compile(r"(?:\w+\s*:\s*)?(if\s*\(.*\)\s*then|else\b.*|elseif.*|end\s*if\b.*)", re.S)


def may_be_fortran(text: str) -> bool:
    return _SIGN_OF_FORTRAN.search(text) is not None


def without_c_comments(text: str) -> tuple[str, list[Line]]:
    """The preprocessor removes the comments of C from Fortran too, and no others."""
    comment = re.compile(r"^[ \t]*/\*(?s:.*?)(?:\*/|\Z)", re.M)
    return comment.sub(lambda match: "\n" * match[0].count("\n"), text), []


def read_fortran(preprocessed: Preprocessed, name: str) -> Findings:
    """The arrays that the code fills. A module or a procedure is named as a struct."""
    source = split_source(preprocessed.code)
    reader = _Reader(source.is_fixed)
    for statement in source.statements:
        reader.follow(split_list(statement, separator=";")[0])
    arrays = reader.arrays()
    for array in arrays if source.overlong else ():
        if cut := source.overlong.intersection(entry.line for entry in array.entries):
            array.cautions.append(
                f"line {min(cut)} goes past column 72, where fixed form ends by default"
            )
    is_open = reader.scopes and not source.statements[-1].text.lstrip().startswith("end")
    if is_open and any(array.entries or array.fault for array in arrays):
        raise InputError(f"{name}: {reader.scopes[-1]} has no end; is the file cut off?")
    return Findings(arrays, reader.statements, source.comments, source.code_lines)


class _Reader(ValueReader):
    """Follows the statements that declare and fill arrays. Any other may change what it names."""

    def __init__(self, is_fixed: bool) -> None:
        super().__init__(is_fixed)
        self.scopes: list[str] = []
        self.found: list[Declared] = []
        self.in_module = False
        self.shared = set[str]()
        self.shared_changes: dict[str, Use] = {}
        self.conditions: list[Line] = []  # the branch of each open `if`
        self.case = 0

    def arrays(self) -> list[Array]:
        for each in self.found:
            name = each.label.rpartition(".")[2]
            if each.is_shared and name in self.shared_changes:
                each.note(self.shared_changes[name])
        return [each.array() for each in self.found if not each.is_part]

    def follow(self, statement: Line) -> None:
        text = re.sub(r"^[0-9]+ +", "", statement.text)  # without its label
        statement = Line(statement.number, text)
        if _ENDING.fullmatch(text):
            if self.scopes:
                self.scopes.pop()
                self.constants, self.declared = self.constants.parents, self.declared.parents
        elif (match := _OPENING.fullmatch(text)) and len(self.scopes) < MAX_NESTING:
            self.scopes.append(match[1])
            self.in_module = text.startswith("module")
            self.constants, self.declared = self.constants.new_child(), self.declared.new_child()
        elif (match := ENTITY.fullmatch(text)) and self._is_filling(match):
            self._assign(match[1], match[2] or "", matched(statement, match, 3))
        elif match := re.fullmatch(r"data\b(.*)", text, re.S):
            parts = split_list(matched(statement, match, 1), separator="/")
            for objects, values in zip(parts[::2], parts[1::2], strict=False):
                self._data(objects, values)
        elif (match := _DECLARATION.fullmatch(text)) and not re.match(r"\w+ *=", text):
            self._declare(match[1], match[2] or "", matched(statement, match, 3))
        else:
            self._pass_over(statement)

    def _is_filling(self, entity: re.Match[str]) -> bool:
        """Whether this gives a list to an array."""
        return entity[1] in self.declared and bool(re.search(r"\(/|\[", entity[3] or ""))

    def _pass_over(self, statement: Line) -> None:
        self.statements.append(statement)
        if statement.text.startswith("use"):
            self.single_kinds.update(re.findall(r"(\w+) *=> *(?:real32|c_float)", statement.text))
        self.case += bool(re.match(r"case\b|else|if\b.*then$|return$", statement.text, re.S))
        if match := _BRANCHING.fullmatch(statement.text):
            if not match[1].startswith("if"):
                del self.conditions[-1:]
            if not match[1].startswith("end") and len(self.conditions) < MAX_NESTING:
                self.conditions.append(Line(statement.number, "".join(match[1].split())))
        words = re.findall(r"[a-z]\w*", statement.text)
        arrays = {word for word in words if word in self.declared or word in self.shared}
        for name, use in fortran_uses(statement, arrays) if not self._dead_branch() else ():
            target = self.declared.get(name)
            if target:
                target.note(use)
            if target is None or target.is_shared:
                self.shared_changes.setdefault(name, use)

    def _dead_branch(self) -> str:
        never = (each for each in self.conditions if each.text.endswith("if(.false.)then"))
        return next((f"under if (.false.) on line {each.number}" for each in never), "")

    def _declare(self, kind: str, attributes: str, entities: Line) -> None:
        if kind == "parameter":
            entities = Line(entities.number, entities.text.strip()[1:-1])
        shared = re.search(rf"dimension\s*({ARGUMENTS})", attributes)
        real = re.fullmatch(r"real\s*(?:\*(.*)|\((.*)\))?", kind, re.S)
        is_single = bool(real and self._is_single(real[1] or real[2] or "4"))
        is_parameter = "parameter" in kind + attributes
        for entity in split_list(entities):
            if not (match := ENTITY.fullmatch(entity.text)):
                self.statements.append(entity)
                continue
            name, size = match[1], match[2] or (shared[1] if shared else "")
            if size:
                bounds = [self._bounds(each) for each in split_list(Line(0, size[1:-1]))]
                label, is_integer = ".".join([*self.scopes, name]), kind.startswith("integer")
                self._add(name, Declared(label, bounds, entity.number, is_integer, is_single))
            if target := self.declared.maps[0].get(name):
                target.is_constant |= is_parameter
                if self.in_module or kind.startswith("common"):
                    target.is_shared = True
                    self.shared.add(name)
            if self._is_filling(match):
                self._assign(name, "", matched(entity, match, 3))
                continue
            self.statements.append(entity)
            value = match[3] if is_parameter else None
            if value and target and not target.is_integer:
                target.obstacle = Line(entity.number, f"{name} is given no list of numbers")
            self.constants[name] = whole_number(value, self.constants) if value else None
            if value and self._is_single(value):
                self.single_kinds.add(name)

    def _add(self, name: str, declared: Declared) -> Declared:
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
        if dead := self._dead_branch():
            self.found.append(target := target.anew(value.number))
            target.dead = dead
        try:
            values = self._value(value, target, depth=0)
            places = self._places(target, subscripts, self.constants, values.shape)
            if not target.values.keys().isdisjoint(places):
                earlier, target = target, self._add(name, target.anew(value.number))
                target.earlier = earlier
                if earlier.filled_in in (0, self.case):
                    earlier.cautions.append(Use(value.number, is_assignment=True).caution(name))
            if not target.values and not target.is_shared:
                target.change = None  # what came before is overwritten
            target.filled_in = self.case
            for condition in self.conditions[-1:]:
                target.cautions.append(
                    f"{name} is filled under the condition on line {condition.number}, "
                    "which is not evaluated"
                )
            fill([(target, place) for place in places], values.ravel("F").tolist())
        except Unreadable as error:
            target.fault = target.fault or Line(value.number, str(error))
