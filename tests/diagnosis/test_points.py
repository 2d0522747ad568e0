"""Damage is found where it is, and rounding is no damage."""

import numpy as np
import pytest

from capcover import read_points
from capcover.api.prove_request import resolve_requests
from capcover.diagnosis import orbits
from capcover.diagnosis.findings import Misplaced, OffSphere, WrongWeight
from capcover.diagnosis.points import diagnose
from capcover.words.findings import notes, suspects
from support import symmetric
from support.symmetric import gauss, lebedev, scrambled


def findings(table, degree, **options):
    refusal = diagnose(resolve_requests(read_points(table), degree, **options)[-1])
    return refusal.findings if refusal else []


def slipped(table, rows, size):
    """The move keeps the symmetry of the cube."""
    table, moved = table.copy(), table[rows, :3] + size * table[rows, :3] ** 3
    table[rows, :3] = moved / np.linalg.norm(moved, axis=1, keepdims=True)
    return table


def orbit_of(table, row):
    keys = np.sort(np.abs(table[:, :3]))
    return np.flatnonzero(np.abs(keys - keys[row]).max(axis=1) < 1e-9).tolist()


@pytest.mark.parametrize("size", [1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize(("order", "row"), [(9, 37), (17, 20), (17, 109), (23, 193)])
def test_a_misplaced_orbit_is_named_with_its_error(order, row, size):
    table = lebedev(order)
    wrong = slipped(table, rows := orbit_of(table, row), size)
    error = pytest.approx(np.linalg.norm(wrong[row] - table[row]), rel=0.01)
    found = findings(wrong, order)[-1]
    assert isinstance(found, Misplaced) and found == (rows, error)


@pytest.mark.parametrize("factor", [1 + 1e-8, 1.001, 10])
@pytest.mark.parametrize("rescaled", [False, True])
def test_an_orbit_with_a_wrong_weight_is_named(factor, rescaled):
    table = lebedev(17)
    table[6:14, 3] *= factor
    points = read_points(table, layout="x,y,z,w_rel" if rescaled else "x,y,z,w_4pi")
    found = findings(points, 17)[-1]
    assert isinstance(found, WrongWeight) and found.rows == list(range(6, 14))


def test_an_orbit_is_found_in_any_position_and_with_any_epsilon():
    table = lebedev(17)
    wrong = scrambled(slipped(table, orbit_of(table, 20), 1e-5)).round(12)
    assert len(findings(wrong, 17, epsilon=0.9)[-1].rows) == 24
    assert findings(wrong, 17, max_move=1e-4) == []


def test_an_orbit_of_a_design_without_weights_is_found():
    points = symmetric.design("D3", 6)
    points[4::49] = symmetric.matrices("D3") @ (points[4] + 1e-7 * np.cross(points[4], points[5]))
    assert findings(points, 6)[-1].rows == list(range(4, 294, 49))


def test_a_ring_is_found_among_the_most_suspect_points_of_a_large_table(monkeypatch):
    monkeypatch.setattr(orbits, "MAX_POINTS", 90)
    table = gauss(10, 20)
    table[60:80, 3] *= 1 + 1e-6
    error = pytest.approx(1e-6 * table[60, 3] * 200 / (4 * np.pi), rel=1e-3)
    assert findings(table, 19)[-1] == (list(range(60, 80)), error)


def test_all_rows_of_an_orbit_off_the_sphere_are_named():
    table = lebedev(17)
    table[6:14, :3] *= 1 + 1e-8
    (found,) = findings(table, 17)
    assert isinstance(found, OffSphere) and found.rows == list(range(6, 14))


@pytest.mark.parametrize("order", [5, 7, 11, 19])
@pytest.mark.parametrize("decimals", [6, 8, 10, 17])
def test_rounding_is_no_damage_in_text_or_in_doubles(tmp_path, order, decimals):
    for table in lebedev(order), lebedev(order) / [1, 1, 1, 4 * np.pi]:
        np.savetxt(tmp_path / "rule.txt", table, fmt=f"%.{decimals}f")
        assert findings(tmp_path / "rule.txt", order) == []
        assert findings(table.round(decimals), order) == []


def test_messages_and_marks_give_the_rows_of_the_file():
    table = lebedev(17)
    wrong = slipped(table, [40], 1e-6)
    points = read_points(np.vstack([table[:2], wrong]), skip="1-2")
    found = findings(points, 17)
    assert "Row 43 seems misplaced" in notes(found, points.origin)[-1]
    assert list(suspects(found, points.origin)) == [(43, "seems misplaced", 40)]

    wrong = slipped(table, orbit_of(table, 20), 1e-6)
    points = read_points(wrong[[0, 6, 14, 38, 62, 86]], orbits="Oh")
    assert "orbit in row 3 seems misplaced" in notes(findings(points, 17), points.origin)[-1]
