"""`convert`: a readable file in the canonical form, or in the format that -o names."""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from capcover.api.certify import degree_of
from capcover.errors import InputError
from capcover.formats.read.cover import cover
from capcover.formats.read.either import read_either
from capcover.formats.sources import Source
from capcover.formats.write.canonical import is_exact, plain_decimal
from capcover.formats.write.code import double_literal
from capcover.formats.write.enclosures import CANONICAL, format_enclosure, write_enclosure
from capcover.formats.write.output import (
    CODE_FORMATS,
    TABLE_FORMATS,
    holds_doubles,
    make_folder,
    names_folder,
    promised_format,
    require_suffix,
    require_writable,
)
from capcover.formats.write.points import format_points, write_points
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import rational
from capcover.wording import printable


class Converted(NamedTuple):
    data: Enclosure | PointSet
    comments: list[str]
    is_rounded: bool
    """Whether the output has other numbers than `data`, and so another hash."""

    def text(self) -> str:
        """The canonical form."""
        if isinstance(self.data, Enclosure):
            return format_enclosure(self.data, self.comments)
        return format_points(self.data, self.comments)


def targets(sources: list[Source], output: str | None) -> list[Path | None]:
    """Where each source goes. None is standard output."""
    if output is None or output == "-":
        if len(sources) > 1:
            raise InputError(f"there are {len(sources)} inputs; name a folder for them with -o")
        return [None]
    if not names_folder(output):
        if len(sources) == 1:
            return [Path(output)]
        if promised_format(output):
            raise InputError(
                f"{printable(output)}: there are {len(sources)} inputs; name a folder for them "
                f"with -o, or convert one, such as {sources[0].name}"
            )
    owners: dict[str, Source] = {}
    for source in sources:
        if (owner := owners.setdefault(source.stem.casefold(), source)) is not source:
            raise InputError(
                f"{owner.name} and {source.name} would both be written to {source.stem}.txt; "
                "convert them one at a time"
            )
    folder = make_folder(output)
    return [folder / f"{source.stem}.txt" for source in sources]


def convert(
    source: Source,
    reading: dict[str, Any],
    radius: str | None,
    target: Path | None,
    inputs: Collection[Path],
) -> Converted:
    """Read a set, cover its points with rectangles if there is a `radius`, and write any target."""
    if target is not None:
        require_suffix(target, TABLE_FORMATS + CODE_FORMATS)
        require_writable(target, inputs)
    data = read_either(source, **reading)
    if radius is not None:
        degree_of(data, radius)
        if isinstance(data, PointSet):
            data = cover(data, radius)
    comments = [
        f"Converted by capcover from {source.name}",
        f"which was read as {data.origin.reading}",
    ]
    if target is not None:
        if promised_format(target) in CODE_FORMATS:
            comments.append(f"The SHA-256 of its numbers, as in a certificate: {data.sha256}")
        if isinstance(data, Enclosure):
            write_enclosure(data, target, comments=comments, inputs=inputs)
        else:
            write_points(data, target, comments=comments, inputs=inputs)
    return Converted(data, comments, not _keeps_numbers(data, target))


def _keeps_numbers(data: Enclosure | PointSet, target: Path | None) -> bool:
    rows = data.boxes if isinstance(data, Enclosure) else data.weighted_rows()
    if target is None or promised_format(target) not in CODE_FORMATS:
        return is_exact(rows, as_doubles=target is not None and holds_doubles(target))
    columns = CANONICAL.split() if isinstance(data, Enclosure) else [""] * len(rows[0])
    return all(
        rational(double_literal(plain_decimal(number), column)) == number
        for row in rows
        for number, column in zip(row, columns, strict=True)
    )
