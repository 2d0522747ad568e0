"""capcover report"""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from capcover import Certificate, check, export
from capcover.cli import main
from capcover.formats.read.naming import stated_degree

REPORTS = Path(__file__).parents[2] / "reports"  # a wheel holds only its certificates
OCTAHEDRON = "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n"


def run(folder, *arguments):
    return CliRunner().invoke(main, ["report", "-q", "-o", *map(str, (folder, *arguments))])


def state(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def designs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("designs")
    (source := folder / "womersley-sf").mkdir()
    nodes = "".join(f"{x} {y} {z}\n" for x, y, z in export(4).xyz)
    (source / "sf003.00025").write_text(nodes)
    (source / "unnamed.txt").write_text(nodes)
    (source / "sf003.00006").write_text(OCTAHEDRON.replace("-1 0 0", "-0.8 0.6 0"))
    return folder


@pytest.fixture(scope="module")
def made(tmp_path_factory, designs):
    folder = tmp_path_factory.mktemp("made") / "reports"
    parts = ["--only", "certificates", "--only", "published", "--only", "tables"]
    result = run(folder, *parts, "--degree", "2,10", "--designs", designs)
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture
def folder(made, tmp_path):
    return shutil.copytree(made, tmp_path / "reports")


def test_the_shipped_tables_are_current():
    result = run(REPORTS, "--check")
    assert result.exit_code == 0, result.output


def test_the_tables_are_those_of_the_table_command(made):
    for name, flags in {
        "table-3-1.tex": ["certificates/t010.json", "--format", "latex"],
        "comparison.txt": ["certificates", "--compare"],
        "all-degrees.csv": ["certificates", "--format", "csv"],
        "published-designs.md": ["published", "--format", "markdown"],
    }.items():
        printed = CliRunner().invoke(main, ["table", str(made / flags[0]), *flags[1:]])
        assert (made / name).read_text(encoding="utf-8") == printed.stdout


def test_published_outcomes(made, designs):
    text = (made / "published-designs.md").read_text(encoding="utf-8")
    rows = [[cell.strip() for cell in line.split("|")[2:-1]] for line in text.splitlines()[4:7]]
    assert [row[:4] for row in rows] == [
        ["sf003.00006", "3", "6", "NOT PROVED"],
        ["sf003.00025", "3", "25", "proved"],
        ["unnamed.txt", "4", "25", "proved"],
    ]
    assert "errs by at least" in rows[0][-1]
    assert "2 of 3 are proved" in text and "R. S. Womersley" in text and "Sloane" not in text
    path = made / "published" / "womersley-sf" / "sf003.00025.json"
    assert check(path, designs)
    assert 1 <= float(rows[1][4]) / float(Certificate.load(path).bounds["distance"].upper) < 1.01


def test_a_forged_design_is_not_shown_as_proved(folder):
    path = folder / "published" / "womersley-sf" / "sf003.00025.json"
    document = Certificate.load(path).to_dict()
    document["bounds"]["distance"]["upper"] = "1e-99"
    Certificate(document).save(path)
    assert run(folder, "--only", "tables").exit_code == 1
    text = (folder / "published-designs.md").read_text(encoding="utf-8")
    assert "| INVALID" in text and "1 of 3 are proved" in text
    assert run(folder, "--check").exit_code == 1


def test_a_run_resumes_unless_forced(folder, designs):
    flags = ["--only", "certificates", "--only", "published", "--degree", 2, "--designs", designs]
    source = folder / "published" / "womersley-sf"
    shutil.copy(source / "sf003.00025.json", source / "unnamed.json")  # right points, kept
    shutil.copy(source / "sf003.00025.json", source / "sf003.00006.json")  # other points
    assert run(folder, *flags).stdout.count("kept from an earlier run") == 3
    assert Certificate.load(source / "sf003.00006.json").points == 6
    assert "kept" not in run(folder, *flags, "--force").stdout


def test_families_are_summed_up_and_may_be_kept_in_archives(folder, designs):
    pages = {
        name: (folder / f"published-{name}.md").read_bytes() for name in ("designs", "families")
    }
    assert b"| womersley-sf | 2 of 3 |" in pages["families"] and b"sf003.00006" in pages["families"]
    flags = ["--only", "published", "--designs", designs, "--archive"]
    for _ in range(2):
        assert run(folder, *flags).stdout.count("kept from an earlier run") == 3
        assert [path.name for path in (folder / "published").iterdir()] == ["womersley-sf.zip"]
    assert pages == {name: (folder / f"published-{name}.md").read_bytes() for name in pages}
    archive = folder / "published" / "womersley-sf.zip"
    result = CliRunner().invoke(main, ["check", str(archive), str(designs)])
    assert "2 succeeded, 1 failed" in result.stderr


def test_the_classical_rules_are_those_of_the_shipped_certificates(tmp_path):
    assert run(tmp_path, "--only", "inputs").exit_code == 0
    for family in ("lebedev", "gauss"):
        assert len(list((tmp_path / family).iterdir())) == 32
        arguments = [REPORTS / f"published/{family}.zip", tmp_path / family]
        result = CliRunner().invoke(main, ["check", *map(str, arguments), "--degree", "5,13,27"])
        assert result.exit_code == 0 and result.stdout.count("accepted (replayed") == 3


def test_a_bad_design_file_stops_nothing(tmp_path):
    (designs := tmp_path / "designs").mkdir()
    (designs / "a.txt").write_text("no points\n")
    (designs / "b.txt").write_text(OCTAHEDRON.replace("-1 0 0", "-0.8 0.6 0"))
    result = run(tmp_path / "out", "--only", "published", "--designs", designs)
    assert result.exit_code == 2 and "a.txt" in result.stderr
    assert "b.txt" in (tmp_path / "out" / "published-designs.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: (f / "figure-3-1.png").write_bytes(b"other pixels"), None),
        (lambda f: (f / "figure-3-1.png").unlink(), "figure-3-1.png: missing"),
        (lambda f: (f / "comparison.csv").unlink(), "comparison.csv: missing"),
        (lambda f: (f / "table-3-1.md").write_bytes(b"\xff"), "table-3-1.md: differs"),
        (lambda f: (f / "certificates" / "t002.json").unlink(), "all-degrees.md: differs"),
        (lambda f: shutil.rmtree(f / "published"), "its certificates are missing"),
    ],
)
def test_check_finds_stale_tables_and_writes_nothing(folder, damage, message):
    damage(folder)
    before, result = state(folder), run(folder, "--check")
    assert result.exit_code == (message is not None)
    assert (message or "are those that the certificates give") in result.stdout
    assert state(folder) == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--check"], "no certificates"),
        (["--only", "tables"], "no certificates"),
    ],
)
def test_bad_input(tmp_path, flags, message):
    result = run(tmp_path / "out", *flags)
    assert result.exit_code == 2 and message in result.stderr
    assert state(tmp_path) == {}


def test_the_degree_that_a_name_claims():
    names = {
        "sf021.00243": 21,
        "std101.mat": 101,
        "des.3.240.21.txt": 21,
        "Design_5200_100_random.dat": 100,
        "N040_M840_Octa.dat": 40,
        "t50N2601BB.mat": 50,
        "points7.txt": None,
    }
    assert {name: stated_degree(name) for name in names} == names
