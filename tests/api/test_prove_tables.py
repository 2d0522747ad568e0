"""`prove` from end to end, on published and on faulty tables."""

import re
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.approx.defects import weyl_defects
from capcover.certificates import issuing


def design(degree):
    return capcover.export(degree).xyz


def notes(certificate):
    return " ".join(certificate.to_dict()["notes"])


@pytest.mark.parametrize(
    ("name", "degree"),
    [
        ("womersley-sf/sf006.00026", 6),
        ("womersley-sf/sf021.00243", 21),
        ("womersley-ss/std021.mat", 21),
        ("xiao-an/t10N121BB.mat", 10),
        ("hardin-sloane/des.3.132.15.txt", 15),
        ("graef/N021_M234_C3.dat", 21),
    ],
)
def test_published_designs_are_proved_and_replayed(shared, name, degree):
    certificate = capcover.prove(shared / "designs" / name)
    assert certificate.proved and certificate.degree == degree
    assert capcover.check(certificate, shared / "designs" / name)


def test_a_table_of_five_decimals_is_refined(run):
    np.savetxt("table.txt", design(7), fmt="%.5f")
    result = run("prove", "table.txt", "--refined", "refined.txt", "-o", "proof.json")
    assert result.exit_code == 0 and "exact spherical 7-design with 64 distinct" in result.stdout
    distance = float(capcover.Certificate.load("proof.json").bounds["distance"].upper)
    given, refined = capcover.read_points("table.txt").to_array(), np.loadtxt("refined.txt")
    assert distance / 1.1 < np.linalg.norm(given - refined, axis=1).max() <= distance
    assert weyl_defects(refined, 7).max() < 1e-13
    assert capcover.prove("refined.txt").bounds["distance"].upper < 1e-25
    assert run("check", "proof.json").exit_code == 0


def test_an_antipodal_set_is_proved_in_any_order():
    points = np.random.default_rng(0).permutation(np.vstack([design(4), -design(4)]))
    points[3] += 1e-13
    certificate = capcover.prove(points)
    assert certificate.proved and certificate.degree == 5 and "symmetry Ci" in certificate.statement
    assert certificate.bounds["distance"].upper > 2e-14


def test_refined_points_never_replace_the_archive_or_folder_member_they_came_from(tmp_path):
    table, archive = tmp_path / "table.txt", tmp_path / "tables.zip"
    np.savetxt(table, design(2))
    with pytest.raises(capcover.InputError, match="never overwritten"):
        capcover.prove(tmp_path, refined=table)
    with zipfile.ZipFile(archive, "w") as file:
        file.write(table, table.name)
    with pytest.raises(capcover.InputError, match="never overwritten"):
        capcover.prove(f"{archive}:table.txt", refined=archive)
    assert capcover.prove(f"{archive}:table.txt")


def test_a_degree_too_high_is_named(run):
    np.savetxt("table.txt", design(6))
    result = run("prove", "table.txt", "--degree", 7, "--refined", "refined.txt")
    assert result.exit_code == 1 and "off from degree 7" in result.stdout
    with pytest.raises(FileNotFoundError):
        np.loadtxt("refined.txt")


@pytest.mark.parametrize("size", [1e-2, 1e-5, 1e-9])
def test_a_damaged_row_is_named_and_repaired_only_on_request(size):
    points = design(10)
    points[40] += size * np.cross(points[40], points[3])
    certificate = capcover.prove(points, 10)
    assert not certificate.proved
    assert "off from degree 1," in notes(certificate) and "Point 41 " in notes(certificate)
    repaired = capcover.prove(points, 10, max_move=2 * size)
    assert repaired.proved and repaired.bounds["distance"].upper > size / 10


def test_damage_is_found_among_few_points_and_without_a_degree():
    few = capcover.search(5, 0, 22).rule.to_array()
    for row in range(len(few)):
        points = few.copy()
        points[row] += 1e-6 * np.cross(points[row], [0.3, 0.5, 0.7])
        assert f"Point {row + 1} " in notes(capcover.prove(points, 5))
    points = design(8)
    points[[3, 30]] += 2e-3 * np.cross(points[[3, 30]], points[9])
    certificate = capcover.prove(points)
    assert (certificate.verdict, certificate.degree) == ("not_proved", 8)


def test_exported_rules_and_directions_are_taken():
    assert capcover.prove(capcover.export(3))
    assert capcover.prove(capcover.read_points(3 * design(3), layout="x_dir,y_dir,z_dir"))


@pytest.mark.parametrize("length", [1.001, 1 + 1e-8])
def test_a_row_off_the_sphere_is_not_passed(length):
    points = design(4)
    points[2] *= length
    certificate = capcover.prove(points, 4)
    assert not certificate.proved and "Point 3 is off the unit sphere" in notes(certificate)


def test_refinement_may_not_move_further_than_allowed():
    assert not capcover.prove(design(5).round(5), 5, max_move="3e-6")


def test_a_singular_case_does_not_deny_that_a_design_exists(shared):
    certificate = capcover.prove(shared / "published/womersley-sf/sf004.00014")
    assert certificate.hypotheses["regular"] == "undecided" and not certificate.proved
    assert "singular" in notes(certificate) and "may well exist" in notes(certificate)


def test_repeated_points_are_not_distinct():
    certificate = capcover.prove(np.vstack([design(3)] * 2), 3)
    assert not certificate.proved and certificate.hypotheses["distinct"] == "undecided"


