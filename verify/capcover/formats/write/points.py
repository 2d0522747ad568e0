"""Writing points and their weights, so that they read back as they are."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from capcover.formats.decode.contents import Readable
from capcover.formats.layout.point_columns import OFF_SPHERE
from capcover.formats.read.points import read_points
from capcover.formats.write.canonical import format_table, plain_decimal
from capcover.formats.write.output import PathLike
from capcover.formats.write.sheets import Sheet, write_sheet
from capcover.model import PointSet, doubles
from capcover.rigorous.floats import Doubles


def format_points(points: PointSet, comments: Iterable[str] = ()) -> str:
    """Rows x y z [w] or θ φ [w]. Finite decimals, and so doubles, are written exactly."""
    return format_table(comments, _columns(points), _decimals(points))


def _columns(points: PointSet) -> str:
    columns = "theta phi"
    if len(points.rows[0]) == 3:
        lengths = np.linalg.norm(doubles(points.rows), axis=1)
        columns = "x y z" if np.abs(lengths - 1).max() < OFF_SPHERE / 2 else "x_dir y_dir z_dir"
    return columns if points.weights is None else f"{columns} w_{points.weight_total}"


def _decimals(points: PointSet) -> Iterator[Iterable[str]]:
    return (map(plain_decimal, row) for row in points.weighted_rows())


def _doubles(points: PointSet) -> Doubles:
    return doubles(points.weighted_rows())


def write_points(
    points: Readable | PointSet,
    path: PathLike,
    *,
    comments: Iterable[str] = (),
    inputs: Iterable[PathLike] = (),
) -> None:
    """Write the format that `path` names, or else the canonical text, never over one of `inputs`.

    .csv, .tsv and .json keep the decimals. .npy, .npz and .mat hold the nearest doubles, and so
    does source code: .h, .hpp, .f90 and .jl.
    """
    write_sheet(sheet_of(read_points(points)), path, comments, inputs)


def sheet_of(points: PointSet) -> Sheet:
    forms = partial(_decimals, points), partial(_doubles, points)
    return Sheet("points", _columns(points), *forms, _layout_of)


def _layout_of(source: Readable) -> tuple[str, Doubles]:
    points = read_points(source)
    return _columns(points), _doubles(points)
