"""`capcover check`, for each of its certificates."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capcover.api.check import CheckResult, Method, check, memory_needed, require_method
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.certificates.document import Certificate
from capcover.errors import CapcoverError
from capcover.finding.files import CertificateFile
from capcover.finding.paths import Selection
from capcover.formats.write.output import make_folder, output_folder
from capcover.model import Data, PointSet
from capcover.words.check import Checked, on_trust


class Task(NamedTuple):
    name: str
    certificate: Certificate
    data: Data
    refined: PointSet | None
    target: Path | None
    """Where the upgraded certificate goes."""


class Check(Verb[CertificateFile, Task, CheckResult]):
    """With `strict`, it is also a failure if an input has no certificate."""

    def __init__(
        self,
        selection: Selection,
        options: BatchOptions,
        reporter: Reporter,
        method: Method,
        strict: bool,
    ) -> None:
        super().__init__(selection.files, options, reporter)
        self.selection, self.method, self.strict = selection, method, strict
        self.json_is_array = True
        self._folder = output_folder(options.output, many=True)
        self._unread: set[CertificateFile] = set()
        self._trusted: dict[str, tuple[str, ...]] = {file.name: () for file in selection.files}

    def read(self, item: CertificateFile) -> Task:
        self.reporter(f"{item.name}: reading")
        self._unread.add(item)
        certificate = item.load()
        self._unread.remove(item)
        try:
            data = self.selection.input_of(certificate, item)  # which then counts as certified
        finally:  # this refusal matters more than a missing input
            require_method(certificate, self.method, item.name)
        refined = self.selection.refined_of(certificate, item, data)
        target = None if self._folder is None else self.selection.new_place(item, self._folder)
        return Task(item.name, certificate, data, refined, target)

    def job(self, task: Task) -> Job[CheckResult]:
        run = partial(
            check,
            task.certificate,
            task.data,
            refined=task.refined,
            quick=self.method == "quick",
            independent=self.method == "independent",
            upgrade=self.method == "upgrade",
            strict=self.strict,
        )
        return Job(task.name, run, memory_needed(task.certificate, self.method))

    def save(self, task: Task, result: CheckResult, is_kept: bool) -> bool:
        if task.target is not None and result.upgraded is not None:
            make_folder(task.target.parent)
            result.upgraded.save(task.target)
        self._trusted[task.name] = result.trusted
        if not self.options.as_json:
            checked, read_with = self._checked(task, result), task.data.origin.options
            self.reporter.echo(checked.text(self.shows_details, read_with, task.target))
        return result.accepted

    def to_json(self, task: Task, result: CheckResult) -> Mapping[str, object]:
        return self._checked(task, result).to_dict()

    def error_to_json(self, item: CertificateFile, error: CapcoverError) -> Mapping[str, object]:
        return Checked(item.name, "error", self.method, (str(error),)).to_dict()

    def conclude(self, kept: int) -> bool:
        if not (self.options.as_json or self.shows_details):
            trusted = (name for names in self._trusted.values() for name in names)
            for line in on_trust(self.method, trusted):
                self.reporter.echo(line)
        lines = self._left_out()
        fails = self.strict and bool(lines)
        if fails:
            lines.append("With --strict, nothing may be left unchecked.")
        for line in [*self.selection.note_on_large_designs(), *lines]:
            self.reporter.echo(line, err=True)
        return not fails

    def _checked(self, task: Task, result: CheckResult) -> Checked:
        return Checked(
            task.name,
            "accepted" if result else "rejected",
            self.method,
            result.reasons,
            result.trusted,
            task.certificate.verdict if result else None,
            task.certificate.statement if result else None,
            task.data.origin.name,
            task.data.origin.reading,
        )

    def _left_out(self) -> list[str]:
        """A line for each input that has no certificate, and for each certificate passed over."""
        lack = "it has no certificate" + (" that could be read" if self._unread else "")
        lines = [f"{source.name}: {lack}" for source in self.selection.uncertified()]
        return lines + [
            f"{file.name}: not checked, since it lies among the inputs and was not named"
            for file in self.selection.passed_over
        ]
