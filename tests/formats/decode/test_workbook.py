import io
import re
import zipfile
from pathlib import Path

import pytest

import capcover
from capcover import InputError
from capcover.formats.read.sets import expand_sets
from capcover.formats.read.values import read_values
from capcover.formats.sources import Source

UNREAD = Path(__file__).parents[2] / "faults" / "unread"
OCTAHEDRON = [[0.6, 0.8, 0], [-0.6, -0.8, 0], [-0.8, 0.6, 0], [0.8, -0.6, 0], [0, 0, 1], [0, 0, -1]]


def cell(place, value):
    """A number, a text, or a pair of attributes and content."""
    if isinstance(value, str):
        value = ('t="inlineStr"', f"<is><t>{value}</t></is>")
    attributes, content = value if isinstance(value, tuple) else ("", f"<v>{value}</v>")
    return f'<c r="{place}" {attributes}>{content}</c>'


def sheet(rows, more=""):
    lines = (
        "".join(cell(f"{c}{k}", v) for c, v in zip("BCDEF", row, strict=False) if v is not None)
        for k, row in enumerate(rows, 2)
    )
    body = "".join(f'<row r="{k}">{line}</row>' for k, line in enumerate(lines, 2))
    return f"<worksheet><sheetData>{body}{more}</sheetData></worksheet>"


def workbook(rule, about=None):
    """rule.xlsx with other content in its sheets Rule and About."""
    sheets = {"xl/worksheets/sheet2.xml": rule, "xl/worksheets/sheet1.xml": about}
    data = io.BytesIO()
    with (
        zipfile.ZipFile(UNREAD / "rule.xlsx") as old,
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, sheets.get(name) or old.read(name))
    return Source.of_bytes(data.getvalue(), "a.xlsx")


def test_a_workbook_with_notes_is_proved(run):
    result = run("prove", UNREAD / "rule.xlsx")
    assert result.exit_code == 0 and "t = 11, N = 50" in result.stdout


@pytest.mark.parametrize("name", ["octahedron.xls", "octahedron.ods"])
def test_titles_headers_and_remarks_are_as_in_text(name):
    points = capcover.read_points(UNREAD / name)
    assert points.to_array().round(9).tolist()[:3] == [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    assert len(points) == 6
    assert all(words in points.origin.reading for words in ("degrees", "An octahedron", "'Note'"))


def test_a_column_of_uncalculated_formulas_in_the_old_format_is_noticed():
    with pytest.raises(InputError, match=r"the formula in D1 has no saved result, .* like 5 more"):
        capcover.read_points(UNREAD / "uncalculated-weights.xls")


def test_a_sheet_has_the_hash_of_its_csv_file():
    text = "".join(",".join(map(str, row)) + "\n" for row in OCTAHEDRON)
    plain = capcover.read_points(Source.of_bytes(text.encode(), "a.csv"))
    assert capcover.read_points(workbook(sheet(OCTAHEDRON))).rows == plain.rows


def test_sheets_are_sets_also_in_a_folder_and_an_archive(tmp_path):
    data = workbook(sheet(OCTAHEDRON), about=sheet(OCTAHEDRON[:4])).read()
    (tmp_path / "a.xlsx").write_bytes(data)
    (tmp_path / "~$a.xlsx").write_bytes(b"\0lock")
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        archive.writestr("c.xlsx", data)
    sets = expand_sets([tmp_path])
    assert [each.stem for each in sets] == ["a-About", "a-Rule", "c-About", "c-Rule"]
    assert len(capcover.read_points(f"{tmp_path}/b.zip:c.xlsx:About")) == 4


def test_values_come_from_a_sheet():
    values = read_values(workbook(sheet([["n", "f"], [1, 4500], [2, 0.1], [3, "−7"]])), "values")
    assert values.numbers.tolist() == [4500, 0.1, -7]
    with pytest.raises(InputError, match=r"may mean 4\.5 or 4500"):
        read_values(workbook(sheet([[1, "4,500"], [2, "4,625"], [3, 950]])), "values")


@pytest.mark.parametrize(
    "row",
    [
        [('t="e"', "<f>1/0</f><v>#DIV/0!</v>")] * 3,
        [1, None, 0],
        [1, 0],
        [('t="b"', "<v>1</v>"), 0, 0],
    ],
)
def test_a_damaged_last_row_is_named(row):
    with pytest.raises(InputError, match=r"a\.xlsx, sheet Rule, line 8: "):
        capcover.read_points(workbook(sheet([*OCTAHEDRON, row])))


def test_an_empty_row_is_named():
    points = capcover.read_points(workbook(sheet([*OCTAHEDRON[:2], [], *OCTAHEDRON[2:]])))
    assert "as empty or all errors: row 4" in points.origin.reading


@pytest.mark.parametrize(("column", "row"), [("XFD", 1048576), ("Z", 60000)])
def test_a_far_off_cell_is_past_the_limit(column, row):
    stray = f'<row r="{row}">{cell(f"{column}{row}", 1)}</row>'
    with pytest.raises(InputError, match="the sheet Rule spans more than the limit"):
        capcover.read_points(workbook(sheet(OCTAHEDRON, stray)))


def test_the_unpacked_size_has_a_limit():
    with pytest.raises(InputError, match="larger than the limit of 64 MiB"):
        capcover.read_points(workbook(bytes(2**26)))


def test_a_damaged_workbook_is_an_error():
    cut = Source.of_bytes((UNREAD / "octahedron.xls").read_bytes()[:2000], "a.xls")
    for source in (cut, workbook(sheet(OCTAHEDRON)[:-40])):
        with pytest.raises(InputError, match="cannot be read as a workbook; is it damaged"):
            capcover.read_points(source)


def rewritten(source, member, old, new):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source.read())) as before, zipfile.ZipFile(data, "w") as after:
        for name in before.namelist():
            content = before.read(name).decode("latin-1")
            if name == member:
                content, count = re.subn(old, new, content, count=1)
                assert count
            after.writestr(name, content.encode("latin-1"))
    return Source.of_bytes(data.getvalue(), source.name)


