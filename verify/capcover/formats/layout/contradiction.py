"""Whether a table's header says something else than a layout that was recorded for it."""

from collections.abc import Sequence

from capcover.errors import InputError
from capcover.formats.decode.names import EULER, Layout, Role, parse_layout
from capcover.formats.layout.columns import Loaded, View, in_rows, views

_ANGLE_UNITS = ("radians", "degrees")


def contradiction(group: Loaded, layout: str, unit: str | None, name: str) -> str | None:
    """What the header says against this layout and unit. It is None if there is no header."""
    recorded = parse_layout(layout)
    rows = in_rows(group, recorded, name)
    (meant,) = views(rows, recorded, name)
    try:
        headed = [view for view in views(rows, Layout(), name) if view.self_described]
        said_unit = headed[0].stated_unit(name) if headed else None
    except InputError as error:
        return str(error).removeprefix(name).lstrip(",: ")
    if not headed:
        return None
    (view,) = headed
    said, roles = _roles(view), _roles(meant)
    if unit and said_unit not in (None, unit):
        return f"{view.source} gives the angles in {said_unit}"
    is_for_points = not any(role.end for role in roles)
    agrees = view.transposed == meant.transposed and len(said) == len(roles)
    if agrees and all(_allows(*pair, is_for_points) for pair in zip(said, roles, strict=True)):
        return ""
    return f"{view.source} names the columns {','.join(str(role) or '?' for role in said)}"


def _roles(view: View) -> Sequence[Role]:
    """One for each column of the table, also for those that are set aside."""
    roles = [column.role for column in view.columns]
    for place in view.dropped:
        roles.insert(place, Role("skip"))
    return [Role("skip")] * view.indexed + roles


def _allows(said: Role, recorded: Role, is_for_points: bool) -> bool:
    if recorded.quantity == "skip":
        return not (is_for_points and said.quantity == "w")
    if said.quantity in EULER:  # these letters name other angles too
        return True
    total = "" if said.unit in _ANGLE_UNITS else said.unit
    pairs = ((said.quantity, recorded.quantity), (said.end, recorded.end), (total, recorded.unit))
    is_bound = is_for_points and said.end not in ("", "rad")  # phi_rad is φ in radians
    return not is_bound and all(given == meant for given, meant in pairs if given and meant)
