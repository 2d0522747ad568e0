"""Each fact about a table of points is true of the X′ that it speaks of."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from flint import arb, fmpq

import capcover
from capcover import limits
from capcover.model import PointSet
from capcover.progress import silent
from capcover.proofs import design as designs
from capcover.rigorous.exact import Point
from proofs.test_engines import SPOILERS
from rigorous.test_jacobian import true_jacobian
from support import oracles
from support.oracles import angle, just_above, just_below, q, real


def table(antipodal, weighted):
    """A design of degree 2, or of degree 3 with its antipodes, with errors of about 1e-6."""
    rows = np.array(
        [[float(x) for x in oracles.vector(b.centre)] for b in capcover.load_catalogue(2).boxes]
    )
    rows = np.vstack([rows, -rows[::-1]]) if antipodal else rows
    rng = np.random.default_rng(1)
    rows += 1e-6 * rng.normal(size=rows.shape)
    noise = rng.normal(size=len(rows)) + 2
    weights = tuple(q(1 + 1e-6 * x) / len(rows) for x in noise) if weighted else None
    return PointSet(tuple(tuple(map(q, row)) for row in rows), weights, "1")


def measure(monkeypatch, given, t, spoil=lambda found: found):
    seen, honest = [], designs.refine
    monkeypatch.setattr(designs, "refine", lambda *a: seen.append(spoil(honest(*a))) or seen[-1])
    return designs.measure_design(given, t, given.weights is not None, 1e-4, silent), seen


def true_sigma(found, t, antipodal):
    return oracles.least_singular_value(true_jacobian(found.points, t, found.weights, antipodal))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("antipodal", [False, True])
def test_the_witnesses(monkeypatch, antipodal, weighted):
    given, t = table(antipodal, weighted), 2 + antipodal
    attempt, (found,) = measure(monkeypatch, given, t)
    witness = attempt.facts.witness
    assert len(found.points) == 9 and any("antipodal" in n for n in attempt.notes) == antipodal

    refined = [[real(x) for x in vector] for vector in attempt.vectors]
    shift = max(
        angle([real(x) for x in row], y) for row, y in zip(given.rows, refined, strict=True)
    )
    assert oracles.close(witness["shift_upper"], shift) and shift < witness["shift_upper"] < q(1e-4)
    least = min(angle(x, y) for x, y in combinations(refined, 2))
    assert oracles.close(witness["separation_lower"], least) and witness["separation_lower"] < least

    residual = oracles.residual(found.points, t, found.weights, antipodal)
    assert residual <= witness["residual_upper"] < residual + q(1e-30)
    sigma = true_sigma(found, t, antipodal)
    assert sigma / 4 < witness["sigma_lower"] <= sigma

    # X′ as it is returned, whole and turned back, is the set that was measured.
    mp = oracles.mp
    points = [Point(q(mp.acos(z)), q(mp.atan2(y, x))) for x, y, z in refined]
    assert abs(oracles.residual(points, t, attempt.weights) - (1 + antipodal) * residual) < q(1e-40)

    if weighted:
        changes = [len(given) * w - v for w, v in zip(given.weights, attempt.weights, strict=True)]
        assert just_above(witness["weight_shift_upper"], max(map(abs, changes)))
        assert just_below(witness["least_weight_lower"], min(attempt.weights))
        assert just_above(witness["greatest_weight_upper"], max(attempt.weights))


def test_a_weight_may_change_either_way():
    for refined in ([fmpq(1), fmpq(4)], [fmpq(1), fmpq(-2)]):
        ones = [arb(1)] * 2
        assert designs._weight_witness(ones, refined)["weight_shift_upper"] == 3


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_a_bad_right_inverse_gives_a_true_bound_or_none(monkeypatch, spoiler):
    def spoil(found):
        return replace(found, right_inverse=SPOILERS[spoiler](found.right_inverse))

    attempt, (found,) = measure(monkeypatch, table(False, False), 2, spoil)
    if spoiler == "noisy":
        assert 0 < attempt.facts.witness["sigma_lower"] <= true_sigma(found, 2, False)
    else:
        assert (attempt.failed, attempt.facts.witness) == ("regular", {})


def test_a_pairing_must_be_a_bijection(monkeypatch):
    monkeypatch.setattr(designs, "antipodal_pairs", lambda *_: np.array([[0, 17]] * 9))
    with pytest.raises(ValueError, match="bijection"):
        measure(monkeypatch, table(True, False), 3)


@pytest.mark.parametrize(("count", "unknowns"), [(1, 0), (5, 7)])
def test_too_few_points_are_refused_before_any_work(monkeypatch, count, unknowns):
    attempt, refinements = measure(monkeypatch, PointSet(table(False, False).rows[:count]), 2)
    assert (attempt.failed, refinements) == ("regular", [])
    assert f"8 equations meet {unknowns} unknowns" in attempt.notes[0]


def test_as_many_unknowns_as_equations_are_enough(monkeypatch):
    tetrahedron = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    given = PointSet(tuple(tuple(map(fmpq, row)) for row in tetrahedron), (fmpq(1, 4),) * 4, "1")
    attempt, _ = measure(monkeypatch, given, 2)
    assert attempt.facts.witness["sigma_lower"] > 0


def test_at_degree_one_antipodes_are_points_like_any_other(monkeypatch):
    attempt, (found,) = measure(monkeypatch, table(True, False), 1)
    assert len(found.points) == 18 and attempt.facts.witness["sigma_lower"] > 0


@pytest.mark.parametrize(
    ("sigma", "failed", "note"),
    [(0.0, "regular", "singular to"), (0.5, "refinement", "not settle")],
)
def test_a_refinement_that_fails_gives_no_facts(monkeypatch, sigma, failed, note):
    spoil = partial(replace, right_inverse=None, sigma=sigma)
    attempt, _ = measure(monkeypatch, table(False, False), 2, spoil)
    assert (attempt.failed, attempt.facts.witness) == (failed, {}) and note in attempt.notes[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda found: {"points": found.points * 2},
        lambda found: {"weights": [fmpq(1)] * 9},
        lambda found: {"right_inverse": found.right_inverse[:, 1:]},
    ],
    ids=["points", "weights", "columns"],
)
def test_a_proposal_for_another_problem_is_refused(monkeypatch, change):
    with pytest.raises(ValueError, match="another problem"):
        measure(monkeypatch, table(False, False), 2, lambda found: replace(found, **change(found)))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_weight_that_does_not_fit_the_fixed_point_format_is_refused(sign):
    def attempt(weight, weighted=True):
        weights = (fmpq(sign * weight, 9), *[fmpq(1, 9)] * 8)
        given = PointSet(table(False, False).rows, weights, "1")
        return designs.measure_design(given, 2, weighted, 1e-4, silent)

    assert attempt(2**17 - 1).failed and not attempt(2**17 + 1, weighted=False).failed
    with pytest.raises(capcover.InputError, match="times the mean"):
        attempt(2**17 + 1)


def test_a_table_that_does_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 0)
    with pytest.raises(capcover.InputError):
        measure(monkeypatch, table(False, False), 2)
