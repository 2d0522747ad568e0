"""capcover convert: a readable file in the canonical form, or in the format that -o names."""

from pathlib import Path
from typing import Any

import click

from capcover.api.certify import degree_of, radius_option
from capcover.cli.reading import reading_options, sets_in
from capcover.cli.streams import say
from capcover.errors import InputError
from capcover.formats.read.cover import cover
from capcover.formats.read.either import read_either
from capcover.formats.sources import Source
from capcover.formats.write.canonical import is_exact
from capcover.formats.write.enclosures import format_enclosure, write_enclosure
from capcover.formats.write.output import (
    holds_doubles,
    promised_format,
    require_suffix,
    require_writable,
)
from capcover.formats.write.points import format_points, write_points
from capcover.model import Enclosure, PointSet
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
    help="The file to write: .csv, .tsv, .json, .npy, .npz, .mat, or else canonical text. For "
    "several sets, a folder.  [default: standard output]",
)
def command(
    files: tuple[str, ...], radius: str | None, reading: dict[str, Any], output: str | None
) -> None:
    """Write enclosures or point sets in the canonical text form, or in another format.

    Text keeps the numbers exactly. Degrees, latitudes and doubles are rounded outward, so no box
    is narrowed. FILE may be a folder, an archive, a file of several sets, or - for standard input.
    """
    radius = None if radius is None else radius_option(radius)
    sources = sets_in(files, reading)
    inputs = [source.path for source in sources if source.path is not None]
    failed = False
    for source, target in zip(sources, _targets(sources, output), strict=True):
        try:
            _convert(source, reading, radius, target, inputs)
        except InputError as error:
            say(f"error: {error}", err=True)
            failed = True
    if failed:
        click.get_current_context().exit(2)


def _targets(sources: list[Source], output: str | None) -> list[Path | None]:
    """Where each source goes. None is standard output."""
    if output is None or output == "-":
        if len(sources) > 1:
            raise InputError(f"there are {len(sources)} inputs; name a folder for them with -o")
        return [None]
    path = Path(output)
    if len(sources) == 1 and not path.is_dir() and not output.endswith("/"):
        return [path]
    if promised_format(path) and not path.is_dir() and not output.endswith("/"):
        raise InputError(
            f"{printable(output)}: there are {len(sources)} inputs; name a folder for them with "
            f"-o, or convert one, such as {sources[0].name}"
        )
    owners: dict[str, Source] = {}
    for source in sources:
        if (owner := owners.setdefault(source.stem.casefold(), source)) is not source:
            raise InputError(
                f"{owner.name} and {source.name} would both be written to {source.stem}.txt; "
                "convert them one at a time"
            )
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{printable(output)}: cannot be a folder: {error.strerror}") from None
    return [path / f"{source.stem}.txt" for source in sources]


def _convert(
    source: Source,
    reading: dict[str, Any],
    radius: str | None,
    target: Path | None,
    inputs: list[Path],
) -> None:
    if target is not None:
        require_suffix(target)
        require_writable(target, inputs)
    data = read_either(source, **reading)
    if radius is not None:
        degree_of(data, radius)
        if isinstance(data, PointSet):
            data = cover(data, radius)
    comments = [
        f"Converted by capcover from {source.name}",
        f"which was read as {data.origin.reading}",
    ]
    say(f"{source.name}: read as {data.origin.reading}", err=True)
    rows = data.boxes if isinstance(data, Enclosure) else data.weighted_rows()
    if not is_exact(rows, as_doubles=target is not None and holds_doubles(target)):
        click.echo(
            f"{source.name}: some numbers are rounded, so a certificate for this input is not one "
            "for the output",
            err=True,
        )
    if target is None:
        if isinstance(data, Enclosure):
            click.echo(format_enclosure(data, comments).encode(), nl=False)
        else:
            click.echo(format_points(data, comments).encode(), nl=False)
        return
    if isinstance(data, Enclosure):
        write_enclosure(data, target, comments=comments, inputs=inputs)
        what, rounding = "rectangles", ", rounded outward to doubles"
    else:
        write_points(data, target, comments=comments, inputs=inputs)
        what, rounding = "points", ", as the nearest doubles"
    rounding *= holds_doubles(target)
    say(f"wrote {len(data)} {what} to {printable(str(target))}{rounding}", err=True)
