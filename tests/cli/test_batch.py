import click
import pytest
from click.testing import CliRunner

from capcover import InputError, NotProvedError
from capcover.batch import Job, Runner
from capcover.batch.run import run_batch
from capcover.cli.batch import batch_options, parse_size
from capcover.cli.display import Display


def give(value):
    if isinstance(value, Exception):
        raise value
    return value


def plan(item):
    """An item is the stage at which it ends, and the status or error with which it does."""
    stage, value = item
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
        (NotProvedError("why"), 1, "not proved: why\n3 in all: 2 succeeded, 1 failed\n"),
        (InputError("why"), 2, "error: why\n3 in all: 2 succeeded, 1 had bad input\n"),
    ],
)
def test_the_worst_status_wins_and_the_rest_go_on(capsys, stage, value, status, said):
    items, errors = [("job", 0), (stage, value), ("job", 0)], []
    assert run_batch(items, plan, Runner(), Display(), lambda *both: errors.append(both)) == status
    assert capsys.readouterr() == ("", said)
    assert errors == [(items[1], value)] * isinstance(value, Exception)


def test_one_item_or_none_has_no_count(capsys):
    assert [run_batch(items, plan, Runner(), Display()) for items in ([], [("job", 1)])] == [0, 1]
    assert capsys.readouterr() == ("", "")


def test_the_flags_make_the_runner():
    @click.command()
    @click.argument("word")
    @batch_options
    def command(word, runner):
        click.echo(f"{word} {runner.jobs} {runner.memory} {runner.scheduler}")

    def output(*flags):
        return CliRunner().invoke(command, ["a", *flags]).output

    assert output("--jobs", "2", "--memory", "1GB") == "a 2 1000000000 None\n"
    assert output("--scheduler", "there") == "a 1 None there\n"
    for flags in (["--jobs", "2"], ["--memory", "1G"]):
        assert "the workers decide" in output("--scheduler", "there", *flags)
    assert "is not in the range" in output("--jobs", "0")


def test_sizes():
    assert list(map(parse_size, ["1.5m", "1TiB", "0.001MB"])) == [3 * 2**19, 2**40, 1000]
    for text in ("8", "0G"):
        with pytest.raises(click.BadParameter):
            parse_size(text)
