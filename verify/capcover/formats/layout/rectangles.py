"""Seeing columns as rectangles: which two make an interval, and which interval is which angle."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from capcover.errors import InputError
from capcover.formats.decode.names import ANGLES, parse_layout
from capcover.formats.decode.variables import CELL, Cells, Unfit, place
from capcover.formats.layout.angles import Measure, require_angles, resolution
from capcover.formats.layout.columns import (
    CANONICAL,
    OPTION,
    InputColumn,
    Loaded,
    ReadingOptions,
    View,
    is_square,
    views,
)
from capcover.formats.layout.evidence import SPREAD, Reading, decide, measures
from capcover.formats.layout.phrases import describe
from capcover.formats.layout.selection import shapes
from capcover.formats.sizes import require_points
from capcover.model import Enclosure, Origin
from capcover.rigorous.exact import Box, rational
from capcover.rigorous.floats import Doubles
from capcover.wording import counted

NARROW = 0.05
"""Columns that are paired wrongly give half-widths near 1, far above this."""

_PAIRINGS = (((0, 1), (2, 3)), ((0, 2), (1, 3)), ((0, 3), (1, 2)))
_PACKINGS = ("packed", "packed-phi-first", "interleaved", "interleaved-phi-first")
_FOR_POINTS = "`capcover certify` takes (t+1)² points, and `capcover prove` any number"
_BOUNDS, _MIDRAD = ("lo", "hi"), ("mid", "rad")


class _Span(NamedTuple):
    """A column of intervals."""

    first: Cells
    second: Cells
    ends: tuple[str, str]
    positions: tuple[int, int]
    """Those of the two columns in their view."""
    quantity: str = ""

    @property
    def centres(self) -> Doubles:
        first, second = self.first["approx"], self.second["approx"]
        return np.asarray(first if self.ends == _MIDRAD else (first + second) / 2)

    @property
    def half_widths(self) -> Doubles:
        first, second = self.first["approx"], self.second["approx"]
        return np.asarray(np.abs(second if self.ends == _MIDRAD else (second - first) / 2))

    def bounds(self) -> tuple[Cells, Cells]:
        first, second = self.first["exact"], self.second["exact"]
        return (first - second, first + second) if self.ends == _MIDRAD else (first, second)

    def disordered(self) -> Sequence[int]:
        """The rows with lo > hi."""
        return [int(row) for row in np.flatnonzero(np.greater(*self.bounds()))]


class _Pairing(NamedTuple):
    view: View
    spans: tuple[_Span, ...]
    """Two, or one that holds both angles."""
    usual: bool = False

    @property
    def narrow(self) -> bool:
        return all(np.median(span.half_widths) < NARROW for span in self.spans)

    @property
    def spread(self) -> bool:
        return all(np.std(span.centres) > SPREAD for span in self.spans)


class _Rectangles(NamedTuple):
    view: View
    polar: _Span
    azimuth: _Span


def read_rectangles(group: Loaded, name: str, options: ReadingOptions) -> Enclosure:
    """The enclosure that these variables hold. Its origin has only the reading and resolution."""
    if options.are_for_points:
        raise Unfit(f"{name}: --orbits and --skip are for tables of points")
    layout = parse_layout(options.layout)
    found = [_needed_columns(view) for view in views(group, layout, name)]
    if any(map(_holds_points, found)):
        raise Unfit(f"{name}: these are points x y z, not rectangles; {_FOR_POINTS}")
    if layout.arrangement in _PACKINGS and not any(len(view.columns) == 2 for view in found):
        raise Unfit(f"{name}: --layout {layout.arrangement} needs one vector of intervals")
    fitting = [view for view in found if _fits(view)]
    if not fitting:
        raise Unfit(f"{name}: {_misfit(found, group)}")
    require_points(len(fitting[0]) * len(fitting[0].columns) // 4, name)
    pairings = [pairing for view in fitting for pairing in _pairings(view)]
    if not pairings:
        names = " ".join(str(column.role) or "?" for column in fitting[0].columns)
        raise Unfit(
            f"{name}: the columns {names} are not lo and hi, or mid and rad, of two angles; "
            "name them with --layout"
        )
    likely = _likely(pairings, name)
    readings = [
        reading
        for pairing in likely
        for reading in _readings(pairing, layout.arrangement, pairing.view.unit(options, name))
    ]
    if not any(reading.allowed for reading in readings):
        raise Unfit(f"{name}: one interval must be θ or a latitude and the other φ; use --layout")
    if len(likely) == 1 and not likely[0].narrow:  # disorder is then the first thing to tell
        _require_ordered(next(reading for reading in readings if reading.allowed), name)
    reading, evidence = decide(readings, name)
    if not evidence and len(pairings) > 1 and not reading.usual:
        evidence = "widths"
    return _enclosure(reading, evidence, name)


def holds_packed(count: int) -> bool:
    """Whether a vector can hold the 2N - 3 free angles, or all 2N. No square is of either kind."""
    return is_square((count + 3) // 2 if count % 2 else count // 2)


def _fits(view: View) -> bool:
    return {4: is_square, 2: holds_packed}.get(len(view.columns), lambda _: False)(len(view))


def _needed_columns(view: View) -> View:
    """Of more than four named columns, the bounds if they are there, or else mid and rad."""
    if len(view.columns) > 4:
        for ends in (_BOUNDS, _MIDRAD):
            roles = enumerate(column.role for column in view.columns)
            others = [k for k, role in roles if role.quantity not in ANGLES or role.end not in ends]
            if len(view.columns) - len(others) == 4:
                return view.without(others)
    return view


def _holds_points(view: View) -> bool:
    """Whether the names say x y z, or else the rows are unit vectors and not ordered."""
    if any(column.role.end for column in view.columns) or len(view.columns) not in (3, 4):
        return False
    if view.source and view.columns[0].role.quantity in ("x", "y", "z", "w"):
        return True
    x, y, z = (column.cells["approx"] for column in view.columns[:3])
    unit = len(view) >= 4 and np.median(np.abs(x * x + y * y + z * z - 1)) < 1e-4
    return bool(unit and (len(view.columns) == 3 or np.any(x > y)))


def _misfit(found: list[View], group: Loaded) -> str:
    """Why no view has the shape of an enclosure."""
    for view in sorted(found, key=len, reverse=True)[:1]:
        count, width = len(view), len(view.columns)
        side = max(2, int((count * width / 4) ** 0.5))
        if width == 4:
            last = int(view.columns[0].cells["line"].max())
            return (
                f"{counted(count, 'rectangle')}{f' up to line {last}' if last else ''}, but an "
                f"enclosure of degree t ≥ 1 has (t+1)², such as {side**2} or {(side + 1) ** 2}; "
                "is the file cut off?"
            )
        if width == 2:
            return (
                f"{counted(count, 'pair')} of numbers, but a packed vector has 2(t+1)² - 3 "
                f"intervals, such as {2 * side**2 - 3} or {2 * (side + 1) ** 2 - 3}; is the file "
                f"cut off? If these are points, {_FOR_POINTS}"
            )
    return (
        f"holds {shapes(group)}, but an enclosure has 4 numbers "
        "or 2 intervals for each of its (t+1)² points; --layout can name them, with _ for the rest"
    )


def _pairings(view: View) -> Iterator[_Pairing]:
    """The pairings that the names allow. Only the order of the columns matches a mid to a rad."""
    first = True
    ends_known = all(column.role.end for column in view.columns)
    for ends in (_BOUNDS, _MIDRAD):
        choices = _PAIRINGS if len(view.columns) == 4 else (((0, 1),),)
        for pairs in choices:
            spans = tuple(filter(None, (_span(view.columns, pair, ends) for pair in pairs)))
            if len(spans) < len(pairs) or (ends == _MIDRAD and pairs == _PAIRINGS[2] and not first):
                continue
            in_order = [span.positions for span in spans] == list(_PAIRINGS[0])
            canonical = ends == _BOUNDS and in_order and not view.transposed
            yield _Pairing(view, spans, usual=first and (canonical or ends_known))
            first = False


def _span(
    columns: Sequence[InputColumn], pair: tuple[int, int], ends: tuple[str, str]
) -> _Span | None:
    """Two columns as the given ends, in the order that their names or else their sizes ask for."""
    a, b = (columns[k] for k in pair)
    quantities = {a.role.quantity, b.role.quantity} & set(ANGLES)
    if a.pair != b.pair or len(quantities) > 1:
        return None
    if a.role.end or b.role.end:
        backward = a.role.end == ends[1] or b.role.end == ends[0]
    elif ends == _MIDRAD:
        sizes = [float(np.median(np.abs(column.cells["approx"]))) for column in (a, b)]
        backward = sizes[0] < sizes[1]
    else:  # a few rows with lo > hi are damage, and no other layout
        x, y = a.cells["exact"], b.cells["exact"]
        backward = not np.any(x < y) and 4 * int(np.sum(x > y)) > len(x)
    if backward:
        a, b, pair = b, a, (pair[1], pair[0])
    if a.role.end not in ("", ends[0]) or b.role.end not in ("", ends[1]):
        return None
    return _Span(a.cells, b.cells, ends, pair, quantities.pop() if quantities else "")


def _likely(pairings: list[_Pairing], name: str) -> list[_Pairing]:
    """The pairings that give narrow intervals, and the usual one unless it is clearly wrong."""
    usual = next((pairing for pairing in pairings if pairing.usual), None)
    rivals = [p for p in pairings if p is not usual and p.narrow and p.spread]
    if usual is None and len(pairings) == 1:
        return pairings
    if usual is not None and (usual.narrow or all(p.view is not usual.view for p in rivals)):
        return [usual, *rivals]
    if usual is not None and not any(span.disordered() for span in usual.spans):
        return [usual._replace(usual=False), *rivals]
    if not rivals:
        raise Unfit(
            f"{name}: the rows are not θ_lo θ_hi φ_lo φ_hi with lo ≤ hi, and no other order of the "
            "columns gives narrow intervals; name them with --layout"
        )
    return rivals


def _readings(
    pairing: _Pairing, arrangement: str, unit: str | None
) -> Iterator[Reading[_Rectangles]]:
    view = pairing.view
    if len(pairing.spans) == 1:
        span = pairing.spans[0]
        ends = span.ends if span.positions == (0, 1) else span.ends[::-1]
        for packing in [arrangement] if arrangement in _PACKINGS else _PACKINGS:
            theta, phi = _unpacked(span, packing)
            layout = view.layout(ends, packing)
            for measure, _, allowed in measures(view, unit, "theta"):
                if not measure.latitude:
                    payload = _Rectangles(view, theta, phi)
                    yield Reading(
                        payload, layout, measure, theta.centres, phi.centres, False, allowed
                    )
        return
    for polar, azimuth in (pairing.spans, pairing.spans[::-1]):
        agrees = polar.quantity != "phi" and azimuth.quantity in ("", "phi")
        if not agrees and view.source in (OPTION, CANONICAL):
            continue
        in_order = (*polar.positions, *azimuth.positions) == (0, 1, 2, 3)
        canonical = in_order and polar.ends == _BOUNDS and view.columns[0].pair is None
        for measure, plain, allowed in measures(view, unit, polar.quantity if agrees else ""):
            names = {
                position: f"{angle}_{end}"
                for span, angle in (
                    (polar, "lat" if measure.latitude else "theta"),
                    (azimuth, "phi"),
                )
                for position, end in zip(span.positions, span.ends, strict=True)
            }
            yield Reading(
                _Rectangles(view, polar, azimuth),
                view.layout([names[k] for k in range(4)]),
                measure,
                polar.centres,
                azimuth.centres,
                usual=pairing.usual and canonical and plain and not view.transposed,
                allowed=allowed and agrees,
                reach=polar.half_widths,
            )


def _unpacked(span: _Span, packing: str) -> tuple[_Span, _Span]:
    """θ and φ from one vector, with θ₁ = φ₁ = φ₂ = 0 put back if its length is odd."""
    count = len(span.first)
    points = (count + 3) // 2 if count % 2 else count // 2
    present = np.ones((2, points), dtype=bool)
    present[0, :1] = present[1, :2] = count % 2 == 0
    order = slice(None, None, -1 if packing.endswith("phi-first") else 1)

    def spread_out(cells: Cells) -> Cells:
        angles = np.array([[(rational(0), 0.0, 0.0, 0)] * points] * 2, dtype=CELL)
        if packing.startswith("interleaved"):
            angles[order].T[present[order].T] = cells
        else:
            angles[order][present[order]] = cells
        return angles

    first, second = spread_out(span.first), spread_out(span.second)
    theta, phi = (span._replace(first=first[k], second=second[k]) for k in range(2))
    return theta, phi


def _enclosure(reading: Reading[_Rectangles], evidence: str, name: str) -> Enclosure:
    view, polar, azimuth = reading.payload
    degrees = reading.measure.degrees
    unit = "degrees" if degrees else "radians"
    phrase = describe(view, reading.layout, unit, evidence, reading.remarks())
    _require_ordered(reading, name)
    for span in (polar, azimuth):
        require_angles(span.first, name)
        require_angles(span.second, name)
    thetas = reading.measure.enclose(*polar.bounds())
    phis = Measure(degrees=degrees).enclose(*azimuth.bounds())
    step = resolution(np.concatenate([polar.first, azimuth.first]), degrees)
    resolved = {"layout": view.resolved(reading.layout), "unit": unit}
    origin = Origin(
        name, phrase, resolution=step, self_described=view.self_described, resolved=resolved
    )
    return Enclosure(tuple(map(Box, *thetas, *phis)), origin)


def _require_ordered(reading: Reading[_Rectangles], name: str) -> None:
    view, polar, azimuth = reading.payload
    angles = (("the latitude" if reading.measure.latitude else "θ", polar), ("φ", azimuth))
    faults = [(row, k) for k, (_, span) in enumerate(angles) for row in span.disordered()]
    if not faults:
        return
    row, k = min(faults)
    angle, span = angles[k]
    fault = "lo > hi" if span.ends == _BOUNDS else "a negative radius"
    message = f"{place(name, span.second[row])}: {angle} has {fault} in rectangle {row + 1}"
    if len(faults) > 1:
        message += f", and so have {len(faults) - 1} more intervals"
    if view.source not in (OPTION, CANONICAL):
        message += f" (read as {reading.layout}; --layout names other columns)"
    other_data = 4 * len(faults) > len(polar.first) and not view.columns[0].role.end
    raise Unfit(message) if other_data else InputError(message)
