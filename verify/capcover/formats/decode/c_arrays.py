"""Array initialisers in C and C++. Of the language, this knows only declarations and braces."""

import bisect
import math
import re
from collections import ChainMap, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.decode.c_lists import (
    INTEGER,
    REAL,
    Nested,
    Sizes,
    array_entry,
    arrays_of_list,
    makes_row,
)
from capcover.formats.decode.initialisers import (
    DECIMAL,
    IN_AN_EXPRESSION,
    Array,
    ArrayEntry,
    Findings,
    refusal,
    whole_number,
)
from capcover.formats.decode.later_uses import Mention, Use, c_mentions
from capcover.formats.decode.preprocessor import Preprocessed
from capcover.formats.decode.variables import Line
from capcover.formats.sizes import MAX_NESTING

_SIGN_OF_C = re.compile(
    r"^[ \t]*(?:(?:static|const|constexpr|inline|template|auto)\s.{1,200}[{=]"
    r"|#[ \t]*(?:pragma once|include ?[<\"])|[\w:]{0,40}\b(?:array|vector) ?<"
    r"|(?:[\w:<>]+[ \t]+){1,8}[\w:]+[ \t]*\[[^=;{}]{0,99}\][\w\s]{0,40}(?:=\s*)?\{)"
    r"|\b(?:double|float) \w+ ?\[[^=;{}]{0,99}\] ?= ?\{",
    re.M,
)
_COMMENT_OR_STRING = re.compile(
    r"//(?:\\\n|.)*|/\*(?s:.*?)(?:\*/|\Z)"  # a backslash continues a comment too
    r'|\bR"(\w{0,16})\((?s:.*?)(?:\)\1"|\Z)|"(?:\\(?s:.)|[^"\\\n])*"|\'\\?[^\w\n]\''
)
_MARK = re.compile(r"^[ \t]*#(?:.*\\\n)*.*|[{};]", re.M)
_INNER_MARK = re.compile(r"\b(?:array|pair|tuple|Matrix) ?<[^{}();]{0,99}>|[{}(),]")
"""The commas between the arguments of a template separate no entries."""
_CONSTANT = re.compile(
    r"(?:#\s*define\s+|\b(?:const|constexpr)\b[\w\s:]{0,60}\s(?=\w+\s*=))(\w+)[\s=]+([^\n]*)"
)
_DECLARATION = re.compile(
    r"(?P<type>|[^=]*?[\s>*&])(?P<name>[A-Za-z_]\w*(?:<[\w ,]*>)?(?:::\w+)*) ?"
    r"(?P<sizes>(?:\[[^\]]*\] ?)+(?:[A-Z_]{2}\w*(?:\(.*\))? ?)?|)(?P<value>=.*|\( ?|)"
)
_MAKER = re.compile(
    r"\(?|= ?(?:(?:std::)?(?:to_array|array|vector) ?(?:<.*>)? ?\("
    r"|[\w:]*(?: ?<.*>)?|new .*\]|\(.*\))"
)
"""What may stand between a name and its braces, since it changes no number."""
_SCOPE = re.compile(r".*\b(?:struct|class|namespace) ([\w:]+(?: ?<[^>]*>)?)[^()]*|.*?(\w+) ?\(.*")


def may_be_c(text: str) -> bool:
    return "{" in text and _SIGN_OF_C.search(text) is not None


def without_comments(text: str) -> tuple[str, list[Line]]:
    """The code with empty strings and no comments, and the lines of those comments."""
    comments, line, done = dict[int, str](), 1, 0

    def blanked(match: re.Match[str]) -> str:
        nonlocal line, done
        line, done = line + text.count("\n", done, match.start()), match.start()
        is_comment = match[0].startswith("/")
        for number, part in enumerate(match[0].split("\n") if is_comment else (), line):
            if part.strip():
                comments[number] = comments.get(number, "#") + " " + part.strip("/*! \t")
        return (" " if is_comment else '""') + "\n" * match[0].count("\n")

    return _COMMENT_OR_STRING.sub(blanked, text), [Line(*each) for each in comments.items()]


def read_c(source: Preprocessed, name: str) -> Findings:
    """The arrays that the code initialises, each named after the scopes around it."""
    reader = _Reader(source, name)
    arrays = list(reader.arrays())
    _find_changes(reader.initialised, reader.statements)
    lines = enumerate(source.code.split("\n"), 1)
    return Findings(arrays, reader.statements, [], {k for k, line in lines if line.strip()})


@dataclass
class _Scope:
    name: str
    start: int
    """The position of its brace."""
    head: str
    end: float = math.inf
    """Its last line."""


class _Initialised(NamedTuple):
    """An array, with what decides which statements could change it."""

    array: Array
    name: str
    rank: int
    """How many subscripts it takes to reach a number."""
    is_const: bool
    block: _Scope | None
    """The block of a function, if the name is known only there."""


