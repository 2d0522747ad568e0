"""Reading one column of numbers, such as a function's values at the nodes of a rule."""

import math
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.variables import UNDECODABLE, Cells, Contents, Table, Variable, place
from capcover.formats.layout.angles import resolution
from capcover.formats.layout.lookup import pool
from capcover.formats.layout.phrases import left_out
from capcover.formats.sizes import MAX_COLUMNS
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles

_WHOLE = ({"x", "y", "z"}, {"theta", "phi"})


class Values(NamedTuple):
    name: str
    numbers: Doubles
    reading: str


def read_values(source: Readable, role: str, rule: PointSet | None = None) -> Values:
    """The one column that is neither an index nor a copy of the rule's points or weights.

    `role` names an array in messages. Points must be those of `rule`, in its order.
    """
    contents = read_contents(source)
    name = role if contents.name == "array" else contents.name
    variables = _tables(contents, name, None if rule is None else len(rule))
    tables = [each.load() for each in variables if each.load]
    columns: dict[str, Cells] = {}
    for variable, table in zip(variables, tables, strict=True):
        _require_one_reading(table, name)
        cells = table.cells[:, :, 0]
        upright = len(cells) == (max(cells.shape) if rule is None else len(rule))
        cells = cells if upright or len(cells) >= cells.shape[1] else cells.T
        for number, column in enumerate(cells.T[: MAX_COLUMNS + 1], 1):
            where = f"column {number}" if cells.shape[1] > 1 or not variable.name else ""
            columns[" of ".join(filter(None, [where, variable.name]))] = column
    label, beside = _choose(columns, name, rule)
    cautions = (phrase for each in variables for phrase in each.cautions)
    reading = "; ".join([label + beside, *left_out(tables), *cautions])
    return Values(name, np.ascontiguousarray(columns[label]["approx"]), reading)


def _tables(contents: Contents, name: str, count: int | None) -> list[Variable]:
    """The variables of the right length, or else the only one."""
    variables, _ = pool(contents, contents.chosen)
    for each in variables:
        if each.fault and (count in each.shape or not each.shape or len(variables) == 1):
            raise InputError(f"{name}: {each.name} may hold the values, but {each.fault}")
    usable = [each for each in variables if each.load and each.kind in ("numbers", UNDECODABLE)]
    usable = [each for each in usable if each.length > 1] or usable
    fitting = [each for each in usable if count in each.shape]
    if not fitting and len(usable) != 1:
        raise InputError(
            f"{name}: one column of real numbers is needed, "
            f"and the file holds {contents.inventory()}"
        )
    return fitting or usable


def _require_one_reading(table: Table, name: str) -> None:
    """No coordinate is in the thousands, but a function's value may well be."""
    if number := table.perhaps_thousands:
        small = float(number.text.replace(",", "."))
        raise InputError(
            f"{name}, line {number.number}: '{number.text}' may mean {small:g} or "
            f"{1000 * small:.0f}; save the values with no mark between thousands, "
            "or with another number of decimals than three"
        )


def _choose(columns: dict[str, Cells], name: str, rule: PointSet | None) -> tuple[str, str]:
    """The label of the values, and in words what stands beside them."""
    if len(columns) == 1:
        ((label, column),) = columns.items()
        is_index = len(column) > 2 and not all(len(rows) for _, rows in _misses(column, None))
        if is_index and rule is not None and column["line"][0] > 1:
            raise InputError(f"{name}: its only column counts the rows; are the values missing?")
        return label, ""
    misses = {label: _misses(column, rule) for label, column in columns.items()}
    roles = {label: {q for q, rows in misses[label] if not len(rows)} for label in columns}
    *others, label = [each for each in columns if not roles[each]] or list(columns)[-1:]
    if others:
        rows = min((rows for _, rows in misses[others[0]]), key=len)
        allowed = "an index" if rule is None else "an index and the rule"
        is_named = " of " in label or not label.startswith("column")
        advice = f"; {name}:VARIABLE picks one" if is_named else ""
        raise InputError(
            f"{place(name, columns[others[0]][rows[0]])}: one column of values is needed, with at "
            f"most {allowed} beside it, row for row, but {others[0]} differs from these in row "
            f"{rows[0] + 1}, and so does {label}{advice}"
        )
    beside = set[str]().union(*(roles[each] for each in columns if each != label))
    has_points = any(whole <= beside for whole in _WHOLE)
    if "w" in roles[label] or (not has_points and beside - {"index", "w"}):
        raise InputError(f"{name}: these are the rule's points, and one column of values is needed")
    parts = {"an index": "index" in beside, "the rule's points": has_points}
    words = " and ".join(part for part, holds in parts.items() if holds) or "the rule's weights"
    return label, f", beside {words}"


def _misses(column: Cells, rule: PointSet | None) -> list[tuple[str, np.ndarray]]:
    """For each thing that the column may be, the rows where it is not."""
    values = column["approx"]
    gaps = [("index", values - np.arange(len(values)) - first) for first in (0, 1)]
    slack = 1e-7 + resolution(column)
    if rule is not None and len(rule) == len(values):
        x, y, z = rule.to_array().T
        sin, weights = np.hypot(x, y), rule.weight_array()
        theta, phi = np.arctan2(sin, z), np.arctan2(y, x)
        gaps += [("x", values - x), ("y", values - y), ("z", values - z)]
        for scaled in (weights, weights / (4 * math.pi)):  # small values are not small weights
            near = np.abs(values - scaled) <= np.abs(scaled) / 10
            gaps += [("w", np.where(near, values - scaled, 1))]
        for angle in (values, np.radians(values)):
            gaps += [("theta", angle - theta), ("theta", math.pi / 2 - angle - theta)]
            gaps += [("phi", 2 * sin * np.sin((angle - phi) / 2))]
        slack += rule.origin.resolution
    return [(what, np.flatnonzero(np.abs(gap) > min(slack, 1e-2))) for what, gap in gaps]
