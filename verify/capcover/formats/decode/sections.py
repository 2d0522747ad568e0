"""Cutting text into variables, at the headings that consoles and source code give them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from capcover.formats.decode.variables import Line

COMMENT = re.compile(
    r"^!|^```|^\(\*.*\*\)$|(?:^|\s)(?:%|//|#(?!N/A|(?:NUM|VALUE|REF|DIV/0|NULL)!|NAME\?|##+[,;\t]))"
)
BARE = re.compile(r"[-+0-9.][-+0-9.eE \t,;]*[0-9]")
"""A line of plain numbers, which needs no closer look."""

_NAME = r"[A-Za-z][\w.]{0,80}"
_SHAPE = r"(?P<shape>[0-9]{1,9}(?:[^\d ]{1,2}[0-9]{1,9})?)"  # a code page may garble × and ⊂
_HEADINGS = (
    re.compile(  # MATLAB, INTLAB, Mathematica and source code
        rf"(?=\w)(?P<intval>intval\b)?\s*(?:(?P<name>{_NAME})|Out\[[0-9]+\])?\s*=\s*"
        r"(?P<rest>(?:[\[{]|(?:np\.)?array\(|Interval\{).*)?"
    ),
    re.compile(rf"(?P<name>{_NAME}) [^ ]{{1,3}} {_SHAPE} interval (?:vector|matrix)"),  # Octave
    re.compile(rf"{_SHAPE}(?:-element)? (?:Vector|Matrix|Array)\{{.*\}}:"),  # Julia
)
_MAY_BE_HEADING = re.compile(
    r"\n[ \t]*(?:(?:intval )?[A-Za-z][\w.\[\]]*[ \t]*=|\S+ \w+\{|\S+ \S+ \S+ interval )"
)
_JULIA_PROMPT = re.compile(rf"julia> ({_NAME})(?: *=.*)?")
_FACTOR = re.compile(r"1(?:\.0*)?[eE]([+-]?[0-9]{1,3})\s*\*")
_BLOCK = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?")
_CHATTER = re.compile(
    r">>|octave:[0-9]+>|julia>|In\[[0-9]+\]|Elapsed time|end$|(intval )?[A-Za-z][\w.]* *= "
)
"""What a console prints after a matrix."""


@dataclass
class Block:
    """The lines under one "Columns 5 through 8", or else all lines."""

    heading: Line = Line(0, "")  # noqa: RUF009
    span: tuple[int, int] = (0, 0)
    lines: list[Line] = field(default_factory=list)


@dataclass
class Section:
    """The lines under one "x =", or else all lines."""

    name: str = ""
    heading: Line = Line(0, "")  # noqa: RUF009
    intval: bool = False
    size: int | None = None
    """The number of entries, if the heading gives it."""
    blocks: list[Block] = field(default_factory=lambda: [Block()])
    factors: list[tuple[int, int]] = field(default_factory=list)
    """The line and the exponent of each common factor, such as 1.0e+003 *."""
    asides: list[Line] = field(default_factory=list)
    """Comments, and what the console printed after the numbers."""


def may_have_several(text: str) -> bool:
    """False if there are surely no two headings."""
    return len(_MAY_BE_HEADING.findall("\n" + text)) > 1


def sections(lines: Sequence[str]) -> Iterator[Section]:
    section = Section()
    for number, whole in enumerate(lines, 1):
        text = whole = whole.strip()
        if BARE.fullmatch(text):
            section.blocks[-1].lines.append(Line(number, text))
            continue
        if comment := COMMENT.search(whole):
            text = whole[: comment.start()].strip()
            if not text:
                section.asides.append(Line(number, whole))
        if match := next(filter(None, (each.fullmatch(text) for each in _HEADINGS)), None):
            following = _headed(match, Line(number, text), section)
            yield _without_chatter(section)
            section, text = following, match.groupdict().get("rest") or ""
        if match := _FACTOR.fullmatch(text):
            section.factors.append((number, int(match[1])))
        elif match := _BLOCK.fullmatch(text):
            span = int(match[1]), int(match[2] or match[1])
            section.blocks.append(Block(Line(number, text), span))
        elif text:
            section.blocks[-1].lines.append(Line(number, text))
    yield _without_chatter(section)


def _headed(match: re.Match[str], heading: Line, before: Section) -> Section:
    said = match.groupdict()
    prompts = (_JULIA_PROMPT.fullmatch(line.text) for line in before.blocks[-1].lines[-1:])
    name = said.get("name") or next((prompt[1] for prompt in prompts if prompt), "ans")
    size = (
        math.prod(map(int, re.findall("[0-9]+", shape))) if (shape := said.get("shape")) else None
    )
    return Section(name, heading, bool(said.get("intval")), size)


def _without_chatter(section: Section) -> Section:
    for block in section.blocks:
        while block.lines and _CHATTER.match(block.lines[-1].text):
            section.asides.append(block.lines.pop())
    return section
