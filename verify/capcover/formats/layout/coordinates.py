"""Seeing columns as points: x y z or two angles, perhaps with weights."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from flint import fmpq

from capcover.errors import InputError
from capcover.formats.decode.names import Layout, parse_layout
from capcover.formats.decode.variables import Unfit, place
from capcover.formats.layout.angles import Measure, require_angles, resolution
from capcover.formats.layout.columns import CANONICAL, OPTION, Column, Options, View, views
from capcover.formats.layout.evidence import Doubles, Reading, decide, measures
from capcover.formats.layout.phrases import describe
from capcover.formats.layout.selection import Loaded, shapes
from capcover.formats.layout.weights import Total, total_of, weigh
from capcover.formats.sizes import require_points
from capcover.model import Origin, PointSet

OFF_SPHERE = 0.1
"""A row this far from unit length is no point of the sphere. A nearer one may be a damaged one."""

_ORDERS = ("x y z", "x y z w", "w x y z", "theta phi", "phi theta", "theta phi w", "phi theta w")
_SETS = [sorted(order.split()) for order in _ORDERS]


class _Words(NamedTuple):
    """What `describe` needs besides the view."""

    layout: str
    unit: str
    evidence: str
    remarks: list[str]


@dataclass(frozen=True)
class _Table:
    """A view with a quantity for each column."""

    view: View
    order: tuple[str, ...]

    def __getitem__(self, quantity: str) -> Column:
        return self.view.columns[self.order.index(quantity)]

    @property
    def weights(self) -> Doubles | None:
        return self["w"].cells["approx"] if "w" in self.order else None

    @property
    def lengths(self) -> Doubles:
        return np.asarray(np.sqrt(sum(self[axis].cells["approx"] ** 2 for axis in "xyz")))

    @property
    def total(self) -> Total | None:
        """The measure that the weights are named for or sum to, if there is one."""
        return total_of(self["w"]) if "w" in self.order else "4pi"

    @property
    def stated(self) -> bool:
        return all(column.role.quantity for column in self.view.columns)

    def layout(self, latitude: bool = False) -> str:
        names = ["lat" if latitude and each == "theta" else each for each in self.order]
        return self.view.layout(names)


def read_coordinates(group: Loaded, name: str, options: Options) -> PointSet:
    """The points that these variables hold. Their origin has only the reading and resolution."""
    layout = parse_layout(options.layout)
    if layout.arrangement not in ("", "transposed"):
        raise Unfit(f"{name}: --layout {layout.arrangement} is for enclosures, not for points")
    rows = _in_rows(group, layout, name)
    found = views(rows, layout, name)
    if any(c.role.end in ("lo", "hi") or c.pair is not None for v in found for c in v.columns):
        raise Unfit(f"{name}: these are intervals, not points; `capcover certify` takes enclosures")
    tables = [table for view in found for table in _tables(_without_radii(view, name))]
    if not tables:
        raise Unfit(
            f"{name}: holds {shapes(group)}, but points are "
            "rows x y z or θ φ, perhaps with a weight; --layout can name them, with _ for the rest"
        )
    require_points(len(tables[0].view), name)
    remarks = ["the numbers stand in one list"] * (rows is not group)
    cartesian = [table for table in tables if "x" in table.order]
    on_sphere = [table for table in cartesian if _off_sphere(table) < OFF_SPHERE / 5]
    angular = [t for t in tables if "phi" in t.order and (t.stated or t.total)]
    if on_sphere or (cartesian and not angular):
        best = min(on_sphere or cartesian[:1], key=lambda t: (not t.total, _off_sphere(t) > 1e-4))
        return _cartesian(best, name, remarks)
    angular = angular or tables
    readings = [r for table in angular for r in _readings(table, table.view.unit(options, name))]
    return _angular(*decide(readings, name), name, remarks)


def _in_rows(group: Loaded, layout: Layout, name: str) -> Loaded:
    """Hardin and Sloane list x, y and z one after another."""
    variable, table = group[0]
    if len(group) > 1 or table.ends or 1 not in table.cells.shape[:2]:
        return group
    width, count = len(layout.roles) or 3, table.cells.size
    if table.cells.shape[0] == 1 and count <= 4:
        return group
    if count % width:
        raise Unfit(
            f"{name}: a list of {count} numbers, which is no multiple of {width}; is it cut off?"
        )
    return [(variable, replace(table, cells=table.cells.reshape(-1, width, 1)))]


def _without_radii(view: View, name: str) -> View:
    """The r of spherical coordinates is no weight. If positive, it changes no direction."""
    radii = [k for k, column in enumerate(view.columns) if column.role[:2] == ("", "rad")]
    if len(radii) != 1 or len(view.columns) < 3:
        return view
    for cell in (cells := view.columns[radii[0]].cells)[cells["approx"] < 0][:1]:
        raise InputError(f"{place(name, cell)}: a radius is negative")
    return view.without(radii)


def _tables(view: View) -> Iterator[_Table]:
    """The orders that the names allow. A header may have θ and φ the other way round."""
    named = tuple({"lat": "theta"}.get(c.role.quantity, c.role.quantity) for c in view.columns)
    if sorted(named) in _SETS:
        yield _Table(view, named)
        if "phi" in named and view.source not in (OPTION, CANONICAL):
            swap = {"theta": "phi", "phi": "theta"}
            yield _Table(view, tuple(swap.get(each, each) for each in named))
        return
    for order in (tuple(order.split()) for order in _ORDERS):
        if len(order) == len(named) and all(
            n in ("", o) for n, o in zip(named, order, strict=True)
        ):
            yield _Table(view, order)


def _off_sphere(table: _Table) -> float:
    return float(np.median(np.abs(table.lengths - 1)))


def _cartesian(table: _Table, name: str, remarks: list[str]) -> PointSet:
    axes = [table[axis] for axis in "xyz"]
    errors = np.abs(table.lengths - 1)
    step = resolution(np.concatenate([axis.cells for axis in axes]))
    if directions := all(axis.role.unit == "dir" for axis in axes):
        remarks = [*remarks, "each row stands for its direction"]
    elif errors.max() > OFF_SPHERE:
        row = int(np.argmax(errors > OFF_SPHERE))
        message = (
            f"{place(name, axes[0].cells[row])}: point {row + 1} has length "
            f"{table.lengths[row]:.6g}, so it is not on the unit sphere (read as {table.layout()}; "
            "--layout names other columns, and x_dir,y_dir,z_dir takes rows of any length)"
        )
        raise Unfit(message) if _off_sphere(table) > OFF_SPHERE / 5 else InputError(message)
    elif errors.max() > max(1e-6, 2 * step):
        row = int(np.argmax(errors))
        length = f"{table.lengths[row]:.7g}"
        remarks = [*remarks, f"point {row + 1} has length {length} and stands for its direction"]
    rows = tuple(zip(*(axis.cells["exact"] for axis in axes), strict=True))
    evidence = "" if table.stated else "unit lengths"
    origin = Origin(name, resolution=step, directions=directions)
    return _point_set(table, rows, origin, _Words(table.layout(), "", evidence, remarks))


def _readings(table: _Table, unit: str | None) -> Iterator[Reading[_Table]]:
    polar, azimuth = table["theta"], table["phi"]
    agrees = polar.role.quantity != "phi" and azimuth.role.quantity in ("", "phi")
    for measure, plain, allowed in measures(table.view, unit, polar.role.quantity * agrees):
        yield Reading(
            table,
            table.layout(measure.latitude),
            measure,
            polar.cells["approx"],
            azimuth.cells["approx"],
            usual=table.stated and agrees and plain,
            allowed=allowed and agrees,
            weights=table.weights,
        )


def _angular(reading: Reading[_Table], evidence: str, name: str, remarks: list[str]) -> PointSet:
    table, degrees = reading.payload, reading.measure.degrees
    polar, azimuth = table["theta"].cells, table["phi"].cells
    require_angles(polar, name)
    require_angles(azimuth, name)
    thetas, _ = reading.measure.enclose(polar["exact"], polar["exact"])
    phis, _ = Measure(degrees=degrees).enclose(azimuth["exact"], azimuth["exact"])
    unit = "degrees" if degrees else "radians"
    words = _Words(reading.layout, unit, evidence, [*remarks, *reading.remarks()])
    origin = Origin(name, resolution=resolution(np.concatenate([polar, azimuth]), degrees))
    return _point_set(table, tuple(zip(thetas, phis, strict=True)), origin, words)


def _point_set(
    table: _Table, rows: tuple[tuple[fmpq, ...], ...], origin: Origin, words: _Words
) -> PointSet:
    origin = replace(origin, self_described=table.view.self_described)
    if "w" not in table.order:
        return PointSet(rows, origin=replace(origin, reading=describe(table.view, *words)))
    flags = f"--layout {words.layout}" + " --unit degrees" * (words.unit == "degrees")
    others = np.concatenate([table[each].cells for each in table.order if each != "w"])
    weights = weigh(table["w"], others, origin.name, flags)
    phrase = describe(table.view, *words._replace(remarks=[*words.remarks, weights.remark]))
    origin = replace(origin, reading=phrase, weight_resolution=weights.resolution)
    return PointSet(rows, weights.exact, weights.total, origin)
