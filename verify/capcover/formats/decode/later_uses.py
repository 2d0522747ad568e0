"""Which statements could change an array.

Every mention of its name could, unless it has one of the few forms that plainly only read it.
"""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from capcover.formats.decode.variables import Line

_NAME = re.compile(r"(?<![\w])(?<![0-9]\.)[A-Za-z_]\w*")
_REACH = 200
"""How many characters on each side of a name are looked at."""

_SUBSCRIPT = r"\s*\[[^\[\]]*\]"
_C_AFTER = re.compile(rf"((?:{_SUBSCRIPT})*)\s*(.*)", re.S)
_C_ASSIGNMENT = re.compile(r"(?:\.\w+\s*)?(?:[-+*/]?=(?!=)|\+\+|--)")
_C_HARMLESS_BEFORE = re.compile(
    r"(?:\bsizeof[\s(*]*|\bstd::size\(|\b(?:double|float)[\s*&]+"
    r"|\bfor\s*\((?:\s*const\b[^:;]*|[^:;&*]*):\s*)$"
)
_C_HARMLESS_AFTER = re.compile(r"\.(?:size|empty)\s*\(")
_C_OPERAND_BEFORE = re.compile(r"(?:[=*/<]|(?<![-+])[-+]|\breturn)\s*$|printf\s*\(.*,\s*$", re.S)
_C_OPERAND_AFTER = re.compile(r"[*/<>]|[-+](?![-+>])|[=!]=")
_C_REFERENCE = re.compile(r"&\s*\w+\s*=\s*$|(?:&|\+\+|--|>>)[\s(]*$")
_C_UNCONST = re.compile(r"(?:const_cast\s*<[^;]*>|\(\s*(?:double|float)\s*\(?[*&][^;]*\))[\s(&]*$")

_FORTRAN_ATTRIBUTE = re.compile(
    r"(?:public|private|protected|save|intent|target|allocate|deallocate|end|use(?!.*=>))\b", re.S
)
_FORTRAN_OUTPUT = re.compile(r"(?:print|write)\b|then$|do\b")
"""With the heads of branches and loops, which only read too."""
_FORTRAN_ASSIGNMENT = re.compile(
    r"(?!(?:where|forall|read|associate)\b)(\w+)\s*(?:[(%][^=]*)?=(?![=>])"
)
_FORTRAN_READER = re.compile(
    r"(?:else)?if|while|write|abs|sum|size|shape|sqrt|a?sin|a?cos|atan2?|exp|real|dble|any|all"
    r"|(?:min|max)(?:val)?|dot_product|matmul|norm2|transpose|reshape|[lu]bound|allocated"
)
"""Words before a bracket that change nothing inside it."""


class Use(NamedTuple):
    line: int
    is_assignment: bool
    """Otherwise the array is handed to other code, or given another name."""

    def caution(self, name: str) -> str:
        verb = "changes" if self.is_assignment else "may change"
        return f"line {self.line} {verb} {name}, and is not followed"


class Mention(NamedTuple):
    """A name in a statement of C or C++ that is not plainly harmless."""

    name: str
    use: Use
    read_rank: int | None
    """The number of its subscripts, if it is an operand. With all of them it is only a number."""
    drops_const: bool


def c_mentions(statement: Line, names: Container[str]) -> Iterator[Mention]:
    text = statement.text
    for line, match in _names(statement, names):
        before = text[max(0, match.start() - _REACH) : match.start()]
        subscripts, after = _C_AFTER.findall(text[match.end() : match.end() + _REACH])[0]
        if _C_HARMLESS_BEFORE.search(before) or _C_HARMLESS_AFTER.match(after):
            continue
        is_assigned = bool(_C_ASSIGNMENT.match(after))
        is_operand = _C_OPERAND_BEFORE.search(before) or _C_OPERAND_AFTER.match(after)
        is_lent = _C_REFERENCE.search(before) or re.match(r"[.\[]|\)\s*[-+*/]?=(?!=)", after)
        rank = subscripts.count("[") if is_operand and not (is_assigned or is_lent) else None
        yield Mention(match[0], Use(line, is_assigned), rank, bool(_C_UNCONST.search(before)))


def fortran_uses(statement: Line, arrays: Container[str]) -> Iterator[tuple[str, Use]]:
    """The arrays that a statement could change. It is in lower case, and is no declaration."""
    text = statement.text
    start = len(text) - len(text[_after_condition(text) :].lstrip())
    assigned = _FORTRAN_ASSIGNMENT.match(text, start)
    if not assigned and _FORTRAN_ATTRIBUTE.match(text, start):
        return
    called = re.findall(r"\b([a-z]\w*)\s*\(", text)
    only_reads = (assigned or _FORTRAN_OUTPUT.match(text, start)) and all(
        word in arrays or _FORTRAN_READER.fullmatch(word) for word in called
    )
    for line, match in _names(statement, arrays):
        is_assigned = bool(assigned) and match.start() == start
        if is_assigned or not only_reads:
            yield match[0], Use(line, is_assigned)


def _after_condition(text: str) -> int:
    """Where the statement begins that `if (…)` controls, or else 0."""
    if not re.match(r"(?:else\s*)?if\s*\(", text):
        return 0
    depth = 0
    for bracket in re.finditer("[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
    return 0


def _names(statement: Line, names: Container[str]) -> Iterator[tuple[int, re.Match[str]]]:
    line, done = statement.number, 0
    for match in _NAME.finditer(statement.text):
        if match[0] in names:
            line, done = line + statement.text.count("\n", done, match.start()), match.start()
            yield line, match
