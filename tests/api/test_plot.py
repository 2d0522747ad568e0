"""The picture shows the file, and marks the rows that a failed proof names."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.api.survey import survey
from capcover.formats.read.either import read_either
from capcover.pictures.survey import UNVERIFIED, findings
from capcover.report.classical import lebedev

FAULTS = Path(__file__).parents[1] / "faults/undiagnosed"


def named(certificate):
    notes = " ".join(certificate.to_dict()["notes"])
    found = re.findall(r"(?i)\b(?:point|row)s? ([0-9]+)(?: and ([0-9]+))?", notes)
    return {int(row) for rows in found for row in rows if row}


def marked(figure):
    texts = (each.get_text() for each in figure.axes[0].texts)
    return {int(row) for text in texts for row in text.split(", ")}


def damaged(kind):
    table = lebedev(17)
    x, y, z = point = table[40, :3].copy()
    if kind == "weight":
        table[40, 3] *= 1 + 1e-6
    elif kind == "length":
        table[40, :3] *= 1 + 1e-6
    else:
        moved = point + {"near": 1e-7, "far": 0.3}[kind] * np.array([y - z, z - x, x - y])
        table[40, :3] = moved / np.linalg.norm(moved)
    return table


@pytest.mark.parametrize("kind", ["weight", "length", "near", "far"])
def test_the_damaged_row_of_a_table_is_marked(kind):
    table = damaged(kind)
    assert marked(capcover.plot(table, degree=17)) == named(capcover.prove(table, 17)) == {41}


@pytest.mark.parametrize("name", ["typo-row-18", "rows-10-and-18-equal", "too-wide"])
def test_the_rows_that_certify_names_are_marked(name):
    certificate = capcover.certify(path := FAULTS / f"{name}.txt")
    assert named(certificate) == marked(capcover.plot(path, certificate=certificate)) != set()
    assert named(certificate) == marked(capcover.plot(path))


def test_a_centre_that_is_off_within_its_own_rectangle_is_not_blamed():
    certificate = capcover.certify(path := FAULTS.parent / "misleading/one-cap.txt")
    assert marked(capcover.plot(path)) == marked(capcover.plot(path, certificate=certificate))
    assert marked(capcover.plot(path)) == set() and "displaced" not in certificate.to_json()


def test_the_point_that_widened_a_cover_is_marked():
    points = capcover.export(5).xyz
    points[17] += np.cross(points[17], [0, 0, 1e-7])
    certificate = capcover.certify(points)
    assert marked(capcover.plot(points, certificate=certificate)) == named(certificate) == {18}


def test_overlapping_caps_are_marked():
    boxes = capcover.load_catalogue(5).to_array()
    boxes[20] += [-0.5, 0.5, -0.5, 0.5]
    certificate = capcover.certify(boxes)
    assert 21 in named(certificate) == marked(capcover.plot(boxes, certificate=certificate))


@pytest.mark.parametrize("name", ["sign-typo-row-41", "repeated-poles"])
def test_repeated_points_are_marked(name):
    path = FAULTS / f"{name}.txt"
    assert set() < named(capcover.prove(path)) <= marked(capcover.plot(path))


def test_a_good_rule_with_negative_weights():
    table = lebedev(13)
    figure = capcover.plot(table)
    (sphere, sums), scaled = figure.axes[:2], table[:, 3] * len(table) / (4 * np.pi)
    dots, squares = sphere.collections
    longitude, latitude = dots.get_offsets().T
    assert np.allclose(np.sin(latitude), table[:, 2])
    assert np.allclose(np.cos(latitude) * np.sin(longitude), table[:, 1])
    assert np.allclose(dots.get_array(), scaled) and len(squares.get_offsets()) == 8
    fine, off, beyond = (line.get_xydata() for line in sums.lines[:3])
    assert fine[:, 0].tolist() == [*range(1, 14)] and fine[:, 1].max() < 1e-13
    assert len(off) == 0 and beyond[0, 0] == 14 and beyond[0, 1] > 0.1
    assert marked(figure) == set() and figure.get_supxlabel() == UNVERIFIED


def test_an_enclosure_is_coloured_by_its_radii():
    boxes = capcover.enclose(degree=4, radius=1e-6)
    figure = capcover.plot(boxes)
    radius = float(capcover.certify(boxes).bounds["radius"].upper)
    assert figure.axes[0].collections[0].get_array().max() == pytest.approx(radius)
    assert marked(figure) == set()


def test_a_lost_orbit_shows_at_the_degree_that_the_name_states(tmp_path):
    np.save(path := tmp_path / "lebedev_17_110.npy", lebedev(17)[6:])
    first, second = findings(survey(read_either(path)))
    assert first == "Weyl sums up to degree 17: off from degree 4"
    assert second.startswith("The weights total 0.977")


def test_a_certificate_sets_the_question():
    table = lebedev(5)
    found = survey(capcover.read_points(table), None, capcover.prove(table, 4, epsilon=0))
    assert (found.degree, found.weights, found.off_from) == (4, None, 4)
    with pytest.raises(capcover.InputError, match="for other numbers"):
        capcover.plot(lebedev(7), certificate=capcover.prove(table))


def test_matplotlib_is_imported_only_to_draw():
    script = "import sys, capcover.cli.plot; capcover.plot; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"False"
