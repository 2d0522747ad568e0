"""Reading a file that may hold an enclosure or a point set."""

from dataclasses import replace

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.variables import Contents, Unfit
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.selection import select
from capcover.formats.read.enclosures import ENCLOSURE
from capcover.formats.read.points import POINTS
from capcover.model import Enclosure, PointSet


def provable(source: Readable) -> Contents:
    """The source, for any reader to refuse at once if it has more rows than `certify` takes."""
    return replace(read_contents(source), provable=True)


def read_either(source: Readable, **options: str | None) -> Enclosure | PointSet:
    """The enclosure if there is one, even a damaged one, and otherwise the points."""
    contents = read_contents(source)
    given = ReadingOptions(**options)
    if given.are_for_points:
        return _read_only_points(contents, given)
    try:
        return select(contents, given, ENCLOSURE)
    except Unfit as error:
        first = str(error)
    try:
        return select(contents, given, POINTS)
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


def _read_only_points(contents: Contents, options: ReadingOptions) -> PointSet:
    try:
        return select(contents, options, POINTS)
    except Unfit as error:
        try:
            select(
                contents, ReadingOptions(options.layout, options.variable, options.unit), ENCLOSURE
            )
        except InputError:
            raise error from None
    raise InputError(
        f"{contents.name}: this is an enclosure, and --orbits and --skip are for points"
    )
