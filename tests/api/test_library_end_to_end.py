"""capcover library"""

import pytest

from api.test_library import AMPLE, pretend
from capcover import check, read_points
from capcover.api import library as building
from capcover.api.library import Round
from capcover.approx.search.walks import quick_sizes
from capcover.formats.shipped.rules import DEGREES, Library
from support.rules import assert_definition_1


@pytest.fixture(autouse=True)
def _rounds_end_by_success(monkeypatch):
    monkeypatch.setattr(building, "SHORTEST_ROUND", AMPLE)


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


def test_a_round_waits_for_a_first_rule_and_for_no_other():
    first = Round("0.1", 12, None, 0, 0).run()
    assert first.found and not first.finished
    assert Round("0.1", 12, 70, 0, 0).run()[::2] == (None, False)


@pytest.mark.parametrize("epsilon", ["0", "0.1"])
def test_at_a_high_degree_the_first_icosahedral_rule_is_enough(run, monkeypatch, tmp_path, epsilon):
    monkeypatch.setattr(building, "EVERY_DEGREE_UP_TO", 10)
    pretend(tmp_path, (22, epsilon, 999))
    flags = "library", "--degree", 20, "--epsilon", epsilon, "-o", tmp_path
    assert "1 new rule from 1 round" in run(*flags).stdout
    entry = Library(tmp_path).smallest(20, epsilon)
    assert entry.size in quick_sizes(20, epsilon != "0")
    assert "group I" in entry.read().origin.reading
    assert_definition_1(entry.read(), 20, float(epsilon))
    assert "0 new rules from 0 rounds" in run(*flags).stdout


def test_the_default_degrees_lie_close_enough_for_the_sizes_that_are_promised():
    for t in range(101, 215):
        own = min(degree for degree in DEGREES if degree >= t)
        assert quick_sizes(own, False)[-1] <= 1.1 * (t + 1) ** 2 / 2
        assert quick_sizes(own, True)[-1] <= 1.15 * (t + 1) ** 2 / 3
