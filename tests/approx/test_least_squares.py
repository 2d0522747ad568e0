import numpy as np
import pytest

from capcover import read_points
from capcover.approx import least_squares
from capcover.approx.transform import to_angles
from support.own_points import exact_weights, fibonacci


@pytest.mark.parametrize("dense_work", [0, 10**9])
def test_an_estimate_is_good_to_a_few_digits_and_notices_a_singular_matrix(monkeypatch, dense_work):
    monkeypatch.setattr(least_squares, "MAX_DENSE_WORK", dense_work)
    true = np.array(exact_weights(read_points(fibonacci(30)), 3), float)
    assert np.allclose(least_squares.estimated_weights(to_angles(fibonacci(30)), 3), true, 1e-4)
    equator = np.stack([np.full(8, np.pi / 2), np.arange(8) * np.pi / 4])  # a design, all the same
    assert least_squares.estimated_weights(equator, 1) is None
