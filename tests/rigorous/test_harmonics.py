"""Lemma 2."""

import pytest
from flint import acb, arb, ctx, fmpq

from capcover.rigorous import harmonics
from capcover.rigorous.exact import Point, precision
from capcover.rigorous.harmonics import coefficients, column_blocks, column_degrees, columns_kept_by
from support import oracles
from support.oracles import AWKWARD, UNDERFLOW, U, close, ends, holds, mp, q, real


def test_the_oracle_agrees_with_the_harmonics_of_mpmath_and_of_arb():
    point = Point(fmpq(3, 4), fmpq(9, 4))
    for (ell, m), value in zip(oracles.columns(4), oracles.harmonics(point, 4), strict=True):
        factor = (-1) ** abs(m) * oracles.sqrt(2 if m else 1)
        with ctx.workprec(400):
            by_arb = acb.spherical_y(ell, abs(m), *map(acb, point))
        for other in (by_arb, mp.spherharm(ell, abs(m), *map(real, point))):
            assert close(factor * q(other.imag if m < 0 else other.real), value, 1e-100)


@pytest.mark.parametrize("t", [1, 4])
def test_the_order_of_the_columns(t):
    order = oracles.columns(t)
    assert column_degrees(t).tolist() == [ell for ell, _ in order]
    found = [order[columns] for _, _, columns in column_blocks(t)]
    named = [(m, -m if sine else m) for m, sine, _ in column_blocks(t)]
    assert found == [[(ell, signed) for ell in range(m, t + 1)] for m, signed in named]


@pytest.mark.parametrize("t", [1, 7])
def test_the_fourier_form_gives_the_harmonics(t):
    balls = coefficients(t).balls
    for point in [*AWKWARD, Point(fmpq(1), fmpq(2))]:
        theta, phi = map(arb, point)
        for (ell, m), value in zip(oracles.columns(t), oracles.harmonics(point, t), strict=True):
            wave = arb.sin if m % 2 else arb.cos
            total = sum(balls[abs(m)][ell - abs(m), k] * wave(k * theta) for k in range(t + 1))
            assert holds(total * ((-m * phi).sin() if m < 0 else (m * phi).cos()), value, 1e-34)


@pytest.mark.parametrize("t", [1, 6])
def test_the_size_and_the_error_of_the_doubles(t):
    table = coefficients(t)
    sizes, errors, radii = [], [], []
    for m, matrix in enumerate(table.balls):
        for ell, row in enumerate(matrix.tolist(), m):
            doubles = list(map(q, table.doubles[m, ell]))
            sizes.append(sum(map(abs, doubles)))
            radii.append(sum(c.rad().fmpq() for c in row))
            errors.append(sum(abs(x - q(c)) for x, c in zip(doubles, row, strict=True)) + radii[-1])
    assert holds(table.size, max(sizes), 1e-13)
    assert max(errors) <= ends(table.error).upper
    assert close(q(table.error) - U * q(table.size) - (t + 1) * UNDERFLOW, max(radii), 1e-6)


def test_the_cached_table_cannot_be_spoilt():
    coefficients.cache_clear()
    with precision(4):
        table = coefficients(2)
    assert table.error < 1e-15
    with pytest.raises(ValueError, match="read-only"):
        table.doubles[0] = 0


def test_the_size_does_not_depend_on_signs(monkeypatch):
    """As it happens, the largest sum is one of positive coefficients."""
    size, rows = coefficients(3).size, harmonics._rows
    monkeypatch.setattr(harmonics, "_rows", lambda *a: ([-c for c in row] for row in rows(*a)))
    assert close(coefficients.__wrapped__(3).size, size)


def test_the_harmonics_that_a_flip_keeps():
    """At degree 2 they are 1, z, 3z² − 1, x, xz, y, yz, x² − y² and xy."""
    assert columns_kept_by([(-1, 1, 1)], 2).tolist() == [0, 1, 2, 5, 6, 7]
    assert columns_kept_by([(1, -1, 1)], 2).tolist() == [0, 1, 2, 3, 4, 7]
    assert columns_kept_by([(1, 1, -1)], 2).tolist() == [0, 2, 3, 5, 7, 8]
    assert columns_kept_by([(-1, -1, 1), (1, -1, -1)], 2).tolist() == [0, 2, 7]
