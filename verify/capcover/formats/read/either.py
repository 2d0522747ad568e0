"""Reading a file that may hold an enclosure or a point set."""

from dataclasses import replace

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.variables import Contents, Unfit
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.model import Enclosure, PointSet


def provable(source: Readable) -> Contents:
    """The source, for any reader to refuse at once if it has more rows than `certify` takes."""
    return replace(read_contents(source), provable=True)


def read_either(source: Readable, **options: str | None) -> Enclosure | PointSet:
    """The enclosure if there is one, even a damaged one, and otherwise the points."""
    contents = read_contents(source)
    try:
        return read_enclosure(contents, **options)
    except Unfit as error:
        first = str(error)
    try:
        return read_points(contents, **options)
    except Unfit as error:
        second = str(error)
    if first == second:
        raise InputError(first)
    causes = (text.removeprefix(contents.name).lstrip(",: ") for text in (first, second))
    raise InputError(
        "{}: neither an enclosure nor a point set.\n  As an enclosure: {}\n  As points: {}".format(
            contents.name, *causes
        )
    )
