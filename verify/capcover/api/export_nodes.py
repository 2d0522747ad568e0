"""The (t+1)² nodes that `export` takes from an enclosure or a table, and their weights."""

from typing import NamedTuple

import numpy as np
from flint import fmpq

from capcover.approx.inverse import invert_in_place, solve_transposed
from capcover.approx.newton import conjugate_gradients, doubles_of
from capcover.approx.transform import Transform, to_angles
from capcover.diagnosis.findings import Repeated
from capcover.diagnosis.fixed_points import implied_degree, lies_on_a_circle
from capcover.diagnosis.points import repeated_pairs
from capcover.errors import InputError, NotProvedError
from capcover.limits import require_dense_room, require_room
from capcover.model import Enclosure, PointSet, doubles
from capcover.rigorous.exact import float_lower, float_upper, rational
from capcover.rigorous.floats import Doubles
from capcover.rigorous.weyl import weyl_sums
from capcover.wording import counted
from capcover.words.findings import notes

BYTES_FOR_A_WAVE = 100
"""The weights need tables with an entry for each node and each multiple of its angles."""
LARGEST_MEAN = 1000
"""Weights whose sizes sum to more than this many times 4π lose too much to cancellation."""
UNIT_LENGTH = 1e-15
"""Rows whose lengths are all this near to 1 are not scaled."""


class Nodes(NamedTuple):
    table: PointSet
    """The exact nodes."""
    degree: int
    are_doubles: bool = False
    """Whether they are angles that were chosen to be doubles."""

    @property
    def angles(self) -> Doubles:
        """The rows θ and φ."""
        rows = doubles(self.table.rows)
        if rows.shape[1] == 2:
            return rows.T
        theta, phi = to_angles(rows)
        return np.stack([theta, phi % (2 * np.pi)])

    @property
    def xyz(self) -> Doubles:
        return doubles(self.table.rows) if has_unit_rows(self.table) else self.table.to_array()


def has_unit_rows(table: PointSet) -> bool:
    """Whether the rows are x y z of length 1, as far as doubles can tell."""
    rows = doubles(table.rows)
    errors = np.abs(np.linalg.norm(rows, axis=1) - 1)
    return bool(rows.shape[1] == 3 and errors.max() <= UNIT_LENGTH)


def nodes_of(given: Enclosure | PointSet) -> Nodes:
    """A table's own points; doubles in the rectangles; or if one holds none, the centres."""
    if isinstance(given, PointSet):
        if (degree := implied_degree(len(given))) is None:
            raise InputError(
                f"{given.origin.name}: {counted(len(given), 'point')}, but export needs (t+1)² for "
                "a degree t ≥ 1; `capcover prove --max-move 0 --refined FILE` gives the weights of "
                "any number of points"
            )
        return Nodes(PointSet(given.rows, origin=given.origin), degree)
    rows = tuple((*_double_in(*box[:2]), *_double_in(*box[2:])) for box in given.boxes)
    if all(len(row) == 2 for row in rows):
        return Nodes(PointSet(rows, origin=given.origin), given.degree, are_doubles=True)
    centres = tuple(box.centre for box in given.boxes)
    return Nodes(PointSet(centres, origin=given.origin), given.degree)


def _double_in(low: fmpq, high: fmpq) -> list[fmpq]:
    """The double in the interval that is nearest to its centre, if it holds any."""
    first, last = float_upper(low), float_lower(high)
    return [rational(min(max(float((low + high) / 2), first), last))] if first <= last else []


def weight_shifts(nodes: Nodes) -> Doubles:
    """N·w/4π − 1, by conjugate gradients, or if Y is too ill-conditioned through its inverse."""
    table, degree, count = nodes.table, nodes.degree, len(nodes.table)
    require_room(table.origin.name, degree, BYTES_FOR_A_WAVE * (degree + 1) ** 3)
    transform = Transform(nodes.angles, degree)
    target = -doubles_of(weyl_sums(table.angle_balls(), degree))

    def is_exact(shifts: Doubles) -> bool:
        """To the rounding of the weights themselves, unless they are so large that it is much."""
        allowed = 1e-16 * min(np.abs(1 + shifts).sum(), LARGEST_MEAN * count)
        return bool(np.abs(transform.analyse(shifts) - target).max() <= allowed)

    shifts = transform.synthesise(
        conjugate_gradients(
            lambda c: transform.analyse(transform.synthesise(c)), lambda c: c, target, 1e-13, 3000
        )
    )
    if is_exact(shifts):
        return shifts
    require_dense_room(table.origin.name, degree, count, count)
    inverse = invert_in_place(transform.matrix())
    if inverse is None or not is_exact(shifts := solve_transposed(transform, inverse, target)):
        raise NotProvedError(f"{table.origin.name}: the weights did not converge; {_cause(table)}")
    return shifts


def _cause(table: PointSet) -> str:
    cause = "Y is singular, or nearly so"
    if pairs := repeated_pairs(table.to_array()):
        return f"{cause}. {notes([Repeated(pairs, False)], table.origin)[0]}"
    return f"{cause}, as the points lie on one circle" if lies_on_a_circle(table) else cause
