"""Which parts `report` makes, and its exit status. What they hold is tested in the next file."""

import json
from functools import partial
from pathlib import Path

import pytest

from capcover import Certificate
from capcover.api import experiments, report
from capcover.report import fewest
from capcover.report.experiments import examples

OCTAHEDRON = "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n"
WITHOUT_EXPERIMENTS = "--only certificates --only published --only tables --designs in --degree 2"


@pytest.fixture(autouse=True)
def _small_parts(run, monkeypatch):
    """One published table, and low degrees wherever a part has degrees of its own."""
    monkeypatch.setattr(fewest, "DEGREES", [4, 20])
    monkeypatch.setattr(examples, "TEST_POINTS", 200)
    small = partial(experiments.run_experiments, degrees=[2, 4], featured=4)
    monkeypatch.setattr(experiments, "run_experiments", small)
    Path("in/solids").mkdir(parents=True)
    Path("in/solids/octahedron.txt").write_text(OCTAHEDRON)


def folders():
    return sorted(path.name for path in Path("reports").iterdir() if path.is_dir())


def test_all_parts_are_made_by_default_and_each_has_its_place(run):
    result = run("report", "--degree", 2, "--designs", "in", "--archive", "-o", "out")
    assert result.exit_code == 0, result.output
    for name in ("certificates/t002.json", "published/solids.zip", "experiments/counts.md"):
        assert Path("out", name).is_file()
    assert f"wrote {Path('out/all-degrees.md')}\n" in result.stdout
    assert run("report", "--check", "-o", "out").exit_code == 0


def test_only_the_parts_that_are_named_are_made(run):
    assert run("report", "--only", "certificates", "--degree", 2).exit_code == 0
    assert [path.name for path in Path("reports").iterdir()] == ["certificates"]
    assert run("report", "--only", "published", "--designs", "in").exit_code == 0
    assert folders() == ["certificates", "published"]
    assert Path("reports/published/solids/octahedron.json").is_file()
    assert "octahedron.txt" in Path("reports/published-designs.md").read_text(encoding="utf-8")


def test_a_fault_stops_no_later_part_and_the_worst_status_wins(run):
    assert run("report", "--only", "certificates", "--degree", 1).exit_code == 0
    forged = Path("reports/certificates/t001.json")
    forged.write_text(json.dumps(json.loads(forged.read_bytes()) | {"certified_epsilon": "1e-30"}))
    Path("in/solids/broken.txt").write_text("no points\n")
    result = run("report", *WITHOUT_EXPERIMENTS.split())
    assert result.exit_code == 2 and "broken.txt" in result.stderr
    assert "t001.json: INVALID" in result.stderr
    result = run("report", "--check")
    assert result.exit_code == 1 and "t001.json: INVALID" in result.stderr
    assert result.stdout.startswith("reports: the tables are those")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--check --force", "--check goes with none"),
        ("--check --only tables", "--check goes with none"),
        ("--check --designs in", "--check goes with none"),
        ("--only published", "need each other"),
        ("--only tables --designs in", "need each other"),
        ("--degree 2,214", "the catalogue has no degree 214"),
    ],
)
def test_bad_flags(run, flags, message):
    result = run("report", *flags.split())
    assert result.exit_code == 2 and message in result.stderr
    assert not Path("reports").exists()


def test_large_degrees_get_no_sharp_epsilon(run, monkeypatch):
    monkeypatch.setattr(report, "LAST_SHARP_DEGREE", 2)
    result = run("report", "--only", "certificates", "--degree", "1-3")
    lines = result.stdout.splitlines()
    assert [line[:21] for line in lines[:3]] == [f"catalogue t00{t}.txt.gz" for t in (1, 2, 3)]
    assert result.exit_code == 0 and lines[3].startswith("  Every choice")
    found = map(Certificate.load, sorted(Path("reports/certificates").iterdir()))
    assert ["sharp_epsilon" in each.bounds for each in found] == [True, True, False]


def test_the_librarys_sizes_are_those_that_export_gives():
    assert {e: each[4].points for e, each in report.library_sizes().items()} == {"0": 12, "0.1": 10}
