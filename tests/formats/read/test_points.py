"""Point sets and their weights."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capcover.approx.defects import WeylSums
from capcover.diagnosis.degree import apparent_degree
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.write.points import format_points, write_points
from capcover.model import PointSet
from capcover.rigorous.exact import rational
from support.spellings import angles, design, mat5, mat73, npy, npz, rectangles, source, text

X = design()
ANGLES = angles(X)
W = np.linspace(0.5, 1.5, 36) * 4 * np.pi / 36
RULE = np.column_stack([X, W])
GEOGRAPHIC = np.column_stack([np.degrees(ANGLES[:, 1]), 90 - np.degrees(ANGLES[:, 0])])


def read(content, **options):
    return read_points(source(content), **options)


numbers = st.floats(-1e6, 1e6).map(rational)


@given(st.sampled_from([2, 3]), st.sampled_from([None, "1", "4pi"]), st.integers(1, 6), st.data())
def test_any_points_survive_writing(width, total, count, data):
    row = st.tuples(*[numbers] * width).filter(any)
    rows = data.draw(st.tuples(*[row] * count))
    weights = data.draw(st.tuples(*[numbers] * count)) if total else None
    points = PointSet(rows, weights, total or "4pi")
    assert read(format_points(points, ["x y z", "in degrees"])).sha256 == points.sha256


def test_writing_never_replaces_an_input(tmp_path):
    file = tmp_path / "rule.txt"
    write_points(read_points(RULE), file)
    assert read_points(file) == read_points(RULE)
    with pytest.raises(InputError, match="never overwritten"):
        write_points(read_points(X), file, inputs=[file])


EQUAL = {
    "rows": text(X),
    "columns": text(X.T),
    "one list": text(X.reshape(-1, 1)),
    "counted": "3\n36\n" + text(X),
    "indexed": text(np.column_stack([np.arange(36), X])),
    "named": "z,x,y\n" + text(X[:, [2, 0, 1]], separator=","),
    "theta phi": text(ANGLES),
    "phi theta": text(ANGLES[:, ::-1]),
    "indexed angles": text(np.column_stack([np.arange(1, 37), ANGLES])),
    "radians named": "phi_rad theta_rad\n" + text(ANGLES[:, ::-1]),
    "geographic": "lon (deg),lat (deg)\n" + text(GEOGRAPHIC, separator=","),
    "degrees unsaid": text(np.degrees(ANGLES)),
    "geographic unsaid": text(GEOGRAPHIC),
    "npy": npy(X),
    "vectors": npz(z=X[:, 2], y=X[:, 1], x=X[:, 0]),
    "angle vectors": mat5(phi=ANGLES[:, 1], theta=ANGLES[:, 0], t=5),
    "beside its start": mat5(X0=design(seed=1).T[:, [0] * 36], XX=X.T),
}
WEIGHTED = {
    "x y z w": text(RULE),
    "w x y z": text(np.roll(RULE, 1, axis=1)),
    "mass one": text(RULE / [1, 1, 1, 4 * np.pi]),
    "phi theta w": text(np.column_stack([ANGLES[:, ::-1], W])),
    "v5": mat5(wghts=W, x=X),
    "v7.3": mat73(nodes=X.T, q=W),
}


@pytest.mark.parametrize("name", [*EQUAL, *WEIGHTED])
def test_layouts(name):
    points = read((EQUAL | WEIGHTED)[name])
    assert np.abs(points.to_array() - X).max() < 1e-14
    assert (points.weights is None) == (name in EQUAL)
    assert name in EQUAL or np.abs(points.weight_array() - W).max() < 1e-15


def test_small_tables_are_not_transposed_by_mistake():
    tetrahedron = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]) / math.sqrt(3)
    cycle = np.roll(np.eye(3), 1, axis=1)
    for rows in (tetrahedron, cycle, cycle[:2], cycle[:1]):
        assert np.allclose(read_points(rows).to_array(), rows)
    assert np.allclose(read_points(tetrahedron.T).to_array(), tetrahedron)


def test_weights_are_never_rescaled_unasked():
    doubled = text(RULE * [1, 1, 1, 2])
    with pytest.raises(InputError, match=r"sum to 25\.13.*too large by the factor 2 .* 4π"):
        read(doubled)
    assert read(doubled, layout="x,y,z,w_4pi").weight_array() == pytest.approx(2 * W)
    assert "which is 2 times 4π" in read(doubled, layout="x,y,z,w_4pi").origin.reading
    assert read(doubled, layout="x,y,z,w_rel").weight_array() == pytest.approx(W)
    assert read(doubled, layout="x,y,z,_").weights is None
    off = read(text(RULE * [1, 1, 1, 1.01]))
    assert off.weight_array() == pytest.approx(1.01 * W)
    assert "not rescaled" in off.origin.reading


def test_negative_weights_are_legal():
    rule = RULE.copy()
    rule[:2, 3] += [-1, 1]
    assert read(text(rule)).weights[0] < 0


@pytest.mark.parametrize("row", [0, 7, 35])
def test_a_row_off_the_sphere(row):
    damaged = X.copy()
    damaged[row] *= 1.02
    assert f"point {row + 1} has length 1.02 " in read(text(damaged)).origin.reading
    damaged[row] *= 2
    with pytest.raises(InputError, match=f"line {row + 1}: point {row + 1} has length 2.04"):
        read(text(damaged))
    assert np.allclose(read(text(damaged), layout="x_dir,y_dir,z_dir").to_array(), X)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text(ANGLES / [1, 2]), "--layout theta,phi or --layout phi,theta"),
        ("lat,lon\n" + text(GEOGRAPHIC, separator=","), "--layout phi,lat --unit degrees"),
        ("theta,phi\n" + text(ANGLES[:, ::-1], separator=","), "would be with --layout phi,theta"),
        ("3\n36\n" + text(X[:-1]), "line 2: '36' .* 35; is the file cut off"),
        (text(X.reshape(-1, 1)[:-1]), "107 numbers"),
        (text(X)[:-6], "cut off inside the number"),
        ("0 1\n" + text(X), "line 1: 2 numbers"),
        ("x,y,z,f\n" + text(RULE * [1, 1, 1, 3], separator=","), "x,y,z,_"),
        (
            "x,y,z,weight\n" + text(X[:9], separator=","),
            "header names 4 columns, but the table has 3",
        ),
        ("x,y,z\n?,?,1\n" + text(X, separator=","), r"line 2: '\?' is not a number"),
        (text(rectangles()), "not on the unit sphere"),
        (mat5(A=X, B=design(seed=1)), "--variable A or --variable B"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        ("maxdet/md00*", r"md(?P<t>\d+)\.(?P<n>\d+)"),
        ("designs/womersley-sf/sf0[0-3]*", r"sf(?P<t>\d+)\.(?P<n>\d+)"),
        ("designs/womersley-ss/std0*", r"std(?P<t>\d+)"),
        ("designs/hardin-sloane/*", r"des\.3\.(?P<n>\d+)\.(?P<t>\d+)"),
        ("designs/graef/N*", r"N(?P<t>\d+)_M(?P<n>\d+)"),
        ("designs/graef/Design*", r"Design_(?P<n>\d+)_(?P<t>\d+)"),
        ("designs/xiao-an/*", r"t(?P<t>\d+)N(?P<n>\d+)"),
    ],
)
def test_published_families_have_the_size_and_degree_in_their_names(shared, pattern, name):
    files = sorted(shared.glob(pattern))
    assert files
    for file in files:
        points, said = read_points(file), re.match(name, file.name).groupdict()
        assert len(points) == int(said.get("n", len(points)))
        sums = WeylSums(points.to_array(), points.weight_array())
        assert apparent_degree(sums) >= int(said["t"]), file
