"""capcover convert: a readable file in the canonical form, or in the format that -o names."""

from pathlib import Path
from typing import Any

import click

from capcover.api.certify import radius_option
from capcover.api.convert import Converted, convert, targets
from capcover.batch.driver import with_input_name
from capcover.cli.options import quiet_option
from capcover.cli.reading import reading_options, sets_in
from capcover.cli.streams import say
from capcover.errors import InputError
from capcover.formats.write.output import CODE_FORMATS, DOUBLE_FORMATS, paths_of, promised_format
from capcover.model import Enclosure
from capcover.wording import printable


@click.command("convert", short_help="Write enclosures or points in another format.")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--radius",
    metavar="R",
    help="For (t+1)² points: write the rectangles that `capcover certify --radius R` proves.",
)
@reading_options
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The file to write: .csv, .tsv, .json, .npy, .npz, .mat, source code (.h, .hpp, .f90, "
    ".jl), or else canonical text. For several sets, a folder.  [default: standard output]",
)
@quiet_option
def command(
    files: tuple[str, ...],
    radius: str | None,
    reading: dict[str, Any],
    output: str | None,
    quiet: bool,
) -> None:
    """Write enclosures or point sets in the canonical text form, or in another format.

    Text keeps the numbers exactly. Degrees, latitudes and doubles are rounded outward, so no
    rectangle is narrowed. FILE may be a folder, an archive, a file of several sets, or - for
    standard input.
    """
    radius = None if radius is None else radius_option(radius)
    sources = sets_in(files, reading)
    inputs, failed = paths_of(sources), False
    for source, target in zip(sources, targets(sources, output), strict=True):
        try:
            _report(source.name, convert(source, reading, radius, target, inputs), target, quiet)
        except InputError as error:
            say(
                f"error: {with_input_name(source.name, error) if len(sources) > 1 else error}",
                err=True,
            )
            failed = True
    if failed:
        click.get_current_context().exit(2)


def _report(name: str, converted: Converted, target: Path | None, quiet: bool) -> None:
    """With `quiet`, only a warning and the data are printed."""
    data = converted.data
    if not quiet:
        say(f"{name}: read as {data.origin.reading}", err=True)
    if converted.is_rounded:
        say(
            f"{name}: some numbers are rounded, so a certificate for this input is not one for "
            "the output",
            err=True,
        )
    if target is None:
        click.echo(converted.text().encode(), nl=False)
    if target is None or quiet:
        return
    what, rounding = "points", "as the nearest doubles"
    if isinstance(data, Enclosure):
        what, rounding = "rectangles", "rounded outward to doubles"
    line = f"wrote {len(data)} {what} to {printable(str(target))}"
    in_doubles = promised_format(target) in DOUBLE_FORMATS + CODE_FORMATS
    say(f"{line}, {rounding}" if in_doubles else line, err=True)
