"""capcover prove"""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import click

from capcover.api.family import Task
from capcover.api.prove import (
    matches_request,
    memory_needed,
    prove_table,
    require_refined_file,
    save_refined,
)
from capcover.api.prove_options import MAX_MOVE, Options
from capcover.certificates.document import Certificate
from capcover.cli.family import Family, family_options
from capcover.cli.reading import reading_options
from capcover.formats.read.naming import stated_degree
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.formats.sources import Source
from capcover.formats.write.output import paths_of
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.wording import printable


@click.command(short_help="Prove that an exact design or rule lies near a table of points.")
@click.argument("points", nargs=-1, required=True)
@click.option("--degree", type=int, metavar="T", help="[default: the one the table seems to have]")
@click.option(
    "--epsilon",
    metavar="E",
    help="Demand a t_ε-design; 0 ignores the table's weights.  [default: any weights]",
)
@click.option(
    "--max-move",
    metavar="D",
    help="Let refinement move each point this far, even to repair a damaged row.  "
    f"[default: {MAX_MOVE}, and no repair]",
)
@click.option("--refined", metavar="FILE", help="Write the refined points, if the proof succeeds.")
@click.option(
    "--digits", type=int, metavar="D", help="Refine to D decimals, up to 1000, and prove them."
)
@reading_options
@family_options
def command(
    points: tuple[str, ...],
    refined: str | None,
    reading: dict[str, Any],
    family: Family,
    **flags: Any,
) -> None:
    """Prove that an exact rule with distinct points lies within a stated distance of POINTS.

    The rule has the table's symmetry, and its weights if they are unequal. POINTS are files,
    folders or archives of them, or - for standard input. Among several, a degree that a file's name
    states is the one that is tried.

    Exit status: 0 proved, 1 not proved (a rule may exist all the same), 2 bad input.
    """
    options = Options(**flags)
    if refined is not None:
        if family.output and os.path.realpath(family.output) == os.path.realpath(refined):
            raise click.UsageError("-o and --refined name the same file")
        if family.runner.scheduler is not None:
            raise click.UsageError("--refined is written here, so it cannot go with --scheduler")
        files = [each for each in points if os.path.isfile(each) or os.path.isdir(each)]  # no pipes
        if len(points) > 1 or len(expand_sets(files, None, **reading)) > 1:
            raise click.UsageError("--refined names one file, so it needs one table")
    else:
        require_refined_file(refined, options.digits)

    def prepare(source: Source) -> Task:
        require_refined_file(refined, options.digits, paths_of([source]))
        table, stated = read_points(source, **reading), stated_degree(source.name)
        alone = len(points) == 1 and source.name == printable(points[0])
        asked = options if alone or refined is not None else replace(options, stated_degree=stated)
        return Task(
            source.name,
            table,
            partial(run, table, stated, asked, refined),
            memory_needed(table, options.degree or stated),
            lambda kept: refined is None and matches_request(table, asked, kept),
        )

    raise SystemExit(family.prove(points, prepare, reading))


def run(
    table: PointSet, stated: int | None, options: Options, refined: str | None, progress: Progress
) -> Certificate:
    certificate = save_refined(prove_table(table, options, refined, progress), refined, [])
    if options.degree is None and stated is not None and stated > (certificate.degree or 0):
        note = (
            f"The file's name states the degree {stated}: --degree {stated} shows where it fails."
        )
        return certificate.with_notes([note])
    return certificate
