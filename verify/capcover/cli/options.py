"""What several commands share: options, and the output of a single certificate."""

import re
from collections.abc import Iterable
from pathlib import Path

import click

from capcover.certificates.document import Certificate
from capcover.cli.display import Display
from capcover.cli.streams import say
from capcover.errors import InputError
from capcover.formats.write.output import PathLike, require_suffix, require_writable
from capcover.limits import MAX_DEGREE, require_degree


def _silence_outer_display(context: click.Context, _: click.Parameter, quiet: bool) -> bool:
    if quiet and (outer := context.find_object(Display)) is not None:
        outer.quiet = True
    return quiet


quiet_option = click.option(
    "-q", "--quiet", is_flag=True, callback=_silence_outer_display, help="Show no progress."
)
verbose_option = click.option(
    "-v", "--verbose", is_flag=True, help="Give details for each of several inputs."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the certificate.")
certificate_option = click.option("-o", "--output", metavar="FILE", help="Save the certificate.")
catalogue_option = click.option(
    "--degree", metavar="T[-T][,...]", help="Use the catalogue's files of these degrees."
)
cover_option = click.option(
    "--radius",
    metavar="R",
    help="For points: the radius of their rectangles.  [default: the least that holds a design]",
)


def parse_degrees(text: str, highest: int = MAX_DEGREE) -> list[int]:
    """The degrees in a list such as 2-100,150."""
    degrees: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?\s*", part)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--degree: {part!r} is neither a degree nor a range such as 2-100")
        first, last = (
            require_degree(int(end), highest) for end in (match[1], match[2] or match[1])
        )
        degrees += range(first, last + 1)
    return list(dict.fromkeys(degrees))


def require_certificate_path(path: PathLike, inputs: Iterable[Path]) -> None:
    require_suffix(path, [".json"])
    require_writable(path, inputs)


def deliver(
    certificate: Certificate, as_json: bool, output: str | None, inputs: Iterable[Path] = ()
) -> None:
    """Print one certificate, save it if asked to, and exit with its status."""
    from capcover.words.summary import summary  # here, so that `export` starts without it

    if as_json:
        click.echo(certificate.to_json(), nl=False)
    else:
        say(summary(certificate))
    if output is not None:
        certificate.save(output, inputs=inputs)
    raise SystemExit(0 if certificate.proved else 1)
