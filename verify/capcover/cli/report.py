"""capcover report"""

from pathlib import Path

import click

from capcover.api.report import (
    LAST_SHARP_DEGREE,
    PARTS,
    ReportRequest,
    regenerate,
    stale_and_invalid,
)
from capcover.batch import Runner
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option
from capcover.cli.streams import say
from capcover.wording import printable


@click.command(short_help="Regenerate the certificates, tables, figures and experiments.")
@click.option(
    "-o", "--output", metavar="FOLDER", type=Path, default="reports", help="[default: reports]"
)
@click.option(
    "--only",
    type=click.Choice([*PARTS, "inputs"]),
    multiple=True,
    help="Make just these parts. The part 'inputs' is made only on request: it writes Lebedev's "
    "and Gauss's rules as tables for --designs.",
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
    request = ReportRequest(only or PARTS, parse_degrees(degree), designs, archive, force)
    with Display(quiet) as display:
        raise SystemExit(regenerate(output, request, runner, display))


def _check(folder: Path) -> int:
    stale, invalid = stale_and_invalid(folder)
    if stale:
        say("\n".join([*stale, "`capcover report --only tables` writes them again."]))
    else:
        say(f"{printable(str(folder))}: the tables are those that the certificates give")
    for line in invalid:
        say(line, err=True)
    return int(bool(stale or invalid))
