"""Proving one input or many: naming, keeping, printing and saving their certificates."""

import functools
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click

from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.certificates.inputs import Data
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import (
    json_option,
    output_folder,
    paths_of,
    quiet_option,
    require_certificate_path,
    verbose_option,
)
from capcover.cli.reading import sets_in
from capcover.errors import InputError
from capcover.formats.sources import Source
from capcover.formats.write.output import PathLike
from capcover.wording import counted, printable
from capcover.words.summary import one_line, summary

KEPT = "kept from an earlier run, not replayed"


@dataclass(frozen=True)
class Task:
    """The proof for one input, ready to run."""

    name: str
    data: Data
    run: Callable[..., Any]
    """As in `Job`: it takes `progress`, and can be pickled."""
    memory: int
    answers: Callable[[Mapping[str, Any]], bool]
    """Whether a certificate's document, which is for `data`, has the kind and options asked for."""
    finish: Callable[[Any], Certificate] = lambda certificate: certificate
    """Gets the result of `run` in the main process, where it may write files."""


@dataclass(frozen=True)
class Family:
    """The flags that say how to run proofs and where to put them."""

    as_json: bool
    output: str | None
    force: bool
    verbose: bool
    quiet: bool
    runner: Runner

    def prove(
        self,
        paths: Iterable[PathLike],
        prepare: Callable[[Source], Task],
        reading: dict[str, Any],
    ) -> int:
        """Run a task for each set that the paths stand for, and return the exit status."""
        with Display(self.quiet, "listing the inputs") as display:
            sources = sets_in([os.fspath(path) for path in paths], reading)
            run = _Run(self, sources, prepare, display)
            status = run_batch(range(len(sources)), run.plan, self.runner, display)
            run.close()
        return status


class _Run:
    def __init__(
        self,
        flags: Family,
        sources: Sequence[Source],
        prepare: Callable[[Source], Task],
        display: Display,
    ) -> None:
        self._flags, self._sources, self._prepare, self._display = flags, sources, prepare, display
        self._many, self._inputs = len(sources) > 1, paths_of(sources)
        self._folder = output_folder(flags.output, self._many)
        self._names = list(_file_names(sources))
        self._documents: dict[int, dict[str, Any]] = {}
        self._kept = 0

    def plan(self, place: int) -> Plan[Any]:
        target = self._flags.output if self._folder is None else self._folder / self._names[place]
        if target is not None:
            require_certificate_path(target, self._inputs)
        self._display(f"{self._sources[place].name}: reading")
        task = self._prepare(self._sources[place])
        may_keep = self._folder is not None and not self._flags.force
        if may_keep and target is not None and (kept := _finished(target, task)) is not None:
            self._kept += 1
            if self._flags.as_json:
                self._display.echo(f"{task.name}: {KEPT}", err=True)
            return self._show(place, f"{task.name} ({KEPT})", kept)

        def finish(result: Any) -> int:
            certificate = task.finish(result)
            status = self._show(place, task.name, certificate)
            if target is not None:
                certificate.save(target, inputs=self._inputs)
            return status

        return Job(task.name, task.run, task.memory), finish

    def close(self) -> None:
        if self._kept:
            self._display.echo(
                f"This rests on {counted(self._kept, 'certificate')} in "
                f"{printable(str(self._folder))} that had only a quick check: "
                "`capcover check` replays, and --force proves again.",
                err=True,
            )
        ordered = [self._documents[place] for place in sorted(self._documents)]
        if self._flags.as_json and (ordered or self._many):
            text = json.dumps(ordered if self._many else ordered[0], indent=2)
            self._display.echo(text, data=True)

    def _show(self, place: int, name: str, certificate: Certificate) -> int:
        failed = certificate.verdict == "not_proved"
        if self._flags.as_json:
            self._documents[place] = certificate.to_dict()
        elif failed or self._flags.verbose or not self._many:
            self._display.echo(summary(certificate, name) + "\n" * self._many)
        else:
            self._display.echo(one_line(certificate, name))
        return int(failed)


def _file_names(sources: Iterable[Source]) -> Iterator[str]:
    """Names that differ even where case does not count: a.json, a~2.json."""
    seen: Counter[str] = Counter()
    for source in sources:
        seen[source.stem.casefold()] += 1
        repeat = seen[source.stem.casefold()]
        yield f"{source.stem}{f'~{repeat}' * (repeat > 1)}.json"


def _finished(path: PathLike, task: Task) -> Certificate | None:
    """The certificate that an earlier run left for this very task, if it passes a quick check."""
    from capcover.api.check import check

    try:
        kept = Certificate.load(path)
        same = task.answers(kept.to_dict()) and check(kept, task.data, quick=True)
    except InputError:
        return None
    return kept if same else None


_OPTIONS = (
    json_option,
    click.option(
        "-o",
        "--output",
        metavar="PATH",
        help="Save the certificate. For several inputs this is a folder, from which runs resume.",
    ),
    click.option("--force", is_flag=True, help="Prove again what the output folder already holds."),
    verbose_option,
    quiet_option,
)


def family_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags of `Family` to a command, which gets them as `family`."""

    @functools.wraps(command)
    def gathered(*args: Any, **kwargs: Any) -> None:
        flags = {name: kwargs.pop(name) for name in Family.__dataclass_fields__}
        command(*args, family=Family(**flags), **kwargs)

    decorated = batch_options(gathered)
    for option in reversed(_OPTIONS):
        option(decorated)
    return decorated
