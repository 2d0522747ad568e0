"""Lemma 24, and Lemma 8 in balls."""

import pytest
from flint import arb, arb_mat, ctx, fmpq

from capcover.rigorous import blas, cartesian
from capcover.rigorous.cartesian import Equations, singular_value_lower
from capcover.rigorous.geometry import NO_TURN
from capcover.rigorous.harmonics import columns_kept_by
from capcover.rigorous.orbits import Folding, Orbit, points_of, weights_of
from support import oracles
from support.oracles import q
from support.symmetric import VIEW, sample_orbits

T = 4
SELECTIONS = [range(25), [1, 4, 7, 8, 20, 24]]


def near(ball, true, width=1e-50, oracle=1e-24):
    return ball.rad() < width and abs(ball.mid() - arb(true)) <= ball.rad() + oracle


@pytest.mark.parametrize("rows", SELECTIONS, ids=["all", "some"])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("name", "view"), [("C3v", NO_TURN), ("C2", VIEW)])
@pytest.mark.parametrize(("bits", "width"), [(192, 1e-50), (20, 0.1)])
def test_the_residual_and_the_jacobian(monkeypatch, name, view, weighted, rows, bits, width):
    monkeypatch.setattr(cartesian, "slices", lambda n, _: blas.slices(n, 2))
    orbits = sample_orbits(name, weighted, view)
    with ctx.workprec(bits):
        equations = Equations(T, rows)
        residual, jacobian = equations.residual(orbits), equations.jacobian(orbits)
    points = [oracles.point_at(*map(q, x)) for x in points_of(orbits)]
    true = oracles.equations(points, T, weights_of(orbits))
    assert all(near(x, true[k], width, 1e-50) for x, k in zip(residual, rows, strict=True))
    true = oracles.jacobian(orbits, T)
    entries = (x for k in rows for x in true[k])
    assert all(near(x, y, width) for x, y in zip(jacobian.entries(), entries, strict=True))


@pytest.mark.parametrize("name", ["Ci", "Cs", "C2v", "D3d", "S4", "Td", "Oh"])
@pytest.mark.parametrize("weighted", [False, True])
def test_folding_changes_no_sum(name, weighted):
    orbits = sample_orbits(name, weighted, NO_TURN)
    whole = [orbit._replace(folding=Folding()) for orbit in orbits]
    assert sum(len(orbit.folding.classes) for orbit in orbits) < len(points_of(orbits))
    kept = columns_kept_by(orbits[0].folding.flips, T).tolist()
    assert len(kept) < 25
    with ctx.workprec(192):
        pairs = [[cartesian.residual_norm(each, T) for each in (orbits, whole)]]
        for rows in (kept, range(25)):
            equations = Equations(T, rows)
            pairs += zip(*map(equations.residual, (orbits, whole)), strict=True)
            pairs += zip(*(equations.jacobian(x).entries() for x in (orbits, whole)), strict=True)
    assert all(abs(folded - plain) < 1e-25 for folded, plain in pairs)


def test_a_turned_set_is_not_folded():
    assert not any(orbit.folding.flips for orbit in sample_orbits("Oh", False, VIEW))


def test_a_flip_that_one_orbit_lacks_cancels_no_row():
    orbits = [*sample_orbits("C2v", False, NO_TURN), *sample_orbits("C1", False, NO_TURN)]
    true = oracles.residual([oracles.point_at(*map(q, x)) for x in points_of(orbits)], T)
    with ctx.workprec(192):
        assert near(cartesian.residual_norm(orbits, T), true)


def test_a_point_may_move_at_a_pole():
    zero, one = arb(0, 1e-55), arb(1)
    orbits = [Orbit([(zero, zero, -one)], [[(one, zero, zero)], [(zero, one, zero)]], None)]
    true = (x for row in oracles.jacobian(orbits, T) for x in row)
    entries = Equations(T, range(25)).jacobian(orbits).entries()
    assert all(near(x, y) for x, y in zip(entries, true, strict=True))


def test_rows_out_of_order_are_refused():
    with pytest.raises(ValueError, match="ascending"):
        Equations(T, [0, 9, 1])


WIDE = arb_mat([[3, 0, 0], [0, 0, 4]])


def right(scale):
    return arb_mat([[fmpq(1, 3), 0], [0, 0], [0, fmpq(1, 4)]]) * scale


@pytest.mark.parametrize("scale", [fmpq(1), fmpq(1, 2), fmpq(3, 2)])
def test_the_bound_is_that_of_lemma_8(scale):
    true = (1 - abs(scale - 1) * oracles.sqrt(2)) / (scale * fmpq(5, 12))
    assert oracles.just_below(singular_value_lower(WIDE, right(scale)), true)


@pytest.mark.parametrize("scale", [0, -1, 2, arb.nan(), arb(1, 1)])
def test_a_bad_inverse_gives_no_bound(scale):
    assert singular_value_lower(WIDE, right(scale)) is None


def test_a_residual_of_norm_one_gives_no_bound():
    assert singular_value_lower(arb_mat([[1]]), arb_mat([[2]])) is None


def test_an_inverse_with_too_few_columns_is_refused():
    with pytest.raises(ValueError, match="columns"):
        singular_value_lower(WIDE, arb_mat([[fmpq(1, 3)], [0], [0]]))


@pytest.mark.parametrize("rows", SELECTIONS, ids=["all", "some"])
def test_a_combination_of_the_rows(monkeypatch, rows):
    monkeypatch.setattr(cartesian, "slices", lambda n, _: blas.slices(n, 2))
    points, factors = points_of(sample_orbits("C2", False, VIEW)), [k * k - 7 for k in rows]
    found = Equations(T, rows).combination(list(map(arb, factors)), points)
    scales = [oracles.sqrt(max(1, ell * (ell + 1))) for ell, _ in oracles.columns(T)]
    for value, point in zip(found, points, strict=True):
        y = oracles.harmonics(oracles.point_at(*map(q, point)), T)
        terms = (c * y[k] / scales[k] for c, k in zip(factors, rows, strict=True))
        assert near(value, sum(terms), 1e-45, 1e-45)
