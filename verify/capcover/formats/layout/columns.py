"""The ways to see some variables as columns, and what the file or the user says each column is."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.names import (
    ANGLES,
    ARRANGEMENTS,
    Layout,
    Role,
    column_role,
    header,
    headers,
    parse_layout,
    parse_name,
)
from capcover.formats.decode.variables import Cells, Line, Table, Unfit, Variable
from capcover.formats.layout.partial import group_named, rows_named
from capcover.formats.sizes import MAX_COLUMNS
from capcover.wording import counted, quoted, ranges

OPTION, CANONICAL, HEADER, NAMES = "--layout", "the layout line", "the header", "the names"
LABELS = "the row labels"

WIDEST = 5
"""The columns of a table of points with nothing to spare: an index, x, y, z and a weight."""

Loaded = Sequence[tuple[Variable, Table]]

_LAYOUT_LINE = re.compile(
    r"# (theta_lo theta_hi phi_lo phi_hi|(x y z|x_dir y_dir z_dir|theta phi)( w_1| w_4pi)?)"
)


@dataclass(frozen=True)
class ReadingOptions:
    """The readers' keyword options. `orbits` and `skip` are brought to one spelling."""

    layout: str | None = None
    variable: str | None = None
    unit: str | None = None
    orbits: str | None = None
    weight_of: str | None = None
    skip: str | None = None

    def __post_init__(self) -> None:
        parse_layout(self.layout)
        if self.unit not in (None, "radians", "degrees"):
            raise InputError(f"--unit must be radians or degrees, not {quoted(str(self.unit))}")
        if not isinstance(self.variable, str | None):
            raise InputError("--variable must be a name, or names separated by commas")
        if self.weight_of not in (None, "image", "orbit"):
            raise InputError(
                f"--weight-of must be image or orbit, not {quoted(str(self.weight_of))}"
            )
        if self.weight_of is not None and self.orbits is None:
            raise InputError("--weight-of is for a table of orbits, so it needs --orbits")
        if self.orbits is not None:
            object.__setattr__(self, "orbits", group_named(self.orbits))
        if self.skip is not None:
            object.__setattr__(self, "skip", ranges(rows_named(self.skip)) or None)

    @property
    def are_for_points(self) -> bool:
        return self.orbits is not None or self.skip is not None

    def given(self) -> dict[str, str | bool]:
        return {key: value for key, value in vars(self).items() if value is not None}


class InputColumn(NamedTuple):
    cells: Cells
    role: Role
    pair: int | None = None
    """The two ends of a column of intervals share this number."""


@dataclass(frozen=True, eq=False)
class View:
    """Columns of one length, with one entry for each point (or each angle, if they are packed)."""

    columns: Sequence[InputColumn]
    transposed: bool = False
    indexed: bool = False
    """Whether a first column 1, 2, 3, … was set aside."""
    source: str = ""
    """What gave the roles, if anything did."""
    tables: Sequence[Table] = ()
    header: Sequence[Line] = ()
    """The lines that gave the roles."""
    numbered: bool = False
    """Whether a first row 0, 1, 2, … was set aside."""
    dropped: tuple[int, ...] = ()
    """The places of the columns that were set aside by name, as --layout counts them."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @property
    def self_described(self) -> bool:
        return self.source in (CANONICAL, HEADER, LABELS)

    def without(self, places: Sequence[int]) -> "View":
        """The view with the columns at these places set aside."""
        all_places = range(len(self.columns) + len(self.dropped))
        kept = [place for place in all_places if place not in self.dropped]
        columns = [column for k, column in enumerate(self.columns) if k not in places]
        dropped = tuple(sorted([*self.dropped, *(kept[k] for k in places)]))
        return replace(self, columns=columns, dropped=dropped)

    def layout(self, names: Sequence[str], arrangement: str = "") -> str:
        """The value of --layout that gives the columns these names."""
        words = list(names)
        for place in self.dropped:
            words.insert(place, "_")
        first = arrangement or ("transposed" if self.transposed else "")
        return ",".join([first, *words] if first else words)

    def resolved(self, layout: str) -> str:
        """The same value with _ for an index too, so that no column is left to be recognised."""
        if not self.indexed or self.columns[0].pair is not None:
            return layout
        words = layout.split(",")
        words.insert(words[0] in ARRANGEMENTS, "_")
        return ",".join(words)

    def stated_unit(self, name: str) -> str | None:
        """The unit of the angles, if the names of the columns give it."""
        said = {column.role.unit for column in self.columns} & {"radians", "degrees"}
        if self.source == CANONICAL:
            said.add("radians")
        if len(said) > 1:
            raise InputError(f"{name}: some angles are named as degrees and some as radians")
        return said.pop() if said else None

    def unit(self, options: ReadingOptions, name: str) -> str | None:
        """The unit of the angles, if the names or the options give it."""
        said = self.stated_unit(name)
        if said and options.unit not in (None, said):
            raise InputError(
                f"{name}: --unit {options.unit} contradicts {self.source}; drop it, or name the "
                "columns anew with --layout"
            )
        return said or options.unit


def views(group: Loaded, layout: Layout, name: str) -> list[View]:
    """The views that agree with the layout or the header, the most usual first."""
    tables = [table for _, table in group]
    found = list(_of_table(tables[0], layout)) if len(group) == 1 else _of_several(group, name)
    if layout.roles:
        return [_require_named(found, layout.roles, OPTION, name)]
    notes = tables[0].notes
    if notes and _LAYOUT_LINE.fullmatch(notes[-1].text):
        roles = parse_layout(notes[-1].text[2:]).roles
        return [replace(_require_named(found, roles, CANONICAL, name), header=notes[-1:])]
    if len(group) == 1:
        labels = header(tables[0].labels[: MAX_COLUMNS + 1], separated=True)
        if view := _named(found, labels, LABELS):
            return [view]
        candidates = list(headers(notes))
        for roles, lines in candidates:
            if view := _named(found, roles, HEADER):
                return [replace(view, header=lines)]
        for roles, _ in [(labels, []), *candidates]:  # a column that the header names is missing
            telling = sum(role != Role() and role.quantity != "skip" for role in roles)
            if found and telling > len(max(found, key=len).columns):
                _require_named(found, roles, HEADER, name)
    return found


def in_rows(group: Loaded, layout: Layout, name: str) -> Loaded:
    """The group with one long list of coordinates cut into rows, as Hardin and Sloane's need."""
    (variable, table), *others = group
    shape, count = table.cells.shape[:2], table.cells.size
    width = len(layout.roles) - len(others) if layout.roles else 3
    is_wrapped = table.is_list and (width not in shape if layout.roles else min(shape) > WIDEST)
    if table.ends or not (1 in shape or is_wrapped) or (shape[0] == 1 and count <= 4):
        return group
    if others and (len(others) > 1 or width < 2 or count != width * others[0][0].length):
        return group
    if count % width:
        raise Unfit(
            f"{name}: a list of {count} numbers, which is no multiple of {width}; is it cut off?"
        )
    return [(variable, replace(table, cells=table.cells.reshape(-1, width, 1))), *others]


