"""Lemma 25."""

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from capcover.approx.bands import propose_bands
from capcover.approx.newton import angles_of
from capcover.errors import ArithmeticFault
from capcover.rigorous import bands as module
from capcover.rigorous import blas
from capcover.rigorous.bands import Band, Banded
from capcover.rigorous.harmonics import coefficients
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.products import product_norms
from support import oracles
from support.machines import worst_gemm
from support.oracles import close, ends, exact_matrix, holds, q

T = 3
POINTS = oracles.AWKWARD + oracles.scatter(20)
RIGHT = np.random.default_rng(0).normal(size=(16, 7)).astype(np.float32)


def banded(tolerance, which=0, points=POINTS, t=T, places=4):
    values = HarmonicMatrix.at(points, t, places)
    matrix = values.gradient() if which else values
    return matrix, propose_bands(matrix, angles_of(points)[0], tolerance)


def whole(left, right):
    def place(tiles):
        part = np.zeros((left.shape[0], right.shape[1]))
        for rows, columns, tile in tiles:
            part[rows, columns] += tile
        return part

    return left.total(place, blas.RightFactor(right))


@pytest.mark.parametrize("which", [0, 1], ids=["Y", "gradient"])
@pytest.mark.parametrize(("tolerance", "places"), [(0.3, 4), (1e-3, 4), (0, 4), (0, 1)])
def test_each_entry_is_within_its_error(monkeypatch, which, tolerance, places):
    monkeypatch.setattr(module, "GROUP", 2)
    monkeypatch.setattr(module, "PANEL", 3)
    left = Banded(*banded(tolerance, which, places=places))
    rows = [oracles.harmonics(p, T) for p in POINTS]
    if which:
        rows = [[x / T for x in oracles.derivatives(p, T)[k]] for k in (0, 1) for p in POINTS]
    gaps = fmpq_mat(rows) * exact_matrix(RIGHT) - exact_matrix(whole(left, RIGHT))
    error = ends(left.entry_error).upper
    for gap, column in zip(gaps.transpose().tolist(), RIGHT.T, strict=True):
        assert max(map(abs, gap)) <= error * sum(abs(q(x)) for x in column)
    assert error < q(3 * tolerance + (1e-12 if places == 4 else 1e-4))


@pytest.mark.parametrize("sign", [1, -1])
def test_factors_that_cancel_under_the_worst_blas(monkeypatch, sign):
    monkeypatch.setattr(blas, "gemm", worst_gemm(sign))
    monkeypatch.setattr(blas, "require_small", lambda *_: None)
    matrix = HarmonicMatrix.at(POINTS[:1], 1)
    v = np.concatenate(
        [np.full((2, 1, 2), 2.0**30), matrix.theta, np.full((2, 1, 2), -(2.0**30))], 1
    )
    left, right = Banded(matrix, [Band(np.arange(1), np.ones((1, 3)), v)]), np.ones((4, 1))
    gap = abs(q(whole(left, right)[0, 0]) - sum(oracles.harmonics(POINTS[0], 1)))
    assert q(1e-9) < gap <= 4 * ends(left.entry_error).upper


@pytest.mark.usefixtures("coarse")
def test_the_error_is_that_of_the_lemma():
    unit, tiny, (matrix, bands) = fmpq(1, 2**11), fmpq(1, 2**9), banded(0.1, places=1)
    terms, table = [], coefficients(T)
    for rows, u, v in bands:
        p = u.shape[1]
        size, gap = (
            p * q(abs(u).max()) * q(abs(v).max()),
            q(abs(matrix.theta[:, rows] - u @ v).max()),
        )
        roundings = oracles.gamma(p, unit) + oracles.gamma(p * (2 * T + 1) + 2 * T + 3, unit)
        terms.append(gap / (1 - unit) + roundings * size + (p + 1) * tiny)
    true = q(table.size) * (max(terms) + q(matrix.factor_error)) + q(table.error) + tiny
    for order in (bands, bands[::-1]):
        left = Banded(matrix, order)
        assert close(left.entry_error, true, 1e-12)
        assert close(left.frobenius_error, true * oracles.sqrt(16 * len(POINTS)), 1e-12)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("table", [0, 1])
def test_an_entry_of_either_table_and_sign_counts(sign, table):
    matrix, rows = HarmonicMatrix.at(POINTS[:1], T), np.arange(1)
    v = matrix.theta.copy()
    v[table, 0, 2] += sign / 4
    assert Banded(matrix, [Band(rows, np.ones((1, 1)), v)]).entry_error > coefficients(T).size / 4
    # Two more ranks add nothing to U·V: one with a large entry of U, and one with a large one of V.
    u, v = np.array([[1, sign * 2.0**20, 0]]), np.pad(matrix.theta, [(0, 0), (0, 2), (0, 0)])
    v[table, 2, 1] = sign * 2.0**20
    assert Banded(matrix, [Band(rows, u, v)]).entry_error > 2.0 ** (40 - 52)


def test_the_error_of_the_coefficients_counts(monkeypatch):
    table = coefficients(T)
    monkeypatch.setattr(module, "coefficients", lambda t: table._replace(error=table.error + 1))
    assert Banded(*banded(0)).entry_error > 1


@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_the_norms_hold_those_of_the_dense_product(tolerance):
    t, rng = 24, np.random.default_rng(1)
    matrix, bands = banded(tolerance, points=oracles.scatter(625), t=t)
    assert max(band.u.shape[1] for band in bands) < 16
    right, options = (
        rng.normal(size=(625, 40)),
        {"weights": rng.random(625), "identity": rng.integers(625, size=40)},
    )
    dense, quick = (product_norms(m, right, **options) for m in (matrix, Banded(matrix, bands)))
    for narrow, wide in zip(dense.columns, quick.columns, strict=True):
        assert holds(wide, q(narrow), 4e6 * tolerance)
    assert dense.frobenius < quick.frobenius < dense.frobenius * (1 + 1e3 * tolerance)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda b: {"rows": b.rows[1:], "u": b.u[1:]}, "partition"),
        (lambda b: {"rows": b.rows * 0}, "partition"),
        (lambda b: {"u": b.u[:1]}, "do not fit"),
        (lambda b: {"v": b.v[:1]}, "do not fit"),
        (lambda b: {"v": b.v[:, :, :1]}, "do not fit"),
        (lambda b: {"u": b.u.astype(np.float32)}, "do not fit"),
        (lambda b: {"v": b.v.astype(np.float32)}, "do not fit"),
        (lambda b: {"u": b.u.astype(np.float32), "v": b.v.astype(np.float32)}, "do not fit"),
        (lambda b: {"u": b.u * np.nan}, "too large"),
        (lambda b: {"v": b.v * 2.0**50}, "too large"),
    ],
)
def test_a_bad_proposal_is_refused(change, error):
    matrix, (first, *rest) = banded(1e-3)
    with pytest.raises((ValueError, ArithmeticError), match=error):
        Banded(matrix, [first._replace(**change(first)), *rest])


def test_a_wrong_entry_in_any_one_product_is_caught(monkeypatch):
    def gemm(*arguments):
        calls.append(result := honest(*arguments))
        result[0, 0] += 1e-4 * (len(calls) == wrong)
        return result

    left, honest, calls, wrong = Banded(*banded(1e-3)), blas.gemm, [], 0
    monkeypatch.setattr(blas, "gemm", gemm)
    whole(left, RIGHT)
    for wrong in range(1, len(calls) + 1):  # noqa: B007
        calls.clear()
        with pytest.raises(ArithmeticFault):
            whole(left, RIGHT)