def with_formulas(results, settings=""):
    """The octahedron, with a column of formulas that have these results."""
    rows = [[*row, ("", f"<f>1/6</f>{v}")] for row, v in zip(OCTAHEDRON, results, strict=True)]
    source = workbook(sheet([["x", "y", "z", "Gewicht"], *rows]))
    ending = r"(<calcPr[^>]*>)?</workbook>"
    return rewritten(source, "xl/workbook.xml", ending, f"<calcPr {settings}/></workbook>")


def test_a_hidden_sheet_is_read_only_by_name():
    source = workbook(sheet(OCTAHEDRON), about=sheet(OCTAHEDRON[:4]))
    rule = r'name="Rule"( sheetId="\d+")( state="visible")?'
    source = rewritten(source, "xl/workbook.xml", rule, r'name="Rule"\1 state="veryHidden"')
    assert len(capcover.read_points(source)) == 4
    assert len(capcover.read_points(source, variable="Rule")) == 6


def test_hidden_rows_and_columns_are_named():
    columns = '<cols><col min="4" max="9" hidden="true"/></cols><sheetData>'
    text = sheet(OCTAHEDRON).replace("<sheetData>", columns)
    text = text.replace('<row r="3"', '<row hidden="1" r="3"').replace('r="4"', 'r="4" ht="0"')
    points = capcover.read_points(workbook(text))
    assert len(points) == 6
    assert "hidden rows are read like the others: 3-4" in points.origin.reading
    assert "hidden columns are read like the others: D" in points.origin.reading


def test_hidden_rows_and_errors_in_an_ods_file_are_named():
    source = Source.of_bytes((UNREAD / "octahedron.ods").read_bytes(), "a.ods")
    last = r"(?s)(.*<table:table-row)(?=.*office:value-type=.float)"
    hidden = rewritten(source, "content.xml", last, r'\1 table:visibility="filter"')
    assert "hidden rows" in capcover.read_points(hidden).origin.reading
    cell = '<table:table-cell table:formula="of:=1/6"/>'
    end = r"(?s)(.*office:value-type=.float.*?)(</table:table-row>)"
    with pytest.raises(InputError, match="has no saved result"):
        capcover.read_points(rewritten(source, "content.xml", end, rf"\1{cell}\2"))


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ("", "has no saved result"),
        ("<v/>", "has no saved result"),
        ("<v>0</v>", "has not been calculated"),
    ],
)
def test_formulas_without_results_are_refused(result, cause):
    with pytest.raises(InputError, match=f"the formula in E3 {cause}, like 5 more"):
        capcover.read_points(with_formulas([result] * 6, 'fullCalcOnLoad="1"'))


def test_a_last_row_of_formulas_without_results_is_not_dropped():
    with pytest.raises(InputError, match="the formula in B8 has no saved result"):
        capcover.read_points(workbook(sheet([*OCTAHEDRON, [("", "<f>1+1</f><v></v>")] * 3])))


def test_saved_results_are_read():
    results = ["<v>0.25</v>"] * 4 + ["<v>0</v>"] * 2
    assert "formulas" not in capcover.read_points(with_formulas(results)).origin.reading
    stale = capcover.read_points(with_formulas(results, 'fullCalcOnLoad="1"'))
    assert stale.weights is not None and "asks to recalculate" in stale.origin.reading


def test_a_formula_in_a_title_needs_no_result():
    title = ["Written on", ("", "<f>TODAY()</f>")]
    assert len(capcover.read_points(workbook(sheet([title, *OCTAHEDRON])))) == 6


def test_a_total_needs_no_result():
    total = ["Total", None, None, ("", "<f>SUM(E2:E7)</f><v/>")]
    rows = [["x", "y", "z", "w"], *([*row, 1 / 6] for row in OCTAHEDRON), total]
    assert len(capcover.read_points(workbook(sheet(rows)))) == 6


def test_a_sheet_of_code_spares_the_others():
    source = workbook(sheet(OCTAHEDRON), about=sheet([["double a = 0.577, b"], ["f(a);"]]))
    assert len(capcover.read_points(source, variable="Rule")) == 6
