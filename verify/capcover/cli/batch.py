"""The flags of the commands that run batches."""

import functools
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from capcover.batch import Runner
from capcover.wording import quoted

Result = TypeVar("Result")


def parse_size(text: str) -> int:
    """The bytes in a size such as 8G or 1.5GiB. Only MB, GB and TB are powers of 1000."""
    match = re.fullmatch(r"\s*([0-9]{1,9}(?:\.[0-9]{1,9})?)\s*([MGT])(I?B)?\s*", text.upper())
    if not match or float(match[1]) < 0.001:
        raise click.BadParameter(f"{quoted(text)} is not a size such as 8G or 500M")
    base: int = 1000 if match[3] == "B" else 1024
    return int(float(match[1]) * base ** (2 + "MGT".index(match[2])))


_OPTIONS = (
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Work on up to N inputs at once, in processes.",
    ),
    click.option(
        "--memory",
        type=parse_size,
        metavar="SIZE",
        help="What the jobs may use together, such as 8G.  [default: what is available]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask cluster."),
)


def batch_options(command: Callable[..., Result]) -> Callable[..., Result]:
    """Add the flags for parallel runs to a command, which gets them as `runner`."""

    @functools.wraps(command)
    def gathered(
        *args: Any, jobs: int, memory: int | None, scheduler: str | None, **kwargs: Any
    ) -> Result:
        if scheduler is not None and (jobs > 1 or memory is not None):
            raise click.UsageError("with --scheduler, the workers decide --jobs and --memory")
        return command(*args, runner=Runner(jobs, memory, scheduler), **kwargs)

    for option in reversed(_OPTIONS):
        option(gathered)
    return gathered
