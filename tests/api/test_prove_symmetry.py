"""`prove` through a table's symmetry."""

import itertools
import math
from dataclasses import replace
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover.certificates.issuing import statement
from support import symmetric
from support.refining import prove_and_refine
from support.symmetric import ICOSAHEDRON, NAMES, OCTAHEDRON, TETRAHEDRON, gauss, lebedev, scrambled


def symmetry(certificate):
    found = certificate.to_dict()["symmetry"]
    return found["group"], found["orbits"]


@pytest.mark.parametrize("name", NAMES)
def test_every_type_of_group_is_found_in_any_orientation_and_order(name):
    points = scrambled(symmetric.design(name)).round(9)
    certificate = capcover.prove(points, 2)
    assert certificate.proved and symmetry(certificate) == (name, {str(len(points) // 9): 9})
    assert (f"It has the symmetry {name}." in certificate.statement) == (name != "C1")
    assert certificate.bounds["distance"].upper < 1e-8
    assert capcover.check(certificate, points)


@pytest.mark.parametrize(
    ("table", "degree", "group", "orbits"),
    [
        ([[0, 0, 1], [0, 0, -1]], 1, "Ci", {"2": 1}),
        (symmetric.orbit("C3", [1, 0, 0]), 1, "D3h", {"3": 1}),
        (TETRAHEDRON, 2, "Td", {"4": 1}),
        (OCTAHEDRON, 3, "Oh", {"6": 1}),
        (ICOSAHEDRON, 5, "Ih", {"12": 1}),
        (lebedev(13), 13, "Oh", {"6": 1, "8": 1, "12": 1, "24": 2}),
        (gauss(4, 7), 6, "D7h", {"14": 2}),
        (gauss(15, 30), 29, "D30h", {"30": 1, "60": 7}),
    ],
)
@pytest.mark.parametrize("turned", [False, True])
def test_orbits_on_axes_and_mirrors(table, degree, group, orbits, turned):
    table = scrambled(table) if turned else np.array(table, float)
    certificate = capcover.prove(table)
    assert (certificate.proved, certificate.degree) == (True, degree)
    assert symmetry(certificate) == (group, orbits)
    assert certificate.bounds["distance"].upper < 1e-13 and capcover.check(certificate, table)
    for options in ({}, {"max_move": 0.3}):
        assert not capcover.prove(table, degree + 1, **options)


def test_the_precision_rises_as_the_conditioning_needs():
    certificate = capcover.prove(lebedev(71))
    assert certificate.proved and Decimal(certificate.to_dict()["witness"]["sigma_lower"]) < 1e-7
    assert certificate.bounds["distance"].upper < 1e-14


@pytest.mark.parametrize("size", [1e-2, 1e-6, 1e-9])
def test_a_damaged_row_of_a_symmetric_table_is_named(size):
    table = lebedev(17)
    table[40, :3] += size * np.cross(table[40, :3], [0.6, 0, 0.8])
    certificate = capcover.prove(table, 17)
    assert not certificate and "Point 41 " in " ".join(certificate.to_dict()["notes"])
    table = lebedev(17)
    table[40, 3] *= 1 + size
    certificate = capcover.prove(table, 17)
    assert not certificate and "weight of point 41 " in " ".join(certificate.to_dict()["notes"])


@pytest.mark.parametrize("angle", [1e-3, 1e-5, 1e-8])
def test_a_design_that_only_nearly_has_a_symmetry_keeps_its_own(angle):
    half = symmetric.design("C1", 3)
    points = np.vstack(
        [half, -half @ [[1, angle, 0], [-angle, 1, 0], [0, 0, math.hypot(1, angle)]]]
    )
    certificate = capcover.prove(points / np.linalg.norm(points, axis=1, keepdims=True), 3)
    assert symmetry(certificate)[0] == "C1" and certificate.bounds["distance"].upper < 1e-14
    assert ("larger symmetry Ci" in str(certificate.to_dict()["notes"])) == (angle < 1e-4)


def test_a_set_that_only_nearly_has_a_symmetry_is_no_nearer_to_a_design_than_it_is():
    points = ICOSAHEDRON + 1e-5 * np.random.default_rng(0).normal(size=(12, 3))
    certificate = capcover.prove(points, 5)
    directions = capcover.read_points(points).to_array()
    chords = np.linalg.norm(directions[:, None] - directions, axis=2)
    spread = np.ptp(chords[(chords > 0.5) & (chords < 1.2)])  # the edges of any 5-design are equal
    assert symmetry(certificate)[0] == "Ih" and certificate.bounds["distance"].upper > spread / 4


def integral(a, b, c):
    if a % 2 or b % 2 or c % 2:
        return 0
    parts = [mpmath.gamma(mpmath.mpf(k + 1) / 2) for k in (a, b, c)]
    return 2 * mpmath.fprod(parts) / mpmath.gamma(mpmath.mpf(a + b + c + 3) / 2)


@pytest.mark.parametrize(
    ("table", "degree"),
    [(scrambled(lebedev(9)).round(7), 9), (symmetric.design("S4", 3), 3), (ICOSAHEDRON, 5)],
    ids=["weights", "equal", "no equations"],
)
def test_a_hundred_digits_integrate_all_monomials(run, tmp_path, table, degree):
    np.savetxt("table.txt", table)
    arguments = ["table.txt", "--refined", "fine.txt", "--digits", 100, "-o", "proof.json"]
    assert "fine.txt is within 2.01e-100 " in run("prove", *arguments).stdout
    lines = (tmp_path / "fine.txt").read_text().splitlines()
    with mpmath.workdps(130):
        rows = [[*map(mpmath.mpf, line.split())] for line in lines if line[0] != "#"]
        rows = [row if len(row) == 4 else [*row, 4 * mpmath.pi / len(rows)] for row in rows]
        for a, b, c in itertools.product(range(degree + 1), repeat=3):
            if a + b + c <= degree:
                found = mpmath.fsum(w * x**a * y**b * z**c for x, y, z, w in rows)
                assert abs(found - integral(a, b, c)) < mpmath.mpf("1e-95")
    assert np.abs(np.array(rows, float)[:, :3] - table[:, :3]).max() < 1e-6


def test_a_thousand_digits_keep_the_symmetry_exactly_in_the_tables_own_axes():
    certificate, table = prove_and_refine(capcover.read_points(lebedev(11)), digits=1000)
    assert certificate.bounds["refined_distance"].upper < Decimal("3e-1000")
    rule = set(zip(table.rows, table.weights, strict=True))
    assert (
        {((y, -z, x), w) for (x, y, z), w in rule}
        == rule
        == {((y, x, z), w) for (x, y, z), w in rule}
    )


def test_refined_points_of_a_turned_table_are_proved_as_near_as_they_are():
    _, table = prove_and_refine(capcover.read_points(scrambled(lebedev(7))), digits=40)
    assert capcover.prove(table).bounds["distance"].upper < 1e-28


@pytest.mark.parametrize(
    "arguments",
    [
        ["--digits", 50],
        ["--refined", "x.txt", "--digits", 1001],
        ["--refined", "x.npy", "--digits", 20],
        ["--refined", "x.pdf"],
        ["table.txt", "--refined", "x.txt"],
    ],
)
def test_digits_that_cannot_be_delivered_are_refused(run, tmp_path, arguments):
    np.savetxt("table.txt", OCTAHEDRON)
    assert run("prove", "table.txt", *arguments).exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["table.txt"]


@pytest.mark.parametrize(
    "change",
    [
        {"group": "O"},
        {"group": "D6d"},
        {"group": "D12h"},
        {"orbits": {"2": 1, "12": 1}},
        {"frame": ["9", "1", "0", "0"]},
    ],
)
def test_a_false_symmetry_is_rejected(change):
    table = lebedev(5) if change != {"group": "O"} else symmetric.design("Td")
    document = capcover.prove(table, 2, epsilon=0.5).to_dict()
    document["symmetry"] |= change
    document["statement"] = statement(document)
    assert "symmetry" in capcover.check(capcover.Certificate(document), table, quick=True).trusted
    field = "witness.shift_upper" if "frame" in change else "symmetry"
    cause = "witness_set does not fit" if "group" in change else f"confirm {field}"
    assert cause in str(capcover.check(capcover.Certificate(document), table).reasons)


def test_check_confirms_the_refined_table_and_no_other(run, tmp_path):
    np.savetxt("table.txt", scrambled(gauss(3, 5)).round(8))
    run("prove", "table.txt", "--refined", "fine.txt", "--digits", 50, "-o", "proof.json")
    assert run("check", "proof.json").exit_code == 0
    fine = capcover.read_points("fine.txt")
    (x, y, z), *rest = fine.rows
    capcover.write_points(replace(fine, rows=((x + fmpq(1, 10**45), y, z), *rest)), "fine.txt")
    assert "another refined table" in run("check", "proof.json", "--quick").stdout
    document = capcover.Certificate.load("proof.json").to_dict()
    document["refined"]["sha256"] = capcover.read_points("fine.txt").sha256
    (reason,) = capcover.check(capcover.Certificate(document), "table.txt").reasons
    assert "refined_shift_upper" in reason
    (tmp_path / "fine.txt").unlink()
    result = run("check", "proof.json")
    assert result.exit_code == 2 and "refined table fine.txt" in result.stderr
    assert capcover.check("proof.json", refined=fine)


@pytest.mark.parametrize("digits", [8, 30, 55, 120])
def test_the_digits_of_a_design_that_is_not_isolated_are_confirmed(digits):
    given = capcover.read_points(symmetric.design("C2").round(9))
    certificate, table = prove_and_refine(given, digits=digits)
    assert capcover.check(certificate, given, refined=table).reasons == ()


def test_a_frame_that_gives_no_orbit_is_rejected():
    points = [[0, 0, 1], [0, 0, -1]]
    for group in ("D2", "D2h", "C2", "S4"):
        for frame in (["1", "1", "0", "0"], ["1", "0", "0", "0"], ["1", "0", "1", "0"]):
            document = capcover.prove(points).to_dict() | {"degree": 2}
            document["symmetry"] |= {"group": group, "frame": frame}
            document["statement"] = statement(document)
            assert not capcover.check(capcover.Certificate(document), points)
    assert not capcover.prove([[0, 0, 1]], max_move=1)
