from typing import NamedTuple

import pytest

from capcover import InputError, NotProvedError
from capcover.batch import Job, Runner
from capcover.batch.driver import run_batch
from capcover.cli.display import Display


class Item(NamedTuple):
    stage: str
    value: object
    name: str = "a+.txt"


def give(value):
    if isinstance(value, Exception):
        raise value
    return value


def plan(item):
    """An item is the stage at which it ends, and the status or error with which it does."""
    stage, value, _ = item
    if stage == "plan":
        return give(value)
    job = Job("job", lambda progress: give(value if stage == "job" else None), 0)
    return job, lambda result: result if stage == "job" else give(value)


@pytest.mark.parametrize("stage", ["plan", "job", "finish"])
@pytest.mark.parametrize(
    ("value", "status", "said"),
    [
        (0, 0, "3 in all: 3 succeeded\n"),
        (1, 1, "3 in all: 2 succeeded, 1 failed\n"),
        (NotProvedError("why"), 1, "not proved: a+.txt: why\n3 in all: 2 succeeded, 1 failed\n"),
        (InputError("why"), 2, "error: a+.txt: why\n3 in all: 2 succeeded, 1 had bad input\n"),
    ],
)
def test_the_worst_status_wins_and_the_rest_go_on(capsys, stage, value, status, said):
    items, errors = [Item("job", 0), Item(stage, value), Item("job", 0)], []
    assert run_batch(items, plan, Runner(), Display(), lambda *both: errors.append(both)) == status
    assert capsys.readouterr() == ("", said)
    assert errors == ([(items[1], value)] if isinstance(value, Exception) else [])


def test_one_item_or_none_has_no_count(capsys):
    assert [run_batch(items, plan, Runner(), Display()) for items in ([], [Item("job", 1)])] == [
        0,
        1,
    ]
    assert capsys.readouterr() == ("", "")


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
    run_batch([Item("job", InputError(message))] * count, plan, Runner(), Display())
    assert capsys.readouterr().err.splitlines()[0] == f"error: {said}"
