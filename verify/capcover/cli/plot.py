"""capcover plot"""

from pathlib import Path
from typing import Any

import click

from capcover.api.survey import survey
from capcover.certificates.files import certificate_files
from capcover.certificates.inputs import read_input
from capcover.cli.display import Display
from capcover.cli.options import paths_of, quiet_option
from capcover.cli.reading import reading_options
from capcover.errors import InputError
from capcover.formats.read.either import read_either
from capcover.formats.sources import single
from capcover.formats.write.output import require_writable
from capcover.report.figure import require_image_name, save
from capcover.pictures.survey import draw, findings
from capcover.wording import printable


@click.command(short_help="Draw the points and their Weyl sums (floating point).")
@click.argument("file")
@click.option(
    "-o", "--output", required=True, metavar="FILE", type=Path, help="A .png, .svg or .pdf."
)
@click.option("--degree", type=int, metavar="T", help="[default: the one FILE seems made for]")
@click.option(
    "--certificate",
    "proof",
    metavar="FILE",
    type=Path,
    help="Take the degree and the options from this proof, which may have failed.",
)
@quiet_option
@reading_options
def command(
    file: str,
    output: Path,
    degree: int | None,
    proof: Path | None,
    quiet: bool,
    reading: dict[str, Any],
) -> None:
    """Draw the points or rectangles of FILE on a map, beside their Weyl sums at each degree.

    Rows that a proof would blame are marked. The picture is unverified, and proves nothing.
    Exit status: 0 drawn, whatever it shows, 2 bad input.
    """
    source, certificate = single(file), None
    inputs = paths_of([source])
    if proof is not None:
        first, *others = certificate_files(proof)
        if others:
            raise InputError(f"{printable(str(proof))}: holds several certificates; name one")
        certificate, inputs = first.load(), inputs | {first.path}
    require_image_name(output)
    require_writable(output, inputs)
    with Display(quiet, f"{source.name}: reading") as display:
        if certificate is None:
            data = read_either(source, **reading)
        else:
            data = read_input(certificate, read_either(source, **reading) if reading else file)
        found = survey(data, degree, certificate, display)
        display("drawing")
        save(draw(found), output, inputs, dpi=110 if output.suffix.lower() == ".png" else 300)
        heading = f"wrote {printable(str(output))} (in floating point; nothing is proved)"
        lines = [heading, *findings(found), f"Read as: {data.origin.reading}"]
        display.echo("\n  ".join(map(printable, lines)))
