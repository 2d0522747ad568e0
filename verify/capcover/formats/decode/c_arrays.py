"""Array initialisers in C and C++. Of the language, this knows only declarations and braces."""

import bisect
import math
import re
from collections import ChainMap, Counter
from collections.abc import Iterator

from capcover.errors import InputError
from capcover.formats.decode.initialisers import (
    DECIMAL,
    Array,
    ArrayEntry,
    numbers_per_line,
    variables,
    whole_number,
)
from capcover.formats.decode.variables import Line, Variable
from capcover.formats.sizes import MAX_NESTING
from capcover.wording import counted

_Nested = list["ArrayEntry | _Nested"]
_Sizes = tuple[int | None, ...]
"""The declared size of each dimension, outermost first. None is one that is not known."""

_SIGN_OF_C = re.compile(
    r"^[ \t]*(?:(?:static|const|constexpr|inline|template|auto)\s.{1,200}[{=]"
    r"|#[ \t]*(?:pragma once|include ?[<\"])|[\w:]{0,40}\b(?:array|vector) ?<"
    r"|(?:[\w:<>]+[ \t]+){1,8}[\w:]+[ \t]*\[[^=;{}]{0,99}\][\w\s]{0,40}(?:=\s*)?\{)",
    re.M,
)
_COMMENT_OR_STRING = re.compile(r'//.*|/\*(?s:.*?)(?:\*/|\Z)|"(?:\\.|[^"\\\n])*"|\'\\?[^\w\n]\'')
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
_CHANGE = re.compile(r"(?:^ ?|\) ?)(\w+)(?:\[[^\]]*\])+(?:\.\w+)? ?[-+*/]?=(?!=)")
_SCOPE = re.compile(r".*\b(?:struct|class|namespace) ([\w:]+(?: ?<[^>]*>)?)[^()]*|.*?(\w+) ?\(.*")
_REAL = r"(?:long double|double|float|T|_?(?i:real|scalar|float)(?:8|32|64|128)?(?:_t|_?[Tt]ype)?)"
_INTEGER = r"\b(?:u?int\w*|size_t|short|unsigned|char|bool|long(?! double))\b"
_CAST = re.compile(r"(?:static_cast<([\w: ]+)>|([\w:]*)) ?\(([^()]*)\)|\(([\w: ]+)\)(.+)")
_LITERAL = re.compile(
    rf"(?!0[0-9]*[1-9][0-9]*[lL]?$)"  # 010 is octal
    rf"({DECIMAL}(?:[eE][+-]?[0-9]+)?|0[xX][0-9a-fA-F.]+[pP][+-]?[0-9]+)[fFlLqQ]?"
)
_POINT = re.compile(r"(?i)(make_)?(d?vec(tor)?|point|double|float|tuple|pair)_?[2-4]?[df]?(_t)?")


def may_be_c(text: str) -> bool:
    return "{" in text and _SIGN_OF_C.search(text) is not None


def read_c(text: str, name: str) -> list[Variable]:
    """The arrays that the text initialises, each named after the scopes around it."""
    if not may_be_c(text):
        return []
    reader = _Reader(_COMMENT_OR_STRING.sub(_blanked, text), name)
    lines = enumerate(zip(text.split("\n"), reader.code.split("\n"), strict=True), 1)
    comments = [
        Line(number, "# " + whole.strip("/*! \t"))
        for number, (whole, code) in lines
        if whole.strip() and not code.strip()
    ]
    return variables(name, list(reader.arrays()), comments)


def _blanked(match: re.Match[str]) -> str:
    return (" " if match[0].startswith("/") else '""') + "\n" * match[0].count("\n")


