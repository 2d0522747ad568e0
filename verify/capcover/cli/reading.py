"""The flags that tell the readers what a file does not say itself."""

import functools
import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from capcover.cli.streams import say
from capcover.formats.read.sets import expand_sets
from capcover.formats.sources import Source
from capcover.formats.write.output import PathLike
from capcover.wording import listed

Result = TypeVar("Result")

_OPTIONS = {
    "layout": click.option(
        "--layout",
        metavar="COLUMNS",
        help="What the columns are, such as phi_lo,phi_hi,theta_lo,theta_hi or x,y,z,w or "
        "lat,lon; or packed, or interleaved.  [default: from the header, else inferred]",
    ),
    "variable": click.option(
        "--variable",
        metavar="NAME[,NAME...]",
        help="The variables to read, in a file that holds several; or write FILE:NAME.",
    ),
    "unit": click.option(
        "--unit",
        type=click.Choice(["radians", "degrees"]),
        help="The unit of the angles.  [default: from the header, else radians if they fit]",
    ),
    "skip": click.option(
        "--skip",
        metavar="ROWS",
        multiple=True,
        callback=lambda _context, _option, rows: ",".join(rows) if rows else None,
        help="Leave out these rows of points, such as 1,5 or 25-30. It may be repeated.",
    ),
    "orbits": click.option(
        "--orbits",
        metavar="GROUP",
        help="Complete a table that lists one point of each orbit of this group, such as Oh, I or "
        "C3v; half is Ci, and octant is D2h.",
    ),
    "weight_of": click.option(
        "--weight-of",
        type=click.Choice(["image", "orbit"]),
        help="With --orbits, whether a row's weight is that of each image or of its whole orbit.  "
        "[default: the one that totals 1 or 4pi]",
    ),
}


def reading_options(command: Callable[..., Result]) -> Callable[..., Result]:
    """Add the reader flags to a command, which gets those given as the dictionary `reading`."""

    @functools.wraps(command)
    def gathered(*args: Any, **kwargs: Any) -> Result:
        values = {name: kwargs.pop(name) for name in _OPTIONS}
        reading = {name: value for name, value in values.items() if value is not None}
        return command(*args, reading=reading, **kwargs)

    for name in reversed(_OPTIONS):
        _OPTIONS[name](gathered)
    return gathered


def sets_in(files: Iterable[PathLike], reading: dict[str, Any]) -> list[Source]:
    """One source for each set in these arguments. What is passed over is named on stderr."""
    others: list[str] = []
    sources = expand_sets([os.fspath(file) for file in files], others, **reading)
    if others:
        say(f"passed over, and not read: {listed(others, 4)}", err=True)
    return sources
