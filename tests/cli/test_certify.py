"""Points as input, and what a failure says. Each piece of advice is followed."""

import json
import re
import shutil
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from flint import arb, fmpq

import capcover
from capcover import limits
from capcover.api import certify as certifying
from capcover.rigorous.exact import midpoint, precision

FAULTS = Path(__file__).parents[1] / "faults"
TETRAHEDRON = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]
SHARP, ANEW = "With --sharp", "`capcover enclose` starts from these centres"


def table(decimals=6, degree=3, turned=False):
    xyz = capcover.export(degree).xyz
    return (xyz[::-1, [1, 2, 0]] if turned else xyz).round(decimals)


def saved(rows, name="points.txt"):
    np.savetxt(name, rows)
    return name


def notes(run, *arguments, status=1):
    result = run("certify", *arguments, "--json")
    assert result.exit_code == status
    return json.loads(result.stdout)["notes"]


def follow(run, given, advice):
    """Do as each of the remarks says, and return how many gave advice."""
    followed = 0
    for note in advice:
        if note.startswith(SHARP):
            promised = float(re.search(r"≈ (\S+)\.$", note)[1])
            proof = json.loads(run("certify", *given, "--sharp", "--json").stdout)
            assert float(proof["certified_epsilon"]) == pytest.approx(promised, rel=0.05)
        elif note.startswith(ANEW):
            assert run("enclose", given[0], "-o", "anew.txt").exit_code == 0
            assert capcover.certify("anew.txt")
        elif found := re.match(r"`capcover (enclose --degree \d+)`", note):
            assert run(*found[1].split(), "-o", "anew.txt").exit_code == 0
        elif found := re.search("--sharp --radius 1e-15|(?=Without --radius)", note):
            assert run("certify", given[0], *found[0].split()).exit_code == 0
        else:
            assert "--" not in note and "capcover" not in note
            continue
        followed += 1
    return followed


