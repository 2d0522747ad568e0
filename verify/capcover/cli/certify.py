"""capcover certify"""

import json
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import click

from capcover import limits
from capcover.api.certify import certify
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import json_option, output_folder, parse_degrees, paths_of, quiet_option
from capcover.cli.reading import reading_options
from capcover.errors import InputError
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure
from capcover.formats.output import require_writable
from capcover.formats.sources import Source, expand
from capcover.model import Enclosure
from capcover.proofs.enclosure import require_options
from capcover.report.summary import summary


@click.command(short_help="Prove that all points in an enclosure form t_ε-designs.")
@click.argument("files", nargs=-1)
@click.option("--degree", metavar="T[-T][,...]", help="Use the catalogue's files of these degrees.")
@click.option("--sharp", is_flag=True, help="Also enclose the best possible ε.")
@click.option(
    "--assume-existence",
    is_flag=True,
    help="Assume an exact design near the centres, as the paper does. The result is conditional.",
)
@click.option(
    "--engine",
    type=click.Choice(["blas", "arb"]),
    default="blas",
    help="blas, the default, or arb: ball arithmetic throughout, for t ≤ 30.",
)
@json_option
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="Save the certificate. For several inputs this is a folder, and a run resumes from it.",
)
@click.option("--force", is_flag=True, help="Prove again what the output folder already holds.")
@quiet_option
@reading_options
@batch_options
def command(
    files: tuple[str, ...],
    degree: str | None,
    as_json: bool,
    output: str | None,
    force: bool,
    quiet: bool,
    reading: dict[str, Any],
    runner: Runner,
    **options: Any,
) -> None:
    """Prove that every choice of points from the rectangles in FILES is a t_ε-design.

    FILES are enclosures, folders or archives of them, or - for standard input.
    Exit status: 0 proved (or conditional, if asked for), 1 not proved, 2 bad input.
    """
    if bool(files) == (degree is not None):
        raise click.UsageError("give either FILES, or --degree for the catalogue")
    require_options(options["engine"], options["sharp"])
    sources = expand(files if degree is None else map(catalogue.path, parse_degrees(degree)))
    inputs, folder = paths_of(sources), output_folder(output, len(sources) > 1)
    documents: dict[int, dict[str, Any]] = {}
    stems: Counter[str] = Counter()

    def show(place: int, name: str, certificate: Certificate) -> int:
        documents[place] = certificate.to_dict()
        if not as_json:
            display.echo(summary(certificate, name) + "\n" * (len(sources) > 1))
        return int(certificate.verdict == "not_proved")

    def plan(item: tuple[int, Source]) -> Plan[Certificate]:
        place, source = item
        name = source.name if degree is None else f"catalogue {Path(source.name).name}"
        target = None if output is None else Path(output)
        if folder is not None:
            stems[source.stem.casefold()] += 1
            repeat = stems[source.stem.casefold()]
            target = folder / f"{source.stem}{f'~{repeat}' * (repeat > 1)}.json"
        if target is not None:
            require_writable(target, inputs)
        enclosure = read_enclosure(source, **reading)
        kept = _finished(target, enclosure, options) if folder and target and not force else None
        if kept is not None:
            return show(place, f"{name} (kept from an earlier run, not replayed)", kept)

        def finish(certificate: Certificate) -> int:
            status = show(place, name, certificate)
            if target is not None:
                certificate.save(target, inputs=inputs)
            return status

        memory = limits.certify_memory(enclosure.degree, options["engine"])
        return Job(name, partial(certify, enclosure, **options), memory), finish

    with Display(quiet) as display:
        status = run_batch(enumerate(sources), plan, runner, display)
    ordered = [documents[place] for place in sorted(documents)]
    if as_json and (ordered or len(sources) > 1):
        click.echo(json.dumps(ordered if len(sources) > 1 else ordered[0], indent=2))
    raise SystemExit(status)


def _finished(path: Path, enclosure: Enclosure, options: dict[str, Any]) -> Certificate | None:
    """The certificate that an earlier run left for this very job, if it passes a quick check."""
    from capcover.api.check import check

    try:
        kept = Certificate.load(path)
    except InputError:
        return None
    same = kept.to_dict()["options"] == options
    return kept if same and check(kept, enclosure, quick=True) else None
