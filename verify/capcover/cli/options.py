"""Arguments and options that several commands share."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import click

from capcover.certificates.document import Certificate
from capcover.cli.display import Display
from capcover.cli.streams import say
from capcover.errors import InputError
from capcover.formats.sources import Source
from capcover.formats.write.output import (
    PathLike,
    promised_format,
    require_suffix,
    require_writable,
)
from capcover.limits import require_degree
from capcover.words.summary import summary


def _hush(context: click.Context, _: click.Parameter, quiet: bool) -> bool:
    if quiet and (outer := context.find_object(Display)) is not None:
        outer.quiet = True
    return quiet


quiet_option = click.option("-q", "--quiet", is_flag=True, callback=_hush, help="Show no progress.")
verbose_option = click.option(
    "-v", "--verbose", is_flag=True, help="Give details for each of several inputs."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the certificate.")
certificate_option = click.option("-o", "--output", metavar="FILE", help="Save the certificate.")


def parse_degrees(text: str) -> list[int]:
    """The degrees in a list such as 2-100,150."""
    degrees: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?\s*", part)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--degree: {part!r} is neither a degree nor a range such as 2-100")
        degrees += range(
            require_degree(int(match[1])), require_degree(int(match[2] or match[1])) + 1
        )
    return list(dict.fromkeys(degrees))


def paths_of(sources: Iterable[Source]) -> set[Path]:
    return {source.path for source in sources if source.path is not None}


def require_certificate_path(path: PathLike, inputs: Iterable[Path]) -> None:
    require_suffix(path, [".json"])
    require_writable(path, inputs)


def output_folder(output: str | None, many: bool) -> Path | None:
    """The folder that -o names, made if it is missing; None if -o names a file or is not given."""
    if output is None:
        return None
    is_folder = output.endswith(("/", os.sep)) or os.path.isdir(output)
    if not (many or is_folder):
        return None
    like_a_file = output.endswith((".txt", ".gz")) or promised_format(output)
    if output == "-" or (like_a_file and not is_folder):
        raise InputError(f"{output}: there are several outputs, so -o must name a folder")
    try:
        os.makedirs(output, exist_ok=True)
    except OSError as error:
        raise InputError(f"{output}: cannot be used as a folder: {error.strerror}") from None
    return Path(output)


def deliver(
    certificate: Certificate, as_json: bool, output: str | None, inputs: Iterable[Path] = ()
) -> None:
    """Print one certificate, save it if asked to, and exit with its status."""
    if as_json:
        click.echo(certificate.to_json(), nl=False)
    else:
        say(summary(certificate))
    if output is not None:
        certificate.save(output, inputs=inputs)
    raise SystemExit(0 if certificate.proved else 1)
