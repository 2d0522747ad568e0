"""The inverse from the recurrence in ℓ, against LAPACK's."""

import numpy as np
import pytest

import capcover
from capcover.approx import cauchy
from capcover.approx.newton import angles_of
from capcover.approx.transform import Transform
from capcover.proofs.threads import side_by_side


def centres(degree):
    return angles_of([box.centre for box in capcover.load_catalogue(degree).boxes])


@pytest.mark.parametrize("each", [map, side_by_side])
@pytest.mark.parametrize(("degree", "pivots"), [(3, 1), (4, 7), (12, 30), (12, 500), (30, 160)])
def test_the_inverse_is_right_to_single_precision(monkeypatch, degree, pivots, each):
    monkeypatch.setattr(cauchy, "PIVOTS", pivots)
    monkeypatch.setattr(cauchy, "TASK", 100)
    angles = centres(degree) + np.random.default_rng(0).normal(0, 1e-3, (2, (degree + 1) ** 2))
    transform = Transform(angles, degree)
    inverse, true = cauchy.invert(transform, each), np.linalg.inv(transform.matrix())
    assert inverse.dtype == np.float32
    assert np.abs(inverse - true).max() < 1e-7 * np.abs(true).max()


def test_both_poles_and_the_equator_are_ordinary_latitudes():
    angles = centres(10)
    for theta in (0, np.pi / 2, np.pi):
        angles[0, np.abs(angles[0] - theta).argmin()] = theta
    transform = Transform(angles, 10)
    assert np.abs(transform.matrix() @ cauchy.invert(transform) - np.eye(121)).max() < 1e-6


def test_a_shared_latitude_is_refused_before_any_work():
    angles = centres(10)
    angles[0, 7] = -angles[0, 90]
    assert cauchy.invert(Transform(angles, 10), each=None) is None


def test_an_inverse_beyond_single_precision_is_withdrawn():
    angles = centres(10)
    angles[:, 7] = angles[:, 90] + 1e-9
    assert cauchy.invert(Transform(angles, 10)) is None
