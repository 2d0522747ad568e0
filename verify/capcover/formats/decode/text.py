"""Text files: tables, and the console output of MATLAB, Octave and INTLAB.

Words may stand above the numbers. From the first row to the last, every line must be a whole row,
a comment or empty, so that no row is ever dropped in silence.
"""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from flint import fmpq

from capcover.errors import InputError
from capcover.formats.decode import numerals
from capcover.formats.decode.dialect import Dialect, sniff
from capcover.formats.decode.lists import read_json
from capcover.formats.decode.names import column_role
from capcover.formats.decode.numerals import NOT_FINITE, Numeral, SpellingError
from capcover.formats.decode.variables import CELL, Cells, Contents, Table, Variable
from capcover.formats.limits import MAX_COLUMNS, MAX_NUMBERS, require_numbers
from capcover.wording import counted, quoted

_COMMENT = re.compile(
    r"^!|(?:^|\s)(?:%|//|#(?!N/A|(?:NUM|VALUE|REF|DIV/0|NULL)!|NAME\?|##+[,;\t]))"
)
_ASSIGNMENT = re.compile(r"(intval\b)?(?:\s*([A-Za-z][\w.]{0,80}))?\s*=\s*(\[.*)?")
_OCTAVE_NAME = re.compile(r"# name: ([A-Za-z]\w{0,80})")
_FACTOR = re.compile(r"(1(?:\.0*)?[eE][+-]?[0-9]{1,3})\s*\*")
_BLOCK = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?")
_CHATTER = re.compile(r">>|octave:[0-9]+>|Elapsed time|```|end$|(intval )?[A-Za-z][\w.]* *= ")
"""What a console prints after a matrix."""


class _Line(NamedTuple):
    number: int
    text: str
    factor: fmpq | None = None


class _Row(NamedTuple):
    line: _Line
    tokens: list[str]


@dataclass
class _Block:
    """The lines under one "Columns 5 through 8", or else all lines."""

    heading: _Line | None = None
    lines: list[_Line] = field(default_factory=list)


@dataclass
class _Section:
    """The lines under one "x =", or else all lines."""

    name: str = ""
    intval: bool = False
    comments: list[_Line] = field(default_factory=list)
    blocks: list[_Block] = field(default_factory=lambda: [_Block()])


def may_name_variables(text: str) -> bool:
    named = len(re.findall(r"\n[ \t]*(intval )?[A-Za-z][\w.]* *=", "\n" + text)) > 1
    return named or "# name: " in text or bool(re.match(r"\s*[\[{]", text))


def read_text(text: str, name: str) -> Contents:
    _require_small(text, name)
    if (entries := read_json(text, name)) is not None:
        return Contents(name, "JSON", entries)
    lines = text.split("\n")
    variables, titles, seen = list[Variable](), list[str](), Counter[str]()
    for section in _sections(lines):
        table = _Parser(name, section, open_line=len(lines)).table(titles)
        if table is None:
            if not variables:
                titles += [line.text for line in sorted(section.comments + section.blocks[0].lines)]
            continue
        seen[section.name] += 1
        label = section.name + (f"#{seen[section.name]}" if seen[section.name] > 1 else "")
        variables.append(_variable(label, table))
    if not variables:
        first = next((line.strip() for line in lines if line.strip()), None)
        cause = (
            "is empty" if first is None else f"has no rows of numbers; it begins {quoted(first)}"
        )
        raise InputError(f"{name}: the file {cause}")
    return Contents(name, "text", variables)


def _variable(name: str, table: Table) -> Variable:
    kind = "intervals" if table.ends else "numbers"
    return Variable(name, table.cells.shape[:2], kind, lambda: table)


