"""capcover library"""

import numpy as np
import pytest

from capcover import check, read_points
from capcover.api import library as building
from capcover.api.library import Builder, Outcome, Round
from capcover.approx.search.walks import Candidate, Search
from capcover.formats.shipped.rules import Effort, Entry, Library
from support.rules import assert_definition_1

AMPLE = 300
OCTAHEDRON = Candidate("O", [np.vstack([np.eye(3), -np.eye(3)])], np.array([4 * np.pi / 6]))


@pytest.fixture(autouse=True)
def _rounds_end_by_success(monkeypatch):
    monkeypatch.setattr(building, "SHORTEST_ROUND", AMPLE)


def pretend(folder, *rules, efforts=None):
    library = Library(folder)
    for rule in rules:
        library.add(Entry(folder, *rule), "", "")
    library.record(efforts or {})


@pytest.mark.parametrize("jobs", [1, 2])
def test_it_builds_a_library_that_checks_and_then_has_nothing_to_do(run, tmp_path, jobs):
    result = run("library", "--degree", "4-5", "--jobs", jobs)
    assert result.exit_code == 0 and "t = 5, ε = 0: 12 points are proved" in result.stdout
    entries = Library(tmp_path / "rules").entries
    assert [entry.stem for entry in entries] == ["t004-eps0.1-n10", "t005-eps0-n12"]
    for entry in entries:
        assert_definition_1(read_points(entry.path), entry.degree, float(entry.epsilon))
    assert run("check", "rules", "--strict").exit_code == 0
    again = run("library", "--degree", "4-5")
    assert (again.exit_code, again.stdout) == (0, "rules: 0 new rules from 0 rounds in 0 s\n")


def test_a_run_that_the_budget_cuts_short_says_so_and_is_resumed(run):
    flags = "library", "--degree", "2-3", "--epsilon", 0, "--budget", 1e-9, "-o", "mine"
    first, second = run(*flags), run(*flags)
    assert first.exit_code == 1 and "1 new rule from 1 round in" in first.stdout
    assert first.stdout.endswith("; 1 of 2 are still missing, so run it again\n")
    assert second.exit_code == 0 and second.stdout.startswith("t = 3, ε = 0: 6 points are proved\n")


def test_it_replaces_a_larger_rule(run, tmp_path):
    pretend(tmp_path, (7, "0", 48))
    result = run("library", "--degree", 7, "--epsilon", 0, "-o", tmp_path)
    assert "24 points are proved, down from 48" in result.stdout
    (entry,) = Library(tmp_path).entries
    assert entry.size == 24 and check(entry.certificate_path)


def test_a_round_that_breaks_is_reported_once_and_stops_no_other(run, monkeypatch):
    real = Round.run
    monkeypatch.setattr(Round, "run", lambda r, progress: real(r) if r.degree == 3 else 1 / 0)
    result = run("library", "--degree", "2-3", "--epsilon", 0)
    assert result.exit_code == 1 and result.stderr.count("ZeroDivisionError") == 1
    assert "6 points are proved" in result.stdout and "missing" not in result.stdout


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


def test_only_a_proved_rule_is_kept(monkeypatch):
    monkeypatch.setattr(Search, "__iter__", lambda self: iter([OCTAHEDRON]))
    assert Round("0", 3, None, 0, AMPLE).run()[::2] != (None, False)
    assert Round("0", 4, None, 0, AMPLE).run()[::2] == (None, False)
    monkeypatch.setattr(building, "ACCURACY", -1)
    assert Round("0", 3, None, 0, AMPLE).run().found is None


def test_a_round_waits_for_a_first_rule_and_for_no_other():
    first = Round("0.1", 12, None, 0, 0).run()
    assert first.found and not first.finished
    assert Round("0.1", 12, 70, 0, 0).run()[::2] == (None, False)
