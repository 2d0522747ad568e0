"""capcover prove"""

import os
from typing import Any

import click

from capcover.api.prove import require_refined_file
from capcover.api.prove_request import require_options
from capcover.api.verbs.prove import Prove
from capcover.batch.driver import BatchOptions, run_batch
from capcover.cli.certificates import certificate_options
from capcover.cli.display import Display
from capcover.cli.reading import reading_options, sets_in
from capcover.formats.read.sets import expand_sets
from capcover.request import MAX_MOVE


@click.command(short_help="Prove that an exact design or rule lies near a table of points.")
@click.argument("points", nargs=-1, required=True)
@click.option(
    "--degree",
    type=int,
    metavar="T",
    help="The degree to prove.  [default: from the file's name, or the table]",
)
@click.option(
    "--epsilon",
    metavar="E",
    help="Demand a t_ε-design, and solve for weights if the table has none; 0 ignores its "
    "weights.  [default: the table's weights]",
)
@click.option(
    "--max-move",
    metavar="D",
    help="Let refinement move each point this far, even to repair a damaged row or orbit. "
    "With 0, keep the points fixed and prove weights for them, which needs (T+1)² or more.  "
    f"[default: {MAX_MOVE}, and no repair]",
)
@click.option(
    "--refined",
    metavar="FILE",
    help="Write the refined points and their weights, if the proof succeeds.",
)
@click.option(
    "--digits", type=int, metavar="D", help="Refine to D decimals, up to 1000, and prove them."
)
@reading_options
@certificate_options
def command(
    points: tuple[str, ...],
    refined: str | None,
    reading: dict[str, Any],
    options: BatchOptions,
    quiet: bool,
    **arguments: Any,
) -> None:
    """Prove that an exact rule with distinct points lies within a stated distance of POINTS.

    The rule has the table's symmetry, and its weights if they are unequal. POINTS are files,
    folders or archives of them, or - for standard input. A degree that a file's name states, as
    in lebedev_017.txt, is the one that is tried.

    Exit status: 0 proved, 1 not proved (a rule may exist all the same), 2 bad input.
    """
    require_options(**arguments)
    require_refined_file(refined, arguments["digits"])
    if refined is not None:
        if options.output and os.path.realpath(options.output) == os.path.realpath(refined):
            raise click.UsageError("-o and --refined name the same file")
        files = [each for each in points if os.path.isfile(each) or os.path.isdir(each)]  # no pipes
        if len(points) > 1 or len(expand_sets(files, None, **reading)) > 1:
            raise click.UsageError("--refined names one file, so it needs one table")

    with Display(quiet, "listing the inputs") as display:
        verb = Prove(sets_in(points, reading), options, display, reading, arguments, refined)
        raise SystemExit(run_batch(verb))
