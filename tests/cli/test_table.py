"""capcover table"""

import csv
import io
import json
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from capcover import Certificate, certify, enclose, export, prove, worst_case_error
from capcover.cli import main
from capcover.formats.shipped import catalogue
from capcover.report import paper
from capcover.report.figure import draw
from capcover.report.records import at_least, at_most, load_records
from support.tex import compiled, needs_tex

T010 = catalogue.CERTIFICATES / "t010.json"


def run(*arguments):
    return CliRunner().invoke(main, ["table", *map(str, arguments)])


def rows(*arguments, status=0):
    result = run(*arguments, "--format", "csv")
    assert result.exit_code == status, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def edited(path, change):
    document = json.loads(T010.read_text())
    change(document)
    path.write_text(json.dumps(document))
    return path


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """One certificate for each way to end, of degrees 2, 3, 4, 5 and 10."""
    folder = tmp_path_factory.mktemp("mixed")
    certify(catalogue.path(2)).save(folder / "proved.json")
    certify(catalogue.path(3), assume_existence=True).save(folder / "conditional.json")
    certify(enclose(degree=4, radius="1e-3")).save(folder / "wide.json")
    certify(enclose(degree=5, radius="1e-3"), sharp=True).save(folder / "sharp.json")
    edited(folder / "forged.json", lambda d: d["bounds"]["radius"].update(upper="1e-9"))
    return folder


@given(st.fractions(), st.integers(-40, 40))
def test_rounding_is_outward_and_tight(fraction, exponent):
    exact = fraction * Fraction(10) ** exponent
    value = fmpq(exact.numerator, exact.denominator)
    low, high = Fraction(at_least(value)), Fraction(at_most(value))
    assert low <= exact <= high and high - low <= abs(exact) / 10**6


def test_the_rows_are_the_papers_unless_others_are_asked_for():
    assert [int(row["t"]) for row in rows()] == list(range(10, 101, 10))
    assert [row["t"] for row in rows("--degree", "3-4,20")] == ["3", "4", "20"]
    assert len(rows("--degree", "all")) == len(list(catalogue.CERTIFICATES.glob("*.json")))


def test_each_cell_bounds_the_certificates_number():
    (row,), bounds = rows(T010), Certificate.load(T010).bounds
    for name in ("radius", "epsilon", "centre_epsilon", "sharp_epsilon"):
        assert 1 <= Decimal(row[f"{name}_upper"]) / bounds[name].upper < 1.000001
    assert 0.999999 < Decimal(row["separation_lower"]) / bounds["separation"].lower <= 1


def test_only_what_is_proved_is_shown_as_proved(mixed):
    found = rows(mixed, status=1)
    assert [
        (row["verdict"], *(bool(row[f"{n}_upper"]) for n in ("radius", "epsilon", "sharp_epsilon")))
        for row in found
    ] == [
        ("proved", True, True, False),
        ("CONDITIONAL", True, True, False),
        ("NOT PROVED", True, False, False),
        ("proved", True, False, True),
        ("INVALID", False, False, False),
    ]


@pytest.mark.parametrize("form", ["text", "markdown", "latex"])
def test_each_format_explains_its_marks(mixed, form):
    result = run(mixed, "--format", form)
    assert "forged.json: INVALID: bounds.amplification" in result.stderr
    parts = 1 + result.stdout.count("(continued)")  # each repeats the verdicts
    for mark in ("CONDITIONAL", "NOT PROVED", "INVALID"):
        assert result.stdout.count(mark) == parts + 1


def test_epsilon_is_hidden_if_the_corollary_does_not_apply(tmp_path):
    def without_existence(document):
        document["hypotheses"]["existence"] = "undecided"
        document["routes"] = ["sharp"]

    (row,) = rows(edited(tmp_path / "a.json", without_existence))
    assert (row["verdict"], row["epsilon_upper"]) == ("proved", "")


def test_an_invalid_certificate_is_compared_with_nothing(mixed):
    (row,) = rows(mixed, "--compare", status=1)
    assert row["verdict"] == "INVALID"
    assert row["epsilon_at_printed_radius_upper"] == row["largest_neighbour_distance_misfit"] == ""


def test_a_file_name_stays_text(tmp_path):
    path = edited(tmp_path / "a.json", lambda d: d["input"].update(name="=1|\x1b"))
    assert rows(path)[0]["file"] == "'=1|\\x1b"


def test_the_comparison_against_floating_point():
    for row in rows("--compare"):
        t, radius = int(row["t"]), float(row["printed_radius"])
        bounds = Certificate.load(catalogue.CERTIFICATES / f"t{t:03d}.json").bounds
        tau = math.sqrt((2 * t + 1) / (4 * math.pi)) * (t + 1) ** 3
        a = tau * radius * float(bounds["inverse_norm"].upper)
        for key, x in (("epsilon_at_printed_radius", a), ("epsilon_with_pi", math.pi * a)):
            assert 1 <= float(row[f"{key}_upper"]) / (2 * x / (1 - 4 * x)) < 1.000001
        least = float(bounds["centre_separation"].lower) - 2 * radius
        assert 0.999999 < float(row["separation_at_printed_radius_lower"]) / least <= 1
        for key, printed in (
            ("epsilon_with_pi", "printed_epsilon"),
            ("largest_neighbour_distance", "printed_separation"),
        ):
            misfit = float(row[f"{key}_upper"]) / float(row[printed]) - 1
            assert float(row[f"{key}_misfit"]) == pytest.approx(misfit, rel=0.1, abs=2e-6)


