"""What `certify` and `prove` share: naming, keeping and saving their certificates."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from capcover.api.proof import Proof
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.batch.outputs import KEPT, Outputs, Stems
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import Claim
from capcover.errors import InputError
from capcover.formats.sources import Source
from capcover.formats.write.output import paths_of, require_suffix
from capcover.model import Data
from capcover.wording import counted, printable
from capcover.words.summary import one_line, summary

Numbers = TypeVar("Numbers", bound=Data)


class Task(NamedTuple, Generic[Numbers]):
    name: str
    data: Numbers
    target: Path | None
    """Where the certificate goes."""


class CertificateVerb(Verb[Source, Task[Numbers], Proof]):
    """A command that gives one certificate for each input."""

    def __init__(self, inputs: Sequence[Source], options: BatchOptions, reporter: Reporter) -> None:
        super().__init__(inputs, options, reporter)
        self.outputs = Outputs(options.output, self.has_many, paths_of(inputs))
        self._stems = Stems()

    @abstractmethod
    def read_numbers(self, source: Source) -> tuple[str, Numbers]:
        """The name by which the input is shown, and what it holds."""

    @abstractmethod
    def answers(self, data: Numbers, claim: Claim) -> bool:
        """Whether a certificate for these numbers has the kind and the options asked for."""

    def read(self, item: Source) -> Task[Numbers]:
        if (target := self.outputs.reserve(f"{self._stems.new(item.stem)}.json")) is not None:
            require_suffix(target, [".json"])
        self.reporter(f"{item.name}: reading")
        return Task(*self.read_numbers(item), target)

    def earlier(self, task: Task[Numbers]) -> Proof | None:
        """A certificate is kept if it has the same input and options, and passes a quick check."""
        from capcover.api.check import check  # which a single proof need not import

        if self.outputs.folder is None or task.target is None:
            return None
        try:
            kept = Certificate.load(task.target)
            same = self.answers(task.data, claim_of(kept)) and check(kept, task.data, quick=True)
        except InputError:
            return None
        return Proof(kept) if same else None

    def save(self, task: Task[Numbers], result: Proof, is_kept: bool) -> bool:
        if not self.options.as_json:
            self.reporter.echo(self._text(task, result.certificate, is_kept))
        elif is_kept:
            self.reporter.echo(f"{task.name}: {KEPT}", err=True)
        if task.target is not None and not is_kept:
            result.certificate.save(task.target, inputs=self.outputs.inputs)
        return result.certificate.verdict != "not_proved"

    def to_json(self, task: Task[Numbers], result: Proof) -> Mapping[str, object]:
        return result.certificate.to_dict()

    def conclude(self, kept: int) -> bool:
        if kept:
            self.reporter.echo(
                f"This rests on {counted(kept, 'certificate')} in "
                f"{printable(str(self.outputs.folder))} that had only a quick check: "
                "`capcover check` replays, and --force proves again.",
                err=True,
            )
        return True

    def _text(self, task: Task[Numbers], certificate: Certificate, is_kept: bool) -> str:
        name = f"{task.name} ({KEPT})" if is_kept else task.name
        if not self.has_many:
            return summary(certificate, name)
        if self.shows_details or certificate.verdict == "not_proved":
            return summary(certificate, name) + "\n"
        return "; ".join([one_line(certificate, name), *map(printable, task.data.origin.cautions)])
