"""For a table of points that is refused, the --orbits or --skip with which it would be read."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from capcover.diagnosis.partial import remedy_for
from capcover.errors import InputError
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.evidence import unit_vectors
from capcover.formats.layout.point_columns import OFF_SPHERE, PointColumns
from capcover.formats.layout.weights import naming_weights
from capcover.rigorous.floats import Doubles
from capcover.wording import counted, ranges

MIN_B_VALUE = 100
"""A gradient table's b-values, in s/mm², are larger, and those of its unweighted scans are not."""

_PARTS = {"half": ("half", (0, 0, 0.5)), "octant": ("an octant", (0.5, 0.5, 0.5))}
"""For a value of --orbits, the part of the sphere in words, and its centroid."""


class _Choice(NamedTuple):
    """One way to take the table as unit vectors."""

    table: PointColumns
    vectors: Doubles
    step: float
    flags: str
    """--layout, and --unit if it is needed."""
    is_plain: bool
    """Whether the table is read like this without those flags."""


def skip_advice(table: PointColumns, options: ReadingOptions) -> str:
    """What to pass for a table with zero vectors, which gradient tables have between directions."""
    rows, weights = table.zero_rows, table.weights
    has_b_values = weights is not None and weights.max() > MIN_B_VALUE
    if weights is not None and has_b_values:
        rows += [table.rows[k] for k in np.flatnonzero(weights < MIN_B_VALUE).tolist()]
    rest = table.without_rows(rows)
    skipped = ",".join(filter(None, [options.skip, ranges(rows)]))
    choice = _cartesian(rest)
    if options.orbits is None and (found := _remedy(choice, skipped)):
        return f"Pass {found}"
    flags = f"--skip {skipped}"
    if has_b_values:
        flags = f"{naming_weights(choice.flags, '_')} {flags}"
    if options.orbits is None:
        return f"Pass {flags}, and add --orbits half if each row stands for both x and -x"
    return f"Pass {flags}"


def with_advice(
    error: InputError, tables: Sequence[PointColumns], options: ReadingOptions, name: str
) -> InputError:
    """The error, with the flags that would make a rule of the table if there are any."""
    if options.orbits is not None:
        return error
    choices = list(_choices(tables, options, name))
    for choice in choices:
        if found := _remedy(choice, options.skip):
            cause = str(error).removeprefix(name).lstrip(",: ")
            return type(error)(f"{name}: pass {found}. As the table stands, {cause}")
    for choice in choices:
        for orbits, (part, centroid) in _PARTS.items():
            is_near = np.linalg.norm(choice.vectors.mean(axis=0) - centroid) < 0.1
            if is_near and len(choice.vectors) > 5:
                flags = f"{'' if choice.is_plain else choice.flags} --orbits {orbits}".strip()
                return type(error)(
                    f"{str(error).removesuffix('?')}. The points seem to cover only {part} of the "
                    f"sphere; if the rest follows by symmetry, pass {flags}"
                )
    return error


def _choices(
    tables: Sequence[PointColumns], options: ReadingOptions, name: str
) -> Iterator[_Choice]:
    on_sphere = [
        table for table in tables if "x" in table.order and table.off_sphere < OFF_SPHERE / 5
    ]
    for table in on_sphere or tables:
        if "x" in table.order:
            lengths = table.lengths
            if lengths.min() > 0 and (table.directions or abs(lengths - 1).max() < OFF_SPHERE):
                yield _cartesian(table)
            continue
        with suppress(InputError):  # the units contradict each other
            for reading in table.readings(table.view.unit(options, name)):
                is_possible = reading.allowed or reading.last_resort
                if is_possible and reading.spread and not reading.outliers:
                    step = table.resolution(reading.measure.degrees)
                    vectors = unit_vectors(*reading.angles)
                    yield _Choice(table, vectors, step, reading.flags, reading.usual)


def _cartesian(table: PointColumns) -> _Choice:
    vectors = table.vectors / np.maximum(table.lengths, 1e-100)[:, None]
    return _Choice(table, vectors, table.resolution(), f"--layout {table.layout()}", True)


def _remedy(choice: _Choice, skipped: str | None) -> str | None:
    """All the flags that make a rule of these rows, and what they give."""
    table, weights = choice.table, choice.table.weights
    has_b_values = weights is not None and weights.max(initial=0) > MIN_B_VALUE
    found = remedy_for(choice.vectors, None, choice.step) if has_b_values else None
    has_b_values = found is not None  # else they may be weights in whole numbers
    if (found := found or remedy_for(choice.vectors, weights, choice.step)) is None:
        return None
    found = found._replace(skip=tuple(table.rows[row - 1] for row in found.skip), skipped=skipped)
    if has_b_values or found.needs_rescaling:
        flags = f"{naming_weights(choice.flags, '_' if has_b_values else 'w_rel')} {found.flags}"
    else:
        flags = found.flags if choice.is_plain else f"{choice.flags} {found.flags}"
    size = counted(found.points, "point")
    return f"{flags}, which seems to give a rule of degree {found.degree} with {size}"
