"""Reading enclosures in the layouts of docs/input-files.md."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.names import ANGLES, parse_name
from capcover.formats.decode.variables import Variable
from capcover.formats.layout.columns import ReadingOptions, is_square
from capcover.formats.layout.evidence import seems_design, unit_vectors
from capcover.formats.layout.lookup import VariableGroup
from capcover.formats.layout.pairing import Paired
from capcover.formats.layout.rectangles import holds_packed, read_rectangles
from capcover.formats.layout.selection import Wanted, select
from capcover.formats.sizes import MAX_COLUMNS
from capcover.model import Enclosure


def read_enclosure(
    source: Readable | Enclosure,
    *,
    layout: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
) -> Enclosure:
    """Read exact rectangles from a file or an array. `origin.reading` says how they were read.

    `layout` names the columns, as in "phi_lo,phi_hi,theta_lo,theta_hi". `variable` names the
    variables of a MATLAB or .npz file, separated by commas. `unit` is "radians" or "degrees".
    What is not given is taken from the file or inferred. InputError is raised for a damaged
    file, and for one that leaves two readings.
    """
    if isinstance(source, Enclosure):
        return source
    return select(read_contents(source), ReadingOptions(layout, variable, unit), ENCLOSURE)


def _groups(variables: Sequence[Variable]) -> list[VariableGroup]:
    """Variables whose names belong together, like theta and phi or Xinf and Xsup, or lone ones."""
    fitting = [
        variable
        for variable in variables
        if variable.breadth <= MAX_COLUMNS
        and (is_square(variable.length) or holds_packed(variable.length))
    ]
    families = defaultdict(list)
    for variable in fitting:
        role, stem = parse_name(variable.name)
        angle = role.quantity in ANGLES
        if angle or role.end:
            ends = role.end and role.end in ("lo", "hi")
            families[stem, angle or role.quantity, ends, variable.length].append(variable)
    groups: list[VariableGroup] = [
        family for family in families.values() if _is_whole(family, least=2)
    ]
    taken = {variable for group in groups for variable in group}
    groups += [[each] for each in fitting if each not in taken and _is_whole([each], least=1)]
    if not groups and _is_whole(fitting, least=2):
        return [fitting]
    return groups


def _is_whole(group: VariableGroup, least: int) -> bool:
    """Whether there are at least `least` variables, with columns enough for an enclosure."""
    if len(group) < least or len({variable.length for variable in group}) > 1:
        return False
    width = sum(each.breadth * (1 if each.kind == "numbers" else 2) for each in group)
    needed = 4 if is_square(group[0].length) else 2
    return width == needed or (width > needed and len(group) == 1)


ENCLOSURE = Wanted(
    "enclosure",
    "N×2 intervals with N = (t+1)², or a vector of 2N - 3",
    _groups,
    read_rectangles,
    is_plain=lambda group: len(group) > 1 or bool(group[0][1].ends),
    complete=lambda groups, others, options: [Paired(group) for group in groups],
)


def digits_note(enclosure: Enclosure) -> str | None:
    """The likely reason for "not proved", if that is a file with too few digits for its widths.

    The widths must be near the last digit, and rounding must explain the centres' Weyl sums.
    """
    step = enclosure.origin.resolution
    if not 1e-15 <= step <= 1e-2:  # with all the digits of a double, digits are not the reason
        return None
    theta_lo, theta_hi, phi_lo, phi_hi = np.array(enclosure.boxes, dtype=float).T
    half_width = float(np.median(np.maximum(theta_hi - theta_lo, phi_hi - phi_lo))) / 2
    centres = unit_vectors((theta_lo + theta_hi) / 2, (phi_lo + phi_hi) / 2)
    if half_width > 100 * step or not seems_design(centres, noise=10 * step):
        return None
    return (
        f"The likely reason is that the file has too few digits for its widths: its last digit is "
        f"worth {step:.0e}, and a typical half-width is {half_width:.1e}. Save the rectangles in "
        "binary (.mat or .npy) or with 17 digits, or make new ones with `capcover enclose`."
    )
