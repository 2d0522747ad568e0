"""Reading points and weights in the layouts of docs/input-files.md, and writing them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from capcover.errors import InputError
from capcover.formats.canonical import format_table, plain_decimal
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.names import ANGLES, parse_name
from capcover.formats.decode.variables import Variable
from capcover.formats.layout.columns import Options
from capcover.formats.layout.coordinates import OFF_SPHERE, nearest_total, read_coordinates
from capcover.formats.layout.evidence import seems_design
from capcover.formats.layout.selection import Group, Wanted, select
from capcover.formats.output import PathLike, write_atomically
from capcover.model import PointSet


def read_points(
    source: Readable | PointSet,
    *,
    layout: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
) -> PointSet:
    """Read exact points, and weights if there are any. `origin.reading` says how they were read.

    The options are those of `read_enclosure`, with layouts such as "x,y,z,w" or "lon,lat".
    Weights must sum to about 1 or 4π unless the layout names them w_1 or w_4pi. They are never
    rescaled. Degrees and latitudes are converted to 30 decimals of θ and φ.
    """
    if isinstance(source, PointSet):
        return source
    options = Options(layout, variable, unit)
    contents = read_contents(source)
    read = partial(read_coordinates, options=options)
    found, label = select(contents, variable, _WANTED, read, _only_design)
    origin = replace(found.origin, name=contents.name, options=options.given())
    return replace(found, origin=replace(origin, reading=label + origin.reading))


def _groups(variables: Sequence[Variable]) -> list[Group]:
    """Matrices, and vectors named x, y, z or theta, phi; each with the weights beside it."""
    numbers = [each for each in variables if each.kind == "numbers" and each.length > 1]
    groups = [[each] for each in numbers if 2 <= each.breadth <= 5 and each.length > 2]
    families = defaultdict(list)
    for variable in (each for each in numbers if each.breadth == 1):
        role, stem = parse_name(variable.name)
        if role.quantity in ("x", "y", "z", *ANGLES) and not role.end:
            families[stem, role.quantity in ANGLES, variable.length].append(variable)
    groups += [family for key, family in families.items() if len(family) == (2 if key[1] else 3)]
    if not groups and len(numbers) == 1:
        return [numbers]
    return [
        [*group, *weights]
        for group in groups
        for weights in [[each] for each in numbers if _weighs(each, group)] or [[]]
    ]


def _weighs(variable: Variable, group: Group) -> bool:
    """Whether the variable is a vector of weights for these points, by its name or its sum."""
    if variable in group or group[0].breadth > 3 or variable.load is None:
        return False
    if variable.breadth != 1 or variable.length != group[0].length:
        return False
    if parse_name(variable.name)[0].quantity == "w":
        return True
    try:
        return nearest_total(variable.load().cells["approx"].ravel(), 1e-6) is not None
    except InputError:
        return False


_WANTED = Wanted("point set", "N×3 or N×2 numbers, or vectors x, y, z or theta, phi", _groups)


def _only_design(found: list[PointSet]) -> PointSet | None:
    """The design among sets of one size, such as a result that is saved beside its start."""
    if len({len(points) for points in found}) > 1:
        return None
    designs = [p for p in found if seems_design(p.to_array(), p.weight_array())]
    return designs[0] if len(designs) == 1 else None


def format_points(points: PointSet, comments: Iterable[str] = ()) -> str:
    """Rows x y z [w] or θ φ [w]. Finite decimals, and so doubles, are written exactly."""
    rows, columns = points.rows, "theta phi"
    if len(rows[0]) == 3:
        lengths = np.linalg.norm(np.array(rows, dtype=float), axis=1)
        columns = "x y z" if np.abs(lengths - 1).max() < OFF_SPHERE / 2 else "x_dir y_dir z_dir"
    if points.weights is not None:
        columns += f" w_{points.weight_total}"
        rows = tuple((*row, w) for row, w in zip(rows, points.weights, strict=True))
    return format_table(comments, columns, (map(plain_decimal, row) for row in rows))


def write_points(
    points: Readable | PointSet,
    path: PathLike,
    *,
    comments: Iterable[str] = (),
    inputs: Iterable[PathLike] = (),
) -> None:
    """Write `format_points`, gzipped if `path` ends in .gz, and never over one of `inputs`."""
    write_atomically(path, format_points(read_points(points), comments), inputs)
