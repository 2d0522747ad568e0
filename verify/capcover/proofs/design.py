"""The computation behind a design's certificate. `prove` and `check` both run it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import arb, fmpq

from capcover import limits
from capcover.approx.refine import SINGULAR, Refinement, refine
from capcover.approx.symmetry import antipodal_pairs, clear_the_poles
from capcover.errors import InputError
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import Point, maximum, midpoint, norm, upper
from capcover.rigorous.fixed import LARGEST
from capcover.rigorous.geometry import Neighbours, Vector, distance, rotate, unit_vector
from capcover.rigorous.inverse import singular_value_lower
from capcover.rigorous.jacobian import Jacobian, equations
from capcover.rigorous.products import product_norms
from capcover.rigorous.weyl import residual_norm, weyl_sums
from capcover.theorems.facts import Facts

NOT_A_DISPROOF = "This method needs a regular Jacobian; a design may well exist here all the same."


@dataclass
class Attempt:
    facts: Facts = field(default_factory=Facts)
    failed: str | None = None
    """The hypothesis at which the attempt stopped, if it found no facts."""
    notes: list[str] = field(default_factory=list)
    vectors: list[Vector] = field(default_factory=list)
    """X′, in the file's order and position."""
    weights: list[fmpq] | None = None
    """v′."""


def measure_design(
    given: PointSet, degree: int, weighted: bool, max_move: float, progress: Progress
) -> Attempt:
    """Refine the points to X′, and bound what Lemmas 15 and 18 need."""
    count, attempt = len(given), Attempt()
    vectors, given_weights = given.unit_balls(), [count * w for w in given.weight_balls()]
    rough_weights = given.weight_array() * count / (4 * np.pi) if weighted else np.ones(count)

    # Unknown u stands for the file's row orbits[u][0], and its antipode for orbits[u][1], if any.
    pairs = antipodal_pairs(given.to_array(), rough_weights, min(max_move, 1e-3))
    even_only = pairs is not None and degree > 1
    orbits = pairs.tolist() if pairs is not None and even_only else [[j] for j in range(count)]
    if sorted(row for orbit in orbits for row in orbit) != list(range(count)):
        raise ValueError("the antipodal pairing is not a bijection")
    if even_only:
        attempt.notes.append("The set is antipodal: half the points and the even degrees suffice.")

    height, width = len(equations(degree, weighted, even_only)), (2 + weighted) * len(orbits)
    if width - 3 < height:
        attempt.failed = "regular"
        attempt.notes.append(
            f"The Jacobian is singular: {height} equations meet {max(width - 3, 0)} unknowns, "
            f"rotations aside. {NOT_A_DISPROOF}"
        )
        return attempt
    limits.require_dense_room(given.origin.name, degree, height, width)

    if weighted and not np.abs(rough_weights).max() < LARGEST / 2:
        raise InputError(f"{given.origin.name}: a weight is over {LARGEST // 2} times the mean")

    w, x, y, z = turn = clear_the_poles(given.to_array())
    start = [_point_near(rotate(vectors[orbit[0]], turn)) for orbit in orbits]
    start_weights = [midpoint(given_weights[orbit[0]]) for orbit in orbits] if weighted else None
    found = refine(start, start_weights, degree, even_only, min(100 * max_move, 1.0), progress)
    if found.right_inverse is None:
        return _explain(attempt, found, max_move)

    unknowns = (len(found.points), len(found.weights or ()), found.right_inverse.shape)
    if unknowns != (len(orbits), weighted * len(orbits), (width, height)):
        raise ValueError("the proposal is for another problem")

    progress("verifying the right inverse of the Jacobian")
    jacobian = Jacobian(found.points, degree, found.weights, even_only)
    residual = product_norms(jacobian, found.right_inverse, identity=np.arange(height))
    sigma = None if residual is None else singular_value_lower(residual)
    if sigma is None:
        return _explain(attempt, found, max_move)
    weight_balls = None if found.weights is None else [arb(v) for v in found.weights]
    sums = weyl_sums(found.points, degree, weight_balls)

    places = sorted((j, u, side) for u, orbit in enumerate(orbits) for side, j in enumerate(orbit))
    half = [rotate(unit_vector(point), (w, -x, -y, -z)) for point in found.points]
    attempt.vectors = [_antipode(half[u]) if side else half[u] for _, u, side in places]
    attempt.facts.witness = {
        "sigma_lower": sigma,
        "residual_upper": upper(residual_norm(sums, degree, even_only)),
        "shift_upper": upper(maximum(map(distance, vectors, attempt.vectors))),
        "separation_lower": Neighbours(attempt.vectors).separation().lower,
    }
    if found.weights is not None:
        attempt.weights = [found.weights[u] for _, u, _ in places]
        attempt.facts.witness |= _weight_witness(given_weights, attempt.weights)
    return attempt


def _weight_witness(given: Sequence[arb], refined: Sequence[fmpq]) -> dict[str, fmpq]:
    changes = (abs(old - new) for old, new in zip(given, refined, strict=True))
    return {
        "weight_shift_upper": upper(maximum(changes)),
        "least_weight_lower": min(refined),
        "greatest_weight_upper": max(refined),
    }


def _explain(attempt: Attempt, found: Refinement, max_move: float) -> Attempt:
    """Say why Newton's method gave no usable right inverse."""
    if found.sigma <= SINGULAR or found.right_inverse is not None:
        attempt.failed = "regular"
        attempt.notes.append(
            "The Jacobian is singular to working precision: its least singular value is about "
            f"{found.sigma:.0e}. {NOT_A_DISPROOF}"
        )
    else:
        attempt.failed = "refinement"
        attempt.notes.append(
            f"Newton's method did not settle within {max_move:g} of the points. The Jacobian's "
            f"least singular value is about {found.sigma:.0e}. A design may exist all the same."
        )
    return attempt


def _point_near(vector: Vector) -> Point:
    x, y, z = (coordinate.mid() for coordinate in vector)
    return Point(midpoint(arb.atan2(norm([x, y]).mid(), z)), midpoint(arb.atan2(y, x)))


def _antipode(vector: Vector) -> Vector:
    return -vector[0], -vector[1], -vector[2]
