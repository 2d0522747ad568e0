"""Writing enclosures, so that no rectangle is narrowed."""

from collections.abc import Iterable, Iterator
from functools import partial

from capcover.formats.decode.contents import Readable
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.write.canonical import format_table, plain_decimal
from capcover.formats.write.output import PathLike
from capcover.formats.write.sheets import Sheet, write_sheet
from capcover.model import Enclosure
from capcover.rigorous.floats import Doubles

CANONICAL = "theta_lo theta_hi phi_lo phi_hi"


def format_enclosure(enclosure: Enclosure, comments: Iterable[str] = ()) -> str:
    """The canonical form. Finite decimals are written exactly, and other ends rounded outward."""
    return format_table(comments, CANONICAL, _decimals(enclosure))


def _decimals(enclosure: Enclosure) -> Iterator[list[str]]:
    for box in enclosure.boxes:
        yield [plain_decimal(end, upward=k % 2 == 1) for k, end in enumerate(box)]


def write_enclosure(
    enclosure: Readable | Enclosure,
    path: PathLike,
    *,
    comments: Iterable[str] = (),
    inputs: Iterable[PathLike] = (),
) -> None:
    """Write the format that `path` names, or else the canonical text, never over one of `inputs`.

    .csv, .tsv and .json keep the decimals. .npy, .npz and .mat round them outward into doubles,
    and so does source code: .h, .hpp, .f90 and .jl.
    """
    boxes = read_enclosure(enclosure)
    sheet = Sheet("rectangles", CANONICAL, partial(_decimals, boxes), boxes.to_array, _layout_of)
    write_sheet(sheet, path, comments, inputs)


def _layout_of(source: Readable) -> tuple[str, Doubles]:
    return CANONICAL, read_enclosure(source).to_array()
