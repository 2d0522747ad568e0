"""X′ as a certificate keeps it: small corrections to the table's own rows (docs/witness.md).

The prover shortens its proposal to a witness, and proves what that witness stands for. A replay
starts from the same witness, so it proposes nothing but the right inverse R.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from flint import arb, arb_mat, fmpq
from scipy.spatial import KDTree

from capcover import limits
from capcover.approx.arrange import directions_at, doubles
from capcover.approx.pseudoinverse import frobenius_norm
from capcover.approx.refine import (
    MAX_EQUATIONS_IN_BALLS,
    SINGULAR_IN_BALLS,
    InBalls,
    InDoubles,
    bits_for_residual,
    bits_to_invert,
)
from capcover.approx.symmetry import matrices
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proofs.design import (
    invariant_set,
    measure_design,
    measure_points,
    require_equations,
    residual_norm_of,
    sigma_lower,
)
from capcover.proposal import Arrangement, Proposal
from capcover.request import Request
from capcover.rigorous.exact import PRECISION, lower, midpoint, precision, upper
from capcover.rigorous.geometry import NO_TURN, Quaternion, rotation, transformed
from capcover.rigorous.groups import point_group
from capcover.rigorous.orbits import Orbit, Seed, orbits_of
from capcover.theorems.existence import lipschitz
from capcover.theorems.facts import Facts, WitnessOrbit, WitnessSet

ROUNDING_SHARE = 2e-4
"""Rounding X′ may add about this share to each distance that is certified."""
COARSEST = 1e-9
"""A larger distance counts as this one, so that ϱ stays below the slack of the weights."""
FIXED_POINT_FLOOR = 112
"""No residual in fixed point has a higher accuracy, so a finer X′ would be of no use."""
MAX_ACCURACY = 4200
"""The bits of 1000 decimals, and of what a nearly singular Jacobian needs beside them."""


def measure_with_witness(
    request: Request, proposal: Proposal, refined: PointSet | None, progress: Progress
) -> Facts:
    """`measure_design` for the shortest witness that proves about as much as the proposal."""
    found = proposal.arrangement
    with precision(max(proposal.bits or 0, PRECISION)):
        witness = _shortened(request, proposal, refined)
        restored = arrangement_of(request, found.name, found.frame, witness, refined)
    seeds = [  # R is for the proposal's directions
        new._replace(vectors=[new.vectors[0], *old.vectors[1:]])
        for new, old in zip(restored.seeds, found.seeds, strict=True)
    ]
    proposal = replace(proposal, arrangement=replace(restored, seeds=seeds))
    facts = measure_design(request, proposal, progress, refined)
    return replace(facts, witness_set=witness) if facts.witness else facts


def _shortened(request: Request, proposal: Proposal, refined: PointSet | None) -> WitnessSet:
    found, base = proposal.arrangement, refined or request.points
    orbits = orbits_of(found.group, found.seeds, NO_TURN)
    starts = np.cumsum([0, *(len(orbit.points) for orbit in orbits[:-1])])
    rows = [found.places[start] for start in starts]
    gaps = _gaps(request, base, found.frame, rows, orbits)
    scale = 10 ** (decimals := _decimals(request, proposal, gaps))
    entries = (
        WitnessOrbit(
            row,
            found.group.few_generators(seed.stabiliser),
            tuple(int((midpoint(x) * scale + fmpq(1, 2)).floor()) for x in gap),
        )
        for row, seed, gap in zip(rows, found.seeds, gaps, strict=True)
    )
    return WitnessSet(decimals, tuple(entries), proposal.view, tuple(proposal.rows.tolist()))


def _gaps(
    request: Request, base: PointSet, frame: Quaternion, rows: list[int], orbits: list[Orbit]
) -> list[list[arb]]:
    """For each orbit, what its first point and its weight have more than their row."""
    firsts = [[*o.points[0], *([] if o.weight is None else [o.weight])] for o in orbits]
    return [
        [new - old for new, old in zip(first, start, strict=True)]
        for first, start in zip(firsts, _starts(request, base, frame, rows), strict=True)
    ]


def _starts(
    request: Request, base: PointSet, frame: Quaternion, rows: list[int]
) -> list[list[arb]]:
    """Q·p of these rows, each with its v if the weights count."""
    vectors, weights = request.balls(base)
    turned = transformed(rotation(frame), [vectors[row] for row in rows])
    if weights is None:
        return [list(vector) for vector in turned]
    return [[*vector, weights[row]] for vector, row in zip(turned, rows, strict=True)]


def _decimals(request: Request, proposal: Proposal, gaps: list[list[arb]]) -> int:
    """The fewest at which rounding neither weakens a bound, nor matters beside Newton's residual.

    Rounding errors of one unit add about √(N·d)/10 units to the residual, for weights near 1.
    """
    sizes = [[abs(x).mid() for x in gap] for gap in gaps]
    shifts = [max(max(size[:3]) for size in sizes), arb(COARSEST)]
    heaviest = arb(1)
    if request.weighted:
        shifts.append(max(size[3] for size in sizes))
        heaviest = max(abs(arb(seed.weight)).mid() for seed in proposal.arrangement.seeds) + 1
    sigma = 1 / arb(frobenius_norm(proposal.inverse) or 1)  # R is empty if there is no equation
    contraction = sigma / (heaviest * (lipschitz(request.degree) + 1))
    needed = ROUNDING_SHARE * sigma * min(*shifts, contraction.mid())
    most = proposal.bits - bits_for_residual(request.degree, 0) if proposal.bits else None
    floor = arb(2) ** -(math.ceil(min(proposal.accuracy, most or FIXED_POINT_FLOOR)) + 2)
    if not len(proposal.rows):
        floor /= 1000  # the residual is then 0, and the last decimal would be most of its bound
    spread = heaviest * (request.degree + 1) * math.sqrt(len(request.points)) / 10
    return math.ceil(float((spread / needed.max(floor)).log_base(10)))


def arrangement_of(
    request: Request, name: str, frame: Quaternion, witness: WitnessSet, refined: PointSet | None
) -> Arrangement:
    """The set that the witness stands for. ValueError says why it stands for none."""
    given, group, elements = request.points, point_group(name), matrices(name)
    rows = [orbit.row for orbit in witness.orbits]
    if not all(0 <= row < len(given) for row in rows):
        raise ValueError(f"it names a row that is not among the input's {len(given)}")
    if any(len(orbit.correction) != 3 + request.weighted for orbit in witness.orbits):
        raise ValueError("its orbits must have a weight unless ε is 0, and none if it is")
    turned = given.to_array() @ doubles(rotation(frame).tolist()).T
    tree, unit = KDTree(turned), fmpq(1, 10**witness.decimals)
    subgroups: dict[tuple[int, ...], tuple[list[int], list[int]]] = {}
    seeds, places = [], list[int]()
    starts = _starts(request, refined or given, frame, rows)
    for (row, generators, correction), start in zip(witness.orbits, starts, strict=True):
        if generators not in subgroups:
            subgroups[generators] = group.subgroup(generators), group.cosets(generators)
        subgroup, cosets = subgroups[generators]
        if len(places) + len(cosets) > len(given):
            raise ValueError(f"its orbits have more than {len(given)} points")
        places += tree.query(elements[cosets] @ turned[row])[1].tolist() if cosets[1:] else [row]
        corrected = [x + unit * change for x, change in zip(start, correction, strict=True)]
        point, weight = corrected[:3], corrected[3] if request.weighted else None
        directions = directions_at(doubles([point])[0], elements[subgroup])
        seeds.append(Seed(generators, [point, *directions], weight))
    return Arrangement(name, frame, seeds, places)


def measure_witness(
    request: Request,
    claims: Facts,
    witness: WitnessSet,
    refined: PointSet | None,
    progress: Progress,
) -> Facts:
    """The facts of a witness, the cheapest first, up to the first that fails its claim.

    The claims only choose the precision. ValueError or ArithmeticError say that the witness stands
    for no set of this kind.
    """
    name, degree = request.points.origin.name, request.degree
    if (symmetry := claims.symmetry) is None:
        raise ValueError("no symmetry is named")
    limits.require_room(name, degree, 0)
    claimed = claims.witness["residual_upper"]
    accuracy = int(claimed.q).bit_length() - int(claimed.p).bit_length() + 2
    bits = max(PRECISION, bits_for_residual(degree, min(accuracy, MAX_ACCURACY)))

    def falls_short(facts: Facts) -> bool:
        return bool(set(facts.unconfirmed(claims)) & {*facts.witness, "symmetry"})

    with precision(bits):
        progress("placing the witness")
        found = arrangement_of(request, symmetry.group, symmetry.frame, witness, refined)
        proposal = Proposal(found, witness.view, np.array(witness.equations, np.intp))
        invariant = invariant_set(request, proposal)
        require_equations(request, proposal)
        facts = measure_points(request, found, invariant, refined)
        if falls_short(facts):
            return facts
        progress("bounding the residual")
        facts.witness["residual_upper"] = _residual_upper(invariant.orbits, degree, claimed)
        if falls_short(facts):
            return facts
        limits.require_dense_room(name, degree, len(proposal.rows), found.unknowns)
        claimed = claims.witness["sigma_lower"]
        if sigma := _sigma_lower(request, proposal, invariant.orbits, claimed, progress):
            facts.witness["sigma_lower"] = sigma
    return facts


def _residual_upper(orbits: list[Orbit], degree: int, claimed: fmpq) -> fmpq:
    """In fixed point, unless that can neither confirm nor refute the claim."""
    with suppress(ArithmeticError):  # a point lies at a pole
        residual = residual_norm_of(orbits, degree, in_balls=False)
        if not lower(residual) <= claimed < upper(residual):
            return upper(residual)
    return upper(residual_norm_of(orbits, degree, in_balls=True))


def _sigma_lower(
    request: Request, proposal: Proposal, orbits: list[Orbit], claimed: fmpq, progress: Progress
) -> fmpq | None:
    """In doubles, unless they lose much of what the pseudo-inverse would give."""
    degree, count, sigma = request.degree, len(proposal.rows), None
    if not count:
        return claimed  # any number will do, as there is no equation
    if proposal.arrangement.unknowns < count:
        return None
    with suppress(ArithmeticError):  # a point lies at a pole
        progress("inverting the Jacobian")
        found = InDoubles().inverted(proposal, degree)
        progress("verifying the right inverse of the Jacobian")
        sigma = sigma_lower(request, found, orbits)
        if sigma and (sigma >= claimed or float(sigma) * frobenius_norm(found.inverse) > 0.99):
            return sigma
    if count > MAX_EQUATIONS_IN_BALLS:
        return sigma
    progress("inverting the Jacobian in balls")
    bits = bits_to_invert(degree, max(float(min(claimed, 1)), SINGULAR_IN_BALLS))
    found = InBalls().inverted(replace(proposal, inverse_bits=bits), degree)
    return sigma_lower(request, found, orbits) if isinstance(found.inverse, arb_mat) else sigma
