"""capcover enclose"""

from typing import Any

import click

from capcover.api.enclose import RADIUS, rectangle_radius
from capcover.api.verbs.enclose import EncloseOptions, Written, enclose_all
from capcover.batch import Runner
from capcover.certificates.document import claim_of
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option, verbose_option
from capcover.cli.reading import reading_options, sets_in
from capcover.formats.write.output import holds_doubles
from capcover.wording import printable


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
    request = EncloseOptions(radius, seed, degrees, reading, proves=not no_proof)
    details = verbose or len(sources or degrees) == 1
    with Display(quiet) as display:

        def show(written: Written) -> None:
            display.echo(_summary(written, details))

        raise SystemExit(enclose_all(sources, request, output, force, runner, display, show))


def _summary(written: Written, details: bool) -> str:
    path, enclosure, proof, start, is_kept = written
    done = f"{'kept' if is_kept else 'wrote'} {path} (t = {enclosure.degree}, N = {len(enclosure)})"
    if holds_doubles(path):
        done += ", rounded outward into doubles"
    if not details:
        inside = "nothing is proved" if proof is None else "an exact design is proved to lie inside"
        if start is not None and start.weights is not None:
            inside += "; the weights were not used"
        return printable(f"{done}: {inside}")
    lines = [done, "Nothing is proved yet: run `capcover certify` on it."]
    if proof is not None:
        lines[1] = "An exact design is proved to lie inside the rectangles."
        failure = ["Corollary 3.3 does not apply to them.", *claim_of(proof).notes]
        lines += [proof.statement] if proof.proved else failure
    if start is not None:
        lines.append(f"Start: {start.origin.name}, read as {start.origin.reading}")
    return "\n  ".join(map(printable, lines))
