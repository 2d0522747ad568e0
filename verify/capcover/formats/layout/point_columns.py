"""The ways to see columns as x y z or as two angles, perhaps with weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.names import Role
from capcover.formats.decode.variables import place
from capcover.formats.layout.angles import point_resolution
from capcover.formats.layout.columns import CANONICAL, NAMES, OPTION, InputColumn, View
from capcover.formats.layout.evidence import Reading, measures
from capcover.formats.layout.weights import may_be_weights, nearest_total
from capcover.rigorous.floats import Doubles

OFF_SPHERE = 0.1
"""A row this far from unit length is no point of the sphere. A nearer one may be a damaged one."""

_ORDERS = ("x y z", "x y z w", "w x y z", "theta phi", "phi theta", "theta phi w", "phi theta w")
_SETS = [sorted(order.split()) for order in _ORDERS]


@dataclass(frozen=True)
class PointColumns:
    """A view with a quantity for each column."""

    view: View
    order: tuple[str, ...]
    rows: Sequence[int]
    """The number of each row in the file's table, counted from 1."""
    orbits: str | None
    """The group under which the rows are to be completed."""

    def __getitem__(self, quantity: str) -> InputColumn:
        return self.view.columns[self.order.index(quantity)]

    @property
    def weights(self) -> Doubles | None:
        return self["w"].cells["approx"] if "w" in self.order else None

    @property
    def weights_fit(self) -> bool:
        """False if there is a column for weights that neither its name nor its sum bears out."""
        return "w" not in self.order or may_be_weights(self["w"], self.orbits)

    @property
    def vectors(self) -> Doubles:
        return np.column_stack([self[axis].cells["approx"] for axis in "xyz"])

    @property
    def lengths(self) -> Doubles:
        return np.asarray(np.linalg.norm(self.vectors, axis=1))

    @property
    def zero_rows(self) -> list[int]:
        return [self.rows[k] for k in np.flatnonzero(~self.vectors.any(axis=1)).tolist()]

    @property
    def off_sphere(self) -> float:
        """How far a usual row is from unit length. Zero vectors are not counted."""
        lengths = self.lengths[self.vectors.any(axis=1)]
        return float(np.median(np.abs(lengths - 1))) if len(lengths) else 1.0

    @property
    def directions(self) -> bool:
        return all(self[axis].role.unit == "dir" for axis in "xyz")

    @property
    def stated(self) -> bool:
        return all(column.role.quantity for column in self.view.columns)

    def resolution(self, degrees: bool = False) -> float:
        if "x" in self.order:
            return point_resolution([np.concatenate([self[axis].cells for axis in "xyz"])], False)
        return point_resolution([self["theta"].cells, self["phi"].cells], degrees)

    def layout(self, latitude: bool = False) -> str:
        names = ["lat" if latitude and each == "theta" else each for each in self.order]
        return self.view.layout(names)

    def without_rows(self, numbers: Sequence[int]) -> "PointColumns":
        kept = ~np.isin(self.rows, numbers)
        columns = [column._replace(cells=column.cells[kept]) for column in self.view.columns]
        rows = np.array(self.rows)[kept].tolist()
        return replace(self, view=replace(self.view, columns=columns), rows=rows)

    def readings(self, unit: str | None) -> Iterator[Reading["PointColumns"]]:
        """The ways to take two angles: in either unit, and as colatitude or latitude."""
        polar, azimuth = self["theta"], self["phi"]
        agrees = polar.role.quantity != "phi" and azimuth.role.quantity in ("", "phi")
        named = polar.role.quantity if agrees else ""
        for measure, plain, allowed in measures(self.view, unit, named):
            as_named = agrees and named in ("", "lat" if measure.latitude else "theta")
            yield Reading(
                self,
                self.layout(measure.latitude),
                measure,
                polar.cells["approx"],
                azimuth.cells["approx"],
                usual=self.stated and agrees and plain,
                allowed=allowed and agrees,
                last_resort=as_named and measure.degrees,
                weights=self.weights,
                orbits=self.orbits,
            )


def point_columns(view: View, orbits: str | None, name: str) -> Iterator[PointColumns]:
    """The orders that the names allow. A header may have θ and φ the other way round."""
    view = _without_extras(_without_radii(view, name))
    named = tuple({"lat": "theta"}.get(c.role.quantity, c.role.quantity) for c in view.columns)
    if sorted(named) in _SETS:
        orders = [named]
        if "phi" in named and view.source not in (OPTION, CANONICAL):
            swap = {"theta": "phi", "phi": "theta"}
            orders.append(tuple(swap.get(each, each) for each in named))
    else:
        orders = [
            order
            for order in (tuple(order.split()) for order in _ORDERS)
            if len(order) == len(named)
            and all(given in ("", each) for given, each in zip(named, order, strict=True))
        ]
    return (PointColumns(view, order, range(1, len(view) + 1), orbits) for order in orders)


def _without_extras(view: View) -> View:
    """Set aside the columns that a table has beyond its points and their weights.

    If the names give all of these, they are the unnamed ones. In a table that is too wide to be
    read otherwise, they are those that only count the rows, or repeat the length 1.
    """
    names = [{"lat": "theta"}.get(c.role.quantity, c.role.quantity) for c in view.columns]
    unnamed = [k for k, column in enumerate(view.columns) if not any(column.role[:2])]
    if "w" in names and sorted(filter(None, names)) in _SETS and view.source != NAMES:
        return view.without(unnamed)
    if len(names) <= 4 or len(view) <= len(names):
        return view
    values = {k: view.columns[k].cells["approx"] for k in unnamed}
    idle = [k for k, v in values.items() if np.all(np.diff(v) == 1) or np.all(abs(v - 1) < 1e-6)]
    return view.without(idle)


def _without_radii(view: View, name: str) -> View:
    """The r of spherical coordinates is no weight. If positive, it changes no direction."""
    radii = [k for k, column in enumerate(view.columns) if column.role[:2] == ("", "rad")]
    if len(radii) != 1 or len(view.columns) < 3:
        return view
    for cell in (cells := view.columns[radii[0]].cells)[cells["approx"] < 0][:1]:
        raise InputError(f"{place(name, cell)}: a radius is negative")
    if view.source != OPTION and np.ptp(cells["approx"]) and nearest_total(cells["approx"], 1e-9):
        unnamed = InputColumn(cells, Role())  # no radii add up to exactly the sphere's measure
        columns = [unnamed if k in radii else each for k, each in enumerate(view.columns)]
        return replace(view, columns=columns)
    return view.without(radii)