@pytest.mark.parametrize(
    ("name", "flags", "radius", "epsilon"),
    [("t10N121BB", [], "6e-8", 7e-4), ("t50N2601BB", ["--sharp"], "3e-6", 0.0075)],
)
def test_published_designs(shared, run, name, flags, radius, epsilon):
    result = run("certify", shared / f"designs/xiao-an/{name}.mat", *flags, "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["design_in_rectangles"]) == (0, "proved")
    assert document["input"]["options"]["radius"] == radius
    assert float(document["certified_epsilon"]) == pytest.approx(epsilon, rel=0.02)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("decimals", [5, 7, 9, 17])
def test_the_default_radius_is_the_least_and_costs_one_proof(decimals, turned):
    steps, points = [], table(decimals, turned=turned)
    document = capcover.certify(points, progress=steps.append).to_dict()
    radius = document["input"]["options"]["radius"]
    assert document["verdict"] == document["design_in_rectangles"] == "proved"
    assert document["notes"] == [
        f"The radius {radius} is the least of one significant digit for which the rectangles were "
        "proved to hold an exact design."
    ]
    assert steps.count("Weyl sums of the centres") == 1 and "how near a design is" in steps[0]
    smaller = max(each for each in map(Decimal, certifying.RADII) if each < Decimal(radius))
    assert capcover.certify(points, radius=smaller).to_dict()["design_in_rectangles"] != "proved"


def test_a_radius_that_was_guessed_too_small_is_raised(monkeypatch):
    right = capcover.certify(table(turned=True)).to_dict()["input"]["options"]
    monkeypatch.setattr(certifying, "is_inside", lambda *_: True)
    steps = []
    again = capcover.certify(table(turned=True), progress=steps.append).to_dict()
    assert again["input"]["options"] == right and steps.count("Weyl sums of the centres") > 1


def test_without_a_proof_of_existence_the_radius_is_called_an_estimate():
    steps = []
    certificate = capcover.certify(table(), assume_existence=True, progress=steps.append)
    assert certificate.verdict == "conditional" and steps.count("Weyl sums of the centres") == 1
    assert "is an estimate" in certificate.to_dict()["notes"][-1]


def test_exact_points_get_the_smallest_radius_even_on_a_pole():
    with precision():
        third, side = midpoint(2 * arb.pi() / 3), midpoint((arb(-1) / 3).acos())
    on_pole = capcover.PointSet((*((side, k * third) for k in range(3)), (fmpq(0), fmpq(0))))
    for points in (capcover.read_points(TETRAHEDRON, layout="x_dir,y_dir,z_dir"), on_pole):
        certificate = capcover.certify(points)
        assert certificate and certificate.to_dict()["input"]["options"]["radius"] == "1e-20"


@pytest.mark.parametrize("flags", [[], ["--radius", "0.0000025", "--sharp", "--engine", "blas"]])
def test_points_are_checked_from_the_same_file(run, flags):
    name = saved(table()[:, ::-1])
    result = run("certify", name, "--layout", "z,y,x", *flags, "-o", "proof.json")
    certificate = capcover.Certificate.load("proof.json")
    radius = certificate.to_dict()["input"]["options"]["radius"]
    assert result.exit_code == 0 and f"in a rectangle of radius {radius}\n" in result.stdout
    assert radius == "2.5e-6" or not flags
    assert Decimal("0.999") < certificate.bounds["radius"].upper / Decimal(radius) < 1
    for how in ([], ["--quick"], ["--independent"]):
        checked = run("check", "proof.json", *how)
        assert checked.exit_code == 0 and f"of radius {radius}" in checked.stdout
    assert capcover.check(certificate, capcover.read_points(name, layout="z,y,x"))
    saved(table(7)[:, ::-1])
    assert "SHA-256 differs" in run("check", "proof.json").stdout


def test_a_run_resumes_only_for_the_same_radius(run):
    def is_kept(*flags):
        result = run("certify", saved(table()), "-o", "proofs/", *flags)
        assert result.exit_code == 0
        return "kept" in result.stdout

    assert [is_kept(), is_kept()] == [False, True]
    assert [is_kept("--radius", r) for r in ("1e-5", "0.00001", "2e-5")] == [False, True, False]
    assert [is_kept(), is_kept("--sharp")] == [False, False]


def test_weights_are_not_dropped_unsaid(run):
    name = saved(np.column_stack([table(), np.full(16, 1 / 16)]), "rule.txt")
    assert "the weights are not used" in run("certify", name, "--json").stdout
    first, second = run("certify", name, saved(table()), "--radius", "1e-5").stdout.splitlines()
    assert re.fullmatch(r"rule.txt \(without its weights\): proved .* at radius 1e-5", first)
    assert second.startswith("points.txt: proved")


def test_another_size_is_pointed_to_prove(run):
    name = saved(np.vstack([table(17, 2), table(17, 3)[:, ::-1], table(17, 2, True)]))
    result = run("certify", name)
    assert result.exit_code == 2 and "34 points" in result.stderr
    assert "`capcover prove`" in result.stderr and run("prove", name).exit_code == 0


def test_a_radius_is_for_points_only(run):
    result = run("certify", "--degree", 2, "--radius", "1e-9")
    assert result.exit_code == 2 and "`capcover enclose --radius`" in result.stderr
    with pytest.raises(capcover.InputError, match="only for points"):
        capcover.certify(capcover.load_catalogue(2), radius=1e-9)
    for radius in ("1", "x"):
        result = run("certify", "a.txt", "b.txt", "--radius", radius)
        assert result.exit_code == 2 and len(result.stderr.splitlines()) == 1


def test_bad_options_are_refused_at_once(run):
    result = run("certify", "--degree", "2-3", "--sharp", "--engine", "arb")
    assert result.stderr == "error: the sharp ε needs the default engine\n"
    with pytest.raises(capcover.InputError, match="the engine must be"):
        capcover.certify(capcover.load_catalogue(1), engine="other")
    assert "give either" in run("certify", "a.txt", "--degree", 2).stderr


def test_points_that_do_not_fit_are_refused_before_any_work(monkeypatch):
    points, steps = table(), []
    monkeypatch.setattr(limits, "available_memory", lambda: 2**20)
    with pytest.raises(capcover.InputError, match="GiB of memory"):
        capcover.certify(points, progress=steps.append)
    assert steps == []


def test_points_far_from_any_design(run):
    points = table(17) + np.array([0, 0, 0.5])
    name = saved(points / np.linalg.norm(points, axis=1, keepdims=True))
    result = run("certify", name)
    assert result.exit_code == 1 and "no design of degree 3 was found within 0.1" in result.stderr
    assert follow(run, [name, "--radius", "1e-9"], notes(run, name, "--radius", "1e-9")) >= 1


def test_a_typo_in_a_table_of_points_is_named_although_a_wide_radius_absorbs_it(run):
    points = table(17, 5)
    points[17] = np.cos(1e-6) * points[17] + np.sin(1e-6) * np.array([0, 0, 1])
    points[17] /= np.linalg.norm(points[17])
    assert notes(run, saved(points), status=0)[-1].startswith("Row 18 seems displaced")


@pytest.mark.parametrize(
    ("name", "cause", "advice"),
    [
        ("undiagnosed/rows-10-and-18-equal", "The centres of rows 10 and 18 coincide", 1),
        ("undiagnosed/typo-row-18", "Row 18 seems displaced by about 1e-04", 2),
        ("undiagnosed/too-wide", "below about 2.8e-05, and that fails for 120 of the 121", 2),
        ("undiagnosed/through-doubles", "been rounded to doubles, which are coarser", 2),
        ("misleading/off-centre", "about 2e-02 from a design", 2),
    ],
)
def test_a_failure_names_its_cause_and_its_advice_works(run, name, cause, advice):
    path = FAULTS / f"{name}.txt"
    found = notes(run, path)
    assert cause in found[0] and found[0] in run("certify", path).stdout
    assert follow(run, [path], found) == advice == len(found) - 1


def test_the_displaced_row_is_named_even_if_the_sharp_route_succeeds(run):
    unused, note = notes(run, FAULTS / "undiagnosed/typo-row-18.txt", "--sharp", status=0)
    assert "ε̲ (bounds.epsilon in the certificate) is not shown to hold" in unused
    assert note.startswith("Row 18")


@pytest.mark.parametrize("flags", [[], ["--sharp"]])
def test_one_wide_rectangle_is_named_and_sharp_is_not_advised_in_vain(run, flags):
    rows = capcover.load_catalogue(4).to_array()
    rows[11, :2] += [-0.75, 0.75]
    found = notes(run, saved(rows), *flags)
    assert re.match(r"The caps around rows (\d+ and 12|12 and \d+) overlap", found[0])
    assert found[1].endswith("for 1 of the 25. The widest is that of row 12, with 7.5e-01.")
    assert follow(run, ["points.txt"], found) == 1 and not capcover.certify(rows, sharp=True)


def test_near_rows_are_named():
    rows = capcover.load_catalogue(3).to_array()
    rows[9] = rows[4] + [5e-4, 5e-4, 0, 0]
    rows[2, :2] += [-1e-4, 1e-4]
    found = capcover.certify(rows).to_dict()["notes"]
    assert found[0] == "The centres of rows 5 and 10 are only 5.0e-04 apart."


def test_too_few_digits_are_named(run):
    rows = capcover.load_catalogue(5).to_array()
    np.savetxt("short.txt", rows, fmt="%.9f")
    assert any("too few digits" in note for note in notes(run, "short.txt"))
    assert run("enclose", "short.txt", "-o", "anew.txt").exit_code == 0


def test_advice_for_points(run):
    name = saved(table())
    small = notes(run, name, "--radius", "1e-9")
    assert any(note.startswith("Without --radius") for note in small)
    assert follow(run, [name, "--radius", "1e-9"], small) == 3
    wide = notes(run, name, "--radius", "0.1")
    assert follow(run, [name], wide) == 2 and "--sharp --radius 1e-15" in wide[-2]


@pytest.mark.parametrize("engine", ["blas", "arb"])
def test_advice_for_a_singular_y(run, engine):
    given = [FAULTS / "misleading/square.txt", "--engine", engine]
    found = notes(run, *given)
    assert found[1].startswith("Y is singular") and follow(run, given, found) == 1


def test_the_caps_have_a_common_radius_and_the_rectangles_may_hold_no_design(run):
    lines = run("certify", FAULTS / "misleading/one-cap.txt").stdout.splitlines()
    assert lines[2:4] == [
        "  By Corollary 3.3, for caps of the common radius rad around the centres.",
        "  An exact design lies within rad of the centres. That it lies in the rectangles "
        "themselves is neither needed nor claimed.",
    ]
    assert "`capcover enclose` makes rectangles that hold one" in lines[-1]
    assert "themselves: proved." in run("certify", "--degree", 3).stdout


def test_an_input_in_an_archive_is_found_again(run):
    Path("in").mkdir()
    saved(table(), "in/a.txt")
    shutil.make_archive("all", "zip", ".", "in")
    shutil.rmtree("in")
    assert run("certify", "all.zip", "-o", "a.json").exit_code == 0
    for where in ([], ["all.zip"], ["all.zip:in/a.txt"], ["."]):
        assert "Input: all.zip:in/a.txt" in run("check", "a.json", *where).stdout


def test_each_set_of_a_file_is_certified_and_found_again(run):
    Path("in").mkdir()
    np.savez("in/sets.npz", a=table(17, 1), b=table(17, 2), c=table(17, 3))
    result = run("certify", "in/sets.npz", "-o", "proofs")
    assert [line.partition(": ")[0] for line in result.stdout.splitlines()] == [
        f"in/sets.npz:{name}" for name in "abc"
    ]
    for place in ("in", "in/sets.npz"):
        assert run("check", "proofs", place, "--strict").stdout.count("accepted") == 3
    assert run("check", "proofs/sets-b.json", "in/sets.npz:b", "--strict").exit_code == 0
    Path("proofs/sets-b.json").unlink()
    for place in ("in", "in/sets.npz"):
        result = run("check", "proofs", place, "--strict")
        assert result.exit_code == 1 and result.stderr.count("no certificate") == 1
        assert "sets.npz:b: it has no certificate" in result.stderr


def test_an_input_may_be_json(run):
    Path("in").mkdir()
    capcover.write_enclosure(capcover.load_catalogue(2), "in/a.json")
    assert run("certify", "in/a.json", "-o", "in/proof.json").exit_code == 0
    for paths in (["in"], ["in/proof.json"], ["in/proof.json", "in/a.json"]):
        result = run("check", *paths, "--strict")
        assert (result.exit_code, result.stderr) == (0, "")
    assert "never overwritten" in run("certify", "in", "-o", "in").stderr


def test_the_catalogue_is_called_so_and_a_certificate_of_another_kind_is_not_kept(run):
    assert run("certify", "--degree", 1).stdout.startswith("catalogue t001.txt.gz: proved")
    Path("proofs").mkdir()
    assert run("wce", saved(table()), "--s", 1.5, "-o", "proofs/points.json").exit_code == 0
    assert "kept" not in run("certify", "points.txt", "-o", "proofs").output


@pytest.mark.parametrize("command", ["certify", "enclose"])
def test_an_oversized_table_is_refused_before_its_numbers_are_read(run, monkeypatch, command):
    rows = capcover.export(6).xyz
    rows[-1] = np.nan
    np.save("big.npy", rows)
    monkeypatch.setattr(limits, "MAX_DEGREE", 2)
    assert "past the largest supported degree" in run(command, "big.npy").stderr
    with pytest.raises(capcover.InputError, match="past the largest supported degree"):
        getattr(capcover, command)("big.npy")


@pytest.mark.parametrize(
    ("half_width", "reason"),
    [(0, "width zero in 1 of them, first in row 7"), (1e-12, "in row 7, reaches 1.0e-12 from")],
)
def test_why_the_rectangles_are_not_proved_to_hold_a_design(run, half_width, reason):
    rows = capcover.load_catalogue(4).to_array() + np.array([-1e-8, 1e-8, -1e-8, 1e-8])
    rows[6, :2] = rows[6, :2].mean() + 1e-9 + np.array([-half_width, half_width])
    rows[:, 2:] += 1e-9 * np.sin(np.arange(25))[:, None]
    result = run("certify", saved(rows))
    assert result.exit_code == 0 and "not proved" not in result.stdout
    assert reason in result.stdout
