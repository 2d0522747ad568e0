"""What a proposal proves about a table of points (Lemmas 17 and 22 to 24)."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq

from capcover.approx.refine import Proposal
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous import cartesian
from capcover.rigorous.exact import PRECISION, Interval, maximum, norm, precision, upper
from capcover.rigorous.geometry import (
    Neighbours,
    Quaternion,
    Vector,
    angles,
    distance,
    rotation,
    transformed,
)
from capcover.rigorous.groups import point_group
from capcover.rigorous.harmonics import column_degrees
from capcover.rigorous.inverse import singular_value_lower
from capcover.rigorous.jacobian import Jacobian
from capcover.rigorous.orbits import Orbit, orbits_of, points_of, weights_of
from capcover.rigorous.products import product_norms
from capcover.rigorous.weyl import residual_norm, weyl_sums
from capcover.theorems.facts import Facts, Invariance


class Invariant(NamedTuple):
    """X′, with an enclosure of each point in the table's order and position."""

    orbits: list[Orbit]
    vectors: list[Vector]
    weights: list[fmpq] | None
    """v′."""


def invariant_set(proposal: Proposal, count: int, weighted: bool) -> Invariant:
    """The set that the proposal defines. It must be one for this table and this question."""
    found = proposal.arrangement
    orbits = orbits_of(point_group(found.name), found.seeds, proposal.view)
    points, weights = points_of(orbits), weights_of(orbits)
    if len(points) != count or sorted(found.places) != list(range(count)):
        raise ValueError("the orbits are not matched with the rows by a bijection")
    if any((orbit.weight is not None) != weighted for orbit in orbits):
        raise ValueError("the proposal is for another problem")
    order = sorted(range(count), key=found.places.__getitem__)
    back = (rotation(proposal.view) * rotation(found.frame)).transpose()
    vectors = transformed(back, [points[i] for i in order])
    return Invariant(orbits, vectors, [weights[i] for i in order] if weighted else None)


def measure_design(
    given: PointSet,
    degree: int,
    weighted: bool,
    proposal: Proposal,
    progress: Progress,
    refined: PointSet | None = None,
) -> Facts:
    """Bound what Lemmas 15 and 18 need. There are no facts if σ is not proved to be positive."""
    with precision(max(proposal.bits or 0, PRECISION)):
        orbits, vectors, weights = invariant = invariant_set(proposal, len(given), weighted)
        progress("verifying the right inverse of the Jacobian")
        if (sigma := _sigma(orbits, degree, weighted, proposal)) is None:
            return Facts()
        progress("bounding the residual")
        shift, *weight_shift = _shifts(given, invariant)
        witness = {
            "sigma_lower": sigma,
            "residual_upper": upper(_residual(orbits, degree, proposal.bits is not None)),
            "shift_upper": shift,
        }
        if refined is not None:
            witness["refined_shift_upper"] = max(_shifts(refined, invariant))
    witness["separation_lower"] = Neighbours(vectors).separation().lower
    if weights is not None:
        (witness["weight_shift_upper"],) = weight_shift
        witness["least_weight_lower"] = witness["least_weight_upper"] = min(weights)
        witness["greatest_weight_upper"] = max(weights)
    sizes = tuple(sorted(Counter(len(orbit.points) for orbit in orbits).items()))
    found = proposal.arrangement
    return Facts(witness=witness, symmetry=Invariance(found.name, found.frame, sizes))


def _sigma(orbits: Sequence[Orbit], degree: int, weighted: bool, proposal: Proposal) -> fmpq | None:
    """A positive number below σ_m(B), from m of its rows."""
    rows, inverse = proposal.rows, proposal.inverse
    dimensions = point_group(proposal.arrangement.name).invariants(degree)
    if len(rows) != sum(dimensions if weighted else dimensions[1:]):
        raise ValueError("the proposal has not one row for each invariant harmonic")
    if not len(rows):
        return fmpq(1)  # any number will do, as there is no equation
    if isinstance(inverse, arb_mat):
        with precision(proposal.inverse_bits):
            matrix = cartesian.Equations(degree, rows).jacobian(orbits)
            return cartesian.singular_value_lower(matrix, inverse.mid())
    if inverse is None:
        return None
    norms = product_norms(Jacobian(orbits, degree, rows), inverse, identity=np.arange(len(rows)))
    return None if norms is None else singular_value_lower(norms)


def _residual(orbits: Sequence[Orbit], degree: int, in_balls: bool) -> arb:
    """Enclose ‖f(X′)‖₂, over all rows and all points."""
    if in_balls:
        return norm(cartesian.Equations(degree, range((degree + 1) ** 2)).residual(orbits))
    points = [angles(point) for point in points_of(orbits)]
    return residual_norm(weyl_sums(points, degree, list(map(arb, weights_of(orbits)))), degree)


def _shifts(table: PointSet, invariant: Invariant) -> list[fmpq]:
    """Bound the greatest distance from a row to its point of X′, and if so that of v_j to v′_j."""
    pairs = zip(table.unit_balls(), invariant.vectors, strict=True)
    shifts = [upper(maximum(distance(*pair) for pair in pairs))]
    if invariant.weights is not None:
        changes = zip(table.weight_balls(), invariant.weights, strict=True)
        shifts.append(upper(maximum(abs(len(table) * old - new) for old, new in changes)))
    return shifts


def measure_defect(given: PointSet, degree: int, weighted: bool, view: Quaternion) -> Facts:
    """Enclose the table's largest error on a harmonic of exactly this degree and of norm 1."""
    points = [angles(x) for x in transformed(rotation(view), given.unit_balls())]
    weights = [len(given) * weight for weight in given.weight_balls()] if weighted else None
    sums = zip(weyl_sums(points, degree, weights), column_degrees(degree), strict=True)
    size = norm(value for value, ell in sums if ell == degree)
    return Facts({"defect": Interval.around(4 * arb.pi() * size / len(given))})
