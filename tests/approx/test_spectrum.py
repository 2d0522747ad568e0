import numpy as np
import pytest
from scipy.special import sph_harm_y

from capcover.approx import spectrum
from capcover.approx.transform import to_angles


@pytest.fixture
def vectors(monkeypatch):
    monkeypatch.setattr(spectrum, "BLOCK", 4)
    points = np.vstack([np.random.default_rng(0).normal(size=(7, 3)), [[0, 0, 1], [0, 0, -1]]])
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("degree", [0, 1, 2, 9, 260])
def test_the_sums_are_those_of_scipys_harmonics(vectors, degree):
    values, m = np.arange(9.0) - 3, np.arange(degree + 1)
    found = spectrum.analyse(vectors, values, degree)
    for ell in {0, degree // 2, degree}:
        sums = sph_harm_y(ell, m[:, None], *to_angles(vectors)) @ values
        assert found[ell] == pytest.approx(sums * (-1.0) ** m * np.sqrt(2 - (m == 0)), abs=1e-9)


def test_synthesis_is_the_transpose_and_the_gradient_its_slope(vectors):
    rng = np.random.default_rng(1)
    coefficients, values = np.tril(rng.normal(size=(7, 7, 2)) @ [1, 1j]), rng.normal(size=9)
    product = np.vdot(coefficients, spectrum.analyse(vectors, values, 6)).real
    assert spectrum.synthesise(coefficients, vectors) @ values == pytest.approx(product)
    slopes = [
        spectrum.synthesise(coefficients, vectors + h)
        - spectrum.synthesise(coefficients, vectors - h)
        for h in 1e-6 * np.eye(3)
    ]
    expected = np.transpose(slopes) / 2e-6
    assert spectrum.gradient(coefficients, vectors) == pytest.approx(expected, abs=1e-4)
