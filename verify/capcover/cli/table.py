"""capcover table"""

import sys
from pathlib import Path

import click

from capcover.api.table import load, tabulate
from capcover.cli.options import parse_degrees
from capcover.cli.streams import columns, say
from capcover.formats.write.output import chosen_format, require_writable, write_atomically
from capcover.pictures.saving import require_image_name
from capcover.report.figure import write_figure
from capcover.report.records import invalid
from capcover.words.markup import FORMATS, SUFFIXES, as_text


@click.command(short_help="Make Table 3.1 and Figure 3.1 from certificates.")
@click.argument("certificates", nargs=-1, type=Path)
@click.option(
    "--degree",
    metavar="T[-T][,...]|all",
    help="The rows to show.  [default: all CERTIFICATES, or the paper's ten rows]",
)
@click.option("--compare", is_flag=True, help="Compare with the table as it is printed.")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(FORMATS)),
    help="[default: by the suffix of -o, else text]",
)
@click.option("-o", "--output", metavar="FILE", type=Path, help="Write the table to a file.")
@click.option("--figure", metavar="FILE", type=Path, help="Also draw Figure 3.1: PNG, PDF or SVG.")
def command(
    certificates: tuple[Path, ...],
    degree: str | None,
    compare: bool,
    form: str | None,
    output: Path | None,
    figure: Path | None,
) -> None:
    """Tabulate CERTIFICATES: .json files, folders or archives; by default, the catalogue's.

    Enclosures give Table 3.1 of Zhou and Chen, and designs a table of outcomes. Each certificate's
    final inequalities are derived again, but only `capcover check` replays its proof.
    Exit status: 0 done, 1 a certificate is invalid, 2 bad input.
    """
    records = load(certificates)
    inputs = [record.path for record in records]
    if output is not None:
        if figure is not None and output.resolve() == figure.resolve():
            raise click.UsageError("-o and --figure name the same file")
        require_writable(output, inputs)
    form = chosen_format(output, form, SUFFIXES)
    if figure is not None:
        require_image_name(figure)
        require_writable(figure, inputs)

    degrees = None if degree in (None, "all") else parse_degrees(str(degree))
    papers_rows = not certificates and degree is None
    table, records = tabulate(records, degrees, papers_rows, compare)
    if figure is not None:
        write_figure(records, figure)
    if output is not None:
        write_atomically(output, FORMATS[form](table), inputs)
    elif form == "text":
        click.echo(as_text(table, columns(sys.stdout)), nl=False)
    else:
        click.echo(FORMATS[form](table), nl=False)
    for line in (faults := invalid(records)):
        say(line, err=True)
    raise SystemExit(int(bool(faults)))
