"""Lemma 17."""

import pytest
from flint import fmpq

from capcover.rigorous import blas
from capcover.rigorous.harmonics import coefficients
from capcover.rigorous.jacobian import Jacobian
from capcover.rigorous.matrices import HarmonicMatrix
from support import oracles
from support.machines import worst_gemm
from support.oracles import AWKWARD, UNDERFLOW, close, ends, gamma, q, scatter, sqrt

POINTS = AWKWARD + scatter(2)
WEIGHTS = [fmpq(v, 3) for v in (1, -20, 0, 4, 2, 3, 5)]


def true_jacobian(points, t, weights, even_only):
    pairs = list(zip(points, weights or [1] * len(points), strict=True))
    columns = [[v * x for x in oracles.derivatives(p, t)[a]] for a in (0, 1) for p, v in pairs]
    columns += [oracles.harmonics(point, t) for point in points] if weights else []
    return [
        [column[i] / sqrt(max(1, ell * (ell + 1))) for column in columns]
        for i, (ell, _) in enumerate(oracles.columns(t))
        if (ell or weights) and not (even_only and ell % 2)
    ]


@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["equal", "weighted"])
@pytest.mark.parametrize("even_only", [False, True])
def test_the_entries_are_within_their_error(monkeypatch, weights, even_only):
    monkeypatch.setattr(blas, "gemm", worst_gemm(1))
    monkeypatch.setattr("capcover.rigorous.jacobian.slices", lambda n, _: blas.slices(n, 3))
    jacobian, true = (
        Jacobian(POINTS, 3, weights, even_only),
        true_jacobian(POINTS, 3, weights, even_only),
    )
    assert jacobian.shape == (len(true), len(true[0]))
    entries = zip(jacobian.rows(slice(None)).flat, (x for row in true for x in row), strict=True)
    errors = [abs(q(x) - y) for x, y in entries]
    assert max(errors) <= ends(jacobian.entry_error).upper < q(1e-12)
    assert sum(e * e for e in errors) <= ends(jacobian.frobenius_error).upper ** 2


@pytest.mark.parametrize(
    "weights", [None, WEIGHTS, [fmpq(1, 100)] * 7], ids=["equal", "big", "small"]
)
def test_the_errors_are_those_of_the_lemma(weights):
    t, jacobian = 3, Jacobian(POINTS, 3, weights, False)
    matrix, products = HarmonicMatrix.at(POINTS, t), 2 * gamma(4) * q(coefficients(t).size)
    e = t * max(map(abs, weights or [1])) * (q(matrix.derivatives()[0].entry_error) + products)
    e = max(e, q(matrix.entry_error) + products) if weights else e
    assert close(jacobian.entry_error, e + UNDERFLOW, 1e-14)
    scales = [1 / sqrt(max(1, ell * (ell + 1))) for ell, _ in oracles.columns(t) if ell or weights]
    square = jacobian.shape[1] * sum((e * scale + UNDERFLOW) ** 2 for scale in scales)
    assert close(jacobian.frobenius_error, sqrt(square), 1e-14)


def test_rows_are_copies():
    jacobian = Jacobian(POINTS, 1, None, False)
    jacobian.rows(slice(None))[:] = 0
    assert jacobian.rows(slice(None)).any()


def test_huge_entries_are_refused():
    with pytest.raises(ArithmeticError):
        Jacobian(scatter(1), 2, [fmpq(2**50)], False)
