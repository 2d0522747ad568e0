import json
import os
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import limits
from capcover.certificates.document import validate

SHARP = ("radius", "separation", "inverse_norm", "epsilon")


def moved(enclosure, row, by):
    boxes = list(enclosure.boxes)
    box = boxes[row]
    boxes[row] = box._replace(theta_lo=box.theta_lo + by, theta_hi=box.theta_hi + by)
    return capcover.Enclosure(tuple(boxes))


def saved(enclosure, name="boxes.txt"):
    capcover.write_enclosure(enclosure, name)
    return name


@pytest.mark.parametrize("name", ["t010.txt", "t020.txt", "t030.txt", "t050.txt.gz"])
def test_bounds_contain_the_reference_values(shared, name):
    expected = json.loads((shared / "enclosures/expected.json").read_text(), parse_float=Decimal)
    expected = expected[name]
    certificate = capcover.certify(shared / "enclosures" / name, sharp=True)
    assert certificate.proved and certificate.degree == expected.pop("degree")
    bounds, shift = certificate.bounds, expected.pop("first_order_weight_shift")
    for key, value in expected.items():
        assert bounds[key].lower <= value <= bounds[key].upper, key
    for key in SHARP:
        assert bounds[key].upper - bounds[key].lower <= Decimal("1e-6") * bounds[key].lower
    for end in bounds["sharp_epsilon"]:
        assert abs(end / shift - 1) < Decimal("0.005")


@pytest.mark.parametrize("degree", [1, 2, 3, 12])
def test_the_catalogue_is_proved_and_holds_a_design(run, degree):
    result = run("certify", "--degree", degree, "--json", "-o", "proof.json")
    document = json.loads(result.stdout)
    validate(document, "output")
    assert result.exit_code == 0
    assert (document["verdict"], document["design_in_rectangles"]) == ("proved", "proved")
    assert (document["degree"], document["points"]) == (degree, (degree + 1) ** 2)
    assert Decimal(document["certified_epsilon"]) > Decimal(document["bounds"]["epsilon"]["upper"])
    assert capcover.Certificate.load("proof.json").to_dict() == document


def test_printed_bounds_are_rounded_outward(run):
    bounds = capcover.certify(capcover.load_catalogue(7)).bounds
    lines = [line for line in run("certify", "--degree", 7).stdout.splitlines() if " in [" in line]
    for name, line in zip((*SHARP, "centre_epsilon"), lines, strict=True):
        low, high = map(Decimal, line.partition("[")[2].rstrip("]").split(","))
        assert low <= bounds[name].lower < bounds[name].upper <= high < low * Decimal("1.00001")


def test_a_moved_centre_is_not_proved_but_the_sharp_route_needs_no_design(run):
    name = saved(moved(capcover.load_catalogue(8), 17, fmpq(1, 10**7)))
    result = run("certify", name)
    assert result.exit_code == 1
    assert "existence    false" in result.stdout and "--sharp" in result.stdout
    document = json.loads(run("certify", name, "--sharp", "--json").stdout)
    assert (document["verdict"], document["routes"]) == ("proved", ["sharp"])
    assert document["design_in_rectangles"] == "not_proved"


def test_assumed_existence_is_conditional_unless_it_is_false(run):
    result = run("certify", "--degree", 5, "--assume-existence")
    assert result.exit_code == 0
    assert "CONDITIONAL" in result.stdout and "assumed and not proved" in result.stdout
    off = moved(capcover.load_catalogue(5), 9, fmpq(1, 10**7))
    certificate = capcover.certify(off, assume_existence=True)
    assert (certificate.verdict, certificate.hypotheses["existence"]) == ("not_proved", "false")


def test_wide_boxes_fail_the_corollary_and_pass_the_sharp_route(run):
    name = saved(capcover.enclose(degree=8, radius="5e-4"))
    plain, sharp = run("certify", name), run("certify", name, "--sharp")
    assert plain.exit_code == 1
    assert "width        false" in plain.stdout and "--sharp" in plain.stdout
    assert sharp.exit_code == 0 and "By the sharp bound" in sharp.stdout


@pytest.mark.parametrize("engine", ["blas", "arb"])
def test_a_repeated_rectangle_is_not_proved(run, engine):
    boxes = capcover.load_catalogue(4).boxes
    name = saved(capcover.Enclosure((*boxes[:-1], boxes[5])))
    result = run("certify", name, "--engine", engine)
    assert result.exit_code == 1
    assert "separation   false" in result.stdout and "nonsingular  undecided" in result.stdout


