"""High degrees, and whole certificates against weights that are solved for in Arb."""

import random
from decimal import Decimal

import numpy as np
import pytest
from flint import acb, arb, arb_mat, ctx, fmpq

import capcover
from capcover.certificates import quick
from capcover.model import Enclosure
from capcover.progress import silent
from capcover.proofs import enclosure as measuring
from capcover.rigorous import reference
from capcover.rigorous.exact import Point
from capcover.rigorous.jacobian import Jacobian
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.weyl import weyl_sums
from rigorous.test_matrices import check
from support import oracles
from support.oracles import AWKWARD, box_around, ends, holds, mp, point_in, q, real
from support.symmetric import sample_orbits

POINTS = [AWKWARD[1], Point(fmpq(31, 10), fmpq(44, 7)), Point(fmpq(11, 7), fmpq(2))]


def test_the_matrix_and_its_derivatives_at_degree_100():
    check(POINTS, 100, 4, 2e-13)


def test_the_weyl_sums_at_degree_100():
    weights = [fmpq(1, 3), fmpq(-2), fmpq(9, 7)]
    sums = weyl_sums(POINTS, 100, [arb(v) for v in weights])
    true = oracles.weyl_sums(POINTS, 100, weights)
    assert all(holds(ball, x, 1e-30) for ball, x in zip(sums, true, strict=True))


def test_the_jacobian_at_degree_100():
    orbits = sample_orbits("Cs", False)[:2]
    jacobian = Jacobian(orbits, 100, np.arange(101**2))
    true = (x for row in oracles.jacobian(orbits, 100) for x in row)
    error = max(abs(q(x) - y) for x, y in zip(jacobian.rows(slice(None)).flat, true, strict=True))
    assert error <= ends(jacobian.entry_error).upper < q(2e-10)


@pytest.mark.parametrize(("ell", "m"), [(100, 0), (100, -1), (99, 50), (100, -100), (77, 2)])
def test_degree_100_against_the_harmonics_of_arb_and_of_mpmath(ell, m):
    points, column = [AWKWARD[0], AWKWARD[2], *POINTS], oracles.columns(100).index((ell, m))
    matrix, factor = HarmonicMatrix.at(points, 100), (-1) ** abs(m) * oracles.sqrt(2 if m else 1)
    for point, value in zip(points, matrix.rows(slice(None))[:, column], strict=True):
        with ctx.workprec(500):
            others = [acb.spherical_y(ell, abs(m), *map(acb, point))]
        others += [mp.spherharm(ell, abs(m), *map(real, point))] if point in POINTS else []
        for other in others:
            true = factor * q(other.imag if m < 0 else other.real)
            assert abs(q(value) - true) <= ends(matrix.entry_error).upper


def test_the_second_engine_at_degree_100():
    balls = reference.harmonic_matrix(POINTS[1:2], 100).entries()
    true = oracles.harmonics(POINTS[1], 100)
    assert all(holds(ball, x, 1e-30) for ball, x in zip(balls, true, strict=True))


@pytest.mark.parametrize("t", [1, 4, 10])
def test_the_two_engines_overlap(t):
    enclosure = capcover.load_catalogue(t)
    first, second = (measuring.Measurement(enclosure, e, False, silent) for e in ("blas", "arb"))
    assert first.facts.bounds.keys() == second.facts.bounds.keys()
    for name, (low, high) in first.facts.bounds.items():
        other = second.facts.bounds[name]
        assert low <= other.upper and other.lower <= high and high - low < high / 10**6, name


def solved_epsilon(points, t):
    """ε(X) from Arb's harmonics. The weights are refined until their residual in Arb is tiny."""
    matrix, weights = reference.harmonic_matrix(points, t), arb_mat(1, len(points))
    inverse = np.linalg.inv(np.array(matrix.tolist(), float))
    for _ in range(4):
        residual = (weights * matrix).entries()
        residual[0] -= len(points) / (4 * arb.pi()).sqrt()
        weights -= arb_mat([(np.array(residual, float) @ inverse).tolist()])
    assert all(abs(x) < 1e-35 for x in residual)
    return oracles.epsilon([q(v) - 1 for v in weights.entries()])