class _Reader:
    """Goes once through code that has no comments."""

    def __init__(self, code: str, name: str) -> None:
        self.code, self.name = code, name
        self.line_ends = [match.start() for match in re.finditer("\n", code)]
        self.position = 0
        self.scopes: list[tuple[str, int]] = []  # the name of each, and where it begins
        self.constants = ChainMap[str, int | None]()

    def arrays(self) -> Iterator[Array]:
        before, last_type = "", ""
        latest: dict[str, list[Array]] = {}
        while mark := _MARK.search(self.code, self.position):
            before += " " + self.code[self.position : mark.start()]
            self.position = mark.end()
            if mark[0] not in "{};":
                self._define(mark[0])
                continue
            statement, before = " ".join(before.split())[-500:], ""
            statement = re.sub(r"template ?<[^<>]*>|\[\[[^\]]*\]\]|alignas\(\w+\)", "", statement)
            if statement.startswith(","):  # as in double x[] = {…}, y[] = {…}
                statement = last_type + statement[1:]
            declared = _DECLARATION.fullmatch(re.sub(r".*\breturn$", "result =", statement).strip())
            if mark[0] == "{" and declared and _is_initialiser(declared):
                last_type = declared["type"]
                latest[declared["name"]] = list(self._initialised(declared))
                yield from latest[declared["name"]]
            elif mark[0] == "{":
                self._enter(statement)
            elif mark[0] == ";":
                self._define(statement)
                if change := _CHANGE.search(statement):
                    for array in latest.get(change[1], ()):
                        array.changed_on = self._line(mark.start())
                    continue
                if declared and re.search(
                    r"\[|array|vector|auto", declared["type"] + declared["sizes"]
                ):
                    yield Array(self._label(declared["name"]))
            elif self.scopes:
                is_enum = self.scopes.pop()[0] == "enum"
                self.constants = self.constants.parents
                for each in statement.split(",") if is_enum else ():
                    self._define("const " + each.strip())
        if self.scopes:
            raise self._never_closed(self.scopes[-1][1])

    def _define(self, statement: str) -> None:
        if match := _CONSTANT.search(statement):
            self.constants[match[1]] = whole_number(match[2], self.constants)

    def _enter(self, statement: str) -> None:
        match = _SCOPE.fullmatch(statement)
        name = (match[1] or match[2]) if match else ""
        if re.search(r"\benum\b[^()]*$", statement):
            name = "enum"
        self.scopes.append(
            ("" if name in ("if", "for", "while", "switch") else name, self.position)
        )
        self.constants = self.constants.new_child()
        self._require_shallow(len(self.scopes))

    def _label(self, name: str) -> str:
        path = ".".join(filter(None, [*(scope for scope, _ in self.scopes), name]))
        return re.sub(r"[^\w.]+", "_", re.sub(r"<[A-Z]>|>", "", path).replace("::", "."))

    def _initialised(self, declared: re.Match[str]) -> Iterator[Array]:
        line, kind = self._line(self.position), declared["type"] + declared["value"]
        items = self._items("}", kind, depth=0)
        brackets = re.findall(r"\[(.*?)\]", declared["sizes"])
        sizes = [whole_number(size, self.constants) for size in brackets]
        typed = declared["value"] if "<" in declared["value"] else declared["type"]
        is_sized = sizes or re.search(r"\b(array|vector) ?<", typed)
        sizes += self._sizes(typed) if is_sized else (None, None)
        is_integer = bool(re.search(_INTEGER, kind)) and not re.search(rf"\b{_REAL}\b", kind)
        is_changed = re.match(r"[\s)]*[-+*/.]", self.code[self.position : self.position + 99])
        for array in _arrays(self._label(declared["name"]), items, tuple(sizes), line):
            array.is_integer = is_integer
            if is_changed or not _MAKER.fullmatch(declared["value"]):
                array.fault = Line(
                    line, "the list is part of an expression, which is not evaluated"
                )
            yield array

    def _sizes(self, kind: str) -> _Sizes:
        """Those in a type such as array<array<T, 3>, N>. A struct is a row of unknown size."""
        if match := re.fullmatch(r"[^<]*\barray ?<(.*),([^,<>]*)>[^<>]*", kind):
            return whole_number(match[2], self.constants), *self._sizes(match[1])
        if match := re.fullmatch(r"[^<]*\bvector ?<(.*)>[^<>]*", kind):
            return None, *self._sizes(match[1])
        return () if "<" not in kind and re.search(rf"\b{_REAL}\b|{_INTEGER}", kind) else (None,)

    def _items(self, closer: str, kind: str, depth: int) -> _Nested:
        """The list from here to its closing bracket, in a declaration of the type `kind`."""
        self._require_shallow(depth)
        items: _Nested = []
        opened = start = self.position
        row: _Nested | None = None
        row_end = start
        while mark := _INNER_MARK.search(self.code, self.position):
            self.position = mark.end()
            if mark[0] in "{(":
                maker = self.code[start : mark.start()].strip()
                inner = self._items("}" if mark[0] == "{" else ")", kind, depth + 1)
                row = inner if _makes_row(maker, mark[0], inner, kind) else None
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
        return ArrayEntry(self._line(end - len(written.lstrip())), text, _number(text, kind))

    def _line(self, position: int) -> int:
        return bisect.bisect_left(self.line_ends, position) + 1

    def _never_closed(self, position: int) -> InputError:
        where = f"{self.name}, line {self._line(position)}"
        return InputError(f"{where}: a bracket is never closed; is the file cut off?")

    def _require_shallow(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise InputError(f"{self.name}: brackets are nested more than {MAX_NESTING} deep")


def _is_initialiser(declared: re.Match[str]) -> bool:
    """Whether the brace after this declaration opens a list, and not a block of code."""
    if "(" in declared["type"]:  # the head of a function, a loop or a condition
        return False
    if declared["value"].startswith("="):
        is_call = re.fullmatch(r"= ?[\w:<>, *.]*\(", declared["value"])
        return bool(is_call or _MAKER.fullmatch(declared["value"]))
    has_elements = declared["sizes"] or re.search(r"\b(array|vector) ?<.*> ?$", declared["type"])
    return bool(has_elements) and "->" not in declared["type"]


def _makes_row(maker: str, opener: str, inner: _Nested, kind: str) -> bool:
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
        if re.fullmatch(_INTEGER, target) or not (is_declared or re.fullmatch(_REAL, target)):
            return None
        inner_sign, unsigned = _signed((cast[3] or cast[5] or "").strip())
        sign = "" if sign == inner_sign else "-"
    literal = _LITERAL.fullmatch(unsigned.replace("'", ""))
    return literal and sign + literal[1]


def _signed(text: str) -> tuple[str, str]:
    if text.startswith(("+", "-")):
        return text[0].strip("+"), text[1:].lstrip()
    return "", text


def _unwrapped(items: _Nested) -> _Nested:
    while len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    return items


def _entries(item: ArrayEntry | _Nested) -> list[ArrayEntry]:
    return [item] if isinstance(item, ArrayEntry) else [e for each in item for e in _entries(each)]


def _arrays(label: str, items: _Nested, sizes: _Sizes, line: int) -> Iterator[Array]:
    """One array, or one for each part of a list that holds tables, named as cells are: rules{2}."""
    items = _unwrapped(items)
    lists = {k: _unwrapped(item) for k, item in enumerate(items, 1) if isinstance(item, list)}
    if any(len(_entries(each)) > max(5, len(each)) for each in lists.values()):
        inner = sizes[1:] if len(sizes) > 2 else (None, None)
        for number, part in lists.items():
            yield from _arrays(f"{label}{{{number}}}", part, inner, line)
        return
    array = Array(label, _entries(items), declared_height=sizes[0] if sizes else None)
    if array.entries and lists:
        _take_rows(array, [_entries(item) for item in items], sizes, line)
    elif array.entries:
        _cut_into_rows(array, sizes, line)
    yield array


def _take_rows(array: Array, rows: list[list[ArrayEntry]], sizes: _Sizes, line: int) -> None:
    array.width = Counter(len(row) for row in rows if row).most_common(1)[0][0]
    height, width = (*sizes, None)[0], _product(sizes[1:])
    if odd := [(k, row) for k, row in enumerate(rows, 1) if len(row) != array.width]:
        number, row = odd[0]
        cause = f"row {number} has {counted(len(row), 'number')}, but the others have {array.width}"
        array.fault = Line(row[0].line if row else line, cause)
    elif height not in (None, len(rows)) or width not in (None, array.width):
        array.fault = _disagreement(sizes, f"{len(rows)}×{array.width}", line)


def _cut_into_rows(array: Array, sizes: _Sizes, line: int) -> None:
    """C lets the braces of the rows be left out, and fills a list that is too short with zeros."""
    count, height, width = len(array.entries), (*sizes, None)[0], _product(sizes[1:])
    if width is None:
        possible = (1, 3, 4, numbers_per_line(array.entries))
        width = next((k for k in possible if k and height and k * height == count), 1)
    array.width = max(1, width)
    if count % array.width or height not in (None, array.height):
        array.fault = _disagreement(sizes, counted(count, "number"), line)


def _product(sizes: _Sizes) -> int | None:
    return None if None in sizes else math.prod(size or 0 for size in sizes)


def _disagreement(sizes: _Sizes, found: str, line: int) -> Line:
    declared = "".join(f"[{'' if size is None else size}]" for size in sizes)
    return Line(
        line, f"the declared size is {declared.removesuffix('[]') or '[]'}, but it has {found}"
    )
