"""capcover enclose"""

from typing import Any

import click

from capcover.api.enclose import RADIUS, rectangle_radius
from capcover.api.verbs.enclose import Enclose, EncloseRequest
from capcover.batch import Runner
from capcover.batch.driver import BatchOptions, run_batch
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option, verbose_option
from capcover.cli.reading import reading_options, sets_in


@click.command(short_help="Make rectangles around an exact design.")
@click.argument("points", nargs=-1)
@click.option(
    "--degree", metavar="T[-T][,...]", help="Start from a seeded spiral, not from POINTS."
)
@click.option(
    "--radius",
    metavar="R",
    default=RADIUS,
    show_default=True,
    help="The rectangles' largest radius.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), metavar="K", default=0, help="The spiral's seed."
)
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The file to write. For several degrees this is a folder, and a run resumes from it.  "
    "[default: tNNN.txt.gz here]",
)
@click.option("--no-proof", is_flag=True, help="Write the rectangles without certifying them.")
@click.option("--force", is_flag=True, help="Replace what the output folder already holds.")
@verbose_option
@quiet_option
@reading_options
@batch_options
def command(
    points: tuple[str, ...],
    degree: str | None,
    radius: str,
    seed: int,
    output: str | None,
    no_proof: bool,
    force: bool,
    verbose: bool,
    quiet: bool,
    reading: dict[str, Any],
    runner: Runner,
) -> None:
    """Turn (t+1)² starting POINTS into rectangles, and prove that they hold an exact t-design.

    POINTS are files of points or of rectangles, or folders or archives of them.
    Exit status: 0 written, 1 no design found or proved, 2 bad input.
    """
    if not points and degree is None:
        raise click.UsageError("give POINTS, or --degree")
    radius, sources = rectangle_radius(radius), sets_in(points, reading)
    degrees = [] if degree is None else parse_degrees(degree)
    if sources and len(degrees) > 1:
        raise click.UsageError("with POINTS, --degree can only confirm their one degree")
    request = EncloseRequest(radius, seed, degrees, reading, proves=not no_proof)
    options = BatchOptions(output, force, verbose, runner=runner)
    with Display(quiet) as display:
        raise SystemExit(run_batch(Enclose(sources, options, display, request)))
