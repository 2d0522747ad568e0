"""capcover export"""

from typing import Any

import click
import numpy as np

from capcover.api.export import export
from capcover.cli.options import paths_of
from capcover.cli.reading import reading_options
from capcover.formats import catalogue
from capcover.formats.canonical import format_table
from capcover.formats.enclosures import read_enclosure
from capcover.formats.output import require_writable, write_atomically
from capcover.formats.sources import single


@click.command(short_help="Write double-precision nodes and weights, ready to integrate with.")
@click.argument("file", required=False)
@click.option("--degree", type=int, metavar="T", help="Use the catalogue's file of this degree.")
@click.option("--angles", is_flag=True, help="Write rows θ φ w, not x y z w.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@reading_options
def command(
    file: str | None, degree: int | None, angles: bool, output: str | None, reading: dict[str, Any]
) -> None:
    """Write nodes from the rectangles in FILE, with the weights that make them exact to degree t.

    The weights sum to 4π. The doubles θ and φ lie in the rectangles, and give x, y and z.
    """
    if (file is None) == (degree is None):
        raise click.UsageError("give either FILE, or --degree for the catalogue")
    source = single(catalogue.path(degree or 0) if file is None else file)
    if output is not None:
        require_writable(output, paths_of([source]))
    enclosure = read_enclosure(source, **reading)
    rule = export(enclosure)
    table = np.column_stack([*((rule.theta, rule.phi) if angles else (rule.xyz,)), rule.weights])
    text = format_table(
        [f"A rule of degree {enclosure.degree} in doubles, from the enclosure {enclosure.sha256}"],
        "theta phi w_4pi" if angles else "x y z w_4pi",
        ((f"{x:.17g}" for x in row) for row in table.tolist()),
    )
    if output is None:
        click.echo(text, nl=False)
    else:
        write_atomically(output, text, paths_of([source]))
