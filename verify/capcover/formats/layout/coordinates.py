"""Reading columns as points: which way to see them, and the exact numbers that it gives."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.names import EULER, parse_layout
from capcover.formats.decode.variables import Unfit, place
from capcover.formats.layout.angles import Measure, require_angles
from capcover.formats.layout.columns import Loaded, ReadingOptions, View, in_rows, views
from capcover.formats.layout.euler import as_euler_angles, without_euler_names
from capcover.formats.layout.evidence import Reading, decide, seems_design
from capcover.formats.layout.partial import ExactRow, complete, require_room_for_images, rows_named
from capcover.formats.layout.phrases import describe
from capcover.formats.layout.point_columns import OFF_SPHERE, PointColumns, point_columns
from capcover.formats.layout.selection import shapes
from capcover.formats.layout.weights import GivenWeights, weigh, weigh_images
from capcover.formats.sizes import require_points
from capcover.model import Origin, PointSet
from capcover.wording import counted, ranges


class _Listed(NamedTuple):
    """The points that the table lists, and what `describe` says of them."""

    table: PointColumns
    rows: tuple[ExactRow, ...]
    origin: Origin
    layout: str
    unit: str
    evidence: str
    remarks: list[str]


def read_coordinates(group: Loaded, name: str, options: ReadingOptions) -> PointSet:
    """The points that these variables hold. `select` adds the options to their origin."""
    try:
        return _read_group(group, name, options)
    except InputError as error:
        if flaw := next((table.flaw for _, table in group if table.flaw), None):
            raise (InputError(flaw) if isinstance(error, Unfit) else error) from None
        if flags := _for_other_rows(group, name, options):
            cause = str(error).removeprefix(name).lstrip(",: ")
            raise InputError(
                f"{name}: pass {flags}, with which this list seems to be a rule. As x y z, {cause}"
            ) from None
        raise


def _for_other_rows(group: Loaded, name: str, options: ReadingOptions) -> str | None:
    """The flags with which one long list is a rule, if its rows are not x y z."""
    (variable, table), *others = group
    is_list = table.is_list or 1 in table.cells.shape[:2]
    if options.layout or others or table.ends or not is_list:
        return None
    for width in (2, 4, 3):
        if table.cells.size % width == 0 and table.cells.size > 3 * width:
            rows = replace(table, cells=table.cells.reshape(-1, width, 1), is_list=False)
            with suppress(InputError):
                found = _read_group([(variable, rows)], name, options)
                if seems_design(found.to_array(), found.weight_array()):
                    resolved = found.origin.resolved
                    unit = " --unit degrees" if resolved.get("unit") == "degrees" else ""
                    return f"--layout {re.sub('w_(1|4pi)', 'w', resolved['layout'])}{unit}"
    return None


def _read_group(group: Loaded, name: str, options: ReadingOptions) -> PointSet:
    layout = parse_layout(options.layout)
    if layout.arrangement not in ("", "transposed"):
        raise Unfit(f"{name}: --layout {layout.arrangement} is for enclosures, not for points")
    rows = in_rows(group, layout, name)
    found = views(rows, layout, name)
    if any(c.role.end in ("lo", "hi") or c.pair is not None for v in found for c in v.columns):
        raise Unfit(f"{name}: these are intervals, not points; `capcover certify` takes enclosures")
    remarks = [] if rows is group else ["the numbers stand in one list"]
    if not any(column.role.quantity in EULER for view in found for column in view.columns):
        return _read(found, shapes(group), name, options, remarks)
    try:
        view, remark = as_euler_angles(found[0], name)
        return _read([view], shapes(group), name, options, [*remarks, remark])
    except InputError:
        if not layout.roles:  # α, β and γ also name direction cosines, and other angles
            with suppress(InputError):
                return _read([without_euler_names(found[0])], shapes(group), name, options, remarks)
        raise


def _read(
    found: Sequence[View], shape: str, name: str, options: ReadingOptions, remarks: list[str]
) -> PointSet:
    tables = [table for view in found for table in point_columns(view, options.orbits, name)]
    if not tables:
        raise Unfit(
            f"{name}: holds {shape}, but points are "
            "rows x y z or θ φ, perhaps with a weight; --layout can name them, with _ for the rest"
        )
    require_points(len(tables[0].view), name)
    if options.skip is not None:
        tables = _skipping(tables, options.skip, name)
    tables = _without_nan(tables, options)
    if options.orbits is not None:
        require_room_for_images(len(tables[0].view), options.orbits, name)
    try:
        return _point_set(_listed(tables, name, options), options, remarks)
    except InputError as error:
        from capcover.formats.layout.advice import with_advice  # it brings in the diagnosis

        raise with_advice(error, tables, options, name) from None


def _skipping(tables: list[PointColumns], skip: str, name: str) -> list[PointColumns]:
    rows, longest = rows_named(skip), max(len(table.rows) for table in tables)
    if rows[-1] > longest:
        raise Unfit(f"{name}: --skip names row {rows[-1]}, but there are {counted(longest, 'row')}")
    if len(rows) == longest:
        raise Unfit(f"{name}: --skip {skip} leaves no row")
    fitting = [table for table in tables if rows[-1] <= len(table.rows) != len(rows)]
    return [table.without_rows(rows) for table in fitting]


def _without_nan(tables: list[PointColumns], options: ReadingOptions) -> list[PointColumns]:
    """Refuse NaN in the rows that are kept. Where it stands for whole points, say what to skip."""
    flaw = next((table.flaw for table in tables[0].view.tables if table.flaw), None)
    if flaw is None:
        return tables

    def blanks(table: PointColumns) -> np.ndarray:
        return np.isnan([table[each].cells["approx"] for each in table.order if each != "w"])

    def is_whole(table: PointColumns) -> bool:
        return not any(np.isnan(column.cells["approx"]).any() for column in table.view.columns)

    table = max(tables, key=lambda table: len(table.rows))
    if is_whole(table):
        return list(filter(is_whole, tables))
    rows = [table.rows[k] for k in np.flatnonzero(blanks(table).all(axis=0)).tolist()]
    if 0 < len(rows) < len(table.rows) and is_whole(table.without_rows(rows)):
        skipped = ",".join(filter(None, [options.skip, ranges(rows)]))
        flaw += f". Pass --skip {skipped} to leave out the rows that hold no point"
    raise InputError(flaw)


def _listed(tables: list[PointColumns], name: str, options: ReadingOptions) -> _Listed:
    cartesian = [table for table in tables if "x" in table.order]
    on_sphere = [table for table in cartesian if table.off_sphere < OFF_SPHERE / 5]
    angular = [t for t in tables if "phi" in t.order and (t.stated or t.weights_fit)]
    if on_sphere or (cartesian and not angular):
        best = min(
            on_sphere or cartesian[:1], key=lambda t: (not t.weights_fit, t.off_sphere > 1e-4)
        )
        _require_no_zeros(best, name, options)
        return _cartesian(best, name)
    readings = [
        reading
        for table in angular or tables
        for reading in table.readings(table.view.unit(options, name))
    ]
    return _angular(*decide(readings, name), name, options)


def _require_no_zeros(table: PointColumns, name: str, options: ReadingOptions) -> None:
    zeros = table.zero_rows
    if not zeros or not (table.directions or table.off_sphere < OFF_SPHERE / 5):
        return
    from capcover.formats.layout.advice import skip_advice

    where = place(name, table["x"].cells[table.rows.index(zeros[0])])
    cause = f"point {zeros[0]} is the zero vector, which has no direction"
    if len(zeros) > 1:
        cause = f"{len(zeros)} points are zero vectors, which have no direction"
    kind = Unfit if 2 * len(zeros) >= len(table.rows) else InputError
    advice = f". {skip_advice(table, options)}" if len(zeros) < len(table.rows) else ""
    raise kind(f"{where}: {cause}{advice}")


def _cartesian(table: PointColumns, name: str) -> _Listed:
    lengths, step, remarks = table.lengths, table.resolution(), []
    errors = np.abs(lengths - 1)
    if table.directions:
        remarks.append("each row stands for its direction")
    elif errors.max() > OFF_SPHERE:
        row = int(np.argmax(errors > OFF_SPHERE))
        message = (
            f"{place(name, table['x'].cells[row])}: point {table.rows[row]} has length "
            f"{lengths[row]:.6g}, so it is not on the unit sphere (read as {table.layout()}; "
            "--layout names other columns, and x_dir,y_dir,z_dir takes rows of any length)"
        )
        raise Unfit(message) if table.off_sphere > OFF_SPHERE / 5 else InputError(message)
    elif errors.max() > max(1e-6, 2 * step):
        row = int(np.argmax(errors))
        remarks.append(
            f"point {table.rows[row]} has length {lengths[row]:.7g} and stands for its direction"
        )
    rows = tuple(zip(*(table[axis].cells["exact"] for axis in "xyz"), strict=True))
    origin = Origin(name, resolution=step, directions=table.directions)
    evidence = "" if table.stated else "unit lengths"
    return _Listed(table, rows, origin, table.layout(), "", evidence, remarks)


def _angular(
    reading: Reading[PointColumns], evidence: str, name: str, options: ReadingOptions
) -> _Listed:
    table, degrees = reading.payload, reading.measure.degrees
    polar, azimuth = table["theta"].cells, table["phi"].cells
    require_angles(polar, name, table.rows)
    require_angles(azimuth, name, table.rows)
    thetas, _ = reading.measure.enclose(polar["exact"], polar["exact"])
    phis, _ = Measure(degrees=degrees).enclose(azimuth["exact"], azimuth["exact"])
    rows, unit = tuple(zip(thetas, phis, strict=True)), "degrees" if degrees else "radians"
    origin = Origin(
        name, resolution=table.resolution(degrees), degrees_inferred=not reading.allowed
    )
    remarks = reading.remarks()
    if not reading.allowed and table.view.unit(options, name) is None:
        remarks.append("no unit is named, but the angles cannot be radians")
    return _Listed(table, rows, origin, reading.layout, unit, evidence, remarks)


def _point_set(listed: _Listed, options: ReadingOptions, remarks: list[str]) -> PointSet:
    """Complete the rows if that is asked for, and add their weights."""
    table, rows, origin = listed.table, listed.rows, listed.origin
    remarks, completed = [*remarks, *listed.remarks], None
    if options.skip is not None:
        skipped = counted(len(rows_named(options.skip)), "row")
        remarks.append(f"--skip {options.skip} leaves out {skipped}")
        origin = replace(origin, table_rows=tuple(table.rows))
    if options.orbits is not None:
        completed = complete(rows, table.rows, options.orbits, origin.resolution, origin.name)
        rows, remarks = completed.rows, remarks + completed.remarks
        origin = replace(
            origin, table_rows=tuple(table.rows[k] for k in completed.images.rows.tolist())
        )

    weights = None
    if "w" in table.order:
        flags = f"--layout {listed.layout}" + (
            " --unit degrees" if listed.unit == "degrees" else ""
        )
        others = np.concatenate([table[each].cells for each in table.order if each != "w"])
        if completed is None:
            weights = weigh(table["w"], others, origin.name, flags)
        else:
            weights, meaning = weigh_images(
                table["w"], others, origin.name, flags, completed, options.weight_of
            )
            origin = replace(origin, options={"weight_of": meaning})
        origin = replace(origin, weight_resolution=weights.resolution)
        remarks.append(weights.remark)

    origin = replace(
        origin,
        reading=describe(table.view, listed.layout, listed.unit, listed.evidence, remarks),
        self_described=table.view.self_described and not origin.degrees_inferred,
        resolved=_resolved(listed, weights),
    )
    if weights is None:
        return PointSet(rows, origin=origin)
    return PointSet(rows, weights.exact, weights.total, origin)


def _resolved(listed: _Listed, weights: GivenWeights | None) -> dict[str, str]:
    """The layout and the unit, with all that the names or the numbers have settled."""
    names = {axis: f"{axis}_dir" for axis in "xyz" if listed.origin.directions}
    if weights is not None:
        names["w"] = "w_rel" if listed.table["w"].role.unit == "rel" else f"w_{weights.total}"
    layout = ",".join(names.get(word, word) for word in listed.layout.split(","))
    unit = {"unit": listed.unit} if listed.unit else {}
    return {"layout": listed.table.view.resolved(layout), **unit}
