"""capcover prove"""

import os
from typing import Any

import click

from capcover.api.prove import MAX_MOVE, prove
from capcover.cli.display import Display
from capcover.cli.options import certificate_option, deliver, json_option, paths_of, quiet_option
from capcover.cli.reading import reading_options
from capcover.formats.output import require_writable
from capcover.formats.points import read_points
from capcover.formats.sources import single


@click.command(short_help="Prove that an exact design lies near a table of points.")
@click.argument("points")
@click.option("--degree", type=int, metavar="T", help="[default: the one the points seem to have]")
@click.option("--epsilon", default="0", metavar="E", help="Allow the weights of a t_ε-design.")
@click.option(
    "--max-move",
    metavar="D",
    help="Let refinement move each point this far, even to repair a damaged row.  "
    f"[default: {MAX_MOVE}, and no repair]",
)
@click.option("--refined", metavar="FILE", help="Write the refined points, if the proof succeeds.")
@json_option
@certificate_option
@quiet_option
@reading_options
def command(
    points: str,
    as_json: bool,
    output: str | None,
    quiet: bool,
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Prove that an exact design with distinct points lies within a stated distance of POINTS.

    Exit status: 0 proved, 1 not proved (a design may exist all the same), 2 bad input.
    """
    source = single(points)
    inputs = paths_of([source])
    targets = [path for path in (output, options["refined"]) if path is not None]
    if len({os.path.realpath(path) for path in targets}) < len(targets):
        raise click.UsageError("-o and --refined name the same file")
    for path in targets:
        require_writable(path, inputs)
    with Display(quiet) as display:
        certificate = prove(read_points(source, **reading), progress=display, **options)
    deliver(certificate, as_json, output, inputs)
