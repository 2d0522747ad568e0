"""Lemma 4."""

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.rigorous import blas, fixed
from capcover.rigorous.exact import Point, precision
from capcover.rigorous.harmonics import coefficients
from capcover.rigorous.matrices import HarmonicMatrix, Transposed
from support import oracles
from support.machines import worst_gemm
from support.oracles import AWKWARD, UNDERFLOW, U, close, ends, gamma, q, rationals, scatter


def check(points, t, places, limit):
    matrix = HarmonicMatrix.at(points, t, places)
    for part, each in enumerate([matrix, *matrix.derivatives()]):
        assert each.shape == (len(points), (t + 1) ** 2)
        bound = ends(each.entry_error).upper
        assert bound < q(limit)
        backward = each.columns(np.arange(each.shape[1])[::-1])
        rows = [*each.rows(slice(None)).tolist(), *backward[:, ::-1].tolist()]
        for point, row in zip([*points, *points], rows, strict=True):
            true = oracles.derivatives(point, t)[part - 1] if part else oracles.harmonics(point, t)
            scale = t if part else 1
            assert all(abs(q(x) - y / scale) <= bound for x, y in zip(row, true, strict=True))


@pytest.mark.parametrize(("places", "limit"), [(1, 2e-4), (2, 2e-10), (4, 1e-14)])
def test_entries_and_derivatives_are_within_their_error(places, limit):
    check(AWKWARD + scatter(2), 5, places, limit)


@settings(max_examples=12)
@given(rationals(-4, 4), rationals(-7, 7), st.integers(1, 4), st.integers(1, 4))
def test_any_point(theta, phi, t, places):
    check([Point(theta, phi)], t, places, 1e-14 + 200 * 2.0 ** (-20 * places))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_worst_blas_that_lemma_1_allows(monkeypatch, sign):
    monkeypatch.setattr(blas, "gemm", worst_gemm(sign))
    check(AWKWARD + scatter(2), 5, 4, 1e-14)


def test_the_errors_are_those_of_the_lemma():
    t, points = 3, scatter(5)
    matrix, table = HarmonicMatrix.at(points, t), coefficients(t)
    tables = sum(q(fixed.multiples(x, t, 4).doubles()[1]) for x in zip(*points, strict=True))
    rotated = tables + 2 * U + UNDERFLOW
    for each, e_t in zip([matrix, *matrix.derivatives()], [tables, rotated, rotated], strict=True):
        e = q(table.size) * (gamma(t + 2) + e_t) + q(table.error) + (t + 2) * UNDERFLOW
        assert close(each.entry_error, e, 1e-14)
        assert close(each.frobenius_error, e * oracles.sqrt(5 * 16), 1e-14)


@pytest.mark.parametrize("place", [0, 1024])
def test_the_worst_block_of_points_sets_the_error(place):
    points = [Point(fmpq(0), fmpq(0))] * 1025
    points[place] = Point(fmpq(1000, 7), fmpq(1))
    with precision(24):
        matrix = HarmonicMatrix.at(points, 1)
    (row,) = matrix.rows(slice(place, place + 1))
    error = np.abs(row - [float(y) for y in oracles.harmonics(points[place], 1)]).max()
    assert q(1e-8) < q(error) <= ends(matrix.entry_error).upper


def test_the_transpose_has_the_same_entries_and_errors():
    matrix = HarmonicMatrix.at(scatter(5), 2)
    turned = Transposed(matrix)
    assert turned.shape == (9, 5)
    assert np.array_equal(turned.rows(slice(2, 7)), matrix.columns(np.arange(2, 7)).T)
    assert ends(turned.entry_error) == ends(matrix.entry_error)
    assert ends(turned.frobenius_error) == ends(matrix.frobenius_error)
