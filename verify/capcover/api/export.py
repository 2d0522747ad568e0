"""`export`: double-precision nodes from an enclosure, with the weights that make them exact."""

from dataclasses import dataclass

import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike, DTypeLike

from capcover.approx.newton import conjugate_gradients, doubles_of
from capcover.approx.transform import Transform, to_vectors
from capcover.errors import InputError, NotProvedError
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure
from capcover.formats.output import PathLike
from capcover.limits import require_degree
from capcover.model import Enclosure
from capcover.rigorous.exact import Point, float_lower, float_upper, rational
from capcover.rigorous.floats import Doubles, proof_arithmetic
from capcover.rigorous.weyl import weyl_sums


@dataclass(frozen=True)
class Rule:
    """Σ weights·f(xyz) approximates the integral of f over the sphere, of area 4π."""

    theta: Doubles
    phi: Doubles
    xyz: Doubles
    """N×3, rounded from `theta` and `phi`, which are the nodes that lie in the rectangles."""
    weights: Doubles

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Doubles:
        """Rows x y z w, so that a rule can stand wherever points are taken."""
        return np.asarray(np.column_stack([self.xyz, self.weights]), dtype)


def load_catalogue(degree: int) -> Enclosure:
    """The enclosure of this degree that ships with capcover."""
    return read_enclosure(catalogue.path(require_degree(degree)))


def export(source: int | Enclosure | PathLike | ArrayLike) -> Rule:
    """Nodes in the rectangles of an enclosure, or of the catalogue's of this degree, with weights.

    The weights are those that make these very nodes exact to degree t, in floating point.
    """
    with proof_arithmetic():
        if isinstance(source, int | np.integer):
            source = load_catalogue(int(source))
        enclosure = read_enclosure(source)
        name = enclosure.origin.name
        angles = np.array(
            [
                [_double_in(*box[:2], name, row), _double_in(*box[2:], name, row)]
                for row, box in enumerate(enclosure.boxes, 1)
            ]
        )
        sums = weyl_sums([Point(*map(rational, row)) for row in angles.tolist()], enclosure.degree)
        transform, target = Transform(angles.T, enclosure.degree), -doubles_of(sums)
        shifts = transform.synthesise(
            conjugate_gradients(
                lambda c: transform.analyse(transform.synthesise(c)),
                lambda c: c,
                target,
                1e-13,
                3000,
            )
        )
        if not np.abs(transform.analyse(shifts) - target).max() <= 1e-16 * len(shifts):
            raise NotProvedError(f"{name}: the weights did not converge; Y may be singular")
    mean = 4 * np.pi / len(shifts)
    return Rule(angles[:, 0], angles[:, 1], to_vectors(angles.T), mean + mean * shifts)


def _double_in(low: fmpq, high: fmpq, name: str, row: int) -> float:
    first, last = float_upper(low), float_lower(high)
    if first > last:
        raise InputError(f"{name}, rectangle {row}: it is too narrow to hold a pair of doubles")
    return min(max(float((low + high) / 2), first), last)
