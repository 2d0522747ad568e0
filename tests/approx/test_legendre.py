import numpy as np
import pytest

from capcover.approx.legendre import fourier_table
from capcover.rigorous.harmonics import coefficients


@pytest.mark.parametrize("degree", [1, 2, 7, 50])
def test_it_agrees_with_the_proved_table(degree):
    gaps = np.abs(fourier_table(degree) - coefficients(degree).doubles)
    assert gaps.sum(axis=2).max() < 1000 * np.finfo(np.longdouble).eps + 1e-15
