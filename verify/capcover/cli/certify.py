"""capcover certify"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from capcover import limits
from capcover.api.certify import certify
from capcover.cli.family import Family, Task, family_options
from capcover.cli.options import parse_degrees
from capcover.cli.reading import reading_options
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure
from capcover.formats.sources import Source
from capcover.proofs.enclosure import require_options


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
@reading_options
@family_options
def command(
    files: tuple[str, ...],
    degree: str | None,
    reading: dict[str, Any],
    family: Family,
    **options: Any,
) -> None:
    """Prove that every choice of points from the rectangles in FILES is a t_ε-design.

    FILES are enclosures, folders or archives of them, or - for standard input.
    Exit status: 0 proved (or conditional, if asked for), 1 not proved, 2 bad input.
    """
    if bool(files) == (degree is not None):
        raise click.UsageError("give either FILES, or --degree for the catalogue")
    require_options(options["engine"], options["sharp"])

    def prepare(source: Source) -> Task:
        enclosure = read_enclosure(source, **reading)
        return Task(
            source.name if degree is None else f"catalogue {Path(source.name).name}",
            enclosure,
            partial(certify, enclosure, **options),
            limits.certify_memory(enclosure.degree, options["engine"]),
            lambda kept: kept["kind"] == "enclosure" and kept["options"] == options,
        )

    paths = files if degree is None else [catalogue.path(t) for t in parse_degrees(degree)]
    raise SystemExit(family.prove(paths, prepare))