def _require_small(text: str, name: str) -> None:
    """Refuse a huge file before it is split. Words count as numbers here, so there is room."""
    if len(text) > MAX_NUMBERS:
        require_numbers(max(map(text.count, "\n,;|[<")) // 2, name)
        words = itertools.islice(re.finditer(r"\S+", text), 2 * MAX_NUMBERS + 2)
        require_numbers(sum(1 for _ in words) // 2, name)


def _sections(lines: list[str]) -> Iterator[_Section]:
    section, factor = _Section(), None
    octave = lines[0].startswith("# Created by Octave")
    for number, whole in enumerate(lines, 1):
        text = whole = whole.strip()
        if comment := _COMMENT.search(whole):
            text = whole[: comment.start()].strip()
            if octave and (match := _OCTAVE_NAME.fullmatch(whole)):
                yield section
                section = _Section(match[1])
            elif not text:
                section.comments.append(_Line(number, whole))
        if "=" in text and (match := _ASSIGNMENT.fullmatch(text)) and (match[1] or match[2]):
            yield section
            section, factor = _Section(match[2] or "ans", bool(match[1])), None
            text = match[3] or ""
        if match := _FACTOR.fullmatch(text):
            factor = fmpq(10) ** int(match[1].lower().partition("e")[2])
        elif _BLOCK.fullmatch(text):
            section.blocks.append(_Block(_Line(number, text)))
        elif text.strip("[](){},;|\"' \t"):
            section.blocks[-1].lines.append(_Line(number, text, factor))
    yield section


class _Parser:
    """Turns one section into a table."""

    def __init__(self, name: str, section: _Section, open_line: int) -> None:
        self.name, self.section = name, section
        self.open_line = open_line  # the line with no line end, where a cut would be
        self.dialect = Dialect()
        self.intervals = self.underscores = False
        self.header: _Line | None = None  # that of a table with ignored columns

    def table(self, titles: list[str]) -> Table | None:
        """None if the section has no numbers."""
        lines = [line.text for block in self.section.blocks for line in block.lines]
        self.dialect = sniff(lines, self.name)
        self._ignore_remarks(self.section.blocks[0].lines)
        first, *blocks = [self._rows(block) for block in self.section.blocks]
        above, labels = first, list[str]()
        if not blocks:
            above, body, labels = self._find_body(first)
            if not body:
                return None
            blocks = [body]
        tokens = [token for block in blocks for row in block for token in row.tokens]
        require_numbers(len(tokens), self.name)
        self.underscores = any("_" in token for token in tokens) or (
            self.section.intval and not self.dialect.brackets
        )
        self.intervals = self.underscores or self.dialect.brackets
        self._check_blocks(blocks)
        cells = np.concatenate([self._cells(block) for block in blocks], axis=1)
        self._check_end(blocks[-1])
        self._check_above(above, *cells.shape[:2])
        start = blocks[0][0].line.number
        notes = sorted(self.section.comments + [self._note(row) for row in above])
        texts = [*titles, *(line.text for line in notes if line.number < start)]
        return Table(cells, ("lo", "hi") if self.intervals else (), texts, labels)

    def _ignore_remarks(self, lines: list[_Line]) -> None:
        """Set aside the columns of a spreadsheet that have a header and no number at all."""
        if self.dialect.separator is None:
            return
        top = [self.dialect.cells(line.text) for line in lines[:50]]
        wordy = [
            k for k, row in enumerate(top) if all(row[-2:]) and not any(map(self._numeric, row))
        ]
        if not wordy or len(header := top[wordy[-1]]) > MAX_COLUMNS:
            return
        ignored = {k for k, name in enumerate(header) if not _names_a_column(name)}
        for line in lines[wordy[-1] + 1 :]:
            cells = self.dialect.cells(line.text) if ignored else []
            present = {k for k in ignored if k < len(cells)}
            ignored -= {k for k in present if self._numeric(cells[k]) or _names_a_column(cells[k])}
        if 0 < len(ignored) < len(header):
            self.dialect = self.dialect._replace(ignored=frozenset(ignored))
            self.header = lines[wordy[-1]]

    def _rows(self, block: _Block) -> list[_Row]:
        lines = block.lines.copy()
        while lines and _CHATTER.match(lines[-1].text):
            lines.pop()
        return [_Row(line, self.dialect.split(line.text)) for line in lines]

    def _note(self, row: _Row) -> _Line:
        if row.line is not self.header:
            return row.line
        return row.line._replace(text="\t".join(row.tokens))

    def _numeric(self, token: str) -> bool:
        if self.dialect.brackets and token[0] in "[<":
            return bool(re.search("[0-9]|nan", token, re.I))
        if NOT_FINITE.fullmatch(token):
            return True
        token = unicodedata.normalize("NFKC", token)  # so that odd digits are refused, not skipped
        return numerals.is_numeral(self.dialect.plain(token))

    def _find_body(self, rows: list[_Row]) -> tuple[list[_Row], list[_Row], list[str]]:
        """The rows above the table, the table, and its row labels."""

        def labelled(row: _Row) -> bool:
            word, *rest = row.tokens or ["0"]
            return len(rest) > 2 and not self._numeric(word) and all(map(self._numeric, rest))

        skip = int(len(rows) > 1 and all(map(labelled, rows[-2:])))
        numeric = (row for row in rows if row.tokens and all(map(self._numeric, row.tokens[skip:])))
        width = _commonest([len(row.tokens) for row in rows[-200:]])
        for row in numeric:
            whole = all(token.isdigit() for token in row.tokens[skip:])
            if (not skip or labelled(row)) and (len(row.tokens) == width or not whole):
                start = rows.index(row)
                labels = ["".join(row.tokens[:1]) for row in rows[start:]] if skip else []
                return rows[:start], [_Row(r.line, r.tokens[skip:]) for r in rows[start:]], labels
        self._check_above(rows, 0, width, counts=False)
        return rows, [], []

    def _check_above(self, above: list[_Row], count: int, width: int, counts: bool = True) -> None:
        """Refuse a damaged first row, and a count that is not the number of rows."""
        announced = []
        for row in above:
            numbers = [token for token in row.tokens if self._numeric(token)]
            digits = [token for token in numbers if not NOT_FINITE.fullmatch(token)]
            if not digits and not re.match(r"[+-]?[0-9]*[.,][0-9]{3}", row.line.text):
                continue
            named = width - row.line.text.startswith((",", ";"))  # an index has no name
            if row.tokens in ([str(k + j) for j in range(named)] for k in (0, 1)):
                continue  # the columns are numbered
            if all(re.fullmatch("[1-9][0-9]{0,8}", token) for token in row.tokens):
                announced += [(int(token), row) for token in row.tokens]
            elif _seems_a_row(row, numbers, width) or _under_header(row, above, width):
                self._checked(row, width)
                raise self._error(row.line, f"{quoted(row.line.text)} is neither a title nor a row")
        if announced and counts:
            stated, row = max(announced)
            points = max(count, width)  # or the degree, or the N of a packed vector
            if stated not in (count, points, math.sqrt(points) - 1, (points + 3) / 2):
                raise self._error(
                    row.line,
                    f"{quoted(row.line.text)} is neither a row nor the number of rows, which is "
                    f"{count}; is the file cut off?",
                )

    def _check_blocks(self, blocks: list[list[_Row]]) -> None:
        done = 0
        for rows, block in zip(blocks, self.section.blocks[1:], strict=False):
            heading = block.heading or _Line(0, "")
            span = [int(digits) for digits in re.findall("[0-9]+", heading.text)]
            if span[0] != done + 1:
                raise self._error(heading, f"column {done + 1} should come next")
            if not rows or len(rows) != len(blocks[0]):
                cause = f"this block has {counted(len(rows), 'row')}, the first {len(blocks[0])}"
                raise self._error(heading, f"{cause}; is the file cut off?")
            for row in rows:
                self._require_width(row, span[-1] - done)
            done = span[-1]

    def _check_end(self, rows: list[_Row]) -> None:
        """Refuse a last number that has lost its final digits."""
        *others, last = rows
        if last.line.number != self.open_line or not last.line.text.endswith(last.tokens[-1]):
            return
        by_row = len(last.tokens) > max(8, len(rows))
        peers = last.tokens[:-1] if by_row else [row.tokens[-1] for row in others]
        plain = self.dialect.plain
        if numerals.seems_cut(plain(last.tokens[-1]), [plain(peer) for peer in peers]):
            raise self._error(
                last.line,
                f"the file seems cut off inside the number {quoted(last.tokens[-1])}; "
                "if that number is whole, end the line",
            )

    def _cells(self, rows: list[_Row]) -> Cells:
        width = _commonest([len(row.tokens) for row in rows])
        records = []
        for row in rows:
            values = self._checked(row, width)
            records += [(x, float(x), float(step), row.line.number) for x, step in values]
        return np.array(records, dtype=CELL).reshape(len(rows), width, -1)

    def _checked(self, row: _Row, width: int) -> list[Numeral]:
        """The numbers of a row, or the ends of its intervals."""
        values: list[Numeral] = []
        for column, token in enumerate(row.tokens):
            try:
                values += self._value(self.dialect.plain(token), column)
            except SpellingError as error:
                cause = f"{quoted(token)} {error}" if token else f"cell {column + 1} is empty"
                raise self._error(row.line, cause + self._cut_hint(row)) from None
        self._require_width(row, width)
        if (factor := row.line.factor) is None:
            return values
        if not fmpq(10) ** -100 <= factor <= fmpq(10) ** 100:
            raise self._error(row.line, "the common factor is out of range")
        return [Numeral(x * factor, step * factor) for x, step in values]

    def _value(self, token: str, column: int) -> tuple[Numeral, ...]:
        if not self.intervals:
            return (numerals.number(token),)
        if match := numerals.INTERVAL.fullmatch(token):
            return numerals.interval(match)
        if token == "0" or (column == 0 and token.isdigit()):  # an exact zero, or an index
            return (numerals.number(token),) * 2
        if self.underscores:
            return numerals.uncertain(token)
        raise SpellingError("is not an interval, as the other cells are")

    def _require_width(self, row: _Row, width: int) -> None:
        if len(row.tokens) != width:
            found = counted(len(row.tokens), "interval" if self.intervals else "number")
            cause = f"{found}, but the other rows have {width}"
            raise self._error(row.line, cause + self._cut_hint(row))

    def _cut_hint(self, row: _Row) -> str:
        return "; is the file cut off?" if row.line.number == self.open_line else ""

    def _error(self, line: _Line, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line.number}: {cause}")


def _seems_a_row(row: _Row, numbers: list[str], width: int) -> bool:
    """Whether a line above the table is more like a damaged row than like a title."""
    if "=" in row.line.text or ":" in row.line.text:
        return False
    if 2 * len(numbers) > len(row.tokens) and len(row.tokens) >= width - 1:
        return True
    return bool(re.search(r"[0-9]?[.,][0-9]{3}", row.line.text)) and (
        len(row.tokens) == width or not re.search(r"[^\W\d_]{2}", row.line.text)
    )


def _under_header(row: _Row, above: list[_Row], width: int) -> bool:
    """Whether the line stands where the first row should: between a header and the table."""
    if len(above) < 2 or row is not above[-1] or len(header := above[-2].tokens) != width:
        return False
    return width == 1 or (len(row.tokens) == width and all(map(column_role, header)))


def _names_a_column(word: str) -> bool:
    role = column_role(word)
    return role is not None and role.quantity != "skip"


def _commonest(widths: list[int]) -> int:
    """The most frequent width. A tie goes to the larger, since damage mostly shortens."""
    return max(Counter(widths).items(), key=lambda item: item[::-1], default=(0, 0))[0]
