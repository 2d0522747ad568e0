"""Lemma 17."""

import numpy as np
import pytest
from flint import arb, fmpq

from capcover.rigorous import blas, jacobian
from capcover.rigorous.geometry import angles
from capcover.rigorous.harmonics import coefficients
from capcover.rigorous.jacobian import Jacobian
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.orbits import Orbit
from support import oracles
from support.machines import worst_gemm
from support.oracles import close, ends, q, sqrt
from support.symmetric import sample_orbits

T, ROWS = 3, np.array([0, 2, 3, 5, 9, 15])


def errors(found, orbits):
    true = oracles.jacobian(orbits, T)
    pairs = zip(found.rows(slice(None)).flat, (x for k in ROWS for x in true[k]), strict=True)
    return [abs(q(x) - y) for x, y in pairs]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", ["C1", "Cs", "C3v", "S4", "T"])
@pytest.mark.parametrize("block", [1, 512])
def test_the_entries_are_within_their_error(monkeypatch, name, weighted, block):
    monkeypatch.setattr(blas, "gemm", worst_gemm(1))
    monkeypatch.setattr(jacobian, "BLOCK", block)
    monkeypatch.setattr(jacobian, "ROWS", 4 * block)
    orbits = sample_orbits(name, weighted)
    found = Jacobian(orbits, T, ROWS)
    assert found.shape == (len(ROWS), sum(orbit.unknowns for orbit in orbits))
    assert max(errors(found, orbits)) <= ends(found.entry_error).upper < q(1e-11)
    assert sum(e * e for e in errors(found, orbits)) <= ends(found.frobenius_error).upper ** 2


def test_the_radii_of_the_directions_enter_the_error():
    (orbit,) = sample_orbits("C1", False)
    blurred = [[tuple(x + arb(1e-6, 1e-6) for x in e) for e in each] for each in orbit.directions]
    found = Jacobian([orbit._replace(directions=blurred)], T, ROWS)
    assert q(1e-8) < max(errors(found, [orbit])) <= ends(found.entry_error).upper


@pytest.mark.usefixtures("coarse")
@pytest.mark.parametrize("weighted", [False, True])
def test_the_errors_are_those_of_the_lemma(weighted):
    u, tiny, size = fmpq(1, 2**11), fmpq(1, 2**9), q(coefficients(T).size)
    orbits, squares = sample_orbits("C2v", weighted), 0
    points = [angles(point) for orbit in orbits for point in orbit.points]
    e = q(HarmonicMatrix.at(points, T, places=3).derivatives()[0].entry_error)
    for orbit in orbits:
        count, v = len(orbit.points), abs(orbit.weight or 1)
        columns = [(count, sqrt(count))] * weighted
        for direction in orbit.directions:
            total = 0
            for (x, y, _), (a, b, c) in zip(orbit.points, direction, strict=True):
                r = sqrt(q(x * x + y * y))
                total += abs(q(c)) / r + abs(q(x * b - y * a)) / r**2
            columns.append((2 * count, T * v * total / sqrt(count)))
        for n, total in columns:
            squares += (total * (e + 2 * size * oracles.gamma(n + 3, u)) + 2 * n * tiny) ** 2
    found = Jacobian(orbits, T, ROWS)
    scales = sqrt(
        sum(
            fmpq(1, max(1, ell * (ell + 1)))
            for ell, _ in np.array(oracles.columns(T))[ROWS].tolist()
        )
    )
    assert close(found.entry_error, sqrt(squares) + tiny, 1e-7)
    assert close(found.frobenius_error, sqrt(squares) * scales + found.array.size * tiny, 1e-7)


def test_rows_are_copies():
    found = Jacobian(sample_orbits("C1", False), 1, np.arange(4))
    found.rows(slice(None))[:] = 0
    assert found.rows(slice(None)).any()


@pytest.mark.parametrize("weight", [2**39, 2**60])
def test_huge_entries_are_refused(weight):
    (orbit,) = sample_orbits("C1", True)
    many = Orbit(orbit.points * 400, [each * 400 for each in orbit.directions], fmpq(weight))
    with pytest.raises(ArithmeticError, match="too large"):
        Jacobian([many], 2, np.arange(9))


def test_a_point_that_moves_at_a_pole_is_refused():
    zero, one = arb(0), arb(1)
    with pytest.raises(ArithmeticError, match="pole"):
        Jacobian([Orbit([(zero, zero, one)], [[(one, zero, zero)]], None)], 2, np.arange(9))


def test_only_some_orbits_may_have_a_weight_that_is_unknown():
    orbits = [*sample_orbits("C1", False), *sample_orbits("C1", True)]
    found = Jacobian(orbits, T, ROWS)
    assert max(errors(found, orbits)) <= ends(found.entry_error).upper < q(1e-11)
