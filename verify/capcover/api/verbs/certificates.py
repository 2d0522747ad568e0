"""Proving one input or many: naming their certificates, keeping earlier ones, saving new ones."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from capcover import limits
from capcover.api.certify import certify, degree_of
from capcover.batch import Job, Runner
from capcover.batch.driver import Plan, Reporter, run_batch
from capcover.batch.outputs import KEPT, Outputs
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.inputs import Data
from capcover.certificates.kinds import Claim, EnclosureClaim
from capcover.errors import InputError
from capcover.formats.read.either import provable, read_either
from capcover.formats.sources import Source
from capcover.formats.write.output import paths_of, require_suffix
from capcover.model import PointSet
from capcover.wording import counted, printable
from capcover.words.summary import one_line, summary


@dataclass(frozen=True)
class Task:
    """The proof for one input, ready to run."""

    name: str
    data: Data
    run: Callable[..., Any]
    """As in `Job`: it takes `progress`, and can be pickled."""
    memory: int
    answers: Callable[[Claim], bool]
    """Whether a certificate, which is for `data`, has the kind and options asked for."""
    finish: Callable[[Any], Certificate] = lambda certificate: certificate
    """Gets the result of `run` in the main process, where it may write files."""


class Proof(NamedTuple):
    """The certificate for one input of a family."""

    place: int
    """Among the inputs. Proofs may finish in any order."""
    name: str
    certificate: Certificate
    is_kept: bool
    cautions: Sequence[str] = ()
    """What the reading says that even one line must not leave out."""

    def text(self, verbose: bool, is_one_of_many: bool) -> str:
        name = f"{self.name} ({KEPT})" if self.is_kept else self.name
        if not is_one_of_many:
            return summary(self.certificate, name)
        if verbose or self.certificate.verdict == "not_proved":
            return summary(self.certificate, name) + "\n"
        return "; ".join([one_line(self.certificate, name), *map(printable, self.cautions)])


class Input(NamedTuple):
    place: int
    source: Source
    stem: str
    """For the name of its output."""

    @property
    def name(self) -> str:
        return self.source.name


def prove_all(
    sources: Sequence[Source],
    prepare: Callable[[Source], Task],
    output: str | None,
    force: bool,
    runner: Runner,
    reporter: Reporter,
    show: Callable[[Proof], None],
) -> int:
    """Run the task for each source, show and save its certificate, and return the exit status."""
    outputs = Outputs(output, len(sources) > 1, force, paths_of(sources))

    def plan(item: Input) -> Plan[Any]:
        if (target := outputs.claim(f"{item.stem}.json")) is not None:
            require_suffix(target, [".json"])
        reporter(f"{item.name}: reading")
        task = prepare(item.source)

        def finish(is_kept: bool, result: Any) -> int:
            certificate = result if is_kept else task.finish(result)
            show(Proof(item.place, task.name, certificate, is_kept, task.data.origin.cautions))
            if target is not None and not is_kept:
                certificate.save(target, inputs=outputs.inputs)
            return int(certificate.verdict == "not_proved")

        job = Job(task.name, task.run, task.memory)
        return outputs.plan(target, job, partial(_earlier, task), finish)

    status = run_batch(list(numbered(sources)), plan, runner, reporter)
    if outputs.kept:
        reporter.echo(
            f"This rests on {counted(outputs.kept, 'certificate')} in "
            f"{printable(str(outputs.folder))} that had only a quick check: "
            "`capcover check` replays, and --force proves again.",
            err=True,
        )
    return status


def certify_task(
    source: Source,
    reading: Mapping[str, Any],
    radius: str | None,
    options: Mapping[str, Any],
    from_catalogue: bool,
) -> Task:
    """`options` are all of `sharp`, `assume_existence` and `engine`."""

    def answers(kept: Claim) -> bool:
        read = kept.input.options
        same = read.get("radius") == radius or (radius is None and "least_radius" in read)
        return (
            same
            and isinstance(kept, EnclosureClaim)
            and all(getattr(kept, name) == value for name, value in options.items())
        )

    data = read_either(provable(source), **reading)
    name = f"catalogue {Path(source.name).name}" if from_catalogue else source.name
    if isinstance(data, PointSet) and data.weights is not None:
        name += " (without its weights)"
    memory = limits.certify_memory(degree_of(data, radius), options["engine"])
    return Task(name, data, partial(certify, data, radius=radius, **options), memory, answers)


def numbered(sources: Iterable[Source]) -> Iterator[Input]:
    """The stems differ even where case does not count: a, A~2."""
    seen: Counter[str] = Counter()
    for place, source in enumerate(sources):
        seen[source.stem.casefold()] += 1
        repeat = seen[source.stem.casefold()]
        stem = source.stem if repeat == 1 else f"{source.stem}~{repeat}"
        yield Input(place, source, stem)


def _earlier(task: Task, path: Path) -> Certificate | None:
    """The certificate that an earlier run left for this very task, if it passes a quick check."""
    from capcover.api.check import check

    try:
        kept = Certificate.load(path)
        same = task.answers(claim_of(kept)) and check(kept, task.data, quick=True)
    except InputError:
        return None
    return kept if same else None
