"""The rounds of `library`, and how it chooses them. Whole runs are in the next file."""

from pathlib import Path

import numpy as np
import pytest

from capcover import check
from capcover.api import library as building
from capcover.api.library import Builder, Outcome, Round
from capcover.approx.search.walks import Candidate, Search
from capcover.formats.shipped.rules import Effort, Entry, Library
from capcover.rigorous.exact import rational

AMPLE = 300
OCTAHEDRON = Candidate("O", [np.vstack([np.eye(3), -np.eye(3)])], np.array([4 * np.pi / 6]))


@pytest.fixture(autouse=True)
def _long_rounds(monkeypatch):
    monkeypatch.setattr(building, "SHORTEST_ROUND", AMPLE)


def pretend(folder, *rules, efforts=None):
    library = Library(folder)
    for rule in rules:
        library.add(Entry(folder, *rule), "", "")
    library.record(efforts or {})


def test_a_round_goes_on_to_ever_smaller_rules_and_keeps_the_last():
    said = []
    (orbits, certificate), _, finished = Round("0", 3, 20, 0, AMPLE).run(said.append)
    assert (certificate.points, finished) == (6, True)
    assert said[0] == "searching for fewer than 20 points"
    assert said[-2:] == ["searching for fewer than 6 points", "proving a rule of 6 points"]
    assert all(orbit.weight is None for orbit in orbits.orbits)


def test_the_rule_that_is_stored_is_the_one_that_is_proved():
    orbits, certificate = Round("0.1", 4, None, 0, 0).run().found
    assert check(certificate, orbits.expand("a"))
    assert (certificate.degree, certificate.to_dict()["options"]["epsilon"]) == (4, "0.1")


def test_a_rule_is_dropped_if_its_stored_numbers_are_not_proved_near_enough(monkeypatch):
    _, certificate = Round("0", 2, 5, 0, AMPLE).run().found
    distance = rational(certificate.bounds["distance"].upper)
    monkeypatch.setattr(building, "ACCURACY", distance / 2)
    assert Round("0", 2, 5, 0, AMPLE).run()[::2] == (None, False)


def test_a_gain_is_reported_and_its_round_is_in_the_ledger(run, tmp_path):
    pretend(tmp_path, (2, "0", 9))
    result = run("library", "--degree", 2, "--epsilon", 0, "-o", tmp_path)
    assert result.stdout.startswith("t = 2, ε = 0: 4 points are proved, down from 9\n")
    effort = Library(tmp_path).efforts()["0", 2]
    assert (effort.rounds, effort.fruitless, effort.finished) == (1, 0, True)


def test_a_round_that_needs_too_much_memory_is_reported_once_and_stops_no_other(run):
    result = run("library", "--degree", "2,100", "--epsilon", 0, "--memory", "0.5G")
    assert result.exit_code == 2 and result.stderr.count("t = 100, ε = 0: needs about") == 1
    assert "1 of 2 are still missing" in result.stdout
    assert [entry.stem for entry in Library(Path("rules")).entries] == ["t002-eps0-n4"]


def test_a_ledger_that_cannot_be_written_is_refused_before_any_round(run):
    Path("rules/searches.md").mkdir(parents=True)
    assert "this is a folder" in run("library", "--degree", 2).stderr
    assert [path.name for path in Path("rules").iterdir()] == ["searches.md"]


@pytest.mark.parametrize("flags", [("--budget", 0), ("--budget", "inf"), ("--degree", "0-3")])
def test_bad_options(run, tmp_path, flags):
    assert run("library", *flags).exit_code == 2 and not list(tmp_path.iterdir())


def test_a_fruitless_round_is_never_repeated_and_the_next_may_be_longer(tmp_path):
    pretend(tmp_path, (30, "0.1", 330))
    rounds = []
    for _ in range(3):
        builder = Builder(tmp_path, [("0.1", 30)])
        rounds.append(builder.next_round())
        assert builder.finish(rounds[-1], Outcome(None, 499.5, False)) is None
    assert [(each.ceiling, each.seed) for each in rounds] == [(330, 0), (330, 1), (330, 2)]
    assert rounds[0].seconds == rounds[1].seconds < rounds[2].seconds == 500
    assert Library(tmp_path).efforts() == {("0.1", 30): Effort(3, 1500, 1500, False)}


def test_time_goes_to_what_is_missing_and_then_to_wide_gaps_that_have_had_little(tmp_path):
    rules = (30, "0.1", 322), (32, "0.1", 366), (34, "0.1", 420), (36, "0.1", 470), (38, "0.1", 530)
    efforts = {("0.1", t): Effort(1) for t in (30, 32, 34)}
    efforts |= {("0.1", 36): Effort(9, 10**6, 10**6), ("0.1", 38): Effort(1, finished=True)}
    pretend(tmp_path, *rules, efforts=efforts)
    builder, order = Builder(tmp_path, [("0.1", t) for t in (30, 31, 32, 34, 36, 38, 40)]), []
    while each := builder.next_round([("0.1", t) for t in order]):
        order.append(each.degree)
    assert order == [31, 40, 34, 32, 36]


def test_a_wrong_proposal_is_not_kept(monkeypatch):
    monkeypatch.setattr(Search, "__iter__", lambda self: iter([OCTAHEDRON]))
    assert Round("0", 3, None, 0, AMPLE).run()[::2] != (None, False)
    assert Round("0", 4, None, 0, AMPLE).run()[::2] == (None, False)


@pytest.mark.parametrize("size", [22, 24])
def test_no_time_goes_to_a_rule_that_is_as_small_as_counting_allows(tmp_path, size):
    pretend(tmp_path, (7, "0", size))
    assert Builder(tmp_path, [("0", 7)]).next_round() is None
