"""Reading points and weights in the layouts of docs/input-files.md."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.names import ANGLES, EULER, parse_name
from capcover.formats.decode.variables import Variable
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.coordinates import read_coordinates
from capcover.formats.layout.evidence import seems_design
from capcover.formats.layout.partial import rows_named
from capcover.formats.layout.selection import VariableGroup, Wanted, select
from capcover.formats.layout.weights import nearest_total
from capcover.model import PointSet
from capcover.wording import ranges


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
    """Matrices, and vectors named x, y, z or theta, phi; each with the weights beside it."""
    numbers = [each for each in variables if each.kind == "numbers" and each.length > 1]
    ends = {(*_side(each), each.shape) for each in numbers}
    numbers = [  # the two ends of intervals are not two sets of points
        each
        for each in numbers
        if not {(_side(each)[0], end, each.shape) for end in ("lo", "hi")} <= ends
    ]
    groups = [[each] for each in numbers if 2 <= each.breadth <= 5 and each.length > 2]
    families = defaultdict(list)
    for variable in (each for each in numbers if each.breadth == 1):
        role, stem = parse_name(variable.name)
        if role.quantity in ("x", "y", "z", *ANGLES) and not role.end:
            families[stem, role.quantity in ANGLES, variable.length].append(variable)
    groups += [family for key, family in families.items() if len(family) == (2 if key[1] else 3)]
    groups = groups or _euler_angles(numbers)
    if not groups and len(numbers) == 1:
        return [numbers]
    return [
        [*group, *weights]
        for group in groups
        for weights in [[each] for each in _weights_of(group, numbers)] or [[]]
    ]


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


def _weights_of(group: VariableGroup, variables: Sequence[Variable]) -> list[Variable]:
    """The vectors that may be its weights, and are nearest by name: w2 for X2, s.w for s.X."""

    def kinship(variable: Variable) -> tuple[bool, bool]:
        names = variable.name, group[0].name
        parents = {name.rpartition(".")[0] for name in names}
        numbers = {tuple(re.findall("[0-9]+", name)) for name in names}
        return len(parents) == 1, len(numbers) == 1

    found = [each for each in variables if _weighs(each, group)]
    nearest = max(map(kinship, found), default=None)
    return [each for each in found if kinship(each) == nearest]


def _weighs(variable: Variable, group: VariableGroup) -> bool:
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


def _only_design(found: list[PointSet]) -> PointSet | None:
    """The design among sets of one size, such as a result that is saved beside its start."""
    if len({len(points) for points in found}) > 1:
        return None
    designs = [p for p in found if seems_design(p.to_array(), p.weight_array())]
    return designs[0] if len(designs) == 1 else None


POINTS = Wanted(
    "point set",
    "N×3 or N×2 numbers, or vectors x, y, z or theta, phi",
    _groups,
    read_coordinates,
    _only_design,
)
