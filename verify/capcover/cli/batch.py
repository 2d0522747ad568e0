"""What the batch commands share: one bad item does not stop the rest."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any, TypeVar

import click

from capcover.batch import Job, Runner
from capcover.cli.display import Display
from capcover.errors import CapcoverError
from capcover.wording import quoted

Item = TypeVar("Item")
Result = TypeVar("Result")
Plan = int | tuple[Job[Result], Callable[[Result], int]]
"""The exit status of an item that needs no work, or its job and what to do with the result."""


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


def run_batch(
    items: Iterable[Item],
    plan: Callable[[Item], Plan[Result]],
    runner: Runner,
    display: Display,
    on_error: Callable[[Item, CapcoverError], None] = lambda item, error: None,
) -> int:
    """Plan, run and finish each item. Return the worst exit status."""
    statuses: Counter[int] = Counter()
    running: dict[int, tuple[Item, Callable[[Result], int]]] = {}

    def fail(item: Item, error: CapcoverError) -> int:
        on_error(item, error)
        return display.fail(error)

    def jobs() -> Iterator[Job[Result]]:
        for item in items:
            try:
                planned = plan(item)
            except CapcoverError as error:
                planned = fail(item, error)
            if isinstance(planned, int):
                statuses[planned] += 1
            else:
                job, finish = planned
                running[id(job)] = item, finish
                yield job

    with closing(runner.run(jobs(), display)) as finished:
        for job, outcome in finished:
            item, finish = running.pop(id(job))
            try:
                if isinstance(outcome, CapcoverError):
                    raise outcome
                statuses[finish(outcome)] += 1
            except CapcoverError as error:
                statuses[fail(item, error)] += 1
    if statuses.total() > 1:
        words = ("succeeded", "failed", "had bad input")
        counts = ", ".join(f"{statuses[i]} {word}" for i, word in enumerate(words) if statuses[i])
        display.echo(f"{statuses.total()} in all: {counts}", err=True)
    return max(statuses, default=0)
