"""Breaking text into lines that fit."""

import re
import unicodedata

_SPACES = re.compile(r"(?<![=≤≥ ])( +)(?![=≤≥ ])")
"""Where a line may break: not inside "t = 40"."""


def width_of(text: str) -> int:
    """In the cells of a terminal."""
    visible = [c for c in text if not unicodedata.combining(c)]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)


def wrapped(line: str, width: int, hang: int = 0) -> list[str]:
    """Break at spaces, and indent later lines by `hang`. A word that is too long stays whole."""
    first, *rest = _SPACES.split(line.lstrip(" "))
    lines = [line[: len(line) - len(line.lstrip(" "))] + first]
    for gap, word in zip(rest[::2], rest[1::2], strict=True):
        if width_of(lines[-1] + gap + word) <= width:
            lines[-1] += gap + word
        elif word:
            lines.append(" " * hang + word)
    return lines


def fitted(text: str, width: int) -> str:
    """Wrap each line under its own indent, or under its last column if it has columns."""
    lines = []
    for line in text.split("\n"):
        indent = len(line) - len(line.lstrip(" "))
        starts = (width_of(line[: gap.end()]) for gap in re.finditer(r"\S {2,}", line))
        hang = max((start for start in starts if start <= width // 2), default=indent + 2)
        lines += wrapped(line, width, hang)
    return "\n".join(lines)
