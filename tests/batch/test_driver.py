import json
from typing import NamedTuple

import pytest

from capcover import InputError, NotProvedError
from capcover.batch import Job, Runner
from capcover.batch.driver import BatchOptions, Verb, run_batch
from capcover.cli.display import Display


class Item(NamedTuple):
    """The stage at which it ends, and the success or the error with which it does."""

    stage: str
    value: object
    name: str = "a+.txt"


class Scripted(Verb):
    def __init__(self, items, **options):
        super().__init__(items, BatchOptions(**options), Display())
        self.saved = []

    def read(self, item):
        give(item, "read")
        return item

    def job(self, task):
        return Job("job", lambda progress: give(task, "job") or "new", 0)

    def earlier(self, task):
        return {"kept": "old", "confirmed": Job("job", lambda progress: "old", 0)}.get(task.stage)

    def save(self, task, result, is_kept):
        give(task, "save")
        self.saved.append((result, is_kept))
        return task.value

    def to_json(self, task, result):
        return {"name": task.name}

    def conclude(self, kept):
        self.kept = kept
        return all(item.stage != "conclusion" for item in self.inputs)


def give(item, stage):
    if item.stage == stage and isinstance(item.value, Exception):
        raise item.value


GOOD = Item("job", True)


@pytest.mark.parametrize("stage", ["read", "job", "save"])
@pytest.mark.parametrize(
    ("value", "status", "said"),
    [
        (True, 0, "3 in all: 3 succeeded\n"),
        (False, 1, "3 in all: 2 succeeded, 1 failed\n"),
        (NotProvedError("why"), 1, "not proved: a+.txt: why\n3 in all: 2 succeeded, 1 failed\n"),
        (InputError("why"), 2, "error: a+.txt: why\n3 in all: 2 succeeded, 1 had bad input\n"),
    ],
)
def test_the_worst_status_wins_and_the_rest_go_on(capsys, stage, value, status, said):
    assert run_batch(Scripted([GOOD, Item(stage, value), GOOD])) == status
    assert capsys.readouterr() == ("", said)


def test_one_item_or_none_has_no_count(capsys):
    assert [run_batch(Scripted(items)) for items in ([], [Item("job", False)])] == [0, 1]
    assert capsys.readouterr() == ("", "")


def test_the_conclusion_can_fail_a_batch_of_successes():
    assert run_batch(Scripted([GOOD, Item("conclusion", True)])) == 1


@pytest.mark.parametrize("force", [False, True])
def test_earlier_results_are_kept_unless_they_are_forced(force):
    verb = Scripted([Item("kept", True), Item("confirmed", True), GOOD], force=force)
    assert run_batch(verb) == 0 and verb.kept == (0 if force else 2)
    old = ("new", False) if force else ("old", True)
    assert verb.saved == [old, old, ("new", False)]


def test_json_keeps_the_order_of_the_inputs(capsys, monkeypatch):
    in_turn = Runner.run
    monkeypatch.setattr(Runner, "run", lambda x, jobs, tell: in_turn(x, [*jobs][::-1], tell))
    items = [Item("job", True, "a"), Item("job", InputError("why")), Item("job", False, "b")]
    run_batch(Scripted(items, as_json=True))
    assert json.loads(capsys.readouterr().out) == [{"name": "a"}, {"name": "b"}]
    run_batch(Scripted(items[:1], as_json=True))
    assert json.loads(capsys.readouterr().out) == {"name": "a"}


@pytest.mark.parametrize(
    ("message", "count", "said"),
    [
        ("a+.txt, line 3: why", 2, "a+.txt, line 3: why"),
        ("a+.txt: why", 2, "a+.txt: why"),
        ("a+.txt.json: why", 2, "a+.txt: a+.txt.json: why"),
        ("a+.txt (without its weights): why", 2, "a+.txt (without its weights): why"),
        ("why", 1, "why"),
    ],
)
def test_an_error_names_its_file_once(capsys, message, count, said):
    run_batch(Scripted([Item("job", InputError(message))] * count))
    assert capsys.readouterr().err.splitlines()[0] == f"error: {said}"
