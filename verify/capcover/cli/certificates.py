"""The flags and the printing that `certify` and `prove` share."""

import functools
import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import click

from capcover.api.verbs.certificates import Proof, Task, prove_all
from capcover.batch import Runner
from capcover.batch.outputs import KEPT
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import json_option, quiet_option, verbose_option
from capcover.cli.reading import sets_in
from capcover.formats.sources import Source
from capcover.formats.write.output import PathLike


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
            many = len(sources) > 1
            documents: dict[int, dict[str, Any]] = {}

            def show(proof: Proof) -> None:
                if not self.as_json:
                    display.echo(proof.text(self.verbose, many))
                    return
                documents[proof.place] = proof.certificate.to_dict()
                if proof.is_kept:
                    display.echo(f"{proof.name}: {KEPT}", err=True)

            status = prove_all(
                sources, prepare, self.output, self.force, self.runner, display, show
            )
            ordered = [documents[place] for place in sorted(documents)]
            if self.as_json and (ordered or many):
                display.echo(json.dumps(ordered if many else ordered[0], indent=2), data=True)
        return status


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
