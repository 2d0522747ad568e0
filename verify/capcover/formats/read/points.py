"""Reading points and weights in the layouts of docs/input-files.md."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.names import ANGLES, EULER, Role, parse_layout, parse_name
from capcover.formats.decode.variables import Table, Variable
from capcover.formats.layout.columns import Loaded, ReadingOptions
from capcover.formats.layout.coordinates import read_coordinates
from capcover.formats.layout.lookup import VariableGroup
from capcover.formats.layout.pairing import (
    POINT_WORDS,
    Paired,
    Points,
    is_named_weights,
    pair,
    words,
)
from capcover.formats.layout.partial import rows_named
from capcover.formats.layout.point_columns import OFF_SPHERE
from capcover.formats.layout.selection import Wanted, select
from capcover.formats.layout.weights import nearest_total
from capcover.model import PointSet
from capcover.wording import ranges

MAX_BREADTH = 8
"""A wider matrix is taken for points only if it is alone, or is named."""


def read_points(
    source: Readable | PointSet,
    *,
    layout: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
    orbits: str | None = None,
    weight_of: str | None = None,
    skip: str | Iterable[int] | None = None,
) -> PointSet:
    """Read exact points, and weights if there are any. `origin.reading` says how they were read.

    The options are those of `read_enclosure`, with layouts such as "x,y,z,w" or "lon,lat".
    Weights must sum to about 1 or 4π unless the layout names them w_1 or w_4pi. Only those that it
    names w_rel are rescaled. Degrees and latitudes are converted to 30 decimals of θ and φ.

    `skip` leaves out rows, counted from 1: "1,5,25-30", or a list of numbers. `orbits` completes a
    table that lists one point of each orbit of a group, such as "Oh", "half" or "octant". A row's
    weight is then that of each "image" or of its whole "orbit". The total decides, or `weight_of`.
    """
    rows = None if skip is None else ranges(rows_named(skip)) or None
    options = ReadingOptions(layout, variable, unit, orbits, weight_of, rows)
    if not isinstance(source, PointSet):
        return select(read_contents(source), options, POINTS)
    if options.are_for_points:
        raise InputError(
            f"{source.origin.name}: these points have been read already; give `orbits` and `skip` "
            "with their file or array"
        )
    return source


def _groups(variables: Sequence[Variable]) -> list[VariableGroup]:
    """Matrices, and vectors named x, y, z or theta, phi. Their weights are found later."""
    numbers = [each for each in variables if each.kind == "numbers" and each.length > 1]
    ends = {(*_side(each), each.shape) for each in numbers}
    numbers = [  # the two ends of intervals are not two sets of points
        each
        for each in numbers
        if not {(_side(each)[0], end, each.shape) for end in ("lo", "hi")} <= ends
    ]
    groups: list[VariableGroup] = [
        [each]
        for each in numbers
        if 2 + is_named_weights(each) <= each.breadth <= MAX_BREADTH and each.length > 2
    ]
    families = defaultdict(list)
    for variable in (each for each in numbers if each.breadth == 1):
        role, stem = parse_name(variable.name)
        if not role.quantity and (own := variable.name.rpartition(".")[2])[:1] in ("x", "y", "z"):
            role, stem = Role(own[0]), f"{variable.parent}.{own[1:]}"  # as in xold, yold, zold
        if role.quantity in ("x", "y", "z", *ANGLES) and not role.end:
            families[stem, role.quantity in ANGLES, variable.length].append(variable)
    groups += [family for key, family in families.items() if len(family) == (2 if key[1] else 3)]
    groups = groups or list(_euler_angles(numbers))
    if not groups and len(numbers) == 1:
        return [numbers]
    taken = {each for group in groups for each in group}
    groups += [[each] for each in numbers if each not in taken and _is_list_of_points(each)]
    places = {each: k for k, each in enumerate(numbers)}
    return sorted(groups, key=lambda group: places[group[0]])


def _euler_angles(variables: Sequence[Variable]) -> list[list[Variable]]:
    """Vectors named alpha, beta and gamma, or two of these."""
    families = defaultdict(list)
    for variable in (each for each in variables if each.breadth == 1):
        role, stem = parse_name(variable.name)
        if role.quantity in EULER and not role.end:
            families[stem, variable.length].append(variable)
    return [family for family in families.values() if len(family) in (2, 3)]


def _side(variable: Variable) -> tuple[tuple[str, str], str]:
    role, stem = parse_name(variable.name)
    return (stem, role.quantity), role.end


def _is_list_of_points(variable: Variable) -> bool:
    """Whether a vector is x, y and z of one point after another."""
    if variable.breadth != 1 or variable.length % 3 or variable.length < 12 or not variable.load:
        return False
    with suppress(InputError):
        return _are_unit_vectors(variable.load().cells["approx"].reshape(-1, 3))
    return False


def _are_unit_vectors(rows: np.ndarray) -> bool:
    return bool(2 * np.sum(np.abs(np.linalg.norm(rows, axis=1) - 1) < OFF_SPHERE / 5) > len(rows))


def _is_plain(group: Loaded) -> bool:
    """Whether the names say that these are points, or three columns lie on a sphere."""
    variable, table = group[0]
    if len(group) > 1 or not POINT_WORDS.isdisjoint(words(variable.name)):
        return True
    rows = _upright(table)
    if len(rows := rows[np.nan_to_num(rows).any(axis=1)]) < 4:  # a table may be only partly filled
        return False
    triples = (rows[:, k : k + 3] for k in range(rows.shape[1] - 2))
    return any(_are_unit_vectors(each / _usual_length(each)) for each in triples)


def _usual_length(rows: np.ndarray) -> float:
    return float(np.median(np.linalg.norm(np.nan_to_num(rows), axis=1))) or 1.0


def _upright(table: Table) -> np.ndarray:
    values = table.cells["approx"][:, :, 0]
    return values if len(values) >= values.shape[1] else values.T


def _with_weights(
    groups: list[VariableGroup], others: list[Variable], options: ReadingOptions
) -> list[Paired]:
    if not any(each.is_table or is_named_weights(each) for each in others):
        return [Paired(group) for group in groups]
    return pair([_points(group, options) for group in groups], others)


def _points(group: VariableGroup, options: ReadingOptions) -> Points:
    """How many points a group has, and whether one of its columns is left for their weights."""
    first, roles = group[0], parse_layout(options.layout).roles
    width = sum(each.breadth for each in group)
    if width == 1:
        return Points(group, first.length // (sum(r.quantity != "w" for r in roles) or 3), False)
    if roles:
        is_named = any(role.quantity == "w" for role in roles)
        return Points(group, first.length, is_named and len(roles) <= width)
    if len(group) > 1 or width == 2 or first.load is None:
        return Points(group, first.length, False)
    try:
        rows = _upright(first.load())
    except InputError:
        return Points(group, first.length, width > 3)
    idle = np.all(np.diff(rows, axis=0) == 1, axis=0) | np.all(np.abs(rows - 1) < 1e-6, axis=0)
    rows = rows[:, ~idle]  # without an index, and without the lengths
    is_third = rows.shape[1] == 3 and nearest_total(rows[:, 2]) and not _are_unit_vectors(rows)
    return Points(group, first.length, rows.shape[1] > 3 or bool(is_third))


POINTS = Wanted(
    "point set",
    "N×3 or N×2 numbers, or vectors x, y, z or theta, phi",
    _groups,
    read_coordinates,
    _is_plain,
    _with_weights,
    skips_rows=True,
)
