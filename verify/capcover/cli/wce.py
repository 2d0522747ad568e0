"""capcover wce"""

from typing import Any

import click

from capcover.api.wce import worst_case_error
from capcover.cli.display import Display
from capcover.cli.options import (
    certificate_option,
    deliver,
    json_option,
    quiet_option,
    require_certificate_path,
)
from capcover.cli.reading import reading_options
from capcover.formats.read.points import read_points
from capcover.formats.sources import single
from capcover.formats.write.output import paths_of


@click.command(short_help="Enclose the worst-case error of a rule in a Sobolev space.")
@click.argument("rule")
@click.option("--s", required=True, metavar="S", help="The smoothness: above 1, not an integer.")
@json_option
@certificate_option
@quiet_option
@reading_options
def command(
    rule: str, s: str, as_json: bool, output: str | None, quiet: bool, reading: dict[str, Any]
) -> None:
    """Enclose the worst-case error of RULE on the unit ball of H^S.

    Points without weights have equal ones. The integral is for the measure of mass 1.
    """
    source = single(rule)
    inputs = paths_of([source])
    if output is not None:
        require_certificate_path(output, inputs)
    with Display(quiet, f"{source.name}: reading") as display:
        certificate = worst_case_error(read_points(source, **reading), s, progress=display)
    deliver(certificate, as_json, output, inputs)
