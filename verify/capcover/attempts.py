"""Which proposals are made for a table of points, and in what order. None of them is trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from flint import arb, fmpq

from capcover import limits
from capcover.approx.arrange import aligned, idle_unknowns
from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.approx.refine import DELICATE, refine
from capcover.approx.symmetry import symmetries
from capcover.errors import InputError
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proofs.design import invariant_set
from capcover.proofs.witness import measure_with_witness
from capcover.proposal import Arrangement, Proposal
from capcover.request import Request
from capcover.rigorous.exact import PRECISION, nearest_decimal, precision
from capcover.theorems.facts import Facts

NOT_A_DISPROOF = "This method needs a regular Jacobian; a design may well exist here all the same."
MAX_EQUATIONS_FOR_SUBGROUP_RETRY = 1000
DECIMALS = 28
"""How many decimals a refined table has by default."""


@dataclass
class Attempt:
    facts: Facts = field(default_factory=Facts)
    failed: str | None = None
    """The hypothesis at which the attempt stopped, if it found no facts."""
    notes: list[str] = field(default_factory=list)
    proposal: Proposal | None = None
    refined: PointSet | None = None
    """The table that the bound `refined_shift_upper` is about."""


def attempts(request: Request, progress: Progress) -> Iterator[Attempt]:
    """Try the symmetry that the table has to its own accuracy, then larger ones, then smaller."""
    given, degree, weighted = request.table, request.degree, request.weighted
    max_move = float(request.max_move)
    progress("looking for a symmetry")
    vectors, weights = given.to_array(), given.weight_array() if weighted else None
    noise = weyl_defects(vectors, degree, weights).max() / math.sqrt(len(given))
    accuracy = max(1000 * noise, 1e-11)
    scaled = scaled_weights(given) if weighted else np.ones(len(given))
    found = list(symmetries(vectors, scaled, min(2 * max_move, max(accuracy, 1e-3))))
    best = next(k for k, symmetry in enumerate(found) if symmetry.error <= accuracy)

    tried = False
    for k in [*range(best, -1, -1), *range(best + 1, len(found))]:
        if (start := aligned(*request.balls(), found[k])) is None:
            continue
        # If a symmetry fits as well as the equations do, its subgroups will likely fail as it did.
        futile = tried and k > best and found[best].error <= max(noise, 1e-13)
        if futile and start.equations(degree) > MAX_EQUATIONS_FOR_SUBGROUP_RETRY:
            return
        try:
            attempt = _attempt(request, start, k == 0, progress)
        except InputError:  # a smaller group takes more memory
            if not tried and (k == 0 or k > best):
                raise
            continue
        if k > 0 and attempt.facts.witness:
            attempt.notes.append(
                f"The table is also within {found[0].error:.0e} of having the larger symmetry "
                f"{found[0].name}, which was not used."
            )
        tried = True
        yield attempt


def _attempt(
    request: Request,
    start: Arrangement,
    allow_balls: bool,
    progress: Progress,
) -> Attempt:
    degree, max_move, digits = request.degree, float(request.max_move), request.digits
    among = "" if start.name == "C1" else f" among sets with the symmetry {start.name}"
    equations, unknowns = start.equations(degree), start.unknowns - idle_unknowns(start)
    if unknowns < equations:
        count = f"there are {equations} equations but {unknowns} unknowns, not counting rotations"
        return Attempt(failed="regular", notes=[f"The Jacobian is singular{among}: {count}."])

    goal = 0 if digits is None else math.ceil((digits + 1) * math.log2(10))
    limits.require_dense_room(request.points.origin.name, degree, equations, start.unknowns)
    limit = min(100 * max_move, 1.0) * math.sqrt(len(start.group))
    proposal = refine(start, degree, limit, goal, allow_balls, progress)
    if proposal.inverse is not None:
        refined = None if digits is None else rounded(request, proposal, digits)
        facts = measure_with_witness(request, proposal, refined, progress)
        if facts.witness:
            if digits is not None:  # the same round number for every table
                shift = facts.witness["refined_shift_upper"]
                facts.witness["refined_shift_upper"] = max(shift, fmpq(1, 10**digits))
            return Attempt(facts, proposal=proposal, refined=refined)
    size = f"least singular value is about {proposal.sigma:.0e}"
    if proposal.inverse is not None or proposal.sigma <= DELICATE:
        return Attempt(failed="regular", notes=[f"The Jacobian seems singular{among}: its {size}."])
    note = f"Newton's method did not converge within {max_move:g} of the points{among}"
    return Attempt(failed="refinement", notes=[f"{note}. The Jacobian's {size}."])


def rounded(request: Request, proposal: Proposal, decimals: int = DECIMALS) -> PointSet:
    """X′ in decimals. Weights get more of them, as they are smaller."""
    count = len(request.points)

    with precision(max(proposal.bits or 0, PRECISION, 4 * decimals + 64)):
        _, vectors, weights = invariant_set(request, proposal)
        rows = tuple(tuple(nearest_decimal(x, decimals) for x in vector) for vector in vectors)
        if weights is None:
            return PointSet(rows)
        places = decimals + len(str(count))
        return PointSet(
            rows, tuple(nearest_decimal(4 * arb.pi() * v / count, places) for v in weights)
        )
