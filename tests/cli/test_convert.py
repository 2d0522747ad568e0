import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import capcover
from capcover.formats.write import output
from capcover.independent import independent

ROUNDED = "some numbers are rounded"


@pytest.fixture
def points(run):
    np.savetxt("points.txt", capcover.export(3).xyz, "%.9f")
    return "points.txt"


def standalone(*files):
    command = [sys.executable, "-I", independent.__file__, *files]
    return subprocess.run(command, capture_output=True, check=False).returncode


def test_the_standalone_checker_accepts_a_certificate_for_points(run, points):
    assert run("certify", points, "-o", "proof.json").exit_code == 0
    radius = json.loads(Path("proof.json").read_bytes())["input"]["options"]["radius"]
    result = run("convert", points, "--radius", radius, "-o", "boxes.txt")
    assert "wrote 16 rectangles" in result.stderr and ROUNDED not in result.stderr
    assert standalone("proof.json", "boxes.txt") == 0
    assert run("convert", points, "--radius", "1e-6", "-o", "other.txt").exit_code == 0
    assert standalone("proof.json", "other.txt") == 1
    assert [run("check", "proof.json", x).exit_code for x in ("boxes.txt", "other.txt")] == [0, 1]


def test_a_radius_is_only_for_a_square_number_of_points(run, points):
    np.savetxt("six.txt", np.vstack([np.eye(3), -np.eye(3)]))
    run("convert", points, "--radius", "1e-6", "-o", "boxes.txt")
    for file, radius, cause in [
        ("six.txt", "1e-6", "6 points, but an enclosure has"),
        ("boxes.txt", "1e-6", "a radius is only for points"),
        (points, "0.2", "must lie between"),
        (points, "wide", "must be a number"),
    ]:
        result = run("convert", file, "--radius", radius, "-o", "out.txt")
        assert result.exit_code == 2 and cause in result.stderr
    assert not Path("out.txt").exists()


@pytest.mark.parametrize(
    ("row", "output", "is_rounded"),
    [
        ("0.6 0.8 0", "out.txt", False),
        ("0.6 0.8 0", "out.npy", True),
        ("1/3 2/3 2/3", "out.csv", True),
        ("0 0 -1", "out.mat", False),
    ],
)
def test_it_says_when_the_hash_changes(run, row, output, is_rounded):
    Path("in.txt").write_text(f"# x y z\n1 0 0\n0 1 0\n0 0 1\n-1 0 0\n{row}\n")
    assert (ROUNDED in run("convert", "in.txt", "-o", output).stderr) == is_rounded
    assert (capcover.read_points("in.txt") != capcover.read_points(output)) == is_rounded


def test_quiet_leaves_the_data_and_the_warnings(run, points):
    assert run("convert", points, "-q", "-o", "out.txt").output == ""
    assert run("convert", points, "-q").output == Path("out.txt").read_text(encoding="utf-8")
    (line,) = run("convert", points, "-q", "-o", "out.npy").output.splitlines()
    assert ROUNDED in line


def test_a_name_that_ends_in_the_systems_separator_is_a_folder(run, points, monkeypatch):
    monkeypatch.setattr(output, "os", SimpleNamespace(**vars(os) | {"sep": "\\"}))
    assert run("convert", points, "-o", "out\\").exit_code == 0
    assert Path("out\\", "points.txt").is_file()


def test_among_several_an_error_names_its_input(run, points):
    Path("b.txt").write_text("1 0 0\n0 1 0\n0 0 1\n")
    Path("out/b.txt").mkdir(parents=True)
    result = run("convert", "b.txt", points, "-o", "out")
    assert result.exit_code == 2 and "error: b.txt: out" in result.stderr
    assert Path("out/points.txt").is_file()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("points.txt b.txt", "name a folder for them"),
        ("points.txt b.txt -o -", "name a folder for them"),
        ("points.txt b.txt -o all.csv", "or convert one, such as points.txt"),
        ("points.txt Points.dat -o out", "would both be written to"),
        ("points.txt -o points.txt", "never overwritten"),
        ("points.txt -o points.c", "cannot be written as .c"),
    ],
)
def test_outputs_that_are_refused(run, points, arguments, cause):
    for name in ("b.txt", "Points.dat"):
        Path(name).write_bytes(Path(points).read_bytes())
    result = run("convert", *arguments.split())
    assert result.exit_code == 2 and cause in result.stderr and len(os.listdir()) == 3


def test_rectangles_are_printed_as_they_are_written(run, points):
    flags = "convert", points, "--radius", "1e-6", "--layout", "x,y,z"
    run(*flags, "-o", "boxes.txt")
    assert run(*flags).stdout == Path("boxes.txt").read_text(encoding="utf-8")
