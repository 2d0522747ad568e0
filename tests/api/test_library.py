"""What `library` does with scripted searches and rounds. Real ones are in the next file."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from capcover import InputError, NotProvedError
from capcover.api import library as building
from capcover.api.library import Builder, Outcome, Round
from capcover.approx.search.walks import Candidate, Search
from capcover.formats.shipped.rules import Effort, Entry, Library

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


@pytest.fixture
def script(monkeypatch):
    """Each step of the search takes a second. The result lists the ceiling at each."""

    def play(*steps):
        ceilings = []

        def iterate(search):
            for step in steps:
                ceilings.append(search.ceiling)
                yield step

        monkeypatch.setattr(Search, "__iter__", iterate)
        clock = SimpleNamespace(process_time=lambda: 1000 + len(ceilings))
        monkeypatch.setattr(building, "time", clock)
        return ceilings

    return play


@pytest.fixture
def rounds(monkeypatch):
    """Rounds of 10 s, which find a rule of 2·t points, or raise the error given for t."""

    def play(errors):
        def run(each, progress):
            if each.degree in errors:
                raise errors[each.degree]
            rule = SimpleNamespace(text=lambda comments: "\n".join(comments))
            proof = SimpleNamespace(points=2 * each.degree, to_json=lambda: "{}")
            return Outcome((rule, proof), 10, True)

        monkeypatch.setattr(Round, "run", run)

    return play


def test_a_round_waits_for_a_first_rule_and_keeps_its_last(script, monkeypatch):
    monkeypatch.setattr(Round, "_prove", lambda self, candidate, progress: candidate.size)
    larger, said = OCTAHEDRON._replace(orbits=OCTAHEDRON.orbits * 2), []
    ceilings = script(None, None, None, larger, OCTAHEDRON)
    assert Round("0", 3, None, 0, 2).run(said.append) == (12, 4, False)
    assert ceilings == [None] * 4 and said == ["searching", "searching for fewer than 12 points"]
    ceilings = script(larger, OCTAHEDRON, None)
    assert Round("0", 3, 20, 0, 3).run(said.append) == (6, 3, True)
    assert ceilings == [20, 12, 6] and said[2] == "searching for fewer than 20 points"


def test_the_rule_that_is_stored_is_the_one_that_is_proved(script):
    corners = (np.indices((2, 2, 2)).reshape(3, -1).T * 2 - 1) / 3**0.5
    script(Candidate("O", [*OCTAHEDRON.orbits, corners], 4 * np.pi * np.array([1 / 15, 3 / 40])))
    orbits, certificate = Round("0.1", 5, None, 0, AMPLE).run().found
    assert certificate.proved and certificate.sha256 == orbits.expand("a").sha256
    assert (certificate.degree, certificate.points) == (5, 14)
    assert certificate.to_dict()["options"]["epsilon"] == "0.1"


def test_a_rule_is_dropped_if_its_stored_numbers_are_not_proved_near_enough(script, monkeypatch):
    class Proof(SimpleNamespace):
        def __bool__(self):
            return self.proved

    script(OCTAHEDRON)
    for proved, distance in [(True, "1e-20"), (True, "2e-20"), (False, "0")]:
        bounds = {x: SimpleNamespace(lower="0", upper=x) for x in ("0", distance)}
        proof = Proof(proved=proved, bounds=bounds)
        monkeypatch.setattr(building, "prove", lambda *_, proof=proof, **__: proof)
        found = Round("0", 3, None, 0, AMPLE).run().found
        assert (found is not None) == (distance == "1e-20")
        assert found is None or found[0].orbits[0].weight is None


def test_the_budget_cuts_a_run_short_and_the_next_goes_on(run, rounds, tmp_path):
    rounds({})
    pretend(tmp_path, (2, "0", 9))
    flags = "library", "--degree", "2-5", "--epsilon", 0, "-o", tmp_path
    first = run(*flags, "--budget", 20)
    assert first.exit_code == 1
    assert first.stdout.splitlines() == [
        "t = 2, ε = 0: 4 points are proved, down from 9",
        "t = 3, ε = 0: 6 points are proved",
        f"{tmp_path}: 2 new rules from 2 rounds in 20 s; 2 of 4 are still missing, so run it again",
    ]
    second = run(*flags)
    assert second.exit_code == 0 and second.stdout.endswith("2 new rules from 2 rounds in 20 s\n")
    assert Library(tmp_path).efforts()["0", 5] == Effort(1, 10, 0, True)
    assert run(*flags).stdout.endswith(": 0 new rules from 0 rounds in 0 s\n")


def test_a_round_that_fails_is_reported_once_and_the_worst_status_wins(run, rounds):
    rounds({2: InputError("bad"), 3: NotProvedError("hard")})
    result = run("library", "--degree", "2-4")
    assert result.exit_code == 2 and result.stderr.count("error: bad") == 2
    assert "not proved: hard" in result.stderr and "missing" not in result.stdout
    assert [entry.stem for entry in Library(Path("rules")).entries] == ["t004-eps0-n8"]


def test_a_ledger_that_cannot_be_written_is_refused_before_any_round(run, rounds):
    rounds({2: InputError("bad")})
    Path("rules/searches.md").mkdir(parents=True)
    assert "this is a folder" in run("library", "--degree", 2).stderr


def test_a_round_needs_the_memory_of_its_degree(run, rounds):
    rounds({})
    assert "needs about 0.78 GiB" in run("library", "--degree", 100, "--memory", "0.5G").stderr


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


@pytest.mark.parametrize("size", [22, 24])
def test_no_time_goes_to_a_rule_that_is_as_small_as_counting_allows(tmp_path, size):
    pretend(tmp_path, (7, "0", size))
    assert Builder(tmp_path, [("0", 7)]).next_round() is None
