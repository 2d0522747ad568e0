"""capcover export"""

from typing import Any

import click

from capcover.api.choice import all_rules, default_epsilon, nodes, smaller_rules
from capcover.api.export import catalogue_file, export
from capcover.api.export_file import (
    EVEN_ONLY,
    TOO_NARROW,
    RuleFile,
    require_output,
    unproved_weights,
)
from capcover.cli.display import Display
from capcover.cli.options import quiet_option
from capcover.cli.reading import reading_options
from capcover.formats.read.either import provable, read_either
from capcover.formats.shipped.rules import Library
from capcover.formats.sources import single
from capcover.formats.write.output import holds_doubles, paths_of
from capcover.limits import MAX_DEGREE
from capcover.model import Enclosure, PointSet
from capcover.words.markup import Column, Panel, TextTable, as_text


@click.command(short_help="Write nodes and weights, ready to integrate with.")
@click.argument("file", required=False)
@click.option("--degree", type=int, metavar="T", help="Use a shipped rule of this degree.")
@click.option(
    "--points",
    type=int,
    metavar="N",
    help="Use the library's rule of highest degree with at most N nodes; ε is 0.1 by default.",
)
@click.option(
    "--epsilon",
    metavar="E",
    help="Use the library's smallest rule whose weights differ at most so much: 0.1 for the fewest "
    "points, 0 for equal weights.  [default: the catalogue's (T+1)² points, or 0 where it has "
    "none]",
)
@click.option(
    "--half",
    is_flag=True,
    help="For even functions only: write one point of each pair x, −x of an antipodal rule, with "
    "the pair's weight; ε is 0.1 by default.",
)
@click.option(
    "--list", "listing", is_flag=True, help="List the library's rules, or those within --epsilon."
)
@click.option(
    "--digits", type=int, metavar="D", help="Refine and prove a library's rule to D decimals."
)
@click.option(
    "--total",
    type=click.Choice(["4pi", "1"]),
    default="4pi",
    show_default=True,
    help="The sum of the weights.",
)
@click.option("--angles", is_flag=True, help="Write rows θ φ w, not x y z w.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write here, not to standard output: .csv, .tsv, .json, .npy, .npz, .mat, source code "
    "(.h, .hpp, .f90, .jl), or else text.",
)
@reading_options
@quiet_option
def command(
    file: str | None,
    degree: int | None,
    listing: bool,
    angles: bool,
    output: str | None,
    reading: dict[str, Any],
    quiet: bool,
    **options: Any,
) -> None:
    """Write a proved rule with few points from the library, or weights for given nodes.

    Without --epsilon, --points or --half, the nodes lie in the rectangles of FILE or of the
    catalogue, or are the (t+1)² points of FILE. The weights make them exact to degree t.
    """
    choices = sum(each is not None for each in (file, degree, options["points"]))
    if listing:
        is_shaped = angles or options["digits"] is not None or options["total"] != "4pi"
        if choices or is_shaped or reading or output is not None:
            raise click.UsageError("--list goes only with --epsilon and --half")
        click.echo(as_text(_list(options["epsilon"], options["half"])), nl=False)
        return
    if choices != 1:
        raise click.UsageError("give either FILE, or --degree or --points for a shipped rule")
    if options["epsilon"] is None:
        options["epsilon"] = default_epsilon(degree, options["points"], options["half"])
    from_library = options["epsilon"] is not None
    if from_library and (file is not None or reading):
        raise click.UsageError("these options choose a rule of the library, so no FILE is read")
    if not from_library and options["digits"] is not None:
        raise click.UsageError("--digits is for the library's rules: add --epsilon 0.1, or 0")
    sources = (
        [] if from_library else [single(catalogue_file(degree or 0) if file is None else file)]
    )
    if output is not None:
        require_output(output, options["digits"], paths_of(sources))

    with Display(quiet, "export: working") as display:
        given = read_either(provable(sources[0]), **reading) if sources else None
        advice = smaller_rules(given.degree, Library()) if isinstance(given, Enclosure) else None
        if advice and not quiet:
            display.echo(advice, err=True)  # before the work, which may take minutes
        rule = export(given or degree, progress=display, **options)
        written = RuleFile(rule, given, angles, options["total"])
    if output is None:
        click.echo(written.text(), nl=False)
    else:
        written.write(output, paths_of(sources))
        if isinstance(given, PointSet) and not quiet:
            click.echo(unproved_weights(given), err=True)
        if isinstance(given, Enclosure) and rule.exact is not None and holds_doubles(output):
            click.echo(TOO_NARROW, err=True)
        if rule.half and not quiet:  # some formats have no header
            click.echo(EVEN_ONLY, err=True)


def _list(epsilon: str | None, half: bool) -> TextTable:
    library = Library(antipodal=half)
    choices = all_rules(epsilon, library)
    columns = [Column(name, name) for name in ("degree", "points", "ε")]
    rows = [
        {
            "degree": str(choice.entry.degree),
            "points": str(nodes(choice.entry, library)),
            "ε": str(choice.epsilon),
            "group": choice.group,
        }
        for choice in choices
    ]
    title = "Halves of the library's antipodal rules" if half else "The library's rules"
    panel = Panel(title, [*columns, Column("group", "group", numeric=False)])
    notes = ["A rule serves for every lower degree too."]
    if any(choice.entry.is_large for choice in choices):
        notes.append(
            f"Those above degree {MAX_DEGREE} have no certificate. The checker extracted from Coq "
            "has proved them."
        )
    return TextTable([panel], rows, notes)
