"""Telling the titles, headers and counts above a table from a first row that is damaged."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from capcover.formats.decode.dialect import Dialect
from capcover.formats.decode.names import column_role
from capcover.formats.decode.numerals import NOT_FINITE, is_numeral
from capcover.formats.decode.variables import Line

NO_RESULT = "=formula"
"""What stands in a sheet's cell for a formula whose result was not saved."""

_FUNCTION = r"(?:sqrt|a?sin|a?cos|a?tan|arc[a-z]+|pi|π)(?![^\W\d])"
_FORMULA = re.compile(rf"\W*(?:\d|{_FUNCTION})(?:{_FUNCTION}|[\W\d_]|\w(?![^\W\d]{{2}}))*", re.I)
"""What begins as a number does and holds no word, such as sqrt(2)/2, 0.5i or 1,0,0."""
_OVERFLOW = re.compile(r"[*#?]+")
"""What Fortran or a spreadsheet prints for a number that does not fit its column."""
_DATE = re.compile(r"(\d{4}([-/]\d\d?){2}|(\d\d?[./-]){2}\d{4})([T ].*)?|\d\d?(:\d\d)+")
_TOTAL = re.compile(
    r"(grand |weights? |check)?(totals?|sums?|Σ|∑)( of)?( the)?( w| weights?)? ?[:=]?", re.I
)
_WHOLE_MEASURE = re.compile(r"1(\.0*|\.0000[0-9]*)?|0\.9999[0-9]*|12\.566[0-9]*")


class TitleRow(NamedTuple):
    line: Line
    tokens: list[str]


def damaged_row(above: Sequence[TitleRow], width: int, dialect: Dialect) -> TitleRow | None:
    """The first of these lines that is more like a row of `width` cells than like a title."""
    for row in above:
        if _is_count(row) or _numbers_columns(row, width):
            continue
        if _seems_a_row(row, width, dialect) or (
            row is above[-1] and _follows_header(above, width)
        ):
            return row
    return None


def overflowed_row(
    above: Sequence[TitleRow], first: Line, width: int, dialect: Dialect
) -> TitleRow | None:
    """The line that has stars in place of numbers, above the `first` whole row.

    Stars fill their columns, so they may run together. Such a line differs from a banner in that
    it touches the table, is as long as a row, and closes no frame around a title.
    """
    for row in above:
        numbers = [token for token in row.tokens if not _OVERFLOW.fullmatch(token)]
        if numbers == row.tokens or not all(map(dialect.is_numeric, numbers)):
            continue
        if 1 < len(row.tokens) <= width:
            return row
        touches = row.line.number + 1 == first.number
        indent = len(row.line.text) - len(first.text)  # which the first row has lost
        is_as_long = 0 <= indent <= max(4, len(first.text) // width)
        texts = [each.line.text for each in above]
        is_frame = len(set(texts[texts.index(row.line.text) :])) > 1
        if touches and is_as_long and not is_frame:
            return row
    return None


def wrong_count(above: Sequence[TitleRow], height: int, width: int) -> TitleRow | None:
    """The line that announces another size than the table has."""
    rows = [row for row in above if _is_count(row) and not _numbers_columns(row, width)]
    if not rows:
        return None
    stated, row = max((int(token), row) for row in rows for token in " ".join(row.tokens).split())
    points = max(height, width)  # or the degree, or the N of a packed vector
    return None if stated in (height, points, math.sqrt(points) - 1, (points + 3) / 2) else row


def gives_totals(text: str, dialect: Dialect) -> bool:
    """Whether a last line is labelled as a sum, or holds nothing but the sum of the weights."""
    filled = ["0" if token == NO_RESULT else token for token in dialect.split(text) if token]
    words = [token for token in filled if not dialect.is_numeric(token)]
    if words:
        is_labelled = any(map(_TOTAL.fullmatch, [" ".join(words), *words]))
        sums = len(filled) - len(words)
        return is_labelled and (sums == 1 or (sums > 1 and filled[0] in words))
    is_last_alone = len(filled) == 1 and text.startswith((",,", ";;", "||"))
    return is_last_alone and bool(_WHOLE_MEASURE.fullmatch(dialect.plain(filled[0])))


def _is_count(row: TitleRow) -> bool:
    words = " ".join(row.tokens).split()
    return bool(words) and all(re.fullmatch("[1-9][0-9]{0,8}", word) for word in words)


def _numbers_columns(row: TitleRow, width: int) -> bool:
    named, text = len(row.tokens), row.line.text
    has_index = text.startswith((",", ";", "|")) and not text.endswith("|")  # and it has no name
    may_have_index = named > 2 and row.tokens[0] == "0"  # a tab before the names is not seen
    return named in (width - has_index, width - (has_index or may_have_index)) and row.tokens in (
        [str(first + k) for k in range(named)] for first in (0, 1)
    )


def _seems_a_row(row: TitleRow, width: int, dialect: Dialect) -> bool:
    tokens, text = row.tokens, row.line.text
    if width > 1 and text.isalnum() and not text.isdigit():  # one word, such as 3D
        return False
    if _opens_a_list_with_a_row(text, width):
        return True
    likely = [token for token in tokens if _seems_a_number(token, dialect)]
    if not likely or all(map(NOT_FINITE.fullmatch, likely)):
        return bool(likely) and len(likely) == len(tokens)
    wordless = not any(token[:1].isalpha() for token in set(tokens) - set(likely))
    if len(likely) == len(tokens) or (wordless and len(tokens) == width):
        return True
    last = tokens[-width:]
    whole = 1 < width < len(tokens) <= width + 2 and all(map(dialect.is_numeric, last))
    if whole and (width > 2 or not all(map(str.isdigit, last))):  # a row with a label
        return True
    if "=" in text or ":" in text:
        return False
    if 2 * len(likely) > len(tokens) >= width - 1:
        return True
    return len(tokens) == width and bool(re.search(r"[.,][0-9]{3}", text))


def _opens_a_list_with_a_row(text: str, width: int) -> bool:
    """Whether this is code such as `let points = [[1, 0, 0],`, whose first row would be lost."""
    if sum(map(text.count, "[{(")) <= sum(map(text.count, "]})")):
        return False
    last = re.split(r"[\[{(]", text)[-1].strip("]}),; ").replace(",", " ").split()
    return len(last) == width and all(map(is_numeral, last))


def _seems_a_number(token: str, dialect: Dialect) -> bool:
    if dialect.is_numeric(token):
        return True
    if _DATE.fullmatch(token):
        return False
    formula = _FORMULA.match(start := token[:200])  # fullmatch would backtrack without end
    return bool((formula and formula[0] == start) or re.match(r"\W?\w?[.,][0-9]{3}", token))


def _follows_header(above: Sequence[TitleRow], width: int) -> bool:
    """Whether the last line holds a digit, and stands between a header and the table."""
    if len(above) < 2 or len(header := above[-2].tokens) != width:
        return False
    tokens = above[-1].tokens
    if not any(re.fullmatch(r"\W*\d\S*", token) for token in tokens):
        return False
    return width == 1 or (len(tokens) == width and all(map(column_role, header)))