def is_square(count: int) -> bool:
    return count >= 4 and math.isqrt(count) ** 2 == count


def _of_table(table: Table, layout: Layout) -> Iterator[View]:
    """Both orientations, each with and without what seems to be an index."""
    for transposed in (True,) if layout.arrangement == "transposed" else (False, True):
        whole = table.cells.swapaxes(0, 1) if transposed else table.cells
        if whole.shape[1] > MAX_COLUMNS:
            continue
        # A data frame without names is saved with the header 0, 1, 2, …
        numbered = len(whole) > 1 and not table.notes and _counts(whole[0], first=(0,))
        for cells in (whole[1:], whole) if numbered else (whole,):
            for indexed in (
                (True, False) if cells.shape[1] > 1 and _counts(cells[:, 0]) else (False,)
            ):
                columns = _columns(cells[:, indexed:], table.ends, Role(), 0)
                yield View(
                    columns, transposed, indexed, tables=[table], numbered=cells is not whole
                )


def _of_several(group: Loaded, name: str) -> list[View]:
    """The variables side by side, each standing on its long side."""
    columns: list[InputColumn] = []
    for variable, table in group:
        cells = table.cells
        cells = cells.swapaxes(0, 1) if cells.shape[1] > cells.shape[0] else cells
        role = parse_name(variable.name)[0]
        if role.quantity == "skip" and cells.shape[1] == 1:  # as in point_weights
            role = column_role(variable.name.rpartition(".")[2]) or role
        if (
            role == Role("w", unit="1") and cells["approx"].sum() > 4
        ):  # w1 is then the first of many
            role = Role("w")
        if role.quantity == "skip" or (cells.shape[1] > 1 and role.quantity not in ANGLES):
            role = role._replace(quantity="")
        if cells.shape[1] > MAX_COLUMNS or (columns and len(cells) != len(columns[0].cells)):
            shapes = ", ".join(str(variable) for variable, _ in group)
            raise Unfit(f"{name}: the shapes of {shapes} do not fit together")
        columns += _columns(cells, table.ends, role, len(columns))
    named = any(parse_name(variable.name)[0] != Role() for variable, _ in group)
    whole = View(columns, source=NAMES if named else "", tables=[table for _, table in group])
    if (
        not columns[0].role.quantity
        and not columns[0].role.end
        and _counts(columns[0].cells[:, None])
    ):
        return [replace(whole, columns=columns[1:], indexed=True), whole]
    return [whole]


def _columns(cells: Cells, ends: tuple[str, ...], role: Role, offset: int) -> list[InputColumn]:
    if not ends:
        return [InputColumn(cells[:, j, 0], role) for j in range(cells.shape[1])]
    return [
        InputColumn(cells[:, j, k], role._replace(end=end), offset + j)
        for j in range(cells.shape[1])
        for k, end in enumerate(ends)
    ]


def _counts(cells: Cells, first: tuple[int, ...] = (0, 1)) -> bool:
    values = cells["approx"][:, 0]
    return len(values) > 2 and values[0] in first and bool(np.all(np.diff(values) == 1))


def _require_named(found: list[View], roles: Sequence[Role], source: str, name: str) -> View:
    if view := _named(found, roles, source):
        return view
    if not found:
        raise Unfit(f"{name}: the table has more than {MAX_COLUMNS} columns")
    view = max(found, key=len)
    width = len({j if c.pair is None else c.pair for j, c in enumerate(view.columns)})
    raise Unfit(
        f"{name}: {source} names {counted(len(roles), 'column')}, "
        f"but the table has {width + view.indexed}"
    )


def _named(found: list[View], roles: Sequence[Role], source: str) -> View | None:
    """The first view that has one column, or one column of intervals, for each role."""
    for view in found:
        if view.columns[0].pair is not None and 2 * len(roles) == len(view.columns):
            each = [role._replace(end="") for role in roles for _ in range(2)]
        elif len(roles) == len(view.columns):
            each = list(roles)
        else:
            continue
        columns = [
            column._replace(
                role=role if column.pair is None else role._replace(end=column.role.end)
            )
            for column, role in zip(view.columns, each, strict=True)
        ]
        skipped = [k for k, role in enumerate(each) if role.quantity == "skip"]
        if len(skipped) < len(columns):
            return replace(view, columns=columns, source=source).without(skipped)
    return None
