"""Angles in a unit that nothing names, Euler angles, and angles that are short but exact."""

import math
from pathlib import Path

import numpy as np
import pytest

from capcover import InputError, read_points
from capcover.approx.defects import WeylSums
from capcover.diagnosis.degree import apparent_degree
from capcover.formats.read.either import read_either
from support.spellings import angles, design, mat5, rectangles, source, text

UNREAD = Path(__file__).parents[2] / "faults" / "unread"
X = design()
THETA, PHI = angles(X).T
ZERO, W = np.zeros(36), np.full(36, 1 / 36)


def read(content, **options):
    return read_points(source(content), **options)


def table(header, *columns):
    return f"{header}\n{text(np.column_stack(columns))}"


@pytest.mark.parametrize(
    ("name", "options", "degree", "count", "words"),
    [
        ("degrees.txt", {}, 5, 14, "φ θ w in degrees"),
        ("euler.mat", {}, 9, 38, "Euler angles β and γ"),
        ("loudspeakers.json", {"skip": "25"}, 7, 24, "φ lat in degrees"),
    ],
)
def test_published_forms(name, options, degree, count, words):
    points = read_either(UNREAD / name, **options)
    assert apparent_degree(WeylSums(points.to_array(), points.weight_array())) == degree
    assert len(points) == count and words in points.origin.reading


def test_degrees_are_not_inferred_against_a_word_or_a_rival_or_for_rectangles():
    degrees = np.degrees(angles(X))
    assert "cannot be radians" in read(text(degrees)).origin.reading
    with pytest.raises(InputError, match="no column keeps to the range"):
        read(text(degrees), unit="radians")
    with pytest.raises(InputError, match="--layout phi,theta --unit degrees"):
        read(table("theta phi", degrees[:, ::-1]))
    with pytest.raises(InputError, match=r"--unit degrees or --layout \S+ --unit degrees"):
        read("0 90\n90 0\n90 90\n90 180\n180 90\n")
    with pytest.raises(InputError, match="--unit degrees"):
        read_either(source(text(np.degrees(rectangles()))))


def test_a_shorter_table_that_may_be_degrees_does_not_rival_the_points():
    assert read(mat5(X=X, views=np.degrees(angles(design(3))))) == read_points(X)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table("alpha beta gamma", PHI, THETA, ZERO), {}),
        (table("# α β γ weight", ZERO + 1, THETA, PHI, W), {}),
        (table("beta alpha", np.degrees(THETA), np.degrees(PHI)), {}),
        (table("", ZERO, THETA, PHI, W), {"layout": "alpha,beta,gamma,w"}),
        (mat5(alpha=PHI, beta=THETA, gamma=ZERO), {}),
        (mat5(betas=THETA, gammas=PHI, weights=W), {}),
    ],
    ids=range(6),
)
def test_euler_angles(content, options):
    points = read(content, **options)
    assert np.allclose(points.to_array(), X) and "Euler angles" in points.origin.reading


def test_rotations_are_no_points():
    for content in (
        table("alpha beta gamma", PHI, THETA, -PHI),
        mat5(alpha=PHI, beta=THETA, gamma=-PHI),
    ):
        with pytest.raises(InputError, match="α and γ both vary"):
            read(content)


def test_other_meanings_of_the_greek_letters_stand():
    assert read(table("alpha beta gamma", X)) == read(text(X))
    assert read(table("alpha beta", THETA, PHI)) == read(table("theta phi", THETA, PHI))
    assert read(mat5(X=X, alpha=PHI - 3, beta=THETA - 1.5)) == read_points(X)
    with pytest.raises(InputError, match="may be the weights of X"):  # since they are positive
        read(mat5(X=X, alpha=PHI, beta=THETA))
    assert read(mat5(beta_x=X[:, 0], beta_y=X[:, 1], beta_z=X[:, 2])) == read_points(X)


@pytest.mark.parametrize(
    ("rows", "step"),
    [
        ("0 0\n90 0\n90 90\n90 180\n90 22.5\n180 0\n", 0),
        ("90 0\n90 90\n90 180\n45 45\n54.7356103172 45\n", 1e-10),
        ("63.4349488229 3.6\n116.5650511771 7.2\n90 10.8\n90 14.4\n", 1e-10),
        ("37 45\n90 112\n143 251\n", 1),
    ],
)
def test_round_angles_say_nothing_of_the_digits(rows, step):
    points = read(rows, layout="theta,phi", unit="degrees")
    assert points.origin.resolution == pytest.approx(math.radians(step), rel=1e-9, abs=0)
