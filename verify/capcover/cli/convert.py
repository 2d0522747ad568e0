"""capcover convert: any readable file in the canonical form."""

from pathlib import Path
from typing import Any

import click

from capcover.cli.reading import reading_options
from capcover.errors import InputError
from capcover.formats.either import read_either
from capcover.formats.enclosures import format_enclosure
from capcover.formats.output import require_writable, write_atomically
from capcover.formats.points import format_points
from capcover.formats.sources import Source, expand
from capcover.model import Enclosure
from capcover.wording import printable


@click.command("convert")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@reading_options
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The file to write, gzipped if it ends in .gz; for several inputs, a folder.  "
    "[default: standard output]",
)
def command(files: tuple[str, ...], reading: dict[str, Any], output: str | None) -> None:
    """Write enclosures or point sets in the canonical text form.

    Numbers are kept exactly. Degrees and latitudes are rounded outward, so no box is narrowed.
    FILE may be a folder or an archive, or - for standard input.
    """
    sources = expand(files)
    inputs = [source.path for source in sources if source.path is not None]
    failed = False
    for source, target in zip(sources, _targets(sources, output), strict=True):
        try:
            _convert(source, reading, target, inputs)
        except InputError as error:
            click.echo(f"error: {error}", err=True)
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
    source: Source, reading: dict[str, Any], target: Path | None, inputs: list[Path]
) -> None:
    if target is not None:
        require_writable(target, inputs)
    data = read_either(source, **reading)
    comments = [
        f"Converted by capcover from {source.name}",
        f"which was read as {data.origin.reading}",
    ]
    if isinstance(data, Enclosure):
        text, what = format_enclosure(data, comments), f"{len(data)} rectangles"
    else:
        text, what = format_points(data, comments), f"{len(data)} points"
    click.echo(f"{source.name}: read as {data.origin.reading}", err=True)
    if target is None:
        click.echo(text.encode(), nl=False)
    else:
        write_atomically(target, text, inputs)
        click.echo(f"wrote {what} to {printable(str(target))}", err=True)
