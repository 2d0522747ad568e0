"""Which parts `report` makes, and its exit status. The parts are tested in the next file."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from capcover import Certificate, api
from capcover.api import report
from capcover.report import fewest


@pytest.fixture
def parts(monkeypatch):
    """Stand-ins for the parts. They note that they ran, and end as the test has set."""
    state = SimpleNamespace(ran=[], arguments={}, certified=0, published=0, stale=[], faults=[])

    def note(name, result=None):
        def part(*arguments):
            state.ran.append(name)
            state.arguments[name] = arguments
            return result and result()

        return part

    def run_batch(verb):
        if isinstance(verb, report.Certify):
            state.ran += [source.stem for source in verb.inputs]
            return state.certified
        return state.published

    def artifacts(folder, sizes):
        record = SimpleNamespace(file=Path("a.json"), faults=state.faults)
        write = note("tables", lambda: [folder / "table.md"])
        return SimpleNamespace(
            write=write, differences=lambda: state.stale, enclosures=[], designs=[record]
        )

    for name, stand_in in {
        "run_batch": run_batch,
        "write_inputs": note("inputs", lambda: ["gauss"]),
        "ProvePublished": note("published"),
        "pack": note("pack"),
        "Artifacts": artifacts,
        "library_sizes": dict,
    }.items():
        monkeypatch.setattr(report, name, stand_in)
    experiments = SimpleNamespace(run_experiments=note("experiments"))
    monkeypatch.setattr(api, "experiments", experiments, raising=False)  # which is slow to import
    return state


def test_each_part_has_its_folder(run, parts):
    run("report", "--degree", 2, "--designs", ".", "--archive", "-o", "out")
    assert parts.arguments["published"][1] == parts.arguments["pack"][0] == Path("out/published")
    assert parts.arguments["experiments"][0] == Path("out/experiments")


@pytest.mark.parametrize(
    ("flags", "ran", "wrote"),
    [
        ("--degree 150,2", "t002 t150 tables experiments", "table.md"),
        ("--degree 2 --designs . --archive", "t002 published pack tables experiments", "table.md"),
        ("--only published --designs .", "published tables", "table.md"),
        ("--only tables", "tables", "table.md"),
        ("--only inputs", "inputs", "gauss"),
    ],
)
def test_the_parts_that_are_made(run, parts, flags, ran, wrote):
    result = run("report", *flags.split())
    assert (result.exit_code, parts.ran) == (0, ran.split())
    assert result.stdout.startswith("wrote") and result.stdout.endswith(f"{wrote}\n")


@pytest.mark.parametrize(
    ("ending", "status"), [({"certified": 1}, 1), ({"published": 2}, 2), ({"faults": ["x"]}, 1)]
)
def test_the_worst_status_wins(run, parts, ending, status):
    vars(parts).update(ending)
    result = run("report", "--degree", 2, "--designs", ".")
    assert result.exit_code == status and parts.ran[-1] == "experiments"
    assert result.stderr == ("a.json: INVALID: x\n" if "faults" in ending else "")


@pytest.mark.parametrize(("stale", "faults"), [([], []), (["t.md: missing"], []), ([], ["x"])])
def test_check_writes_nothing_and_fails_for_any_fault(run, parts, stale, faults):
    parts.stale, parts.faults = stale, faults
    result = run("report", "--check")
    assert (result.exit_code, parts.ran) == (bool(stale or faults), [])
    assert result.stdout.startswith("t.md: missing" if stale else "reports: the tables are those")
    assert result.stderr == ("a.json: INVALID: x\n" if faults else "")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--check --force", "--check goes with none"),
        ("--check --only tables", "--check goes with none"),
        ("--check --designs .", "--check goes with none"),
        ("--only published", "need each other"),
        ("--only tables --designs .", "need each other"),
        ("--degree 2,214", "the catalogue has no degree 214"),
    ],
)
def test_bad_flags(run, parts, flags, message):
    result = run("report", *flags.split())
    assert (result.exit_code, parts.ran) == (2, []) and message in result.stderr


def test_large_degrees_get_no_sharp_epsilon(run, monkeypatch):
    monkeypatch.setattr(report, "LAST_SHARP_DEGREE", 2)
    result = run("report", "--only", "certificates", "--degree", "1-3")
    lines = result.stdout.splitlines()
    assert [line[:21] for line in lines[:3]] == [f"catalogue t00{t}.txt.gz" for t in (1, 2, 3)]
    assert result.exit_code == 0 and lines[3].startswith("  Every choice")
    found = map(Certificate.load, sorted(Path("reports/certificates").iterdir()))
    assert ["sharp_epsilon" in each.bounds for each in found] == [True, True, False]


def test_the_librarys_sizes_are_those_that_export_gives(monkeypatch):
    monkeypatch.setattr(fewest, "DEGREES", [4])
    assert {e: each[4].points for e, each in report.library_sizes().items()} == {"0": 12, "0.1": 10}
