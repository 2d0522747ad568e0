"""A table whose rows are lines of text.

Words may stand above the numbers. From the first row to the last, every line must be a whole row,
a comment or empty, and the table keeps all others, so that none is ever dropped in silence.
"""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode import cells, numerals, titles
from capcover.formats.decode.dialect import sniff
from capcover.formats.decode.names import column_role
from capcover.formats.decode.numerals import INTERVAL, Numeral
from capcover.formats.decode.sections import Block, Section
from capcover.formats.decode.titles import TitleRow
from capcover.formats.decode.variables import BlankEntries, Cells, Line, Table
from capcover.formats.sizes import MAX_COLUMNS, MAX_DIGITS, require_numbers
from capcover.wording import counted, listed, quoted

_PUNCTUATION = "[](){},;|\"' \t"
_NAN = re.compile("[+-]?nan", re.I)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class SectionRows:
    """One section. Its shape is found from a few lines, and only `table` reads them all."""

    def __init__(self, name: str, section: Section, open_line: int) -> None:
        self.name, self.section = name, section
        self.open_line = open_line  # the line with no line end, where a cut would be
        first, *others = [_filled(block) for block in section.blocks]
        self.dialect = sniff([line.text for lines in (first, *others) for line in lines], name)
        self.remarks: list[str] = []
        self.totals = [] if others else self._take_totals(first)
        self.header = self._ignore_remarks(first)
        self.labelled = False
        start = len(first) if others else self._find_start(first)
        self.above = [self._row(line) for line in first[:start]]
        self.blocks = others or [first[start:]]
        last = self.blocks[-1][-200:] or first[-200:]
        self.width = _commonest([len(self._tokens(line)) for line in last])
        self.underscores = (section.intval and not self.dialect.brackets) or any(
            "_" in token and not INTERVAL.fullmatch(token)
            for line in itertools.chain(*self.blocks)
            if "_" in line.text
            for token in self._tokens(line)
        )
        self.intervals = self.underscores or self.dialect.brackets
        if not self.shape[0]:
            self._check_above()

    @property
    def shape(self) -> tuple[int, int]:
        return max(map(len, self.blocks)), self.section.blocks[-1].span[1] or self.width

    def table(self) -> Table:
        try:
            return self._table()
        except InputError as error:
            lines = itertools.chain(*self.blocks)
            if self.intervals or not any("nan" in line.text.lower() for line in lines):
                raise
            try:
                table = self._table(takes_nan=True)
            except InputError:
                raise error from None
            raise BlankEntries(str(error), table) from None

    def _table(self, takes_nan: bool = False) -> Table:
        self._check_blocks()
        widths = [block.span[1] - block.span[0] + 1 for block in self.section.blocks[1:]]
        pairs = itertools.zip_longest(self.blocks, widths)
        found = np.concatenate([self._cells(*pair, takes_nan) for pair in pairs], axis=1)
        self._check_end(self.blocks[-1])
        self._check_above()
        self._check_size(*found.shape[:2])
        notes = [
            Line(row.line.number, "\t".join(row.tokens)) if row.line == self.header else row.line
            for row in self.above
        ]
        start = self.blocks[0][0].number
        notes = sorted(notes + [line for line in self.section.asides if line.number < start])
        later = [line for line in self.section.asides if line.number > start] + self.totals
        labelled = self.blocks[0] if self.labelled else []
        labels = ["".join(self._row(line).tokens[:1]) for line in labelled]
        ends = ("lo", "hi") if self.intervals else ()
        return Table(found, ends, notes, labels, later, self.remarks, self._perhaps_thousands())

    def _perhaps_thousands(self) -> Line | None:
        """The first number with a decimal mark, if every such mark may as well group thousands."""
        if self.dialect.decimal_comma == (self.dialect.separator == ";"):
            return None  # semicolons go with decimal commas, and other separators with points
        mark, first = "," if self.dialect.decimal_comma else ".", None
        for line in itertools.chain(*self.blocks):
            for token in (token for token in self._tokens(line) if mark in token):
                if not _THOUSANDS.fullmatch(token):
                    return None
                first = first or Line(line.number, token)
        return first

    def _row(self, line: Line) -> TitleRow:
        return TitleRow(line, self.dialect.split(line.text))

    def _tokens(self, line: Line) -> list[str]:
        tokens = self.dialect.split(line.text)
        return tokens[1:] if self.labelled else tokens

    def _take_totals(self, lines: list[Line]) -> list[Line]:
        """Remove the last lines if they give sums, as a spreadsheet has them below its table."""
        totals: list[Line] = []
        while len(lines) > 2 and titles.gives_totals(lines[-1].text, self.dialect):
            totals.insert(0, lines.pop())
        return totals

    def _ignore_remarks(self, lines: list[Line]) -> Line | None:
        """Set aside the columns that have a header and no number at all, and give that header."""
        if self.dialect.separator is None:
            return None
        numeric = self.dialect.is_numeric
        top = [self.dialect.cells(line.text) for line in lines[:50]]
        wordy = [k for k, row in enumerate(top) if all(row[-2:]) and not any(map(numeric, row))]
        if not wordy or len(header := top[wordy[-1]]) > MAX_COLUMNS:
            return None
        ignored = {k for k, name in enumerate(header) if not _names_a_column(name)}
        for line in lines[wordy[-1] + 1 :]:
            row = self.dialect.cells(line.text) if ignored else []
            present = {k for k in ignored if k < len(row)}
            ignored -= {k for k in present if numeric(row[k]) or _names_a_column(row[k])}
        if not 0 < len(ignored) < len(header):
            return None
        self.dialect = self.dialect._replace(ignored=frozenset(ignored))
        if names := [quoted(header[k]) for k in sorted(ignored) if header[k]]:
            self.remarks.append(f"the words under {listed(names, 4)} are set aside")
        return lines[wordy[-1]]

    def _find_start(self, lines: list[Line]) -> int:
        """The place of the first whole row of numbers."""
        numeric = self.dialect.is_numeric

        def has_label(tokens: list[str]) -> bool:
            return len(tokens) > 3 and not numeric(tokens[0]) and all(map(numeric, tokens[1:]))

        last = [self.dialect.split(line.text) for line in lines[-200:]]
        self.labelled = len(last) > 1 and all(map(has_label, last[-2:]))
        width = _commonest(list(map(len, last)))
        for start, line in enumerate(lines):
            tokens = self.dialect.split(line.text)
            is_row = has_label(tokens) if self.labelled else tokens and all(map(numeric, tokens))
            may_count = all(map(str.isdigit, tokens[self.labelled :]))
            if is_row and (len(tokens) == width or not may_count):
                return start
        return len(lines)

    def _check_above(self) -> None:
        row = titles.damaged_row(self.above, self.width, self.dialect)
        if row is None and self.blocks[0]:
            row = titles.overflowed_row(self.above, self.blocks[0][0], self.width, self.dialect)
        if row:
            has_header = len(self.above) > 1 and row is self.above[-1]
            hint = "" if has_header else "; if the line is a title, begin it with #"
            self._convert([row.line], [row.tokens], self.width, hint)
            raise self._error(row.line, f"{quoted(row.line.text)} is no whole row{hint}")

    def _check_size(self, height: int, width: int) -> None:
        """Refuse a table that is not as large as a count or a heading says, or is left open."""
        if row := titles.wrong_count(self.above, height, width):
            raise self._error(
                row.line,
                f"{quoted(row.line.text)} is neither a row nor the number of rows, which is "
                f"{height}; is the file cut off?",
            )
        if self.section.size not in (None, height * width):
            heading = self.section.heading
            cause = f"{quoted(heading.text)} stands above {height}×{width} entries"
            raise self._error(heading, f"{cause}; is the file cut off?")
        for opening in self.section.blocks[0].lines[:1]:
            if (pair := {"[": "[]", "{": "{}"}.get(opening.text[0])) is not None:
                text = "".join(line.text for block in self.section.blocks for line in block.lines)
                if text.count(pair[0]) > text.count(pair[1]):
                    raise self._error(opening, f"'{pair[0]}' is never closed; is the file cut off?")

    def _check_blocks(self) -> None:
        done = 0
        for lines, block in zip(self.blocks, self.section.blocks[1:], strict=False):
            if block.span[0] != done + 1:
                raise self._error(block.heading, f"column {done + 1} should come next")
            if not lines or len(lines) != len(self.blocks[0]):
                found = f"{counted(len(lines), 'row')}, the first {len(self.blocks[0])}"
                raise self._error(block.heading, f"this block has {found}; is the file cut off?")
            done = block.span[1]

    def _check_end(self, lines: list[Line]) -> None:
        """Refuse a last number that has lost its final digits."""
        *others, last = lines
        tokens = self._tokens(last)
        if last.number != self.open_line or not last.text.endswith(tokens[-1]):
            return
        by_row = len(tokens) > max(8, len(lines))
        peers = tokens[:-1] if by_row else [self._tokens(line)[-1] for line in others]
        plain = self.dialect.plain
        if numerals.seems_cut(plain(tokens[-1]), [plain(peer) for peer in peers]):
            raise self._error(
                last,
                f"the file seems cut off inside the number {quoted(tokens[-1])}; "
                "if that number is whole, end the line",
            )

    def _cells(self, lines: list[Line], width: int | None, takes_nan: bool) -> Cells:
        rows = spelled = list(map(self._tokens, lines))
        if takes_nan:
            rows = [["0" if _NAN.fullmatch(token) else token for token in row] for row in rows]
        found = self._convert(lines, rows, width or _commonest(list(map(len, rows))))
        exponents = np.zeros(len(lines), dtype=int)
        for number, exponent in self.section.factors:
            if abs(exponent) > MAX_DIGITS:
                raise self._error(Line(number, ""), "the common factor is out of range")
            exponents[found["line"][:, 0, 0] > number] = exponent
        for row in np.flatnonzero(exponents):
            found["exact"][row] *= numerals.power_of_ten(int(exponents[row]))
            found["approx"][row] = found["exact"][row]
            found["step"][row] *= 10.0 ** exponents[row]
        if takes_nan:
            found["approx"][np.array(rows, object) != np.array(spelled, object)] = np.nan
        return found

    def _convert(
        self, lines: list[Line], rows: list[list[str]], width: int, hint: str = ""
    ) -> Cells:
        """Rows × `width` × 1 or 2 cells, or else the error of the first line that has one."""
        misfit = next((k for k, row in enumerate(rows) if len(row) != width or not row), len(rows))
        tokens = list(itertools.chain.from_iterable(rows[: misfit + 1]))
        require_numbers(len(tokens), self.name)
        plain = list(map(self.dialect.plain, tokens)) if self.dialect.decimal_comma else tokens

        def bare(index: int, token: str) -> Sequence[Numeral]:
            if token == "0" or (index % max(1, width) == 0 and token.isdigit()):  # 0, or an index
                return (numerals.number(token),) * 2
            return numerals.uncertain(token) if self.underscores else cells.exact_zero(index, token)

        try:
            found = cells.of_intervals(plain, bare) if self.intervals else cells.of_numbers(plain)
        except cells.BadCell as error:
            row, token = min(misfit, error.index // max(1, width)), tokens[error.index]
            cause = f"{quoted(token)} {error.cause}"
            if not token:
                cause = f"cell {error.index - row * width + 1} is empty"
            raise self._error(lines[row], cause + (hint or self._cut_hint(lines[row]))) from None
        if misfit < len(rows):
            size = counted(len(rows[misfit]), "interval" if self.intervals else "number")
            cause = f"{size}, but the other rows have {width}"
            raise self._error(lines[misfit], cause + (hint or self._cut_hint(lines[misfit])))
        found = found.reshape(len(rows), width, -1)
        found["line"] = np.array([line.number for line in lines])[:, None, None]
        return found

    def _cut_hint(self, line: Line) -> str:
        return "; is the file cut off?" if line.number == self.open_line else ""

    def _error(self, line: Line, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line.number}: {cause}")


def _filled(block: Block) -> list[Line]:
    return [line for line in block.lines if line.text.strip(_PUNCTUATION)]


def _names_a_column(word: str) -> bool:
    role = column_role(word)
    return role is not None and role.quantity != "skip"


def _commonest(widths: list[int]) -> int:
    """The most frequent width. A tie goes to the larger, since damage mostly shortens."""
    return max(Counter(widths).items(), key=lambda item: item[::-1], default=(0, 0))[0]
