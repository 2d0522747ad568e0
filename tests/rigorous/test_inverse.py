"""Lemmas 7 and 8."""

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous.inverse import ColumnMaximum, singular_value_lower
from capcover.rigorous.products import ProductNorms, product_norms
from rigorous.test_products import Given
from support.oracles import ends, exact_matrix, holds, just_below, least_singular_value, q


def measure(matrix, proposal):
    norms = product_norms(Given(matrix), proposal, identity=np.arange(len(matrix)))
    maximum = ColumnMaximum(len(matrix))
    maximum.add(range(len(matrix)), norms.right_one, norms.columns)
    return maximum.enclosure(), singular_value_lower(norms)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([0, 1e-3, 0.03, 0.1, 1]), st.floats(0.05, 2.5))
def test_a_poor_inverse_gives_true_bounds_or_none(seed, noise, scale):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(3, 3))
    inverse = np.linalg.inv(matrix)
    columns = exact_matrix(matrix).inv().transpose().tolist()
    nu = max(sum(map(abs, column)) for column in columns)
    assert holds(measure(matrix, inverse)[0], nu, nu / 10**9)
    bounds, sigma = measure(matrix, scale * inverse + noise * rng.normal(size=(3, 3)))
    assert bounds is None or holds(bounds, nu)
    assert sigma is None or 0 < sigma <= least_singular_value(matrix)


@pytest.mark.parametrize("seed", range(4))
def test_a_singular_matrix_never_passes(seed):
    matrix = np.random.default_rng(seed).integers(-9, 10, (4, 4)).astype(float)
    matrix[3] = matrix[seed % 3] * (seed > 0)
    for proposal in (np.linalg.pinv(matrix), np.linalg.inv(matrix + 1e-9 * np.eye(4))):
        assert measure(matrix, proposal) == (None, None)


def test_the_bounds_are_those_of_lemma_7():
    value, alpha, maximum = arb(8, 1), arb(0.25, 0.125), ColumnMaximum(2)
    maximum.add([0, 1], [value, arb(1)], [alpha, arb(0)])
    worst = ends(alpha).upper
    assert maximum.enclosure() == (ends(value).lower / (1 + worst), ends(value).upper / (1 - worst))


def test_the_best_measurement_of_each_column_counts():
    maximum = ColumnMaximum(4)
    maximum.add(range(4), [arb(1), arb(6), arb(8), arb(3)], [arb(0.5)] * 4)
    assert (maximum.enclosure(), maximum.rivals()) == ((fmpq(16, 3), 16), [2, 1, 3])
    maximum.add([2, 1], [arb(7), arb(5)], [arb(0), arb(0.75)])
    assert (maximum.enclosure(), maximum.rivals()) == ((7, 12), [1, 2])


@pytest.mark.parametrize(
    ("value", "alpha"),
    [(1, 1), (1, 2), (1, arb(0.75, 0.25)), (1, arb.nan()), (arb.nan(), 0), (arb.pos_inf(), 0)],
    ids=str,
)
def test_every_column_needs_a_residual_below_one(value, alpha):
    maximum = ColumnMaximum(2)
    maximum.add([0, 1], [arb(1), arb(value)], [arb(0), arb(alpha)])
    assert maximum.enclosure() is None
    maximum.add([1], [arb(1)], [1 - arb(2.0**-100)])
    assert maximum.enclosure() == (1, 2**100)


def test_columns_within_a_millionth_of_the_maximum_are_rivals():
    maximum = ColumnMaximum(3)
    maximum.add(range(3), [arb(999998), arb(999999), arb(10**6)], [arb(0)] * 3)
    assert maximum.rivals() == [2, 1]


def test_a_column_that_comes_twice_does_not_stand_in_for_another():
    maximum = ColumnMaximum(2)
    maximum.add([0, 0, 2], [arb(1)] * 3, [arb(0)] * 3)
    assert maximum.enclosure() is None


def sigma(beta, right):
    return singular_value_lower(ProductNorms([], arb(beta), [], [], arb(right)))


def test_the_bound_is_that_of_lemma_8():
    assert just_below(sigma(arb(0.25, 0.125), 4), q(0.625 / 4), 1e-7)
    assert sigma(1 - arb(2.0**-100), 1) == fmpq(1, 2**100)


@pytest.mark.parametrize("beta", [1, 2, arb(0.75, 0.25), arb.nan()], ids=str)
def test_lemma_8_needs_a_residual_below_one(beta):
    assert sigma(beta, 1) is None
