"""`capcover formal`, for each of its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from capcover.api.certify import degree_of
from capcover.api.formal import FormalResult, all_cores, formal, is_bare_table, read_numbers
from capcover.api.formal_records import recorded_verdicts, require_records_folder
from capcover.api.formal_rectangles import resolve_request
from capcover.api.verbs.certify import shown_name
from capcover.api.verbs.formal_tables import show_table
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.batch.outputs import Stems
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import Library
from capcover.formats.sources import Source
from capcover.formats.write.output import paths_of
from capcover.limits import MAX_DEGREE, dense_memory
from capcover.model import Data, Enclosure
from capcover.rigorous.groups import point_group
from capcover.wording import counted, printable
from capcover.words import formal as words


class Task(NamedTuple):
    name: str
    data: Data
    folder: Path | None
    """The referee's."""


def shipped_file(degree: int) -> Path:
    """The catalogue's rectangles, or above degree 214 the library's design of this very degree."""
    if degree <= MAX_DEGREE:
        return catalogue.path(degree)
    paths = {entry.degree: entry.path for entry in Library().large}
    if degree not in paths:
        raise InputError(
            f"the library has no design of degree {degree}; above {MAX_DEGREE} it has "
            f"{', '.join(map(str, paths)) or 'none'}"
        )
    return paths[degree]


class Formal(Verb[Source, Task, FormalResult]):
    """`reading` has the readers' options, and `arguments` has keywords of `formal`.

    Several inputs share its `jobs` out, and a single one has them all. Without a number of jobs,
    the inputs take turns and each has every core.
    """

    def __init__(
        self,
        inputs: Sequence[Source],
        options: BatchOptions,
        reporter: Reporter,
        reading: Mapping[str, Any],
        arguments: Mapping[str, Any],
        from_catalogue: bool,
    ) -> None:
        self._library = CoqLibrary.find()  # so that a missing Coq is told only once
        jobs, records = arguments["jobs"], arguments["records"]
        at_once = min(jobs or 1, len(inputs)) or 1
        runner = replace(options.runner, jobs=at_once)
        super().__init__(inputs, replace(options, runner=runner), reporter)
        if records is None and self.has_many:
            records = options.output
        self.records = None if records is None else require_records_folder(records)
        self.reading, self.from_catalogue = reading, from_catalogue
        cores = (jobs or all_cores()) // at_once
        self.arguments = {**arguments, "jobs": cores, "records": self.records}
        self._stems, self._trust, self._kept = Stems(), set[str](), 0

    def read(self, item: Source) -> Task:
        folder, stem = None, self._stems.new(item.stem)
        if (output := self.options.output) is not None:
            folder = Path(output, stem) if self.has_many else Path(output)
            session.require_referee_folder(folder, paths_of(self.inputs))
        self.reporter(f"{item.name}: reading")
        data = read_numbers(item, **self.reading)
        name = item.name if is_bare_table(data) else shown_name(item, data, self.from_catalogue)
        return Task(name, data, folder)

    def job(self, task: Task) -> Job[FormalResult]:
        force = self.options.force
        run = partial(formal, task.data, output=task.folder, force=force, **self.arguments)
        return Job(task.name, run, self._memory(task.data))

    def save(self, task: Task, result: FormalResult, is_kept: bool) -> bool:
        """`formal` has written the folder and the records, so they are only told of."""
        if (answer := result.answer) is None:
            in_full, is_alone = self.shows_details, not self.has_many
            self._trust.update(show_table(self.reporter, result, task.folder, in_full, is_alone))
            return result.proved
        if not self.has_many:
            self.reporter.echo(words.summary(answer, task.name))
        elif self.shows_details or not result:
            self.reporter.echo(words.summary(answer, task.name) + "\n")
        else:
            self.reporter.echo(words.one_line(answer, task.name))
            self._trust.update(words.trust(answer))
        self._kept += sum(verdict.is_kept for verdict in answer.verdicts)
        notes = [words.of_deleted_record(str(path)) for path in result.deleted_records]
        if task.folder is not None and result.theorems and not self.has_many:
            notes.append(words.of_folder(answer, str(task.folder)))
        if task.folder is not None and not result.theorems and session.holds_a_result(task.folder):
            notes.append(words.of_older_folder(str(task.folder)))
        for note in notes:
            self.reporter.echo(note, err=True)
        return result.proved

    def conclude(self, kept: int) -> bool:
        """What the short lines of several inputs leave out is said once."""
        for line in sorted(self._trust, reverse=True):
            self.reporter.echo(line)
        if self._kept:
            self.reporter.echo(
                f"This rests on {counted(self._kept, 'record')} in {printable(str(self.records))} "
                "that Coq has not checked again: --force proves again.",
                err=True,
            )
        return True

    def _memory(self, data: Data) -> int:
        """None is needed if every theorem has its record. For a table, `prove` asks for its own."""
        if is_bare_table(data):
            unknowns = 2 * len(data) // len(point_group("I"))  # as in the library's large designs
            return dense_memory(unknowns, unknowns) if len(data) > MAX_DEGREE**2 else 0
        asked = {name: self.arguments[name] for name in ("epsilon", "existence", "tier", "jobs")}
        request = resolve_request(degree_of(data, self.arguments["radius"]), **asked)
        if isinstance(data, Enclosure) and not self.options.force:
            recorded = recorded_verdicts(data, request, self._library, self.records)
            if len(recorded) == len(request.theorems):
                return 0
        return request.memory(len(data))
