"""capcover certify"""

from typing import Any

import click

from capcover.api.certify import radius_option
from capcover.api.verbs.certify import Certify
from capcover.batch.driver import BatchOptions, run_batch
from capcover.cli.certificates import certificate_options
from capcover.cli.display import Display
from capcover.cli.options import catalogue_option, cover_option, parse_degrees
from capcover.cli.reading import reading_options, sets_in
from capcover.formats.shipped import catalogue
from capcover.proofs.enclosure import require_options


@click.command(short_help="Prove that all points in an enclosure form t_ε-designs.")
@click.argument("files", nargs=-1)
@catalogue_option
@cover_option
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
@certificate_options
def command(
    files: tuple[str, ...],
    degree: str | None,
    radius: str | None,
    reading: dict[str, Any],
    options: BatchOptions,
    quiet: bool,
    **arguments: Any,
) -> None:
    """Prove that every choice of points from the rectangles in FILES is a t_ε-design.

    FILES are enclosures, folders or archives of them, or - for standard input. A table of (t+1)²
    points is first covered with rectangles.
    Exit status: 0 proved (or conditional, if asked for), 1 not proved, 2 bad input.
    """
    if bool(files) == (degree is not None):
        raise click.UsageError("give either FILES, or --degree for the catalogue")
    require_options(arguments["engine"], arguments["sharp"])
    arguments["radius"] = None if radius is None else radius_option(radius)
    paths = files if degree is None else [catalogue.path(t) for t in parse_degrees(degree)]
    with Display(quiet, "listing the inputs") as display:
        sources = sets_in(paths, reading)
        verb = Certify(sources, options, display, reading, arguments, from_catalogue=not files)
        raise SystemExit(run_batch(verb))
