import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

from capcover import Certificate, InputError, check, prove, read_points, worst_case_error
from capcover.progress import silent
from capcover.report.experiments import examples as experiments_examples
from capcover.report.experiments import rules as experiments_rules
from capcover.report.experiments.rules import proved_rule, rule_path
from capcover.report.experiments.run import DEGREES, regenerate

COMMITTED = Path(__file__).resolve().parents[2] / "reports" / "experiments"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def folder(tmp_path):
    for path in (COMMITTED / "rules").glob("t006-*"):
        shutil.copy(path, tmp_path)
    return tmp_path


def test_regenerate_uses_the_rules_that_are_there_and_finds_the_others(tmp_path, monkeypatch):
    monkeypatch.setattr(experiments_examples, "TEST_POINTS", 2000)
    monkeypatch.setattr(experiments_rules, "budget", lambda degree, epsilon: 300)
    (rules := tmp_path / "rules").mkdir()
    kept = [Path(shutil.copy(path, rules)) for path in (COMMITTED / "rules").glob("t006-*")]
    files = [path.stat().st_ino for path in kept]
    regenerate(tmp_path, silent, degrees=[2, 3, 6], featured=6)

    assert len(files) == 4 and files == [path.stat().st_ino for path in kept]
    assert [bool(check(path)) for path in rules.glob("*.json")] == [True] * 6
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in COMMITTED.iterdir()}
    assert [row["points"] for row in rows(tmp_path / "counts.csv")] == ["4", "6", "18"]
    name = "worst-case-errors.csv"
    assert rows(tmp_path / name)[-1] == rows(COMMITTED / name)[5]


@pytest.mark.parametrize("fault", ["missing", "damaged", "another claim"])
def test_a_faulty_certificate_is_made_again(folder, fault):
    path = folder / "t006-eps0.1.json"
    path.unlink()
    if fault == "damaged":
        path.write_text("{")
    elif fault == "another claim":
        prove(rule_path(folder, 6, "0.1"), 6, epsilon=0.5).save(path)
    proved_rule(folder, 6, "0.1", silent)
    assert check(path) and "ε = 0.1 " in Certificate.load(path).statement


def test_a_wrong_rule_is_reported_and_kept(folder):
    path = shutil.copy(rule_path(folder, 6, "0.1"), rule_path(folder, 7, "0.1"))
    shutil.copy(folder / "t006-eps0.1.json", folder / "t007-eps0.1.json")
    with pytest.raises(InputError, match="not proved to be a design of degree 7"):
        proved_rule(folder, 7, "0.1", silent)
    assert path.exists()


def test_the_committed_table_is_that_of_the_certificates():
    table = rows(COMMITTED / "counts.csv")
    assert [int(row["t"]) for row in table] == list(DEGREES)
    for t, row in zip(DEGREES, table, strict=True):
        for epsilon, column in (("0.1", "points"), ("0", "equal_points")):
            path = COMMITTED / "rules" / f"t{t:03}-eps{epsilon}.json"
            certificate = Certificate.load(path)
            assert (certificate.degree, certificate.points) == (t, int(row[column]))
            assert check(path, quick=t > 12)


def test_the_committed_errors_are_those_of_the_rules():
    rule = read_points(rule_path(COMMITTED / "rules", 15, "0.1"))
    listed = float(rows(COMMITTED / "worst-case-errors.csv")[14]["error_s5.5_eps0.1"])
    assert (
        1 <= listed / float(worst_case_error(rule, 5.5).bounds["worst_case_error"].upper) < 1.00001
    )


def test_the_cap_has_height_1_and_ends_at_its_rim():
    angles = np.pi / 4 + np.array([0, 0.25, 0.5, 0.6])
    points = np.column_stack([*[-np.sin(angles) / np.sqrt(2)] * 2, np.cos(angles)])
    cap = experiments_examples.franke_with_cap(points) - experiments_examples.franke(points)
    assert cap == pytest.approx([1, np.sqrt(0.5), 0, 0], abs=1e-12)
