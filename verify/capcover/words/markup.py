"""One table as text, Markdown, CSV or LaTeX. Whatever its cells hold stays text in each."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

from capcover.wording import printable
from capcover.words import latex
from capcover.words.lines import chopped, width_of, wrapped

Row = Mapping[str, str]
"""Cells by their column's key. A cell that has no value is left out."""


@dataclass(frozen=True)
class Column:
    key: str
    """Its heading in CSV."""
    heading: str
    numeric: bool = True


@dataclass(frozen=True)
class Panel:
    """Columns that fit side by side on a page. Those without any value are not shown."""

    caption: str
    columns: Sequence[Column]


@dataclass(frozen=True)
class TextTable:
    """CSV has the columns of all panels in one grid, and neither captions nor notes."""

    panels: Sequence[Panel]
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def shown(self, panel: Panel) -> list[Column]:
        return [c for c in panel.columns if any(c.key in row for row in self.rows)]

    def cells(self, column: Column) -> list[str]:
        """The heading first."""
        return [column.heading, *(row.get(column.key, "–") for row in self.rows)]

    def grid(self, columns: Sequence[Column], escape: Callable[[str], str]) -> list[list[str]]:
        """Aligned lines of cells, the headings first."""
        aligned = (_aligned([*map(escape, self.cells(c))], c.numeric) for c in columns)
        return list(map(list, zip(*aligned, strict=True)))


@dataclass(frozen=True)
class _Part:
    """Some columns of a panel, with the width that each may take."""

    caption: str
    table: TextTable
    widths: dict[Column, float]


def _parts(
    table: TextTable, panel: Panel, measure: Callable[[str], float], room: float, gap: float
) -> Iterator[_Part]:
    """Cut a panel into parts that fit. Each repeats the rows' names, and their verdicts."""
    columns = table.shown(panel)
    widths = {c: max(measure(printable(cell)) for cell in table.cells(c)) for c in columns}

    def excess(chosen: Sequence[Column]) -> float:
        return sum(widths[c] + gap for c in chosen) - gap - room

    def packed(spare: float) -> list[list[Column]]:
        groups: list[list[Column]] = [[]]
        for column in (c for c in columns if c not in repeated):
            if groups[-1] and excess([*repeated, *groups[-1], column]) + spare > 0:
                groups.append([])
            groups[-1].append(column)
        return groups

    names = [*columns[:1], *(c for c in columns if c.key == "file")]
    names = [c for c in names if len(set(table.cells(c)[1:])) == len(table.rows)][:1] or names
    repeated = [c for c in columns if c in names or c.key in ("verdict", "outcome")]
    if excess(columns) > 0:
        widths |= {c: min(widths[c], room / 3) for c in repeated if not c.numeric}
    groups = min((packed(room * n / 20) for n in range(10, -1, -1)), key=len)  # the most even
    for place, group in enumerate(groups):
        own = {c: widths[c] for c in columns if c in repeated or c in group}
        words = [c for c in own if not c.numeric]
        while words and sum(own.values()) + gap * (len(own) - 1) > room:
            if own[widest := max(words, key=own.__getitem__)] <= measure("CONDITIONAL"):
                break
            own[widest] -= 1
        rows = [row for row in table.rows if not place or any(c.key in row for c in group)]
        yield _Part(panel.caption + " (continued)" * bool(place), TextTable([], rows), own)


def as_text(table: TextTable, width: int | None = None) -> str:
    """With the `width` of a terminal, a table that is wider comes in parts."""
    blocks = []
    for panel in table.panels:
        if width is None:
            blocks += [printable(panel.caption), _ruled(table.grid(table.shown(panel), printable))]
            continue
        for part in _parts(table, panel, lambda cell: max(3, width_of(cell)), width, 2):
            blocks += ["\n".join(wrapped(printable(part.caption), width)), _folded(part)]
    blocks += ("\n".join(wrapped(printable(note), width or 100)) for note in table.notes)
    return "\n\n".join(blocks) + "\n"


def _ruled(grid: list[list[str]]) -> str:
    headings, *rows = grid
    rule = ["-" * width_of(heading) for heading in headings]
    return "\n".join("  ".join(cells).rstrip() for cells in (headings, rule, *rows))


def _folded(part: _Part) -> str:
    """A cell that is wider than its column takes several lines."""
    widths = {column: int(width) for column, width in part.widths.items()}
    grid = []
    for cells in zip(*map(part.table.cells, widths), strict=True):
        pieces = map(chopped, map(printable, cells), widths.values())
        for line in zip_longest(*pieces, fillvalue=""):
            pairs = zip(line, widths.items(), strict=True)
            grid.append([_padded(cell, width, c.numeric) for cell, (c, width) in pairs])
    return _ruled(grid)


def as_markdown(table: TextTable) -> str:
    blocks = []
    for panel in table.panels:
        headings, *rows = table.grid(columns := table.shown(panel), markdown)
        rule = [
            "-" * (width_of(heading) - 1) + (":" if column.numeric else "-")
            for column, heading in zip(columns, headings, strict=True)
        ]
        lines = (f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))
        blocks += [f"## {markdown(panel.caption)}", "\n".join(lines)]
    return "\n\n".join([*blocks, *map(markdown, table.notes)]) + "\n"


def as_csv(table: TextTable) -> str:
    columns = {column.key: column for panel in table.panels for column in panel.columns}.values()
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(column.key for column in columns)
    for row in table.rows:
        writer.writerow((str if c.numeric else _inert)(row.get(c.key, "")) for c in columns)
    return file.getvalue()


