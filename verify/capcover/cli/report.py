"""capcover report"""

from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from capcover import limits
from capcover.api.check import check
from capcover.api.prove import prove
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.cli import certify
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import output_folder, parse_degrees, quiet_option
from capcover.cli.table import warn_of_invalid
from capcover.errors import InputError
from capcover.formats import catalogue
from capcover.formats.output import require_writable
from capcover.formats.points import read_points
from capcover.formats.sources import Source, expand
from capcover.model import PointSet
from capcover.report.artifacts import CERTIFICATES, PUBLISHED, Artifacts
from capcover.report.published import claimed_degree
from capcover.wording import printable

PARTS = ("certificates", "published", "tables", "experiments")
LAST_SHARP_DEGREE = 100


@click.command(short_help="Regenerate the certificates, tables, figures and experiments.")
@click.option(
    "-o", "--output", metavar="FOLDER", type=Path, default="reports", help="[default: reports]"
)
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Make just these parts.")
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
    help="Prove the published designs in DIR, which has one folder for each source.",
)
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
    designs: Path | None,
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
    if only and ("published" in only) != (designs is not None):
        raise click.UsageError("--only published and --designs need each other")
    parts, degrees, status = only or PARTS, parse_degrees(degree), 0
    if "certificates" in parts:
        for t in degrees:
            catalogue.path(t)  # refuse a missing degree before hours of work
        status = _certify(output / CERTIFICATES, degrees, force, quiet, runner)
    with Display(quiet) as display:
        if designs is not None:
            status = max(status, _prove(designs, output / PUBLISHED, force, runner, display))
        if "tables" in parts or "published" in parts:
            artifacts = Artifacts(output)
            for path in artifacts.write():
                display.echo(f"wrote {printable(str(path))}")
            status = max(status, warn_of_invalid([*artifacts.enclosures, *artifacts.designs]))
        if "experiments" in parts:
            from capcover.report.experiments.run import regenerate

            regenerate(output / "experiments", display)
    raise SystemExit(status)


def _check(folder: Path) -> int:
    artifacts = Artifacts(folder)
    differences = [printable(difference) for difference in artifacts.differences()]
    if differences:
        click.echo("\n".join([*differences, "`capcover report --only tables` writes them again."]))
    else:
        click.echo(f"{printable(str(folder))}: the tables are those that the certificates give")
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


def _prove(designs: Path, folder: Path, force: bool, runner: Runner, display: Display) -> int:
    """A design that is not proved is an outcome to report, and no failure."""
    taken: set[Path] = set()

    def plan(source: Source) -> Plan[Certificate]:
        points, path = read_points(source), source.path or designs
        degree = claimed_degree(path.name)
        target = folder / path.parent.relative_to(designs) / f"{source.stem}.json"
        if target in taken:
            raise InputError(f"{source.name}: another file also gives {printable(str(target))}")
        taken.add(target)
        output_folder(str(target.parent), many=True)
        require_writable(target)
        if not force and _is_finished(target, points, degree):
            display.echo(f"{source.name}: kept from an earlier run, not replayed")
            return 0

        def finish(certificate: Certificate) -> int:
            certificate.save(target)
            display.echo(f"{source.name}: {certificate.statement}")
            return 0

        count = len(points)  # a Jacobian is only formed if it is no taller than wide
        height = 2 * count if degree is None else min(2 * count, (degree + 1) ** 2)
        memory = limits.dense_memory(height, 2 * count)
        return Job(source.name, partial(prove, points, degree), memory), finish

    return run_batch(expand([designs]), plan, runner, display)


def _is_finished(path: Path, points: PointSet, degree: int | None) -> bool:
    try:
        kept = Certificate.load(path)
    except InputError:
        return False
    if kept.kind != "design" or kept.sha256 != points.sha256 or degree not in (None, kept.degree):
        return False
    return kept.verdict == "not_proved" or bool(check(kept, points, quick=True))
