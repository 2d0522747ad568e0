"""The flags that `certify` and `prove` share."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from capcover.batch.driver import BatchOptions
from capcover.cli.batch import batch_options
from capcover.cli.options import json_option, quiet_option, verbose_option

_OPTIONS = (
    json_option,
    click.option(
        "-o",
        "--output",
        metavar="PATH",
        help="Save the certificate. For several inputs this is a folder, from which runs resume.",
    ),
    click.option("--force", is_flag=True, help="Prove again what the output folder already holds."),
    verbose_option,
    quiet_option,
)


def certificate_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, which gets -q as `quiet`, and the others as `options`."""

    @functools.wraps(command)
    def gathered(*args: Any, **kwargs: Any) -> None:
        flags = {each.name: kwargs.pop(each.name) for each in fields(BatchOptions)}
        command(*args, options=BatchOptions(**flags), **kwargs)

    decorated = batch_options(gathered)
    for option in reversed(_OPTIONS):
        option(decorated)
    return decorated
