"""Text stays text in every format."""

import csv
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from capcover.wording import printable
from capcover.words.lines import width_of
from capcover.words.markup import Column, Panel, TextTable, as_csv, as_latex, as_markdown, as_text
from support.tex import HOSTILE, compiled, needs_tex

texts = st.text(
    st.sampled_from("\\`*_[]()<>|&~$#@=+-;,\"'%^{}!:/. \n\r\t\x1baé語") | st.characters()
)


def table(*names):
    columns = [Column("name", "name", numeric=False), Column("x", "ε̲ ≤"), Column("y", "unused")]
    return TextTable([Panel("Caption", columns)], [{"name": name, "x": "-1e-03"} for name in names])


def test_text_is_aligned_and_drops_empty_columns():
    assert as_text(table("語語語", "a\x1b")).splitlines()[2:] == [
        "name       ε̲ ≤",
        "------  ------",
        "語語語  -1e-03",
        "a\\x1b   -1e-03",
    ]


@given(texts)
def test_markdown_renders_a_cell_as_its_text(name):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(as_markdown(table(name)))
    *_, cell, number = inline = [token for token in tokens if token.type == "inline"]
    assert len(inline) == 5 and number.content == "-1e-03"
    assert {child.type for child in cell.children} <= {"text"}
    assert "".join(child.content for child in cell.children) == printable(name).strip()


@given(texts)
def test_csv_holds_no_formula(name):
    header, (cell, number, unused) = csv.reader(io.StringIO(as_csv(table(name))))
    assert (header, number, unused) == (["name", "x", "y"], "-1e-03", "")
    assert cell.replace("'", "") == printable(name).replace("'", "")
    for piece in cell.split(";"):
        assert not piece.lstrip(' "').startswith(("=", "+", "-", "@"))


@pytest.mark.parametrize(
    ("name", "escaped"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a_b & 5% #1 $x$", r"a\_b \& 5\% \#1 \$x\$"),
        ("[1]*^^5c~", r"{[}1{]}{*}\textasciicircum{}\textasciicircum{}5c\textasciitilde{}"),
        ("Gräf --語<", "Gräf -{}-(U+8A9E)$<$"),
    ],
)
def test_latex_escapes(name, escaped):
    unboxed = re.sub(r"\\parbox.*?raggedright (.*?)\\strut\}", r"\1", as_latex(table(name)))
    lines = unboxed.splitlines()
    assert re.split(" +& +", lines[3]) == ["name", r"$\underline{\varepsilon}$ $\le$ \\"]
    assert re.split(" +& +", lines[5]) == [escaped, r"-1e-03 \\"]


def test_a_long_latex_table_can_break_across_pages():
    assert "longtable" not in as_latex(table(*"a" * 35))
    assert r"\begin{longtable}{@{}lr@{}}" in as_latex(table(*"a" * 36))


def wide(count=3, name="a.txt"):
    numbers = [Column(f"x{n}", f"x{n} ≤") for n in range(9)]
    words = [Column(key, key, numeric=False) for key in ("verdict", "file", "remark")]
    rows = [
        {"t": str(t), "verdict": "CONDITIONAL", "file": name}
        | {column.key: f"{t}.00000{n}e-15" for n, column in enumerate(numbers)}
        for t in range(count)
    ]
    rows[1]["remark"] = "This remark is long. " * 9
    return TextTable(
        [Panel("Caption", [Column("t", "t"), *numbers, *words])], rows, ["A note. " * 30]
    )


@pytest.mark.parametrize("width", [50, 80, 120])
def test_a_narrow_terminal_gets_every_cell_beside_its_row_and_verdict(width):
    lines = as_text(wide(), width).splitlines()
    assert max(map(len, lines)) <= width
    for t in range(3):
        own = " ".join(line for line in lines if re.match(rf" +{t} .*CONDITIONAL", line))
        assert all(own.count(f"{t}.00000{n}e-15") == 1 for n in range(9))
    assert " ".join(lines).count("long.") == 9


def test_a_table_that_fits_is_not_changed():
    assert as_text(table("a", "b"), 80) == as_text(table("a", "b"))


@needs_tex
@pytest.mark.parametrize(
    ("count", "name", "size"), [(3, "a", 12), (3, HOSTILE, 10), (70, "m" * 40, 10)]
)
def test_latex_fits_the_page_and_has_captions(tmp_path, count, name, size):
    written = as_latex(wide(count, name))
    assert written.count(r"\caption{Caption") == written.count("begin{tabular}") > 1
    package = r"\usepackage{longtable}" * written.startswith("% Needs")
    start = rf"\documentclass[{size}pt]{{article}}{package}\begin{{document}}"
    compiled(tmp_path, f"{start}\n{written}\\end{{document}}")


@pytest.mark.parametrize("cell", ["[bold]x" * 12, "語" * 50, ":smile: ε̲" * 9])
def test_a_word_that_is_too_long_for_a_terminal_is_folded_and_stays_text(cell):
    long = TextTable(
        [Panel("", [Column("a", "a"), Column("b", "b", False)])], [{"a": "1", "b": cell}]
    )
    lines = as_text(long, 30).splitlines()
    assert max(map(width_of, lines)) <= 30
    assert "".join("".join(lines).split()).endswith("-1" + cell.replace(" ", ""))
