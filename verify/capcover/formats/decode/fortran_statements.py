"""Cutting Fortran, in fixed or free form, into statements."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from capcover.formats.decode.variables import Line

_COMMENT_OR_STRING = re.compile(r"""!.*|'[^']*'|"[^"]*\"""")
_FIXED_COMMENT = re.compile(r"[cC*!]|(?! {5}\S)\s*!")
_FIXED_LINE = re.compile(r"[ 0-9]{0,5}\t(?P<tabbed>[1-9])?|[ 0-9]{5}(?:[ 0]|(?P<mark>.))")
_CARD_NUMBER = re.compile(r".{72}[A-Z0-9 ]{4}[0-9]{4}")


class FortranCode(NamedTuple):
    statements: list[Line]
    """In lower case, each with its first line. A line end stays where a statement was continued."""
    comments: list[Line]
    is_fixed: bool
    """In fixed form, blanks may stand inside a number."""
    code_lines: set[int]
    overlong: set[int]
    """The lines of fixed form whose code goes past column 72."""


def split_source(text: str) -> FortranCode:
    lines = [line.rstrip() for line in text.split("\n")]
    code = [line for line in lines if line and line[0] != "#" and not _FIXED_COMMENT.match(line)]
    is_fixed = all(map(_FIXED_LINE.match, code))
    is_fixed &= not any(_bare(line[6:]).endswith("&") and len(line) != 73 for line in code)
    all_numbered = all(map(_CARD_NUMBER.fullmatch, code))
    pieces, comments = list[tuple[int, str, bool]](), list[Line]()
    goes_on, overlong = False, set[int]()
    for number, line in enumerate(lines, 1):
        if _FIXED_COMMENT.match(line) if is_fixed else line.lstrip().startswith("!"):
            comments.append(Line(number, "# " + line.strip()[1:].strip("!> \t")))
        elif line.startswith("#"):  # an expression, if the statement goes on after it
            pieces.append((number, line, True))
        elif is_fixed and (margin := _FIXED_LINE.match(line)):
            is_numbered = _CARD_NUMBER.fullmatch(line) and (all_numbered or line[71] == " ")
            body = _bare(line[margin.end() : 72 if is_numbered else None]).removesuffix("&")
            pieces.append((number, body, bool(margin["tabbed"] or margin["mark"])))
            if "\t" not in line and len(body.rstrip()) > 66:
                overlong.add(number)
        elif body := _bare(line).lstrip():
            body = body[1:] if body.startswith("&") else " " + body
            pieces.append((number, body.removesuffix("&"), goes_on))
            goes_on = body.endswith("&")
        if pieces and pieces[-1][0] == number and "!" in line[6:]:
            beside = (each[0] for each in _COMMENT_OR_STRING.finditer(line, 6))
            comments += (Line(number, "# " + c.strip("!<> ")) for c in beside if c[0] == "!")
    if not any(continues for _, body, continues in pieces if not body.startswith("#")):
        overlong.clear()  # it may as well be free form that is indented
    code_lines = {number for number, _, _ in pieces}
    return FortranCode(list(_joined(pieces)), comments, is_fixed, code_lines, overlong)


def _bare(line: str) -> str:
    return _COMMENT_OR_STRING.sub(lambda match: "" if match[0][0] == "!" else "''", line).rstrip()


def _joined(pieces: Sequence[tuple[int, str, bool]]) -> Iterator[Line]:
    """Each piece has its line, its text, and whether it continues the one before."""
    groups: list[list[Line]] = []
    for number, text, continues in pieces:
        if not (continues and groups):
            groups.append([])
        groups[-1].append(Line(number, text))
    for group in groups:
        while group and group[-1].text.startswith("#"):
            group.pop()
        if group:
            number, texts = group[0].number, dict(group)
            whole = "\n".join(texts.get(k, "") for k in range(number, group[-1].number + 1))
            for statement in whole.lower().split(";"):
                yield Line(number, statement)
                number += statement.count("\n")


def split_list(text: Line, separator: str = ",") -> list[Line]:
    """The parts between the separators that stand in no brackets, each with its first line."""
    parts, depth, start, number = [], 0, 0, text.number
    for mark in re.finditer(rf"[][()]|{separator}|\Z", text.text):
        if mark[0] and mark[0] in "([)]":
            depth += 1 if mark[0] in "([" else -1
        elif depth == 0 or not mark[0]:
            part = text.text[start : mark.start()]
            indent = part[: len(part) - len(part.lstrip())]
            parts.append(Line(number + indent.count("\n"), part.strip()))
            start, number = mark.end(), number + part.count("\n")
    return parts