def certify_sharply(monkeypatch, enclosure):
    """The certificate, and the corner that it took for the worst."""
    corner, honest = [], measuring._corner
    monkeypatch.setattr(measuring, "_corner", lambda *a: corner.append(honest(*a)) or corner[-1])
    certificate = capcover.certify(enclosure, sharp=True)
    assert certificate.proved and quick.failures(certificate.to_dict()) == []
    return certificate, corner


def opposite(boxes, corner):
    pairs = zip((box.centre for box in boxes), corner, strict=True)
    return [Point(2 * c.theta - x.theta, 2 * c.phi - x.phi) for c, x in pairs]


@pytest.mark.parametrize(("t", "radius"), [(1, 1e-3), (3, 1e-5), (6, 1e-9), (5, 2e-15)])
def test_points_from_the_boxes_have_weights_within_both_epsilons(monkeypatch, t, radius):
    enclosure = capcover.enclose(degree=t, radius=radius)
    certificate, corner = certify_sharply(monkeypatch, enclosure)
    boxes, draw = enclosure.boxes, random.Random(t).randint
    assert certificate.to_dict()["routes"] == ["corollary", "sharp"]
    samples = [corner, opposite(boxes, corner)]
    for steps in (1, 1, 1, 99, 99):  # corners, and then any points
        at = [(fmpq(draw(0, steps), steps), fmpq(draw(0, steps), steps)) for _ in boxes]
        samples.append([point_in(box, *each) for box, each in zip(boxes, at, strict=True)])
    worst = max(solved_epsilon(points, t) for points in samples)
    low, high = map(q, certificate.bounds["sharp_epsilon"])
    assert low <= worst <= high < q(certificate.bounds["epsilon"].lower)
    assert high <= q(Decimal(certificate.to_dict()["certified_epsilon"])) < high * q(1.00001)


def test_wide_boxes_at_degree_20_are_proved_where_the_corollary_fails(monkeypatch):
    h = 1e-5 / np.sqrt(2)
    boxes = tuple(box_around(box.centre, h, h) for box in capcover.load_catalogue(20).boxes)
    certificate, corner = certify_sharply(monkeypatch, Enclosure(boxes))
    assert abs(float(certificate.bounds["radius"].upper) - 1e-5) < 1e-7
    assert (certificate.hypotheses["width"], certificate.to_dict()["routes"]) == (
        "false",
        ["sharp"],
    )
    low, high = map(q, certificate.bounds["sharp_epsilon"])
    worst = max(solved_epsilon(points, 20) for points in (corner, opposite(boxes, corner)))
    assert low <= worst <= high < low * q(1.1)


def test_a_box_round_the_pole_is_sharply_bounded(monkeypatch):
    boxes = [box_around(box.centre, 1e-4, 1e-4) for box in capcover.load_catalogue(3).boxes]
    boxes[0] = box_around((1e-4, 3), 1e-4, 3.2)
    certificate, corner = certify_sharply(monkeypatch, Enclosure(tuple(boxes)))
    for step in range(9):
        points = [point_in(boxes[0], 1, fmpq(step, 8)), *corner[1:]]
        assert solved_epsilon(points, 3) <= q(certificate.bounds["sharp_epsilon"].upper)


@pytest.mark.parametrize("step", [np.nan, np.inf, 1e300, 1e-3, 0.0])
def test_a_bad_newton_step_proves_nothing(monkeypatch, step):
    """Every design is too far from these centres, but their Weyl sums do not show it."""
    boxes = [box_around(box.centre, 1e-9, 1e-9) for box in capcover.load_catalogue(3).boxes]
    boxes[5] = box_around((boxes[5].centre.theta + q(1e-8), boxes[5].centre.phi), 1e-9, 1e-9)
    assert capcover.certify(Enclosure(tuple(boxes))).hypotheses["existence"] == "undecided"
    monkeypatch.setattr(measuring, "newton_step", lambda angles, *_: np.full_like(angles, step))
    try:
        assert not capcover.certify(Enclosure(tuple(boxes))).proved
    except ArithmeticError:
        assert not np.isfinite(step)
