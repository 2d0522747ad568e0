"""A batch of inputs, in which one bad item does not stop the rest."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Protocol, TypeVar

from capcover.batch import Job, Runner
from capcover.errors import CapcoverError


class Named(Protocol):
    @property
    def name(self) -> str: ...


Item = TypeVar("Item", bound=Named)
Result = TypeVar("Result")
Plan = int | tuple[Job[Result], Callable[[Result], int]]
"""The exit status of an item that needs no work, or its job and what to do with the result."""


class Reporter(Protocol):
    """Where a batch tells of its steps, its results and its errors, as they come."""

    def __call__(self, step: str) -> None: ...

    def echo(self, text: str, err: bool = False) -> None: ...

    def fail(self, error: CapcoverError) -> int:
        """Show an error, and return its exit status."""


def naming(name: str, error: CapcoverError) -> CapcoverError:
    """The error, with the name before it unless it begins with that."""
    if re.match(rf"{re.escape(name)}(:|,| \()", str(error)):
        return error
    return type(error)(f"{name}: {error}")


def run_batch(
    items: Sequence[Item],
    plan: Callable[[Item], Plan[Result]],
    runner: Runner,
    reporter: Reporter,
    on_error: Callable[[Item, CapcoverError], None] = lambda item, error: None,
) -> int:
    """Plan, run and finish each item. Return the worst exit status.

    Among several items, each error is shown with the name of its own.
    """
    statuses: Counter[int] = Counter()
    running: dict[int, tuple[Item, Callable[[Result], int]]] = {}

    def fail(item: Item, error: CapcoverError) -> int:
        on_error(item, error)
        return reporter.fail(naming(item.name, error) if len(items) > 1 else error)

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

    with closing(runner.run(jobs(), reporter)) as finished:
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
        reporter.echo(f"{statuses.total()} in all: {counts}", err=True)
    return max(statuses, default=0)
