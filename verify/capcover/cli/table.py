"""capcover table"""

import sys
from collections.abc import Iterable
from pathlib import Path

import click

from capcover.cli.options import parse_degrees
from capcover.cli.streams import columns, say
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.write.output import require_suffix, require_writable, write_atomically
from capcover.report import paper
from capcover.report.figure import require_image_name, write_figure
from capcover.report.published import outcomes
from capcover.report.records import Record, load_records
from capcover.report.tables import comparison, table_3_1
from capcover.wording import printable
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
    records = load_records(certificates or [catalogue.CERTIFICATES])
    inputs = [record.path for record in records]
    if output is not None:
        if figure is not None and output.resolve() == figure.resolve():
            raise click.UsageError("-o and --figure name the same file")
        require_writable(output, inputs)
        promised = SUFFIXES.get(require_suffix(output, SUFFIXES))
        if form and promised not in (None, form):
            raise InputError(f"{printable(str(output))}: this is no name for --format {form}")
        form = form or promised
    if figure is not None:
        require_image_name(figure)
        require_writable(figure, inputs)

    if degree is not None and degree != "all":
        records = _of_degrees(records, parse_degrees(degree))
    everything = bool(certificates) or degree is not None
    rows = [record for record in records if everything or record.degree in paper.TABLE_3_1]
    designs = all(record.document["kind"] == "design" for record in records)
    build = comparison if compare else outcomes if designs else table_3_1
    table = build(rows)
    width = columns(sys.stdout) if output is None else None
    text = as_text(table, width) if form in (None, "text") else FORMATS[form or "text"](table)

    if figure is not None:
        write_figure(records, figure)
    if output is None:
        click.echo(text, nl=False)
    else:
        write_atomically(output, text, inputs)
    raise SystemExit(warn_of_invalid(records))


def warn_of_invalid(records: Iterable[Record]) -> int:
    """Name each certificate that fails the quick check, and return the exit status."""
    invalid = [record for record in records if record.faults]
    for record in invalid:
        say(printable(f"{record.file.name}: INVALID: {'; '.join(record.faults)}"), err=True)
    return int(bool(invalid))


def _of_degrees(records: list[Record], degrees: list[int]) -> list[Record]:
    if missing := sorted(set(degrees) - {record.degree for record in records}):
        raise InputError(f"--degree: there is no certificate of degree {missing[0]}")
    return [record for record in records if record.degree in degrees]
