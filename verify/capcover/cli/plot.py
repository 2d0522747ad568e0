"""capcover plot"""

from pathlib import Path
from typing import Any

import click

from capcover.api.plot import write_plot
from capcover.cli.display import Display
from capcover.cli.options import quiet_option
from capcover.cli.reading import reading_options
from capcover.wording import printable


@click.command(short_help="Draw the points and their Weyl sums (floating point).")
@click.argument("file")
@click.option(
    "-o", "--output", required=True, metavar="FILE", type=Path, help="A .png, .svg or .pdf."
)
@click.option(
    "--degree",
    type=int,
    metavar="T",
    help="The degree to test.  [default: the one FILE seems made for]",
)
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

    Rows that seem damaged are marked. The picture is unverified, and proves nothing.
    Exit status: 0 drawn, whatever it shows, 2 bad input.
    """
    with Display(quiet) as display:
        findings = write_plot(file, output, degree, proof, reading, display)
        heading = f"wrote {output} (in floating point; nothing is proved)"
        display.echo("\n  ".join(map(printable, [heading, *findings])))