def test_false_claims_about_a_design_are_rejected():
    points = design(6).round(8)
    honest = capcover.prove(points)
    assert capcover.check(honest, points)
    nearer, higher = honest.to_dict(), honest.to_dict() | {"degree": 7}
    half = Decimal(nearer["witness"]["shift_upper"]) / 2
    nearer["witness"]["shift_upper"] = str(half)
    nearer["bounds"]["distance"]["upper"] = str(half * Decimal("1.1"))
    for document in (nearer, higher):
        document["statement"] = issuing.statement(document)
        assert capcover.check(capcover.Certificate(document), points, quick=True)
        assert not capcover.check(capcover.Certificate(document), points)


@pytest.mark.parametrize(
    "options", [["--degree", 0], ["--epsilon", 1], ["--max-move", "x"], ["--refined", "table.txt"]]
)
def test_bad_options_exit_with_2(run, options):
    np.savetxt("table.txt", design(2))
    assert run("prove", "table.txt", *options).exit_code == 2
    assert np.array_equal(np.loadtxt("table.txt"), design(2))


FAULTS = Path(__file__).parents[1] / "faults"


@pytest.mark.parametrize(
    ("arguments", "status", "said", "unsaid"),
    [
        ("misleading/gauss-5.txt", 0, "exact to degree 5", "not used"),
        ("misleading/lost-rows.txt", 1, "total 0.977 of 4π, so rows may be missing", ": proved"),
        ("undiagnosed/repeated-poles.txt", 1, "Points 1 and 2 are the same", "Weyl"),
        ("undiagnosed/sign-typo-row-41.txt --epsilon 0.9 --degree 17", 1, "Points 41 ", "merge"),
        ("undiagnosed/four-decimals.txt --epsilon 0.9", 1, "too few digits", "misplaced"),
        ("undiagnosed/negative-weights.txt --epsilon 0.9", 1, "no ε will do", "larger"),
        ("misleading/orbit-slip.txt", 1, "orbit in rows 15 to 38 seems misplaced", "Point "),
        ("misleading/orbit-slip.txt --max-move 1e-6", 0, "exact to degree 17", "misplaced"),
        ("misleading/lebedev_017.txt --layout x,y,z,w_rel", 1, "(t = 17,", "misplaced"),
        ("misleading/lebedev_017.txt --layout x,y,z,w_rel", 1, "in rows 15 to 38", "alone"),
        ("misleading/lebedev_017.txt --degree 3 --layout x,y,z,w_rel", 0, "symmetry alone", "name"),
        ("misleading/no-weights.txt --degree 5 --epsilon 0.5", 0, "(t = 5, N = 14)", "given one"),
        ("misleading/no-weights.txt --epsilon 0.5", 0, "(t = 5, N = 14)", "given weight"),
        ("misleading/no-weights.txt", 0, "reach degree 5: --degree 5 --epsilon 0.068", "given one"),
        ("misleading/no-weights.txt --degree 5", 1, "reach degree 5", "misplaced"),
        ("misleading/no-weights.txt --degree 6 --epsilon 0.5", 1, "reach degree 5", "misplaced"),
        ("undiagnosed/negative-weights.txt", 0, "negative in rows 1 to 6.", "no ε"),
        ("undiagnosed/negative-weights.txt --epsilon 0.9", 1, "negative in rows 1 to 6.", "Weyl"),
        ("unread/loudspeakers.json", 1, "Row 25 seems not to belong", "Certified"),
        ("partial/half.txt", 1, "With --orbits Ci it has 50 points", "Certified"),
        ("partial/octant.txt --degree 5", 1, "With --orbits D2h", "Certified"),
        ("partial/directions.bvec --skip 1,5", 1, "--skip 1,5 --orbits Ci", "misplaced"),
    ],
)
def test_tables_that_mislead_or_are_partial(run, arguments, status, said, unsaid):
    name, *flags = arguments.split()
    result = run("prove", FAULTS / name, *flags)
    assert result.exit_code == status and said in result.stdout and unsaid not in result.stdout


def test_a_point_far_from_its_place_is_named():
    points = design(8)
    points[17, 1] *= -1
    assert "Point 18 is far from its place" in notes(capcover.prove(points, 8))


def test_the_advice_works_when_it_is_followed(run):
    table = FAULTS / "undiagnosed/four-decimals.txt"
    np.savetxt("table.txt", capcover.read_points(design(5).round(7)).to_array())
    short = capcover.prove("table.txt").bounds["distance"].upper * Decimal("0.95")
    cases = ([table, "--epsilon", 0.9], []), (["table.txt"], ["--max-move", short])
    for arguments, limit in cases:
        failure = run("prove", *arguments, *limit).stdout
        (advice,) = re.findall(r"--max-move [0-9.e-]*[0-9]", failure)
        assert run("prove", *arguments, *advice.split()).exit_code == 0
    table = FAULTS / "undiagnosed/negative-weights.txt"
    assert "Leave out --epsilon" in run("prove", table, "--epsilon", 0.9).stdout
    assert "Not all its weights are positive" in run("prove", table).stdout


def test_a_failure_has_a_certified_defect_that_check_tests():
    points = design(6)
    document = capcover.prove(points, 7).to_dict()
    lower, true = float(document["bounds"]["defect"]["lower"]), weyl_defects(points, 7)[-1]
    assert document["defective_degree"] == 7
    assert lower == pytest.approx(true * np.sqrt(7 * 8 * 15 / (8 * np.pi)) * 4 * np.pi / 49)
    assert (
        capcover.check(capcover.Certificate(document), points).reasons[1].endswith("is confirmed")
    )
    document["defective_degree"] = 6
    assert "NOT confirmed" in capcover.check(capcover.Certificate(document), points).reasons[1]
