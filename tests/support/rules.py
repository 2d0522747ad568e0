"""Whether a rule is a t_ε-design, in floating point and with none of our harmonics."""

import numpy as np
import pytest
from scipy.special import legendre_p_all


def assert_exact(x, w, degree, tolerance=1e-12):
    """By the addition theorem, each sum is a random combination of one degree's Weyl sums."""
    probes = np.random.default_rng(0).standard_normal((4, 3))
    cosines = probes @ x.T / np.linalg.norm(probes, axis=1, keepdims=True)
    assert w.sum() == pytest.approx(4 * np.pi, rel=1e-13)
    assert np.abs(legendre_p_all(degree, cosines)[0, 1:] @ w).max() < tolerance


def assert_definition_1(rule, degree, epsilon):
    x, w = rule.to_array(), rule.weight_array()
    v = w * len(w) / (4 * np.pi)
    assert 1 - epsilon - 1e-15 <= v.min() and v.max() <= 1 / (1 - epsilon) + 1e-15
    assert_exact(x, w, degree)