def test_rows_10_to_60_are_explained():
    for row in rows("--compare", "--degree", "10,20,30,40,50,60"):
        assert abs(float(row["largest_neighbour_distance_misfit"])) <= 4e-6
        assert abs(float(row["epsilon_with_pi_misfit"])) <= (1e-4 if row["t"] == "10" else 1e-5)


@pytest.mark.parametrize(
    ("count", "edge"), [(4, math.acos(-1 / 3)), (6, math.pi / 2), (12, math.atan(2))]
)
def test_the_regular_triangulations_attain_the_fejes_toth_bound(count, edge):
    assert [float(end) for end in paper.fejes_toth_bound(count)] == pytest.approx([edge] * 2, 1e-14)


def test_seven_printed_separations_are_impossible():
    assert sum(map(paper.exceeds_fejes_toth_bound, paper.TABLE_3_1)) == 7
    assert not paper.exceeds_fejes_toth_bound(10)


def test_the_printed_values_are_the_papers(shared):
    source = " ".join((shared.parent / "paper.tex").read_text(errors="replace").split())
    for t, row in paper.TABLE_3_1.items():
        assert " & ".join([str(t), *row]) in source


def test_the_figure_shows_only_what_the_certificates_support(mixed):
    lines = draw(load_records([mixed])).axes[0].lines
    degrees = {line.get_label().split(" $")[0]: list(line.get_xdata()) for line in lines[2:]}
    assert degrees == {"certified": [2], "certified sharp": [5], "conditional": [3]}


def test_text_is_fitted_to_the_terminal(monkeypatch):
    assert max(map(len, run(T010).stdout.splitlines())) > 50
    monkeypatch.setattr("capcover.cli.table.columns", lambda _: 48)
    assert max(map(len, run(T010).stdout.splitlines())) <= 50  # a combining mark has no width


def test_files_are_written_by_their_suffix(tmp_path):
    assert run(T010, "-o", tmp_path / "a.tex", "--figure", tmp_path / "a.png").exit_code == 0
    assert (tmp_path / "a.tex").read_text() == run(T010, "--format", "latex").stdout
    for name in ("b.tex", "b.txt", "b.inc"):
        assert run(T010, "-o", tmp_path / name, "--format", "latex").exit_code == 0
        assert (tmp_path / name).read_bytes() == (tmp_path / "a.tex").read_bytes()
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_bad_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    octahedron = [[s * (i == j) for j in range(3)] for i in range(3) for s in (1.0, -1.0)]
    prove(octahedron, 3).save("design.json")
    worst_case_error(octahedron, s=1.5).save("wce.json")
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.json").write_text(T010.read_text()[:99])
    own = edited(tmp_path / "own.json", lambda document: None)
    for arguments, message in [
        (["none.json"], "no such file"),
        (["empty"], "holds no .json"),
        (["cut.json"], "not JSON"),
        (["wce.json"], "wce.json: its kind is"),
        ([own, "design.json"], "design.json: its kind is"),
        (["design.json", "--figure", "a.png"], "design.json: its kind is"),
        ([own, "--degree", "11"], "no certificate of degree 11"),
        (["--compare", "--degree", "11"], "no certificate has a degree of the printed table"),
        ([own, "-o", own], "never overwritten"),
        ([own, "-o", "a.pdf"], "cannot be written as .pdf"),
        ([own, "-o", "a.md", "--format", "csv"], "no name for --format csv"),
        ([own, "--figure", "a.gif"], "must end in"),
        ([own, "--figure", "a.png", "-o", "a.png"], "the same file"),
    ]:
        result = run(*arguments)
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr


def test_designs_get_a_table_of_outcomes(tmp_path):
    prove(export(2).xyz).save(tmp_path / "design.json")
    result = run(tmp_path)
    assert result.exit_code == 0 and "ε̲" not in result.stdout and "proved" in result.stdout


@pytest.mark.parametrize(("name", "message"), [("a.gif", "must end in"), ("no/a.png", "not exist")])
def test_a_bad_name_for_the_figure_is_refused_first(tmp_path, name, message):
    assert message in run(T010, "--degree", 11, "--figure", tmp_path / name).stderr


@needs_tex
def test_the_papers_tables_fit_an_article(tmp_path):
    tables = [run(*flags, "--format", "latex").stdout for flags in ([], ["--compare"])]
    assert tables[0].count(r"\caption") == 1
    compiled(
        tmp_path, rf"\documentclass{{article}}\begin{{document}}{''.join(tables)}\end{{document}}"
    )


def test_a_footnote_defines_only_the_columns_that_are_shown(run):
    run("certify", "--degree", 2, "-o", "plain.json")
    run("certify", "--degree", 2, "--sharp", "--assume-existence", "-o", "sharp.json")
    run("prove", Path(__file__).parents[2] / "docs/examples/typo.txt", "-o", "failed.json")
    plain, sharp, failed = (run("table", f"{x}.json").stdout for x in ("plain", "sharp", "failed"))
    assert "ε̲ is the bound" in plain and "best ε" not in plain
    assert "The best ε is" in sharp and "ε̲" not in sharp
    assert "None is proved." in failed and "σ" not in failed
