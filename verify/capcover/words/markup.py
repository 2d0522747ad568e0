"""One table as text, Markdown, CSV or LaTeX. Whatever its cells hold stays text in each."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from capcover.wording import printable
from capcover.words import latex
from capcover.words.lines import width_of, wrapped

Row = Mapping[str, str]
"""Cells by their column's key. A cell that has no value is left out."""


_GAP = 2
"""The spaces between two columns."""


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
    opening: Sequence[str] = ()
    """Paragraphs that Markdown puts above the rows."""

    def shown(self, panel: Panel) -> list[Column]:
        return [c for c in panel.columns if any(c.key in row for row in self.rows)]

    def cells(self, column: Column) -> list[str]:
        """The heading first."""
        return [column.heading, *(row.get(column.key, "–") for row in self.rows)]

    def grid(self, columns: Sequence[Column], escape: Callable[[str], str]) -> list[list[str]]:
        """Aligned lines of cells, the headings first."""
        aligned = (_aligned([*map(escape, self.cells(c))], c.numeric) for c in columns)
        return list(map(list, zip(*aligned, strict=True)))


def footnotes(rows: Sequence[Row], meanings: Mapping[str, str]) -> list[str]:
    """The notes for the columns that are shown. `meanings` has a note for each column's key."""
    return [meaning for key, meaning in meanings.items() if any(key in row for row in rows)]


@dataclass(frozen=True)
class _Part:
    """Some columns of a panel, with the characters that each may take."""

    caption: str
    table: TextTable
    widths: dict[Column, int]


