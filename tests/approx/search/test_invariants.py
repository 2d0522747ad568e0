import numpy as np
import pytest

from capcover.approx.search.invariants import Invariants, waves
from capcover.approx.search.symmetries import GROUPS
from capcover.approx.symmetry import matrices
from capcover.approx.transform import Transform, to_angles
from capcover.rigorous.groups import point_group

RNG = np.random.default_rng(0)
POINTS, WEIGHTS = RNG.standard_normal((5, 3)), RNG.uniform(1, 2, 5)


@pytest.mark.parametrize("degree", [1, 16, 17])
@pytest.mark.parametrize("group", GROUPS)
def test_the_sums_over_one_point_of_each_orbit_have_the_norm_of_all_weyl_sums(group, degree):
    basis, elements = Invariants(group, degree), matrices(group)
    counts = np.bincount(basis.degrees, minlength=degree + 1)
    assert counts.tolist() == point_group(group).invariants(degree)
    whole = Transform(to_angles(np.vstack(POINTS @ elements.transpose(0, 2, 1))), degree)
    expected = whole.analyse(np.tile(WEIGHTS, len(elements))) / len(elements)
    found = basis.sums(waves(to_angles(POINTS), degree), WEIGHTS)
    squares = np.bincount(basis.degrees, found**2, degree + 1)
    assert squares == pytest.approx(np.bincount(whole.degrees, expected**2), abs=1e-11)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("group", ["I", "O", "T", "S10", "S8", "D3", "C1"])
def test_the_derivatives_are_those_of_the_sums(group, dtype):
    basis, angles, h = Invariants(group, 15), to_angles(POINTS), 1e-6
    factors = np.random.default_rng(1).standard_normal((3, 5))
    found = basis.derivatives(waves(angles, 15), factors, dtype)
    assert found.dtype == dtype
    for kind, step in enumerate(h * np.eye(2)[:, :, None]):
        ahead, behind = (basis.sums(waves(angles + s, 15), factors[kind]) for s in (step, -step))
        assert found[:, kind].sum(axis=1) == pytest.approx((ahead - behind) / (2 * h), abs=1e-4)
    values = basis.sums(waves(angles, 15), factors[2])
    assert found[:, 2].sum(axis=1) == pytest.approx(values, abs=1e-5)
