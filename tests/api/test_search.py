import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.special import eval_legendre

from capcover import InputError, NotProvedError, check, read_points
from capcover.api import search as searching
from capcover.api.search import search
from capcover.approx.search.descent import System
from capcover.approx.search.groups import GROUPS, TRIVIAL, invariant_columns
from capcover.approx.search.walks import Proposal, Search, least_count
from capcover.approx.transform import Transform, to_angles
from capcover.cli import main

AMPLE = 300  # these searches end by success, long before their budget


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def assert_definition_1(rule, degree, epsilon):
    """By the addition theorem, with none of our harmonics."""
    x, w = rule.to_array(), rule.weight_array()
    assert w.sum() == pytest.approx(4 * np.pi, rel=1e-13)
    v = w * len(w) / (4 * np.pi)
    assert 1 - epsilon - 1e-15 <= v.min() and v.max() <= 1 / (1 - epsilon) + 1e-15
    probes = np.random.default_rng(0).standard_normal((8, 3))
    cosines = probes @ x.T / np.linalg.norm(probes, axis=1, keepdims=True)
    for ell in range(1, degree + 1):
        assert np.abs(eval_legendre(ell, cosines) @ w).max() < 1e-12


@pytest.mark.parametrize(
    ("degree", "epsilon", "points"),
    [
        (2, 0.1, 4),
        (8, 0.1, 31),
        (9, 0.1, 32),
        (10, 0.9, 43),
        (6, 1e-6, 29),
        (10, 0, 62),
        (3, 0, 40),
    ],
)
def test_a_rule_of_the_size_asked_for(degree, epsilon, points):
    rule, certificate = search(degree, epsilon, points, budget=AMPLE)
    assert len(rule) == points and certificate.proved and certificate.degree == degree
    assert certificate.bounds["distance"].upper < 1e-11
    assert check(certificate, rule)
    assert_definition_1(rule, degree, epsilon)


def test_fewer_points_than_the_paper_at_degree_37():
    rule, certificate = search(37, 0.1, 500, budget=AMPLE)
    assert len(rule) == 500 and certificate.proved
    assert_definition_1(rule, 37, 0.1)


@pytest.mark.parametrize(("degree", "epsilon", "least"), [(5, 0.1, 12), (8, 0.1, 28), (8, 0, 42)])
def test_without_a_size_it_stops_at_the_count_of_unknowns(degree, epsilon, least):
    assert len(search(degree, epsilon, budget=AMPLE).rule) == least


def test_the_committed_rule_of_degree_37_is_below_the_papers_range():
    rule = read_points(Path(__file__).parents[2] / "reports/experiments/rules/t037-eps0.1.txt.gz")
    assert len(rule) < 483
    assert_definition_1(rule, 37, 0.1)


def test_counting():
    for t in range(2, 41, 2):
        assert least_count(t, True) == -(-((t + 1) ** 2) // 3) + 1
        assert least_count(t, False) == -(-((t + 1) ** 2) // 2) + 1
    assert least_count(37, True) == 472  # 236 antipodal pairs for 703 equations


def test_the_seed_fixes_the_rule():
    first, again, other = (search(6, 0.1, 24, seed=k, budget=AMPLE).rule for k in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: group.name)
def test_only_the_invariant_harmonics_survive_a_sum_over_orbits(group):
    angles = group.start(5 * group.order, 0.3, np.random.default_rng(0))
    sums = Transform(to_angles(group.orbits(angles)), 9).analyse(np.ones(5 * group.order))
    columns = invariant_columns(group, 9)
    assert np.array_equal(np.flatnonzero(np.abs(sums) > 1e-10), columns)
    assert np.allclose(
        sums[columns], group.order * Transform(angles, 9).analyse(np.ones(5))[columns]
    )


def test_weights_stay_strictly_inside_their_bounds():
    weights = System(4, 0.1, TRIVIAL).weights(np.array([-np.pi / 2, np.pi / 2]))
    assert 0.9 + 1e-6 < weights[0] < 0.9001 and 1.111 < weights[1] < 1 / 0.9 - 1e-6


def test_a_proposal_that_fails_the_proof_is_neither_returned_nor_written(tmp_path, monkeypatch):
    octahedron = Proposal(np.vstack([np.eye(3), -np.eye(3)]), np.full(6, 4 * np.pi / 6), TRIVIAL)
    monkeypatch.setattr(Search, "__iter__", lambda self: iter([octahedron]))
    with pytest.raises(NotProvedError, match="could not be proved"):
        search(4, 0.1, output=tmp_path / "rule.txt")
    assert not list(tmp_path.iterdir())


def test_when_time_runs_out_the_best_rule_so_far_is_the_result(monkeypatch, tmp_path):
    path = tmp_path / "rule.txt"
    monkeypatch.setattr(searching.time, "monotonic", lambda: 1e9 * path.exists())
    rule, certificate = search(12, 0.01, output=path)
    assert len(rule) > least_count(12, True)
    assert check(certificate, path)


@pytest.mark.parametrize("name", ["rule.txt", "rule.txt.gz"])
@pytest.mark.parametrize("epsilon", ["0.1", "0"])
def test_the_certificate_is_for_the_written_file(tmp_path, name, epsilon):
    path, saved = tmp_path / name, tmp_path / "proof.json"
    options = ["--degree", 6, "--epsilon", epsilon, "--points", 28, "-q", "--json"]
    result = run("search", *options, "-o", path, "--certificate", saved)
    assert result.exit_code == 0, result.output
    assert json.loads(result.stdout) == json.loads(saved.read_text())
    assert run("check", saved, path).exit_code == 0
    assert run("check", tmp_path).exit_code == 0
    assert_definition_1(read_points(path), 6, float(epsilon))


def test_no_rule_in_time_is_status_1_and_leaves_the_file_alone(tmp_path):
    path = tmp_path / "rule.txt"
    path.write_text("precious")
    result = run("search", "--degree", 20, "--epsilon", 0.1, "--budget", 1e-9, "-o", path)
    assert result.exit_code == 1 and "none was found" in result.stderr
    assert path.read_text() == "precious"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 0}, "degree"),
        ({"degree": 2.5}, "degree"),
        ({"epsilon": 1}, "ε"),
        ({"epsilon": -0.1}, "ε"),
        ({"epsilon": "nan"}, "ε"),
        ({"epsilon": 1e-9}, "no room"),
        ({"points": 0}, "positive"),
        ({"points": 30.5}, "whole"),
        ({"points": 20}, "fewest that may do are 28"),
        ({"degree": 37, "points": 475}, "472, in antipodal pairs"),
        ({"points": 10**9}, "Jacobian"),
        ({"seed": -1}, "seed"),
        ({"budget": 0}, "budget"),
        ({"budget": float("nan")}, "budget"),
        ({"output": "no/such/folder/rule.txt"}, "does not exist"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        search(**{"degree": 8, "epsilon": 0.1} | options)


def test_the_rule_and_its_certificate_need_two_files(tmp_path):
    path = tmp_path / "rule"
    result = run("search", "--degree", 2, "--epsilon", 0.1, "-o", path, "--certificate", path)
    assert result.exit_code == 2 and not path.exists()
