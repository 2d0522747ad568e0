import json
import re

import pytest
from click.testing import CliRunner

from capcover import InputError, check, read_points
from capcover.api import search as searching
from capcover.api.search import search
from capcover.approx.search.symmetries import least_size, shapes
from capcover.cli import main
from support.rules import assert_definition_1

AMPLE = 300  # these searches end by success, long before their budget


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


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
        (5, 0, 12),
        (9, 0, 48),
        (30, 0, 480),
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


@pytest.mark.parametrize(
    ("degree", "epsilon", "least", "group"),
    [(1, 0, 2, None), (5, 0, 12, "Ih"), (7, 0, 24, "O"), (8, 0, 36, "T"), (8, 0.1, 28, None)],
)
def test_without_a_size_it_stops_at_the_count_of_unknowns(degree, epsilon, least, group):
    rule, certificate = search(degree, epsilon, budget=AMPLE)
    assert len(rule) == least and group in (None, certificate.to_dict()["symmetry"]["group"])


def test_it_gives_up_a_size_that_only_counting_allows():
    assert least_size(4, False) == 10 and len(search(4, 0, budget=AMPLE).rule) == 12


def test_each_size_that_the_release_took_is_taken():
    for t in range(2, 41):
        for unknowns in (2, 3):
            plain = -(-((t + 1) ** 2 + unknowns) // unknowns)
            for size in range(plain, plain + 7):
                assert any(shapes(t, size, unknowns == 3))
            pairs = -(-(t * (t + 1) // 2 + unknowns) // unknowns)
            assert t % 2 == 0 or any(shapes(t, 2 * pairs, unknowns == 3))


def test_the_sizes_that_a_refusal_names_are_found():
    with pytest.raises(InputError) as error:
        search(13, 0, 95)
    sizes = re.search(r"are (\d+), and the next larger size is (\d+)$", str(error.value)).groups()
    assert [len(search(13, 0, int(size), budget=AMPLE).rule) for size in sizes] == [94, 96]


def test_the_seed_fixes_the_rule():
    first, again, other = (search(6, 0.1, 23, seed=k, budget=AMPLE).rule for k in (1, 1, 2))
    assert first == again != other


def test_when_time_runs_out_the_best_rule_so_far_is_the_result(monkeypatch, tmp_path):
    path = tmp_path / "rule.txt"
    monkeypatch.setattr(searching.time, "monotonic", lambda: 1e9 * path.exists())
    rule, certificate = search(12, 0.01, output=path)
    assert len(rule) > least_size(12, True)
    assert check(certificate, path)


@pytest.mark.parametrize("name", ["rule.txt", "rule.txt.gz", "rule.npz"])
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


@pytest.mark.parametrize(("symmetry", "points"), [("s6", 54), ("Th", 86)])
def test_a_symmetry_is_imposed(symmetry, points):
    rule, certificate = search(9, 0.1, points, symmetry=symmetry, budget=AMPLE)
    assert certificate.to_dict()["symmetry"]["group"] == symmetry.capitalize()
    assert_definition_1(rule, 9, 0.1)


@pytest.mark.parametrize(
    ("symmetry", "message"),
    [("S7", "'S7' names no group"), ("S6", "orbits of S6 .* the next larger size is 54")],
)
def test_a_symmetry_that_cannot_be_is_refused(symmetry, message):
    with pytest.raises(InputError, match=message):
        search(9, 0.1, 53, symmetry=symmetry)
