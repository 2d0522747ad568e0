"""A guessed degree is held against what the file shows."""

import numpy as np
import pytest

import capcover
from capcover.formats.read.points import read_points
from support.small_rules import P14, P26, TURN, W26, c_arrays
from support.spellings import mat5, npz, source, text


def stated(content, name="sample", **options):
    return (read_points(source(content, name), **options).origin.stated_degree or [None])[0]


@pytest.mark.parametrize(
    ("comment", "degree"),
    [
        ("Lebedev rule of degree 7, with 26 points", 7),
        ("Degree: 7", 7),
        ("degree of precision = 7", 7),
        ("exact for polynomials of degree <= 7", 7),
        ("exact to degree t = 7.", 7),
        ("a spherical 7-design", 7),
        ("7th degree rule", 7),
        ("N = 26, t = 7", 7),
        ("order 7", 7),
        ("degree 7; not exact for degree 8", 7),
        ("degree 7 (replaces the rule of degree 9)", 7),
        ("degree 59", 59),
        ("a degree-7 rule", 7),
        ("exact up to L = 7", 7),
        ("see also the degree 17 rule", None),
        ("time step t = 10", None),
        ("order 26", None),
        ("angles in deg, 12 points", None),
        ("from the grids of degree up to 131", None),
        ("t = 3600", None),
        ("turned by 45 degrees, 3 times", None),
        ("a step of degree 7.5", None),
        ("exact for degree < 8", None),
        ("the error at degree 8 is 0.3", None),
    ],
)
def test_comments(comment, degree):
    assert stated(f"# {comment}\n{text(P26)}") == degree
    assert stated(f"/* {comment} */\n{c_arrays(points=P26, weights=W26)}") == degree


@pytest.mark.parametrize(
    ("name", "degree"),
    [("rule_degree_7", 7), ("ptsDeg07", 7), ("order7", 7), ("lebedev_26", None), ("X7", None)],
)
def test_names(name, degree):
    assert stated(npz(**{name: P26})) == stated(text(P26), f"in/{name}.txt") == degree


def test_a_number_beside_the_points():
    assert stated(mat5(X=P26, degree=7)) == 7
    assert stated(mat5(X=P26, description="exact to degree 7")) == 7
    assert stated(mat5(a={"X": P26, "t": 7}, b={"X": P14, "t": 5}), variable="b") == 5


def test_what_is_said_of_a_file_is_said_of_none_of_its_sets():
    assert stated(mat5(a=P26, b=P14, degree=7), "degree_7.mat", variable="b") is None
    code = f"// degree 7\n{c_arrays(a=P26)}// degree 5\n{c_arrays(b=P14)}{c_arrays(c=P14)}"
    assert [stated(code, variable=name) for name in "abc"] == [7, 5, None]


def test_a_stated_degree_only_ever_raises_the_guess():
    points = read_points(source(f"# degree 7\n{text(P26)}"))
    assert (capcover.prove(points).degree, capcover.prove(points, 3).proved) == (7, True)
    assert capcover.prove(read_points(source(f"# degree 1\n{text(P26)}"))).degree == 3


@pytest.mark.parametrize("turn", [np.eye(3), TURN], ids=["standard", "turned"])
@pytest.mark.parametrize("lost", [[0, 3], [6, 7, 8, 9], [18, 25], [20], [0, 3, 18, 25]], ids=str)
def test_a_table_that_has_lost_a_few_rows_is_no_success(turn, lost):
    rows = np.delete(np.c_[P26 @ turn, W26], lost, axis=0)
    certificate = capcover.prove(read_points(rows, layout="x,y,z,w_rel"))
    assert (certificate.proved, certificate.degree) == (False, 7)
    assert f"seems symmetric, but {len(lost)} row" in " ".join(certificate.to_dict()["notes"])


def test_a_low_degree_can_still_be_asked_for():
    rows = np.delete(np.c_[P26, W26], [0, 3], axis=0)
    assert capcover.prove(read_points(rows, layout="x,y,z,w_rel"), 1).proved


def test_a_constant_of_source_code():
    points = read_points(source(f"#define RULE_DEGREE 7\n{c_arrays(points=P26)}"))
    assert points.origin.stated_degree == (7, "a constant")


def test_comments_among_and_below_the_rows():
    assert stated(f"# degree 3\n{text(P14)}# degree 5\n{text(P26 @ TURN)}") == 5
    assert stated(f"{text(P26)}# degree 7\n") == 7
    assert stated(f"{text(P26[:18])}# an orbit of order 8\n{text(P26[18:])}") is None


def test_a_comment_below_one_table_may_describe_the_next():
    assert stated(f"a =\n{text(P14)}% degree 7\nb =\n{text(P26)}", variable="a") is None
