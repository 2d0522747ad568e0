"""What `search` says, writes and refuses. The sizes that it reaches are tested in the next file."""

import json
import math

import numpy as np
import pytest

from capcover import InputError, NotProvedError, limits, read_points
from capcover.api.search import search
from capcover.approx.search.walks import Candidate, Search


def test_each_proved_rule_is_smaller_than_the_last_and_the_smallest_is_the_result():
    said = []
    rule, certificate = search(3.0, 0, seed=7, budget=300, progress=said.append)
    assert (len(rule), certificate.points, certificate.certified_epsilon) == (6, 6, 0)
    assert rule.origin.name == "the rule found"
    sizes = [int(step.split()[-2]) for step in said if step.startswith("proving a rule of")]
    assert sizes == sorted(set(sizes), reverse=True)
    assert said[-1] == "6 points are proved; searching for fewer"


def test_a_search_that_finds_nothing_says_so():
    with pytest.raises(NotProvedError, match="in 1e-09 s: none was found"):
        search(20, 0.1, 151, budget=1e-9)


@pytest.mark.parametrize("name", ["rule.txt", "rule.npy"])
def test_the_certificate_is_for_the_numbers_of_the_file(run, tmp_path, name):
    flags = "search", "--degree", 3, "--epsilon", 0.5, "--points", 8, "--symmetry", "O", "-o", name
    document = json.loads(run(*flags, "--json", "--certificate", "proof.json").stdout)
    assert document == json.loads((tmp_path / "proof.json").read_bytes())
    assert document["input"]["name"] == name and document["options"]["epsilon"] == "0.5"
    assert document["input"]["sha256"] == read_points(name).sha256
    if name == "rule.txt":
        head, _, row = (tmp_path / name).read_text().splitlines()[:3]
        assert "N = 8, seed 0, symmetry O." in head
        assert float(row.split()[3]) == pytest.approx(math.pi / 2)
        assert run(*flags).stdout.startswith("rule.txt: proved")


def test_a_search_that_would_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 2**20)
    with pytest.raises(InputError, match="search: degree 40 needs about"):
        search(40, 0)


def test_a_candidate_that_fails_the_proof_is_neither_returned_nor_written(tmp_path, monkeypatch):
    octahedron = Candidate("O", [np.vstack([np.eye(3), -np.eye(3)])], np.array([4 * np.pi / 6]))
    monkeypatch.setattr(Search, "__iter__", lambda self: iter([octahedron]))
    with pytest.raises(NotProvedError, match="1 were found that could not be proved"):
        search(4, 0.1, output=tmp_path / "rule.txt")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 0}, "degree"),
        ({"degree": 2.5}, "degree"),
        ({"epsilon": 1}, "ε"),
        ({"epsilon": -0.1}, "ε"),
        ({"epsilon": "nan"}, "ε"),
        ({"epsilon": 1e-9}, "no room"),
        ({"points": 0}, "positive whole"),
        ({"points": 30.5}, "whole"),
        ({"points": 24}, "positive weights has only 24 points; the fewest that may do are 28$"),
        ({"points": 25}, "fewer unknowns .* the fewest that may do are 28$"),
        ({"degree": 37, "points": 475}, "472, and the next larger size is 476"),
        ({"output": "rule.pdf"}, "cannot be written as .pdf"),
        ({"points": 10**9}, "degree 8 needs about 1862.65 GiB of memory"),
        ({"seed": -1}, "seed"),
        ({"seed": 0.5}, "seed"),
        ({"budget": "1"}, "budget"),
        ({"budget": math.inf}, "budget"),
        ({"epsilon": 0, "points": 28}, "fewest that may do are 36$"),
        ({"degree": 4, "epsilon": 0, "points": 9}, "fewer unknowns"),
        ({"budget": 0}, "budget"),
        ({"budget": float("nan")}, "budget"),
        ({"output": "no/such/folder/rule.txt"}, "does not exist"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        search(**{"degree": 8, "epsilon": 0.1} | options)


def test_the_rule_and_its_certificate_need_two_files(run, tmp_path):
    path = tmp_path / "rule"
    result = run("search", "--degree", 2, "--epsilon", 0.1, "-o", path, "--certificate", path)
    assert result.exit_code == 2 and not path.exists()


def test_a_certificate_that_cannot_be_written_is_refused_before_the_search(run, tmp_path):
    rule, lost = tmp_path / "rule.txt", tmp_path / "no" / "rule.json"
    result = run("search", "--degree", 2, "--epsilon", 0.1, "-o", rule, "--certificate", lost)
    assert result.exit_code == 2 and "does not exist" in result.stderr and not rule.exists()
