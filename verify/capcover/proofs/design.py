"""What a proposal proves about a table of points (Lemmas 17 and 22 to 24)."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpq

from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proposal import Arrangement, Proposal
from capcover.request import Request
from capcover.rigorous import cartesian
from capcover.rigorous.exact import PRECISION, lower, maximum, precision, upper
from capcover.rigorous.geometry import (
    Neighbours,
    Vector,
    angles,
    distance,
    rotation,
    transformed,
)
from capcover.rigorous.groups import point_group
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
    weights: list[arb] | None
    """v′."""


def invariant_set(request: Request, proposal: Proposal) -> Invariant:
    """The set that the proposal defines. It must be one for this table and this request."""
    found, count = proposal.arrangement, len(request.points)
    orbits = orbits_of(point_group(found.name), found.seeds, proposal.view)
    points, weights = points_of(orbits), weights_of(orbits)
    if len(points) != count or sorted(found.places) != list(range(count)):
        raise ValueError("the orbits are not matched with the rows by a bijection")
    if any((orbit.weight is not None) != request.weighted for orbit in orbits):
        raise ValueError("the proposal is for another problem")
    order = sorted(range(count), key=found.places.__getitem__)
    back = (rotation(proposal.view) * rotation(found.frame)).transpose()
    vectors = transformed(back, [points[i] for i in order])
    return Invariant(
        orbits, vectors, [arb(weights[i]) for i in order] if request.weighted else None
    )


def measure_design(
    request: Request, proposal: Proposal, progress: Progress, refined: PointSet | None = None
) -> Facts:
    """Bound what Lemmas 15 and 18 need. There are no facts if σ is not proved to be positive."""
    with precision(max(proposal.bits or 0, PRECISION)):
        invariant = invariant_set(request, proposal)
        progress("verifying the right inverse of the Jacobian")
        if (sigma := sigma_lower(request, proposal, invariant.orbits)) is None:
            return Facts()
        progress("bounding the residual")
        residual = residual_norm_of(invariant.orbits, request.degree, proposal.bits is not None)
        facts = measure_points(request, proposal.arrangement, invariant, refined)
    facts.witness = {"sigma_lower": sigma, "residual_upper": upper(residual), **facts.witness}
    return facts


def measure_points(
    request: Request, found: Arrangement, invariant: Invariant, refined: PointSet | None
) -> Facts:
    """The facts that need no harmonics: where X′ lies, its weights, and its orbits."""
    shift, *weight_shift = _shifts(request.points, invariant)
    witness = {"shift_upper": shift}
    if refined is not None:
        witness["refined_shift_upper"] = max(_shifts(refined, invariant))
    with precision():
        witness["separation_lower"] = Neighbours(invariant.vectors).separation().lower
    if (weights := invariant.weights) is not None:
        (witness["weight_shift_upper"],) = weight_shift
        witness["least_weight_lower"] = min(map(lower, weights))
        witness["least_weight_upper"] = min(map(upper, weights))
        witness["greatest_weight_upper"] = max(map(upper, weights))
    sizes = tuple(sorted(Counter(len(orbit.points) for orbit in invariant.orbits).items()))
    return Facts(witness=witness, symmetry=Invariance(found.name, found.frame, sizes))


def require_equations(request: Request, proposal: Proposal) -> None:
    """Lemma 23 needs as many rows as there are invariant harmonics."""
    dimensions = point_group(proposal.arrangement.name).invariants(request.degree)
    count = sum(dimensions if request.weighted else dimensions[1:])
    if len(proposal.rows) != count:
        raise ValueError(f"it has {len(proposal.rows)} equations, and {count} are needed")


def sigma_lower(request: Request, proposal: Proposal, orbits: Sequence[Orbit]) -> fmpq | None:
    """A positive number below σ_m(B), from m of its rows."""
    require_equations(request, proposal)
    degree, rows, inverse = request.degree, proposal.rows, proposal.inverse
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


def residual_norm_of(orbits: Sequence[Orbit], degree: int, in_balls: bool) -> arb:
    """Enclose ‖f(X′)‖₂, over all rows and all points."""
    if in_balls:
        return cartesian.residual_norm(orbits, degree)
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