def test_arrays_poles_and_the_seam():
    rows = capcover.enclose(degree=4, radius="1e-9").to_array()
    rows[0] = [-1e-10, 1e-10, 0, 2 * np.pi]
    rows[1, 2:] = 2 * np.pi - 1e-10, 2 * np.pi + 1e-10
    rows[2:9, 2:] -= 4 * np.pi
    certificate = capcover.certify(rows, sharp=True)
    assert certificate.to_dict()["routes"] == ["corollary", "sharp"]
    assert certificate.bounds["radius"].upper < Decimal("1.001e-9")
    assert capcover.check(certificate, rows)


def test_newton_steps_find_a_design_far_from_the_centres():
    rows = capcover.enclose(degree=6, radius="1e-6").to_array()
    rows += np.repeat(np.random.default_rng(0).uniform(-3e-7, 3e-7, (49, 2)), 2, axis=1)
    certificate = capcover.certify(rows)
    assert certificate.proved and float(certificate.to_dict()["witness"]["shift_upper"]) > 1e-8
    assert capcover.check(certificate, rows)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda lines: lines[:-1], "15"),
        (lambda lines: [], "empty"),
        (lambda lines: [*lines[:-1], "1 nan 2 3"], "line 19"),
        (lambda lines: [*lines[:-1], "1.1 1 2 3"], "line 19"),
    ],
)
def test_bad_input_exits_with_2(run, tmp_path, edit, message):
    capcover.write_enclosure(capcover.load_catalogue(3), "bad.txt", comments=["a", "b"])
    path = tmp_path / "bad.txt"
    path.write_text("".join(line + "\n" for line in edit(path.read_text().splitlines())))
    result = run("certify", "bad.txt")
    assert result.exit_code == 2 and not result.stdout
    assert "bad.txt" in result.stderr and message in result.stderr


def test_a_degree_that_does_not_fit_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 2**28)
    steps = []
    with pytest.raises(capcover.InputError, match=r"t060.*GiB of memory"):
        capcover.certify(capcover.load_catalogue(60), progress=steps.append)
    assert steps == []


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["--degree", "101"],
        ["--degree", "5-3"],
        ["--degree", "x"],
        ["--degree", "3", "--sharp", "--engine", "arb"],
        ["--degree", "3", "-o", "missing/proof.json"],
    ],
)
def test_bad_options_exit_with_2(run, arguments):
    assert run("certify", *arguments).exit_code == 2


def test_an_input_is_never_overwritten(run, tmp_path):
    name = saved(capcover.load_catalogue(2))
    before = (tmp_path / name).read_bytes()
    assert run("certify", name, "-o", f"./{name}").exit_code == 2
    assert (tmp_path / name).read_bytes() == before


def test_redirected_input_is_not_overwritten_and_a_full_disk_is_no_verdict(run, tmp_path):
    path = tmp_path / saved(capcover.load_catalogue(2))
    before = path.read_bytes()
    command = [sys.executable, "-c", "from capcover.cli import main; main()", "certify", "-"]
    with path.open() as source:
        result = subprocess.run([*command, "-o", path], stdin=source, capture_output=True)
    assert result.returncode == 2 and path.read_bytes() == before
    if os.path.exists("/dev/full"):
        with path.open() as source, open("/dev/full", "w") as full:
            result = subprocess.run(command, stdin=source, stdout=full, stderr=subprocess.PIPE)
        assert result.returncode == 2 and b"Traceback" not in result.stderr


def test_a_folder_resumes_only_the_same_job(run, tmp_path):
    assert run("certify", "--degree", "2-3", "-o", "proofs").exit_code == 0
    (tmp_path / "proofs/t003.json").write_text("{")
    again = run("certify", "--degree", "2-4", "-o", "proofs").stdout
    assert [f"t00{t}.txt.gz (kept" in again for t in (2, 3, 4)] == [True, False, False]
    assert "kept" not in run("certify", "--degree", "2-4", "--sharp", "-o", "proofs").stdout
    documents = json.loads(run("certify", "--degree", "4,2", "--json").stdout)
    assert [document["degree"] for document in documents] == [4, 2]


def test_certify_imports_no_library_that_it_does_not_need():
    script = (
        "import sys; from capcover.cli import main\n"
        "try: main(['certify', '--degree', '2'])\n"
        "except SystemExit: print(*sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    modules = set(output.decode().split())
    assert "flint" in modules
    assert not modules & {"matplotlib", "h5py", "jsonschema", "dask", "scipy.optimize", "mpmath"}


def test_every_public_name_exists():
    assert all(callable(getattr(capcover, name)) for name in capcover.__all__)


@pytest.mark.parametrize("radius", [None, "1e-12"])
def test_points_of_a_higher_degree_than_their_number_gives_get_a_remark(radius):
    tetrahedron = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / np.sqrt(3)
    said = " ".join(capcover.certify(tetrahedron, radius=radius).to_dict()["notes"])
    assert "seem to be a 2-design" in said
    usual = capcover.certify(capcover.export(2).xyz, radius=radius)
    assert "seem to be" not in " ".join(usual.to_dict()["notes"])
