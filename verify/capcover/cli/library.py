"""capcover library"""

import click

from capcover.api.library import build
from capcover.batch import Runner
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option
from capcover.cli.streams import say
from capcover.formats.shipped.rules import (
    ANTIPODAL_DEGREES,
    DEGREES,
    EPSILONS,
    EQUAL,
    EVERY_DEGREE_UP_TO,
    WEIGHTED,
)
from capcover.limits import MAX_DEGREE, MAX_LARGE_DEGREE
from capcover.wording import counted, printable


@click.command(short_help="Build or improve the library of proved rules with few points.")
@click.option("-o", "--output", metavar="FOLDER", default="rules", show_default=True)
@click.option(
    "--degree",
    metavar="T[-T][,...]",
    help=f"The degrees to work on.  [default: 1-{EVERY_DEGREE_UP_TO}, and every fifth to ninth "
    f"from there to {DEGREES[-1]}]",
)
@click.option("--epsilon", type=click.Choice(EPSILONS), help="Work on just this kind of rule.")
@click.option(
    "--antipodal",
    is_flag=True,
    help="Work on the antipodal rules, which `export --half` gives. Their degrees are odd, by "
    f"default up to {ANTIPODAL_DEGREES[-1]}.",
)
@click.option(
    "--budget",
    default=3600.0,
    metavar="SECONDS",
    help="Begin no round after so much computing, in all jobs together.  [default: 3600]",
)
@quiet_option
@batch_options
def command(
    output: str,
    degree: str | None,
    epsilon: str | None,
    antipodal: bool,
    budget: float,
    quiet: bool,
    runner: Runner,
) -> None:
    """Search for the rules that FOLDER lacks, and then for smaller ones, where that is likeliest.

    Above degree 100 it takes the first rule that is within a few percent of the least
    size, and looks no further. Degrees from 215 to 1000 are taken only if they are named. They get
    a design with equal weights, which Coq proves, on as many cores as --jobs says.

    Each rule is saved with its certificate. A run may be stopped, and the next goes on from there.
    Exit status: 0 done, 1 a rule is still missing or a round failed, 2 bad input.
    """
    degrees = DEGREES if degree is None else parse_degrees(degree, MAX_LARGE_DEGREE)
    if max(degrees) > MAX_DEGREE and (antipodal or epsilon == WEIGHTED or runner.scheduler):
        raise click.UsageError(
            f"above degree {MAX_DEGREE} the weights are equal, no design is antipodal, and the "
            "work is done on this machine"
        )
    if antipodal:  # such a rule of an even degree has the next odd degree too
        degrees = ANTIPODAL_DEGREES if degree is None else sorted({t | 1 for t in degrees})
    epsilons = [epsilon] if epsilon else EPSILONS
    keys = [(e, t) for t in degrees for e in epsilons if t <= MAX_DEGREE or e == EQUAL]
    with Display(quiet) as display:
        built = build(output, keys, budget, runner, display, antipodal)
    line = (
        f"{printable(output)}: {counted(built.gains, 'new rule')} from "
        f"{counted(built.rounds, 'round')} in {built.seconds:.0f} s"
    )
    if built.missing:
        line += f"; {built.missing} of {len(keys)} are still missing, so run it again"
    say(line)
    raise SystemExit(max(built.status, bool(built.missing)))
