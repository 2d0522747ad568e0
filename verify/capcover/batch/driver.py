"""The one driver of the commands that take many inputs.

A `Verb` says how to read one input, which job to run for it, and how to show and save the result.
`run_batch` does all the rest: it resumes an earlier run, schedules the jobs, carries on after a bad
input, and returns the exit status.
"""

import json
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from capcover.batch import Job, Runner
from capcover.errors import CapcoverError


class Named(Protocol):
    @property
    def name(self) -> str: ...


Input = TypeVar("Input", bound=Named)
"""What the user has named, such as a file."""
Task = TypeVar("Task")
"""What a verb has read of an input, and where its result is to go."""
Result = TypeVar("Result")


class Reporter(Protocol):
    """Shows a batch's progress, results and errors as they come."""

    def __call__(self, step: str) -> None: ...

    def echo(self, text: str, err: bool = False, data: bool = False) -> None: ...

    def fail(self, error: CapcoverError) -> int:
        """Show an error, and return its exit status."""


@dataclass(frozen=True)
class BatchOptions:
    """The flags that say how to run the jobs, and where their results go."""

    output: str | None = None
    force: bool = False
    """Whether to make again what an earlier run has left in the output folder."""
    verbose: bool = False
    as_json: bool = False
    runner: Runner = field(default_factory=Runner)


class Verb(ABC, Generic[Input, Task, Result]):
    """What one command does with each of its inputs."""

    def __init__(self, inputs: Sequence[Input], options: BatchOptions, reporter: Reporter) -> None:
        self.inputs, self.options, self.reporter = inputs, options, reporter
        self.has_many = len(inputs) > 1
        self.shows_details = options.verbose or not self.has_many
        self.json_is_array = self.has_many

    @abstractmethod
    def read(self, item: Input) -> Task:
        """Read the input. Raise `InputError` now if its result could not be computed or saved."""

    @abstractmethod
    def job(self, task: Task) -> Job[Result]:
        """The call of the command's public function. It may run in another process."""

    def earlier(self, task: Task) -> Result | Job[Result] | None:
        """The result that an earlier run has left, or a job that confirms it, or None."""
        return None

    @abstractmethod
    def save(self, task: Task, result: Result, is_kept: bool) -> bool:
        """Show the result, write it unless it is an earlier run's, and say if it is a success."""

    def to_json(self, task: Task, result: Result) -> Mapping[str, object] | None:
        """What --json prints for a result."""
        return None

    def error_to_json(self, item: Input, error: CapcoverError) -> Mapping[str, object] | None:
        """What --json prints for an input that has no result."""
        return None

    def conclude(self, kept: int) -> bool:
        """Print closing remarks. `kept` results are an earlier run's. False makes the run fail."""
        return True


def run_batch(verb: Verb[Input, Task, Result]) -> int:
    """Read, run and save each input. Return the worst exit status."""
    batch = _Batch(verb)
    with closing(verb.options.runner.run(batch.jobs(), verb.reporter)) as finished:
        for job, result in finished:
            batch.finish(*batch.running.pop(id(job)), result)
    return batch.conclude()


def with_input_name(name: str, error: CapcoverError) -> CapcoverError:
    """The error, with the input's name in front of its message unless it is there already."""
    if re.match(rf"{re.escape(name)}(:|,| \()", str(error)):
        return error
    return type(error)(f"{name}: {error}")


class _Batch(Generic[Input, Task, Result]):
    """The state of one run. An input is known by its index, since jobs finish in any order."""

    def __init__(self, verb: Verb[Input, Task, Result]) -> None:
        self.verb, self.kept = verb, 0
        self.running: dict[int, tuple[int, Task, bool]] = {}
        """For the id of each job: its index, its task, and whether it confirms an earlier run."""
        self.statuses: Counter[int] = Counter()
        self.documents: dict[int, Mapping[str, object] | None] = {}

    def jobs(self) -> Iterator[Job[Result]]:
        """An input is read only when a worker is free for it."""
        verb = self.verb
        for index, item in enumerate(verb.inputs):
            try:
                task = verb.read(item)
                earlier = None if verb.options.force else verb.earlier(task)
                work = verb.job(task) if earlier is None else earlier
            except CapcoverError as error:
                self.fail(index, error)
                continue
            self.kept += (is_kept := earlier is not None)
            if isinstance(work, Job):
                self.running[id(work)] = index, task, is_kept
                yield work
            else:
                self.finish(index, task, is_kept, work)

    def finish(self, index: int, task: Task, is_kept: bool, result: Result | CapcoverError) -> None:
        if isinstance(result, CapcoverError):
            self.fail(index, result)
            return
        if self.verb.options.as_json:
            self.documents[index] = self.verb.to_json(task, result)
        try:
            self.statuses[0 if self.verb.save(task, result, is_kept) else 1] += 1
        except CapcoverError as error:
            self.fail(index, error)

    def fail(self, index: int, error: CapcoverError) -> None:
        """Show an error. If there are several inputs, it names the one that it is about."""
        verb, item = self.verb, self.verb.inputs[index]
        self.documents[index] = verb.error_to_json(item, error) or self.documents.get(index)
        self.statuses[
            verb.reporter.fail(with_input_name(item.name, error) if verb.has_many else error)
        ] += 1

    def conclude(self) -> int:
        verb, statuses = self.verb, self.statuses
        if statuses.total() > 1:
            words = ("succeeded", "failed", "had bad input")
            counts = [f"{statuses[i]} {word}" for i, word in enumerate(words) if statuses[i]]
            verb.reporter.echo(f"{statuses.total()} in all: {', '.join(counts)}", err=True)
        documents = [each for _, each in sorted(self.documents.items()) if each is not None]
        if verb.options.as_json and (documents or verb.json_is_array):
            shown = documents if verb.json_is_array else documents[0]
            verb.reporter.echo(json.dumps(shown, indent=2), data=True)
        return max([*statuses, 0 if verb.conclude(self.kept) else 1])
