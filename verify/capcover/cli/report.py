"""capcover report"""

from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from capcover.batch import Runner
from capcover.cli import certify
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option
from capcover.api.published import pack, prove_families
from capcover.cli.streams import say
from capcover.cli.table import warn_of_invalid
from capcover.formats.shipped import catalogue
from capcover.report.artifacts import CERTIFICATES, PUBLISHED, Artifacts
from capcover.report.classical import write_inputs
from capcover.wording import printable

PARTS = ("certificates", "published", "tables", "experiments")
LAST_SHARP_DEGREE = 100


@click.command(short_help="Regenerate the certificates, tables, figures and experiments.")
@click.option(
    "-o", "--output", metavar="FOLDER", type=Path, default="reports", help="[default: reports]"
)
@click.option(
    "--only",
    type=click.Choice([*PARTS, "inputs"]),
    multiple=True,
    help="Make just these parts. The part inputs, made only on request, is tables of Lebedev's "
    "and Gauss's rules for --designs.",
)
@click.option(
    "--degree",
    metavar="T[-T][,...]",
    default=f"1-{LAST_SHARP_DEGREE}",
    show_default=True,
    help="The catalogue's files to certify. 150 and 200 are slow, and get no sharp ε.",
)
@click.option(
    "--designs",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    multiple=True,
    help="Prove the published tables in DIR, which has one folder for each family.",
)
@click.option("--archive", is_flag=True, help="Keep each family's certificates in one zip file.")
@click.option("--force", is_flag=True, help="Replace the certificates that the folder holds.")
@click.option(
    "--check",
    "compare",
    is_flag=True,
    help="Write and prove nothing; fail if a table differs from what the certificates give.",
)
@quiet_option
@batch_options
def command(
    output: Path,
    only: tuple[str, ...],
    degree: str,
    designs: tuple[Path, ...],
    archive: bool,
    force: bool,
    compare: bool,
    quiet: bool,
    runner: Runner,
) -> None:
    """Regenerate the reports in FOLDER. A run that was stopped resumes from its certificates.

    Exit status: 0 done or up to date, 1 a proof failed or a table is stale, 2 bad input.
    """
    if compare:
        if only or designs or force:
            raise click.UsageError("--check goes with none of --only, --designs and --force")
        raise SystemExit(_check(output))
    if only and ("published" in only) != bool(designs):
        raise click.UsageError("--only published and --designs need each other")
    parts, degrees, status = only or PARTS, parse_degrees(degree), 0
    if "certificates" in parts:
        for t in degrees:
            catalogue.path(t)  # refuse a missing degree before hours of work
        status = _certify(output / CERTIFICATES, degrees, force, quiet, runner)
    with Display(quiet) as display:
        if "inputs" in parts:
            for path in write_inputs(output):
                display.echo(f"wrote {printable(str(path))}")
        for source in designs:
            status = max(status, prove_families(source, output / PUBLISHED, force, runner, display))
        if archive:
            pack(output / PUBLISHED)
        if "tables" in parts or "published" in parts:
            artifacts = Artifacts(output)
            for path in artifacts.write():
                display.echo(f"wrote {printable(str(path))}")
            status = max(status, warn_of_invalid([*artifacts.enclosures, *artifacts.designs]))
        if "experiments" in parts:
            from capcover.api.experiments import regenerate

            regenerate(output / "experiments", display)
    raise SystemExit(status)


def _check(folder: Path) -> int:
    artifacts = Artifacts(folder)
    differences = [printable(difference) for difference in artifacts.differences()]
    if differences:
        say("\n".join([*differences, "`capcover report --only tables` writes them again."]))
    else:
        say(f"{printable(str(folder))}: the tables are those that the certificates give")
    return warn_of_invalid([*artifacts.enclosures, *artifacts.designs]) or int(bool(differences))


def _certify(folder: Path, degrees: list[int], force: bool, quiet: bool, runner: Runner) -> int:
    run = partial(click.get_current_context().invoke, certify.command, **asdict(runner))
    status = 0
    for sharp in (True, False):
        if chosen := ",".join(str(t) for t in degrees if (t <= LAST_SHARP_DEGREE) == sharp):
            try:
                run(degree=chosen, sharp=sharp, output=f"{folder}/", force=force, quiet=quiet)
            except SystemExit as end:
                status = max(status, int(end.code or 0))
    return status
