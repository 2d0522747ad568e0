"""capcover search"""

import os
from typing import Any

import click

from capcover.api.search import BUDGET, search
from capcover.cli.display import Display
from capcover.cli.options import deliver, json_option, quiet_option
from capcover.formats.write.output import require_writable


@click.command(short_help="Find a t_ε-design with few points, and prove it.")
@click.option("--degree", type=int, required=True, metavar="T", help="The degree of exactness.")
@click.option(
    "--epsilon",
    required=True,
    metavar="E",
    help="How far the weights may differ; 0 for not at all.",
)
@click.option(
    "--points",
    type=int,
    metavar="N",
    help="The number of nodes.  [default: as few as the budget allows]",
)
@click.option(
    "--symmetry",
    metavar="GROUP",
    help="Impose this group, such as O or D5. Ci, S6 and S10 give antipodal rules.  "
    "[default: many are tried]",
)
@click.option("--seed", default=0, show_default=True, metavar="K", help="Fixes the random starts.")
@click.option(
    "--budget", default=BUDGET, metavar="SECONDS", help=f"When to stop.  [default: {BUDGET:g}]"
)
@click.option("-o", "--output", required=True, metavar="RULE", help="Write rows x y z w here.")
@click.option("--certificate", "certificate_file", metavar="FILE", help="Save the certificate.")
@json_option
@quiet_option
def command(
    output: str, certificate_file: str | None, as_json: bool, quiet: bool, **options: Any
) -> None:
    """Find nodes and weights, and prove that an exact t_ε-design lies within a stated distance.

    The weights sum to 4π. Only a proved rule is written.
    Exit status: 0 proved, 1 nothing proved within the budget, 2 bad input.
    """
    if certificate_file is not None:
        if os.path.realpath(certificate_file) == os.path.realpath(output):
            raise click.UsageError("-o and --certificate name the same file")
        require_writable(certificate_file)
    with Display(quiet) as display:
        _, certificate = search(output=output, progress=display, **options)
    deliver(certificate, as_json, certificate_file)