def _find_changes(initialised: list[_Initialised], statements: list[Line]) -> None:
    mentions, names = defaultdict[str, list[Mention]](list), {each.name for each in initialised}
    for statement in statements:
        for mention in c_mentions(statement, names):
            mentions[mention.name].append(mention)

    @cache
    def uses(name: str, rank: int, is_const: bool) -> list[Use]:
        possible = (each for each in mentions[name] if each.drops_const or not is_const)
        return sorted(each.use for each in possible if each.read_rank != rank)

    for array, name, rank, is_const, block in initialised:
        found = uses(name, rank, is_const)
        place = bisect.bisect_left(found, Use(array.line, False))
        if place < len(found) and (block is None or found[place].line <= block.end):
            array.change = found[place]
        elif found and block is None:  # a function above it may run later
            array.change = found[0]


class _Reader:
    """Goes once through code that has no comments."""

    def __init__(self, source: Preprocessed, name: str) -> None:
        self.code, self.branches, self.name = source.code, source.branches, name
        self.line_ends = [match.start() for match in re.finditer("\n", self.code)]
        self.position = 0
        self.scopes: list[_Scope] = []
        self.constants = ChainMap[str, int | None]()
        self.statements: list[Line] = []
        self.initialised: list[_Initialised] = []
        self.latest: dict[str, Array] = {}

    def arrays(self) -> Iterator[Array]:
        before, last_type = "", ""
        while mark := _MARK.search(self.code, self.position):
            before = before[-2000:] + " " + self.code[self.position : mark.start()]
            written = self._written(self.position, mark.start())
            self.position = mark.end()
            if mark[0] not in "{};":
                self.statements += (written, self._written(*mark.span()))
                self._define(mark[0])
                continue
            statement, before = " ".join(before.split())[-500:], ""
            statement = re.sub(r"template ?<[^<>]*>|\[\[[^\]]*\]\]|alignas\(\w+\)", "", statement)
            if statement.startswith(","):  # as in double x[] = {…}, y[] = {…}
                statement = last_type + statement[1:]
            declared = _DECLARATION.fullmatch(re.sub(r".*\breturn$", "result =", statement).strip())
            if mark[0] == "{" and declared and _is_initialiser(declared):
                last_type = declared["type"]
                yield from self._initialised(declared)
                continue
            self.statements.append(written)
            if mark[0] == "{":
                self._enter(statement)
            elif mark[0] == ";":
                self._define(statement)
                if declared and _declares_array(declared):
                    size = re.match(r"\[([^\]]*)\]$", declared["sizes"].strip())
                    height = whole_number(size[1], self.constants) if size else None
                    label = self._label(declared["name"])
                    yield Array(label, written.number, declared_height=height)
            elif self.scopes:
                scope = self.scopes.pop()
                scope.end, self.constants = self._line(mark.start()), self.constants.parents
                for each in statement.split(",") if scope.name == "enum" else ():
                    self._define("const " + each.strip())
        if self.scopes:
            raise self._never_closed(self.scopes[-1].start)

    def _written(self, start: int, end: int) -> Line:
        text = self.code[start:end].lstrip()
        return Line(self._line(end - len(text)), text.rstrip())

    def _define(self, statement: str) -> None:
        if match := _CONSTANT.search(statement):
            is_sure = self._line(self.position) not in self.branches
            self.constants[match[1]] = whole_number(match[2], self.constants) if is_sure else None

    def _enter(self, statement: str) -> None:
        match = _SCOPE.fullmatch(statement)
        name = (match[1] or match[2]) if match else ""
        if re.search(r"\benum\b[^()]*$", statement):
            name = "enum"
        name = "" if name in ("if", "for", "while", "switch") else name
        self.scopes.append(_Scope(name, self.position, statement.strip()))
        self.constants = self.constants.new_child()
        self._require_shallow(len(self.scopes))

    def _label(self, name: str) -> str:
        path = ".".join(filter(None, [*(scope.name for scope in self.scopes), name]))
        return re.sub(r"[^\w.]+", "_", re.sub(r"<[A-Z]>|>", "", path).replace("::", "."))

    def _initialised(self, declared: re.Match[str]) -> Iterator[Array]:
        line, kind = self._line(self.position), declared["type"] + declared["value"]
        items = self._items("}", kind, depth=0)
        brackets = re.findall(r"\[(.*?)\]", declared["sizes"])
        sizes = [whole_number(size, self.constants) for size in brackets]
        typed = declared["value"] if "<" in declared["value"] else declared["type"]
        is_sized = sizes or re.search(r"\b(array|vector) ?<", typed)
        sizes += self._sizes(typed) if is_sized else (None, None)
        held = re.sub(r"map ?<[^,]*,", "", kind)  # without the type of a key
        is_integer = bool(re.search(INTEGER, held)) and not re.search(rf"\b{REAL}\b", held)
        is_changed = re.match(r"[\s)]*[-+*/.]", self.code[self.position : self.position + 99])
        name = declared["name"].rpartition("::")[2]
        is_new = declared["type"].strip() not in ("", "else", "*")
        is_const = "*" not in declared["type"] and bool(re.search(r"\bconst(expr)?\b", kind))
        block = self.scopes[-1] if is_new and any("(" in s.head for s in self.scopes) else None
        if not is_new and name != "result":
            self._replace(name, line)
        for array in arrays_of_list(self._label(declared["name"]), items, tuple(sizes), line):
            array.is_integer = is_integer
            if is_changed or not _MAKER.fullmatch(declared["value"]):
                array.fault = Line(line, IN_AN_EXPRESSION)
            self._name_conditions(array)
            self.initialised.append(_Initialised(array, name, len(sizes), is_const, block))
            self.latest[name] = array
            lent = (each for each in array.entries if each.number is None)
            self.statements += (
                Line(each.line, re.sub(rf"\b{DECIMAL}", "", each.text)) for each in lent
            )
            yield array

    def _replace(self, name: str, line: int) -> None:
        """A list that is assigned takes the place of the one before."""
        if name in self.latest:
            self.latest[name].cautions.append(Use(line, is_assignment=False).caution(name))

    def _name_conditions(self, array: Array) -> None:
        for scope in self.scopes:
            if re.fullmatch(
                r"(?:else )?(?:if|while)(?: constexpr)? ?\( ?(?:0|false) ?\)", scope.head
            ):
                array.dead = f"under {scope.head} on line {self._line(scope.start)}"

    def _sizes(self, kind: str) -> Sizes:
        """Those in a type such as array<array<T, 3>, N>. A struct is a row of unknown size."""
        if match := re.fullmatch(r"[^<]*\barray ?<(.*),([^,<>]*)>[^<>]*", kind):
            return whole_number(match[2], self.constants), *self._sizes(match[1])
        if match := re.fullmatch(r"[^<]*\bvector ?<(.*)>[^<>]*", kind):
            return None, *self._sizes(match[1])
        return () if "<" not in kind and re.search(rf"\b{REAL}\b|{INTEGER}", kind) else (None,)

    def _items(self, closer: str, kind: str, depth: int) -> Nested:
        """The list from here to its closing bracket, in a declaration of the type `kind`."""
        self._require_shallow(depth)
        items: Nested = []
        opened = start = self.position
        row: Nested | None = None
        row_end = start
        while mark := _INNER_MARK.search(self.code, self.position):
            self.position = mark.end()
            if mark[0] in "{(":
                maker = self.code[start : mark.start()].strip()
                inner = self._items("}" if mark[0] == "{" else ")", kind, depth + 1)
                row = inner if makes_row(maker, mark[0], inner, kind) else None
                row_end = self.position
            elif mark[0] in (",", closer):
                if row is not None and not self.code[row_end : mark.start()].strip():
                    items.append(row)
                elif self.code[start : mark.start()].strip() or mark[0] == ",":
                    items.append(self._entry(start, mark.start(), kind))
                if mark[0] == closer:
                    return items
                start, row = self.position, None
            elif mark[0] in "})":
                break
        raise self._never_closed(opened)

    def _entry(self, start: int, end: int, kind: str) -> ArrayEntry:
        written = self.code[start:end]
        text = " ".join(written.replace("\\\n", " ").split())
        return array_entry(self._line(end - len(written.lstrip())), text, kind)

    def _line(self, position: int) -> int:
        return bisect.bisect_left(self.line_ends, position) + 1

    def _never_closed(self, position: int) -> InputError:
        line = self._line(position)
        has_alternatives = re.search(r"^[ \t]*#[ \t]*el", self.code, re.M)
        for number, text in enumerate(self.code.split("\n") if has_alternatives else (), 1):
            if number in self.branches and number >= line and text.count("{") != text.count("}"):
                where = self.branches[number].where
                cause = f"the brackets depend on the code {where}, which the file does not decide"
                return refusal(self.name, Line(number, cause))
        return InputError(
            f"{self.name}, line {line}: a bracket is never closed; is the file cut off?"
        )

    def _require_shallow(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise InputError(f"{self.name}: brackets are nested more than {MAX_NESTING} deep")


def _declares_array(declared: re.Match[str]) -> bool:
    """Whether a statement without a list declares an array, as opposed to using one."""
    kind = declared["type"].strip()
    if re.fullmatch(r"else|return|\*?", kind) or re.search(r"[()]|<<", kind):
        return False
    return bool(re.search(r"\[|array|vector|auto", kind + declared["sizes"]))


def _is_initialiser(declared: re.Match[str]) -> bool:
    """Whether the brace after this declaration opens a list, and not a block of code."""
    if "(" in declared["type"]:  # the head of a function, a loop or a condition
        return False
    if declared["value"].startswith("="):
        is_call = re.fullmatch(r"= ?[\w:<>, *.]*\(", declared["value"])
        return bool(is_call or _MAKER.fullmatch(declared["value"]))
    has_elements = declared["sizes"] or re.search(r"\b(array|vector) ?<.*> ?$", declared["type"])
    return bool(has_elements) and "->" not in declared["type"]
