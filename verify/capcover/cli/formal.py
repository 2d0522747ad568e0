"""capcover formal"""

from typing import Any

import click

from capcover.api.formal import formal, require_options
from capcover.api.verbs.formal import Formal, shipped_file
from capcover.api.verbs.formal_tables import FormalTables, names_certificates
from capcover.batch import Runner
from capcover.batch.driver import BatchOptions, run_batch
from capcover.cli.batch import parse_size
from capcover.cli.display import Display
from capcover.cli.options import (
    catalogue_option,
    cover_option,
    parse_degrees,
    quiet_option,
    verbose_option,
)
from capcover.cli.reading import reading_options, sets_in
from capcover.coq.verdicts import Tier
from capcover.finding.paths import Selection
from capcover.limits import MAX_LARGE_DEGREE


@click.command(short_help="Have Coq prove that all points in an enclosure form t_ε-designs.")
@click.argument("files", nargs=-1)
@catalogue_option
@cover_option
@click.option("--epsilon", metavar="E", help="Demand this ε.  [default: about the least provable]")
@click.option("--existence", is_flag=True, help="Also prove that they hold an exact design.")
@click.option(
    "--kernel",
    is_flag=True,
    help="Use Coq's kernel.  [default: for t ≤ 30, and tables of under about two minutes]",
)
@click.option(
    "--extracted",
    is_flag=True,
    help="Use the same checker as an OCaml program, which is faster and needs more trust.",
)
@click.option(
    "--closed",
    metavar="FILE.v",
    help="With --degree, prove and write that designs with (t+1)² points exist in that range.",
)
@click.option(
    "--small", is_flag=True, help="With --closed, prove it for at most 1.1·(t+1)²/2 points."
)
@reading_options
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    help="Keep a folder in which `make` repeats the kernel's check without Python. Several inputs "
    "get one each in DIR, and runs resume from it.",
)
@click.option(
    "--records",
    metavar="DIR",
    help="Note each theorem in a small file here, and resume from it.",
)
@click.option("--force", is_flag=True, help="Prove again what a record or a journal already holds.")
@verbose_option
@quiet_option
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Use N cores, for up to N inputs at once.  [default: all cores, for one input at a time]",
)
@click.option(
    "--memory",
    type=parse_size,
    metavar="SIZE",
    help="What the jobs may use together, such as 8G.  [default: what is available]",
)
def command(
    files: tuple[str, ...],
    degree: str | None,
    kernel: bool,
    extracted: bool,
    closed: str | None,
    small: bool,
    reading: dict[str, Any],
    output: str | None,
    force: bool,
    verbose: bool,
    quiet: bool,
    memory: int | None,
    **arguments: Any,
) -> None:
    """Prove in Coq that every choice of points from the rectangles in FILES is a t_ε-design.

    FILES are as for `capcover certify`. Given certificates of `capcover prove`, folders of them,
    or a table whose number of points is no square, Coq proves that an exact rule lies near each
    table. Above 214, --degree takes the library's design. The first run builds Coq's library in
    ~/.cache/capcover, or in the folder that the variable CAPCOVER_CACHE names.
    Exit status: 0 proved, 1 not proved, 2 bad input or no Coq.
    """
    if bool(files) == (degree is not None):
        raise click.UsageError("give either FILES, or --degree for the catalogue")
    if kernel and extracted:
        raise click.UsageError("give at most one of --kernel and --extracted")
    tier: Tier | None = "kernel" if kernel else "extracted" if extracted else None
    radius, epsilon, jobs = (arguments[name] for name in ("radius", "epsilon", "jobs"))
    require_options(radius, epsilon, tier, jobs)
    if small and closed is None:
        raise click.UsageError("--small needs --closed")
    if closed is not None:
        others = radius, epsilon, extracted, reading, output
        if degree is None or any((*others, force, verbose, memory)):
            raise click.UsageError(
                "--closed needs --degree, and takes no option but --small, --records, --jobs and -q"
            )
        with Display(quiet) as display:
            result = formal(
                closed=closed,
                degrees=parse_degrees(degree),
                small=small,
                records=arguments["records"],
                jobs=jobs,
                progress=display,
            )
            display.echo(result.summary)
        return
    paths = (
        files if degree is None else [*map(shipped_file, parse_degrees(degree, MAX_LARGE_DEGREE))]
    )
    options = BatchOptions(output, force, verbose, runner=Runner(memory=memory))
    with Display(quiet, "listing the inputs") as display:
        if files and names_certificates(files):
            if reading:
                raise click.UsageError("a certificate records how its table is read")
            given = {**arguments, "tier": tier}
            raise SystemExit(run_batch(FormalTables(Selection(files), options, display, given)))
        sources, arguments["tier"] = sets_in(paths, reading), tier
        verb = Formal(sources, options, display, reading, arguments, from_catalogue=not files)
        raise SystemExit(run_batch(verb))
