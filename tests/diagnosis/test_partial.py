"""The flags that would make a rule of a table, and no flags for a damaged one."""

from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from capcover import export, read_points
from capcover.approx.defects import WeylSums
from capcover.diagnosis.degree import apparent_degree
from capcover.diagnosis.partial import remedy
from support.spellings import design

FAULTS = Path(__file__).parents[1] / "faults"
LEBEDEV = np.column_stack([lebedev_rule(11)[0].T, lebedev_rule(11)[1]])


@pytest.mark.parametrize(
    ("name", "options", "flags", "degree", "count"),
    [
        ("partial/half.txt", {}, "--orbits Ci", 11, 50),
        ("partial/octant.txt", {}, "--orbits D2h", 5, 24),
        ("partial/directions.bvec", {"skip": "1,5"}, "--skip 1,5 --orbits Ci", 5, 12),
        ("partial/orbits.txt", {"layout": "x,y,z,w_rel"}, "--orbits Oh --weight-of image", 21, 170),
        ("unread/loudspeakers.json", {}, "--skip 25", 7, 24),
    ],
)
def test_published_forms(name, options, flags, degree, count):
    found = remedy(read_points(FAULTS / name, **options))
    assert (found.flags, found.degree, found.points) == (flags, degree, count)


def test_strangers_are_named_by_their_rows_in_the_file():
    rows = np.vstack([[0, 0, 0], design()[:9], [0, 0.6, 0.8], design()[9:], [0, -0.6, -0.8]])
    assert remedy(read_points(rows, skip="1")).flags == "--skip 1,11,39"
    assert remedy(read_points(rows, skip="1,11,39")) is None


def test_an_octant_with_many_points_for_its_degree():
    rows = np.random.default_rng(0).uniform(0.1, 1, (12, 3))
    rows = np.vstack([np.roll(rows, k, axis=1) for k in range(3)])
    found = remedy(read_points(rows, layout="x_dir,y_dir,z_dir"))
    assert (found.flags, found.degree, found.points) == ("--orbits D2h", 3, 288)


def test_a_large_group_is_not_named_for_degrees_that_it_gets_for_nothing():
    """Ih has no invariant of degree 7, 8 or 9, so it takes any rule of degree 6 to degree 9."""
    found = remedy(read_points(np.asarray(export(7, half=True))))
    assert (found.flags, found.degree) == ("--orbits Ci", 7)


def test_a_half_that_has_a_low_degree_by_accident():
    """Three longitudes of a product rule with six are a rule of degree 2."""
    heights, weights = np.polynomial.legendre.leggauss(6)
    rows = [
        (np.arccos(z), phi, weight / 6)
        for z, weight in zip(heights, weights, strict=True)
        for phi in np.arange(3) * 2 * np.pi / 3
    ]
    half = read_points(rows, layout="theta,phi,w")
    assert apparent_degree(WeylSums(half.to_array(), half.weight_array())) == 2
    assert (remedy(half).flags, remedy(half).degree) == ("--orbits Ci", 5)


@pytest.mark.parametrize("rule", [export(4).xyz, export(6).xyz, design(), LEBEDEV], ids=len)
def test_no_remedy_for_a_whole_table_even_if_it_is_damaged(rule):
    def with_row(row):
        return np.vstack([rule[:5], [*row / np.linalg.norm(row), *rule[5, 3:]], rule[6:]])

    row = rule[5, :3]
    moved = [row + size * np.array([0.3, 0.5, 0.7]) for size in (0, 1e-5, 1e-3, 0.1, 2)]
    for damaged in [*moved, -row, row * [1, 1, -1], row * [-1, 1, 1], row[::-1]]:
        assert remedy(read_points(with_row(damaged))) is None
    assert remedy(read_points(np.delete(rule, 5, axis=0))) is None
