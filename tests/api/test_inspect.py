"""`inspect` and `plot` beyond the degrees of proofs, and on damage."""

from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.api.inspect import inspect
from capcover.api.survey import survey
from capcover.approx.transform import to_vectors
from support.symmetric import gauss

FAULTS = Path(__file__).parents[1] / "faults"


def test_the_degree_and_the_damage_are_found_past_the_limit_of_proofs():
    table = gauss(109, 218)
    table[5000, :3] += 1e-6 * np.cross(table[5000, :3], [0, 0, 1])
    found = survey(capcover.read_points(table))
    assert (found.degree, found.off_from) == (217, 1)
    assert found.suspects == [(5001, "seems misplaced", 5000)]


def test_a_picture_may_ask_for_any_degree_that_a_table_could_have():
    points = capcover.read_points(np.eye(3))
    assert survey(points, 300).degree == 300
    with pytest.raises(capcover.InputError, match="from 1 to 804"):
        survey(points, 805)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("misleading/orbit-slip.txt", "damage      Rows 15 to 38: seems misplaced"),
        ("undiagnosed/typo-row-18.txt", "damage      Row 18: seems misplaced"),
        ("partial/half.txt", "advice      The table seems to list only a part"),
        ("unread/loudspeakers.json", "damage      Row 25: seems not to belong"),
    ],
)
def test_inspect_names_what_is_wrong(run, name, line):
    assert line in run("inspect", FAULTS / name).stdout


def test_inspect_gives_the_degree_that_a_damaged_table_was_made_for(run):
    points = capcover.export(8).xyz
    assert inspect(points).damage == []
    points[17] += 0.01 * np.cross(points[17], points[3])
    np.savetxt("table.txt", points)
    assert "a design; it seems to be made for degree 8" in run("inspect", "table.txt").stdout


def test_a_spiral_is_not_taken_for_a_damaged_design(run, monkeypatch):
    monkeypatch.setattr("capcover.diagnosis.degree.NOISE", 2e-3)  # as for 30 times the points
    k = np.arange(6000) + 0.5
    np.save("spiral.npy", to_vectors([np.arccos(1 - k / 3000), k * np.pi * (3 - 5**0.5)]))
    said = run("inspect", "spiral.npy").stdout
    assert "do not jump there" in said and "damage" not in said


def test_rounding_that_a_symmetry_hides_at_first_is_no_defect():
    points = capcover.read_points(FAULTS / "partial/octant.txt", orbits="D2h")
    assert survey(points, 5).off_from is None and survey(points, 6).off_from == 6