def _parts(
    table: TextTable, panel: Panel, measure: Callable[[str], int], room: int
) -> Iterator[_Part]:
    """Cut a panel into parts that fit. Each repeats the rows' names, and their verdicts."""
    columns = table.shown(panel)
    widths = {c: max(measure(printable(cell)) for cell in table.cells(c)) for c in columns}

    def excess(chosen: Sequence[Column]) -> float:
        return sum(widths[c] + _GAP for c in chosen) - _GAP - room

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
        widths |= {c: min(widths[c], room // 3) for c in repeated if not c.numeric}
    groups = min((packed(room * n / 20) for n in range(10, -1, -1)), key=len)  # the most even
    for place, group in enumerate(groups):
        own = {c: widths[c] for c in columns if c in repeated or c in group}
        words = [c for c in own if not c.numeric]
        while words and sum(own.values()) + _GAP * (len(own) - 1) > room:
            if own[widest := max(words, key=own.__getitem__)] <= measure("CONDITIONAL"):
                break
            own[widest] -= 1
        rows = [row for row in table.rows if not place or any(c.key in row for c in group)]
        caption = f"{panel.caption} (continued)" if place else panel.caption
        yield _Part(caption, TextTable([], rows), own)


def as_text(table: TextTable, width: int | None = None) -> str:
    """With the `width` of a terminal, a table that is wider comes in parts."""
    blocks = []
    for panel in table.panels:
        if width is None:
            blocks += [printable(panel.caption), _ruled(table.grid(table.shown(panel), printable))]
            continue
        for part in _parts(table, panel, lambda cell: max(3, width_of(cell)), width):
            blocks += ["\n".join(wrapped(printable(part.caption), width)), _folded(part)]
    blocks += ("\n".join(wrapped(printable(note), width or 100)) for note in table.notes)
    return "\n\n".join(blocks) + "\n"


def _ruled(grid: list[list[str]]) -> str:
    headings, *rows = grid
    rule = ["-" * width_of(heading) for heading in headings]
    return "\n".join("  ".join(cells).rstrip() for cells in (headings, rule, *rows))


def _folded(part: _Part) -> str:
    """A cell that is wider than its column takes several lines."""
    from rich.console import Console  # slow to import, and only a terminal needs it
    from rich.table import Table
    from rich.text import Text

    grid, widths = Table.grid(padding=(0, _GAP)), list(part.widths.values())
    for column, width in part.widths.items():
        grid.add_column(width=width, justify="right" if column.numeric else "left", overflow="fold")
    headings, *rows = zip(*map(part.table.cells, part.widths), strict=True)
    for cells in (headings, ["-" * width for width in widths], *rows):
        lines = map(wrapped, map(printable, cells), widths)  # rich alone would break "t = 40"
        grid.add_row(*(Text("\n".join(each)) for each in lines))
    console = Console(file=io.StringIO(), width=sum(widths) + 2 * _GAP * len(widths), height=1)
    rendered = console.render_lines(grid, pad=False)
    return "\n".join("".join(piece.text for piece in line).rstrip() for line in rendered)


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
    blocks[1:1] = map(markdown, table.opening)
    return "\n\n".join([*blocks, *map(markdown, table.notes)]) + "\n"


def as_csv(table: TextTable) -> str:
    columns = {column.key: column for panel in table.panels for column in panel.columns}.values()
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(column.key for column in columns)
    for row in table.rows:
        writer.writerow(
            (str if c.numeric else _without_formulas)(row.get(c.key, "")) for c in columns
        )
    return file.getvalue()


_LATEX_LINE, _LATEX_PAGE = 96, 36
"""The characters of a line in the smallest type, and the most lines of a table that floats."""
_FIT = r"""\setlength{\tabcolsep}{2.5pt}%%
\def\setsize#1{\fontsize{#1}{\dimexpr#1pt+3pt\relax}\selectfont
  \sbox0{\begin{tabular}{%s}\head\rows\end{tabular}}}%%
\def\shrink#1{\ifdim\wd0>\linewidth\setsize#1\fi}%%
\setsize9\shrink8\shrink7\shrink6\shrink5%%"""
"""LaTeX sets the table in ever smaller type, until it finds that it fits the line."""


def as_latex(table: TextTable) -> str:
    """Tables with captions. A panel with very many columns comes in parts."""

    def measure(cell: str) -> int:
        """A long remark is wrapped, so that the type can stay large."""
        return min(_latex_length(cell), _LATEX_LINE // 2)

    parts = [part for panel in table.panels for part in _parts(table, panel, measure, _LATEX_LINE)]
    notes = [rf"\par\smallskip{{\footnotesize{_ragged(note)}\par}}" for note in table.notes]
    below = sum(len(note) // 80 + 1 for note in table.notes)
    if all(_lines(part) + below <= _LATEX_PAGE for part in parts):
        blocks = [_float(part, notes if part is parts[-1] else []) for part in parts]
    else:
        blocks = [r"% Needs \usepackage{longtable}.", *map(_long, parts), *notes]
    return "\n\n".join(blocks) + "\n"


def _float(part: _Part, notes: Sequence[str]) -> str:
    lines = [
        rf"\begin{{table}}[htbp]\caption{{{latex.text(part.caption)}}}\smallskip",
        r"{\centering",
        _fitted(part),
        r"\usebox0\par}",
    ]
    return "\n".join([*lines, *notes, r"\end{table}"])


def _long(part: _Part) -> str:
    lines = [
        r"{\setlength{\LTcapwidth}{\linewidth}%",
        _fitted(part),
        r"\let\plainname\tablename\renewcommand{\tablename}{\normalsize\plainname}",
        rf"\begin{{longtable}}{{{_alignment(part)}}}",
        rf"\caption{{{latex.text(part.caption)}}}\\",
        r"\head\endfirsthead\head\endhead\rows",
        r"\end{longtable}}",
    ]
    return "\n".join(lines)


def _fitted(part: _Part) -> str:
    """Define \\head and \\rows, and choose the type for them. Long words go in boxes, to wrap."""
    texts = []
    for column, width in part.widths.items():
        cells = part.table.cells(column)
        if column.numeric or max(map(_latex_length, cells)) <= min(width, latex.LONG_WORD):
            texts.append(_aligned([*map(latex.text, cells)], column.numeric))
        else:  # a digit is half an em wide
            texts.append([rf"\parbox[t]{{{width / 2}em}}{{{_ragged(c)}\strut}}" for c in cells])
    head, *rows = (" & ".join(cells) + r" \\" for cells in zip(*texts, strict=True))
    lines = [r"\def\head{\hline", head, r"\hline}\def\rows{%", *rows, r"\hline}%"]
    return "\n".join([*lines, _FIT % _alignment(part)])


def _alignment(part: _Part) -> str:
    return "@{}" + "".join("r" if column.numeric else "l" for column in part.widths) + "@{}"


def _lines(part: _Part) -> int:
    heights = (
        [math.ceil(_latex_length(cell) / width) for cell in part.table.cells(column)]
        for column, width in part.widths.items()
    )
    return sum(map(max, zip(*heights, strict=True)))


def _ragged(text: str) -> str:
    return r"\raggedright " + latex.text(text, breakable=True)


def _latex_length(text: str) -> int:
    """In characters. One that the fonts lack is shown as its code, in eight."""
    return max(1, width_of(printable(text)) + 7 * latex.text(text).count("(U+"))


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
    """Escape text for Markdown."""
    return re.sub(r"[\\`*_\[\]<>|&~$#@]|:(?=//)|(?<=www)\.", r"\\\g<0>", printable(text))


def _without_formulas(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula.

    That includes the text after a semicolon, where spreadsheets split in many locales.
    """
    return re.sub(r'(^|;)(?=[ "]*[-=+@])', r"\1'", printable(text))
