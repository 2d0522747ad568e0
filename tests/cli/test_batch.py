import click
import pytest
from click.testing import CliRunner

from capcover.cli.batch import batch_options, parse_size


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
