"""Lemma 6."""

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous import blas, products
from capcover.rigorous.products import product_norms
from support.machines import worst_gemm
from support.oracles import ends, exact_matrix, gamma, holds, just_above, q, sqrt


class Given:
    """Doubles that stand for any matrix within `error` of them in each entry."""

    def __init__(self, array, error=0.0):
        self.array, self.shape = np.array(array, float), np.shape(array)
        self.entry_error = arb(error)
        self.frobenius_error = error * arb(self.array.size).sqrt()

    def rows(self, rows):
        return self.array[rows].copy()


def check(left, right, offsets=0.0, identity=None, weights=None, **options):
    """The norms hold those of (left + offsets)·right − J, computed exactly."""
    offsets = np.broadcast_to(offsets, np.shape(left))
    matrix = Given(left, np.abs(offsets).max())
    norms = product_norms(matrix, right, identity=identity, weights=weights, **options)
    true = (exact_matrix(left) + exact_matrix(offsets)) * exact_matrix(right)
    for i, row in enumerate([] if identity is None else identity.tolist()):
        true[row, i] -= 1
    w = [q(x) for x in (np.ones(len(left)) if weights is None else weights)]
    for i, column in enumerate(true.transpose().tolist()):
        assert holds(norms.columns[i], sum(a * abs(x) for a, x in zip(w, column, strict=True)))
        assert holds(norms.right_one[i], sum(abs(q(x)) for x in right[:, i]))
        assert holds(norms.right_two[i], sqrt(sum(q(x) ** 2 for x in right[:, i])))
    assert sum(x * x for x in true.entries()) <= ends(norms.frobenius).upper ** 2
    assert holds(norms.right_frobenius, sqrt(sum(q(x) ** 2 for x in right.flat)))
    return norms


@settings(max_examples=30)
@given(
    st.integers(0, 10**6), st.booleans(), st.sampled_from([None, 2]), st.sampled_from([0.0, 0.1])
)
def test_random_products(seed, single, run, error):
    rng = np.random.default_rng(seed)
    height, inner, width = rng.integers(1, 6, 3)
    left = rng.normal(size=(height, inner))
    right = rng.normal(size=(inner, width)).astype(np.float32 if single else float)
    identity = None if single else rng.integers(height, size=width)
    offsets = error * rng.choice([-1, 1], left.shape)
    norms = check(left, right, offsets, identity, rng.random(height), single=single, run=run)
    assert error or all(x.rad() < (1e-4 if single else 1e-12) for x in norms.columns)


def test_blocks_and_panels_meet_the_identity_in_the_right_places(monkeypatch):
    monkeypatch.setattr(products, "BLOCK", 3)
    monkeypatch.setattr(blas, "PANEL", 2)
    left, chosen = np.random.default_rng(0).normal(size=(8, 8)), np.array([7, 0, 2, 5, 4, 1])
    norms = check(left, np.linalg.inv(left)[:, chosen], identity=chosen)
    assert all(x < 1e-10 for x in [*norms.columns, norms.frobenius])


@pytest.mark.parametrize("sign", [1, -1])
def test_an_entry_error_that_is_used_to_the_full(sign):
    norms = check(np.ones((3, 4)), np.ones((4, 2)), sign * 0.25)
    assert holds(norms.columns[0], 12, 6.001) and norms.frobenius < 5.001 * 6**0.5


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_worst_blas_that_lemma_1_allows(monkeypatch, sign, dtype):
    monkeypatch.setattr(blas, "gemm", worst_gemm(sign))
    left = [[1.0] + [2.0**-70] * 30 + [-1.0]]
    norms = check(left, np.ones((32, 1), dtype), single=dtype == np.float32)
    assert q(norms.columns[0]) > 14 * q(np.finfo(dtype).eps)


@pytest.mark.parametrize(("entry", "factor"), [(2.0**-100, 2.0**-100), (2.0**-160, 2.0**40)])
def test_products_that_vanish_in_single_precision(entry, factor):
    norms = check(np.full((2, 3), entry), np.full((3, 2), factor, np.float32), single=True)
    assert q(norms.columns[0]) == 0


def test_subtracting_the_identity_in_single_precision():
    """fl(−2⁻³⁰ − 1) is −1 there. Lemma 6 counts this rounding in double precision."""
    with pytest.raises(ValueError, match="single"):
        check([[1.0]], np.array([[-(2.0**-30)]], np.float32), identity=np.array([0]), single=True)


@pytest.mark.usefixtures("coarse")
@pytest.mark.parametrize(("single", "run", "n"), [(False, None, 7), (True, 3, 6), (False, 4, 5)])
@pytest.mark.parametrize("error", [0, 0.125])
def test_the_bounds_are_those_of_the_lemma(monkeypatch, single, run, n, error):
    monkeypatch.setattr(products, "BLOCK", 3)
    (m, k, p), u, lost = (5, 7, 2), fmpq(1, 2**11), fmpq(1, 2**9)
    rng = np.random.default_rng(1)
    left, right = rng.integers(-3, 4, (m, k)), rng.integers(-3, 4, (k, p))
    w = np.array([1, 0.5, 0, 0.25, 1])
    matrix, product = Given(left, error), left @ right
    norms = product_norms(matrix, right.astype(np.float32), weights=w, single=single, run=run)

    def most(computed, roundings):
        return (q(float(computed)) + roundings * lost) / (1 - gamma(roundings, u))

    def frobenius(array, roundings):
        return sqrt(sum(most(x, roundings) for x in (array**2).sum(axis=0)))

    rounding = gamma(n, 8 * u if single else u)
    for i in range(p):
        r = np.abs(right[:, i])
        lemma = most(w @ np.abs(product[:, i]), m + 1)
        lemma += rounding * most(w @ np.abs(left) @ r, m + k)
        lemma += most(w.sum(), m) * (q(error) * most(r.sum(), k) + k * lost)
        assert just_above(ends(norms.columns[i]).upper, lemma, 1e-7)
    lemma = frobenius(product, m + 2) + sqrt(m * p) * k * lost
    lemma += (rounding * frobenius(left, m) + q(matrix.frobenius_error)) * frobenius(right, k)
    assert just_above(ends(norms.frobenius).upper, lemma, 1e-4)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 2.0**41])
def test_a_wild_proposal_gives_no_bound(value):
    assert product_norms(Given(np.eye(2)), np.array([[1, 0], [value, 1]])) is None


@pytest.mark.parametrize("weight", [-1e-300, 1 + 2.0**-52, np.nan])
def test_weights_outside_the_unit_interval_are_refused(weight):
    with pytest.raises(ValueError, match="do not fit"):
        product_norms(Given(np.eye(2)), np.eye(2), weights=np.array([1, weight]))


def test_factors_of_the_wrong_shape_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        product_norms(Given(np.eye(2)), np.eye(3))


def test_each_column_of_the_identity_needs_a_column_of_the_proposal():
    with pytest.raises(ValueError, match="number of columns"):
        product_norms(Given(np.eye(2)), np.eye(2)[:, :1], identity=np.arange(2))
