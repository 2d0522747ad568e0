import numpy as np
import pytest

from capcover.approx.search.symmetries import GROUPS, Shape, axial_orbits, least_size, shapes
from capcover.approx.symmetry import matrices


@pytest.mark.parametrize(
    ("group", "sizes"),
    {
        "I": [12, 20, 30],
        "O": [6, 8, 12],
        "T": [4, 4, 6],
        "D5": [2, 5, 5],
        "S10": [2],
        "S4": [2],
        "C3": [1, 1],
        "Ci": [],
    }.items(),
)
def test_the_orbits_on_the_axes(group, sizes):
    assert sorted(map(len, axial_orbits(group))) == sizes


@pytest.mark.parametrize("group", GROUPS)
def test_no_group_has_a_mirror_and_its_free_rotations_are_counted(group):
    elements = matrices(group)
    signs = np.linalg.det(elements)
    assert not np.isclose(np.trace(elements[signs < 0], axis1=1, axis2=2), 1).any()
    commuting = round(np.trace((elements * signs[:, None, None]).mean(axis=0)))
    equations, unknowns = (shape := Shape(group, 9)).jacobian(6, True)
    assert unknowns == 27 and shape.surplus(6, True) == unknowns - equations - commuting


def test_the_least_sizes_of_well_known_rules():
    assert [least_size(t, False) for t in (1, 2, 3, 5, 7, 8, 9)] == [2, 4, 6, 12, 24, 36, 48]
    assert [least_size(t, True) for t in (9, 14, 37)] == [32, 72, 472]


def test_every_shape_has_the_size_asked_for():
    found = {size: list(shapes(9, size, True)) for size in range(25, 70)}
    assert all(shape.size == size for size, each in found.items() for shape in each)
    assert {shape.group for each in found.values() for shape in each} == set(GROUPS)
