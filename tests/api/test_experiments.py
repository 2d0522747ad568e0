import csv
from pathlib import Path

import numpy as np
import pytest

from capcover import InputError, export, worst_case_error
from capcover.api.experiments import DEGREES, run_experiments
from capcover.progress import silent
from capcover.report.experiments import examples

COMMITTED = Path(__file__).resolve().parents[2] / "reports" / "experiments"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_regenerate_writes_what_is_committed(tmp_path, monkeypatch):
    monkeypatch.setattr(examples, "TEST_POINTS", 2000)
    run_experiments(folder := tmp_path / "new", silent, degrees=[2, 3, 6], featured=6)
    generated = {p.name for p in COMMITTED.iterdir()} - {"README.md"}
    assert {p.name for p in folder.iterdir()} == generated
    for name in ("counts.csv", "worst-case-errors.csv"):
        assert rows(folder / name) == [rows(COMMITTED / name)[t - 1] for t in (2, 3, 6)]


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be used as a folder"):
        run_experiments(tmp_path / "file", silent)


@pytest.mark.parametrize(("epsilon", "column"), [(0.1, "points"), (0, "equal_points")])
def test_the_committed_counts_are_those_of_the_library(epsilon, column):
    listed = {int(row["t"]): int(row[column]) for row in rows(COMMITTED / "counts.csv")}
    assert listed == {t: len(export(t, epsilon=epsilon).weights) for t in DEGREES}


def test_the_committed_errors_are_those_of_the_rules():
    bounds = worst_case_error(export(15, epsilon=0.1), 5.5).bounds["worst_case_error"]
    listed = float(rows(COMMITTED / "worst-case-errors.csv")[14]["error_s5.5_eps0.1"])
    assert listed == pytest.approx(float(bounds.upper), rel=1e-5)


def test_the_cap_has_height_1_and_ends_at_its_rim():
    angles = np.pi / 4 + np.array([0, 0.25, 0.5, 0.6])
    points = np.column_stack([*[-np.sin(angles) / np.sqrt(2)] * 2, np.cos(angles)])
    cap = examples.franke_with_cap(points) - examples.franke(points)
    assert cap == pytest.approx([1, np.sqrt(0.5), 0, 0], abs=1e-12)
