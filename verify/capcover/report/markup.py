"""One table as text, Markdown, CSV or LaTeX. Whatever its cells hold stays text in each."""

import csv
import io
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from capcover.wording import printable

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
class Table:
    """CSV has the columns of all panels in one grid, and neither captions nor notes."""

    panels: Sequence[Panel]
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def grids(
        self, escape: Callable[[str], str]
    ) -> Iterator[tuple[str, list[Column], list[list[str]]]]:
        """Each panel's caption, columns and aligned lines of cells, the headings first."""
        for panel in self.panels:
            columns = [c for c in panel.columns if any(c.key in row for row in self.rows)]
            cells = ([c.heading, *(row.get(c.key, "–") for row in self.rows)] for c in columns)
            aligned = (
                _aligned([escape(cell) for cell in texts], column.numeric)
                for column, texts in zip(columns, cells, strict=True)
            )
            yield escape(panel.caption), columns, list(map(list, zip(*aligned, strict=True)))


def as_text(table: Table) -> str:
    blocks = []
    for caption, _, (headings, *rows) in table.grids(printable):
        rule = ["-" * _width(heading) for heading in headings]
        lines = ("  ".join(cells).rstrip() for cells in (headings, rule, *rows))
        blocks += [caption, "\n".join(lines)]
    blocks += (textwrap.fill(printable(note), 100) for note in table.notes)
    return "\n\n".join(blocks) + "\n"


def as_markdown(table: Table) -> str:
    blocks = []
    for caption, columns, (headings, *rows) in table.grids(_markdown):
        rule = [
            "-" * (_width(heading) - 1) + (":" if column.numeric else "-")
            for column, heading in zip(columns, headings, strict=True)
        ]
        lines = (f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))
        blocks += [f"## {caption}", "\n".join(lines)]
    return "\n\n".join([*blocks, *map(_markdown, table.notes)]) + "\n"


def as_csv(table: Table) -> str:
    columns = {column.key: column for panel in table.panels for column in panel.columns}.values()
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(column.key for column in columns)
    for row in table.rows:
        writer.writerow((str if c.numeric else _inert)(row.get(c.key, "")) for c in columns)
    return file.getvalue()


def as_latex(table: Table) -> str:
    environment = "tabular" if len(table.rows) <= 40 else "longtable"
    blocks = [] if environment == "tabular" else [r"% Needs \usepackage{longtable}."]
    for caption, columns, grid in table.grids(_latex):
        alignment = "".join("r" if column.numeric else "l" for column in columns)
        headings, *rows = (" & ".join(cells) + r" \\" for cells in grid)
        lines = [
            r"\begin{center}\small",
            caption + r"\par\medskip",
            rf"\begin{{{environment}}}{{{alignment}}}",
            *(r"\hline", headings, r"\hline", *rows, r"\hline"),
            rf"\end{{{environment}}}",
            r"\end{center}",
        ]
        blocks.append("\n".join(lines))
    return "\n\n".join([*blocks, *map(_latex, table.notes)]) + "\n"


FORMATS = {"text": as_text, "markdown": as_markdown, "csv": as_csv, "latex": as_latex}
SUFFIXES = {".txt": "text", ".md": "markdown", ".csv": "csv", ".tex": "latex"}


def _width(text: str) -> int:
    visible = [c for c in text if not unicodedata.combining(c)]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)


def _aligned(cells: list[str], right: bool) -> list[str]:
    """Pad the cells to one width, but not to that of a whole sentence."""
    width = min(max(3, *map(_width, cells)), 40)
    paddings = (" " * (width - _width(cell)) for cell in cells)
    return [pad + cell if right else cell + pad for cell, pad in zip(cells, paddings, strict=True)]


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#@]|:(?=//)|(?<=www)\.", r"\\\g<0>", printable(text))


def _inert(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula.

    That includes the text after a semicolon, where spreadsheets split in many locales.
    """
    return re.sub(r'(^|;)(?=[ "]*[-=+@])', r"\1'", printable(text))


_MATHEMATICS = {
    "ε̲": r"\underline{\varepsilon}",
    "X̃": r"\tilde{X}",
    "‖Y⁻¹‖₁": r"\|Y^{-1}\|_1",
    "ε": r"\varepsilon",
    "π": r"\pi",
    "ρ": r"\rho",
    "σ": r"\sigma",
    "τ": r"\tau",
    "≤": r"\le",
    "≥": r"\ge",
    "·": r"\cdot",
    "−": "-",
    **{c: c for c in "<>|"},
}
_LATEX = {
    **{text: f"${symbol}$" for text, symbol in _MATHEMATICS.items()},
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*`"},  # else read as part of the \\ before, or of a ligature
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "--": "-{}-",
    "–": "--",
}
_NOT_PLAIN = re.compile("|".join(map(re.escape, _LATEX)) + "|[^ -~À-ÏÑ-Ýß-ïñ-ýÿ]")


def _latex(text: str) -> str:
    """A character that LaTeX's default fonts may lack is shown by its code point."""
    return _NOT_PLAIN.sub(
        lambda match: _LATEX.get(match[0]) or f"(U+{ord(match[0]):04X})", printable(text)
    )