_LINE_WIDTH, _GAP, _LINES = 345, 5, 36
"""The line of `article` and the gap between columns, in points, and the most lines of a float."""
_DIGIT = {9: 4.63, 8: 4.26, 7: 3.99}
"""The width of a digit of Computer Modern in each size."""
_SHAPES = {".,:;'!|il[]": 0.56, " -fj": 0.67, "()rst": 0.8, "0123456789acegoz": 1, "mw%@&": 1.7}
_SHAPES |= {"bdhknpquvxy_/": 1.12, "MW≤≥<>−×≈≠": 2.1}
"""At least the widths of its characters, in digits."""


def as_latex(table: TextTable) -> str:
    """Tables with captions, in the largest type in which a panel fits, or else in parts."""
    parts = []
    for panel in table.panels:
        ways = {
            size: list(_parts(table, panel, partial(_points, size=size), _LINE_WIDTH, _GAP))
            for size in _DIGIT
        }
        size = next((size for size, way in ways.items() if len(way) == 1), 8)
        parts += [(part, size) for part in ways[size]]
    notes = [rf"\par\smallskip{{\footnotesize{_ragged(note)}\par}}" for note in table.notes]
    below = sum(len(note) // 80 + 1 for note in table.notes)
    if all(_lines(part, size) + below <= _LINES for part, size in parts):
        blocks = [_float(*part, notes * (n == len(parts))) for n, part in enumerate(parts, 1)]
    else:
        blocks = [r"% Needs \usepackage{longtable}.", *(_long(*part) for part in parts), *notes]
    return "\n\n".join(blocks) + "\n"


def _float(part: _Part, size: int, notes: Sequence[str]) -> str:
    alignment, top, rows = _tabular(part, size)
    lines = [
        rf"\begin{{table}}[htbp]\caption{{{latex.text(part.caption)}}}\smallskip",
        rf"{{\centering{_style(size)}",
        rf"\begin{{tabular}}{{{alignment}}}",
    ]
    return "\n".join([*lines, *top, *rows, r"\end{tabular}\par}", *notes, r"\end{table}"])


def _long(part: _Part, size: int) -> str:
    alignment, top, rows = _tabular(part, size)
    lines = [
        rf"{{{_style(size)}\setlength{{\LTcapwidth}}{{\linewidth}}",
        r"\let\plainname\tablename\renewcommand{\tablename}{\normalsize\plainname}",
        rf"\begin{{longtable}}{{{alignment}}}",
        rf"\caption{{{latex.text(part.caption)}}}\\",
    ]
    heads = [*top, r"\endfirsthead", *top, r"\endhead"]
    return "\n".join([*lines, *heads, *rows, r"\end{longtable}}"])


def _style(size: int) -> str:
    return rf"\fontsize{{{size}}}{{{size + 3}}}\selectfont\setlength{{\tabcolsep}}{{{_GAP / 2}pt}}"


def _tabular(part: _Part, size: int) -> tuple[str, list[str], list[str]]:
    """The columns' alignment, the lines of the head, and those of the body."""
    alignment, texts = "", []
    for column, width in part.widths.items():
        cells = part.table.cells(column)
        if any(_points(printable(cell), size) > width for cell in cells):
            alignment += "l"
            box = rf"\parbox[t]{{{int(width)}pt}}"
            texts.append([rf"{box}{{{_ragged(cell)}\strut}}" for cell in cells])
        else:
            alignment += "r" if column.numeric else "l"
            texts.append(_aligned([*map(latex.text, cells)], column.numeric))
    headings, *rows = (" & ".join(cells) + r" \\" for cells in zip(*texts, strict=True))
    return f"@{{}}{alignment}@{{}}", [r"\hline", headings, r"\hline"], [*rows, r"\hline"]


def _lines(part: _Part, size: int) -> int:
    heights = (
        [math.ceil(_points(printable(cell), size) / width) for cell in part.table.cells(column)]
        for column, width in part.widths.items()
    )
    return sum(map(max, zip(*heights, strict=True)))


def _ragged(text: str) -> str:
    return r"\raggedright " + latex.text(text, breakable=True)


def _points(text: str, size: int) -> float:
    """No less than the width that LaTeX gives the text."""

    def digits(c: str) -> float:
        unknown = 0 if c in "\u0332\u0303" else 11 if "(U+" in latex.text(c) else 1.6
        return next((width for shapes, width in _SHAPES.items() if c in shapes), unknown)

    return _DIGIT[size] * sum(map(digits, text))


FORMATS: dict[str, Callable[[TextTable], str]]
FORMATS = {"text": as_text, "markdown": as_markdown, "csv": as_csv, "latex": as_latex}
SUFFIXES = {".txt": "text", ".md": "markdown", ".csv": "csv", ".tex": "latex"}


def _aligned(cells: list[str], right: bool) -> list[str]:
    """Pad the cells to one width, but not to that of a whole sentence."""
    width = min(max(3, *map(width_of, cells)), 40)
    return [_padded(cell, width, right) for cell in cells]


def _padded(cell: str, width: int, right: bool) -> str:
    padding = " " * (width - width_of(cell))
    return padding + cell if right else cell + padding


def markdown(text: str) -> str:
    """Any text as itself."""
    return re.sub(r"[\\`*_\[\]<>|&~$#@]|:(?=//)|(?<=www)\.", r"\\\g<0>", printable(text))


def _inert(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula.

    That includes the text after a semicolon, where spreadsheets split in many locales.
    """
    return re.sub(r'(^|;)(?=[ "]*[-=+@])', r"\1'", printable(text))
