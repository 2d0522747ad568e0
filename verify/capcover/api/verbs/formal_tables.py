"""`capcover formal`, for each of its certificates of `prove`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from capcover.api.check import memory_needed
from capcover.api.formal import FormalResult, all_cores, formal
from capcover.api.formal_records import require_records_folder
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.batch.outputs import Stems
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import DesignClaim
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.errors import InputError
from capcover.finding.files import CertificateFile, certificate_files, is_collection
from capcover.finding.paths import Selection
from capcover.model import Data, PointSet
from capcover.words import formal as words
from capcover.words import formal_table as table_words


class Task(NamedTuple):
    name: str
    certificate: Certificate
    data: Data
    refined: PointSet | None
    folder: Path | None
    """The referee's."""


def names_certificates(paths: Sequence[str]) -> bool:
    """Whether the first path is a certificate of `prove`, or a folder or an archive with one."""
    first = Path(paths[0])
    with suppress(InputError):
        if paths[0] not in ("", "-") and (is_collection(first) or first.suffix.lower() == ".json"):
            return any(map(_is_of_a_table, certificate_files(first)))
    return False


def _is_of_a_table(file: CertificateFile) -> bool:
    with suppress(InputError):
        return file.bears_mark() and isinstance(claim_of(file.load()), DesignClaim)
    return False


def show_table(
    reporter: Reporter, result: FormalResult, folder: Path | None, in_full: bool, is_alone: bool
) -> list[str]:
    """Print a table's result. Return the lines on trust that a short line has left out."""
    answer = result.table_answer
    if folder is not None and not result and session.holds_a_result(folder):
        reporter.echo(words.of_older_folder(str(folder)), err=True)
    if answer is not None and result and not in_full:
        reporter.echo(table_words.one_line(answer))
        return table_words.trust(answer)
    reporter.echo(result.summary + ("" if is_alone else "\n"))
    if answer is not None and answer.files and is_alone:
        reporter.echo(table_words.of_folder(answer, str(folder)), err=True)
    return []


class FormalTables(Verb[CertificateFile, Task, FormalResult]):
    """`arguments` has keywords of `formal`. Its `jobs` are shared out as for rectangles."""

    def __init__(
        self,
        selection: Selection,
        options: BatchOptions,
        reporter: Reporter,
        arguments: Mapping[str, Any],
    ) -> None:
        CoqLibrary.find()  # so that a missing Coq is told only once
        jobs, records = arguments["jobs"], arguments["records"]
        at_once = min(jobs or 1, len(selection.files)) or 1
        runner = replace(options.runner, jobs=at_once)
        super().__init__(selection.files, replace(options, runner=runner), reporter)
        if records is None and self.has_many:
            records = options.output
        records = None if records is None else require_records_folder(records)
        cores = (jobs or all_cores()) // at_once
        self.arguments = {**arguments, "jobs": cores, "records": records, "force": options.force}
        self.selection, self._stems, self._trust = selection, Stems(), set[str]()

    def read(self, item: CertificateFile) -> Task:
        folder, stem = None, self._stems.new(Path(item.member or item.path).stem)
        if (output := self.options.output) is not None:
            folder = Path(output, stem) if self.has_many else Path(output)
            session.require_referee_folder(folder, [item.path])
        self.reporter(f"{item.name}: reading")
        certificate = item.load()
        data = self.selection.input_of(certificate, item)
        refined = self.selection.refined_of(certificate, item, data)
        return Task(item.name, certificate, data, refined, folder)

    def job(self, task: Task) -> Job[FormalResult]:
        given: dict[str, Any] = {"table": task.data, "refined": task.refined, "output": task.folder}
        run = partial(formal, task.certificate, **given, **self.arguments)
        return Job(task.name, run, memory_needed(task.certificate, "replay"))

    def save(self, task: Task, result: FormalResult, is_kept: bool) -> bool:
        in_full, is_alone = self.shows_details, not self.has_many
        self._trust.update(show_table(self.reporter, result, task.folder, in_full, is_alone))
        return result.proved

    def conclude(self, kept: int) -> bool:
        for line in sorted(self._trust, reverse=True):
            self.reporter.echo(line)
        for line in self.selection.note_on_large_designs():
            self.reporter.echo(line, err=True)
        for source in self.selection.uncertified():
            note = "not proved in Coq, since it has no certificate that could be used"
            self.reporter.echo(f"{source.name}: {note}", err=True)
        for file in self.selection.passed_over:
            note = "passed over, since it lies among the inputs and was not named"
            self.reporter.echo(f"{file.name}: {note}", err=True)
        return True
