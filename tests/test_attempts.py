"""The order of the attempts, and replays of both formats."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import attempts as module
from capcover import limits
from capcover.approx import refine as newton
from capcover.approx.symmetry import Symmetry
from capcover.attempts import attempts, rounded
from capcover.progress import silent
from capcover.request import Request
from support import oracles, symmetric
from support.symmetric import OCTAHEDRON, lebedev

RELEASED = Path(__file__).parent / "released/files"


def ask(table, degree, max_move=1e-4):
    given = capcover.read_points(table)
    return Request(given, degree, "0" if given.weights is None else None, str(max_move))


def outcomes(request, digits=None):
    return [
        a.failed or a.facts.symmetry.group
        for a in attempts(replace(request, digits=digits), silent)
    ]


def nearly_c4(angle):
    """A design with the symmetry C2, this near to C4."""
    points = symmetric.design("C4")
    points[np.arange(36) // 9 % 2 == 1] @= [
        [1, angle, 0],
        [-angle, 1, 0],
        [0, 0, np.hypot(1, angle)],
    ]
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def test_the_tables_own_symmetry_comes_first_then_larger_ones_then_smaller():
    assert outcomes(ask(nearly_c4(1e-6), 2)) == ["C2", "C4", "C1"]
    assert outcomes(ask(nearly_c4(1e-6), 2, 1e-7)) == ["C2", "C1"]
    assert outcomes(ask(nearly_c4(1e-6).round(8), 2)) == ["C4", "C2", "C1"]
    assert outcomes(ask(nearly_c4(1e-2), 2, 0.5)) == ["C2", "C1"]
    first, second, _ = attempts(ask(nearly_c4(1e-6), 2), silent)
    assert "larger symmetry C4" in first.notes[0] and not second.notes


def test_a_subgroup_serves_where_the_group_fails(monkeypatch):
    def refine(start, *arguments):
        found = newton.refine(start, *arguments)
        return replace(found, inverse=None, sigma=0.0) if start.name == "C4" else found

    monkeypatch.setattr(module, "refine", refine)
    certificate = capcover.prove(nearly_c4(1e-6).round(8))
    assert certificate.statement.endswith("It has the symmetry C2.")


def test_too_few_unknowns_are_counted():
    _, antipodal, plain = attempts(ask(OCTAHEDRON, 3), silent)
    assert antipodal.notes == [
        "The Jacobian is singular among sets with the symmetry Ci: "
        "there are 5 equations but 3 unknowns, not counting rotations."
    ]
    assert plain.notes == [
        "The Jacobian is singular: there are 15 equations but 9 unknowns, not counting rotations."
    ]
    assert outcomes(ask(symmetric.orbit("C3", [1, 0, 0]), 1)) == ["D3h", "C1"]


def test_large_subgroups_that_would_fail_alike_are_skipped(monkeypatch):
    monkeypatch.setattr(module, "MAX_EQUATIONS_FOR_SUBGROUP_RETRY", 5)
    assert outcomes(ask(OCTAHEDRON, 3)) == ["Oh", "regular"]
    assert outcomes(ask(nearly_c4(1e-6).round(8), 2)) == ["C4", "C2", "C1"]
    monkeypatch.setattr(module, "MAX_EQUATIONS_FOR_SUBGROUP_RETRY", 0)
    assert outcomes(ask(nearly_c4(1e-6), 2)) == ["C2", "C4"]


def test_a_group_that_does_not_permute_the_points_is_passed_over(monkeypatch):
    guesses = [Symmetry(name, np.eye(3)) for name in ("Ih", "C1")]
    monkeypatch.setattr(module, "symmetries", lambda *_: guesses)
    assert outcomes(ask(symmetric.design("C1"), 2)) == ["C1"]


@pytest.mark.parametrize(
    ("change", "failed", "words"),
    [
        ({"inverse": None, "sigma": 1e-6}, "regular", "seems singular: its least"),
        ({"inverse": np.zeros((18, 8)), "sigma": 0.5}, "regular", "seems singular"),
        (
            {"inverse": None, "sigma": 0.5},
            "refinement",
            "not converge within 0.0001 of the points.",
        ),
    ],
)
def test_a_refinement_that_fails_gives_no_facts(monkeypatch, change, failed, words):
    monkeypatch.setattr(module, "refine", lambda *a: replace(newton.refine(*a), **change))
    (attempt,) = attempts(replace(ask(symmetric.design("C1"), 2), digits=20), silent)
    assert (attempt.failed, attempt.facts.witness) == (failed, {}) and words in attempt.notes[0]


@pytest.mark.parametrize(("most", "expected"), [(0, None), (2, ["C4"]), (4, ["C2", "C4"])])
def test_groups_that_do_not_fit_in_memory_are_passed_over(monkeypatch, most, expected):
    def require(name, degree, height, width):
        if height > most:
            raise capcover.InputError("too large")

    monkeypatch.setattr(limits, "require_dense_room", require)
    if expected is None:
        with pytest.raises(capcover.InputError, match="too large"):
            outcomes(ask(nearly_c4(1e-6), 2))
    else:
        assert outcomes(ask(nearly_c4(1e-6), 2)) == expected


def test_a_refined_table_is_rounded_to_nearest():
    request = ask(lebedev(5), 5)
    attempt = next(attempts(replace(request, digits=70), silent))
    assert attempt.facts.witness["refined_shift_upper"] == fmpq(1, 10**70)
    assert attempt.facts.witness["residual_upper"] < attempt.facts.witness["sigma_lower"] / 10**71
    for table, places in ((attempt.refined, 70), (rounded(request, attempt.proposal), 28)):
        assert 2 * abs(abs(table.rows[-1][0]) - 1 / oracles.sqrt(3)) * 10**places <= 1
        assert 2 * abs(table.weights[-1] - oracles.PI * 3 / 10) * 10 ** (places + 2) <= 1
        assert (table.rows[-1][0] * 10**places).q == 1


def test_a_refined_table_that_is_further_off_than_its_digits_says_so(monkeypatch):
    monkeypatch.setattr(module, "rounded", lambda q, proposal, _: rounded(q, proposal, 8))
    attempt = next(attempts(replace(ask(lebedev(5), 5), digits=30), silent))
    assert 1e-12 < float(attempt.facts.witness["refined_shift_upper"]) < 1e-8
