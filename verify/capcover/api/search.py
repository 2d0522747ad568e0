"""`search`: find a t_ε-design with few points, and prove it."""

import os
import time
from collections.abc import Iterable
from numbers import Integral, Real
from typing import NamedTuple

from flint import fmpq

from capcover import limits
from capcover.api.prove import prove
from capcover.approx.search.walks import Proposal, Search, groups_for, least_count
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option
from capcover.errors import InputError, NotProvedError
from capcover.formats.output import PathLike, require_writable
from capcover.formats.points import write_points
from capcover.model import Origin, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import rational

BUDGET = 60.0
"""The default time for a search, in seconds."""
LEAST_EPSILON = "1e-6"
REPORT_EVERY = 5.0


class SearchResult(NamedTuple):
    rule: PointSet
    certificate: Certificate
    """The proof that an exact design lies near exactly the numbers of `rule`."""


def search(
    degree: int,
    epsilon: Number,
    points: int | None = None,
    *,
    seed: int = 0,
    budget: float = BUDGET,
    output: PathLike | None = None,
    progress: Progress = silent,
) -> SearchResult:
    """Find a t_ε-design with this many `points`, or else with as few as `budget` seconds allow.

    The result is always proved: if there is none in time, NotProvedError is raised. The seed fixes
    the sequence of attempts, and the budget only cuts it off. Each proved rule at once replaces the
    file `output`, which the certificate then names as its input.
    """
    degree, text = limits.require_degree(degree), decimal_option(epsilon, "ε")
    _require_options(degree, text, points, seed, budget)
    if output is not None:
        require_writable(output)
    origin = Origin("the rule found" if output is None else os.fspath(output))

    best, unproved = None, 0
    status = f"searching for a rule of {points} points" if points else "searching for a first rule"
    steps = Search(degree, float(text), None if points is None else int(points), int(seed))
    deadline, next_report = time.monotonic() + budget, 0.0
    for proposal in steps:
        if proposal is not None:
            progress(f"proving a rule of {len(proposal.vectors)} points")
            rule = _point_set(proposal, origin)
            if certificate := prove(rule, degree, epsilon=text):
                best, steps.ceiling = SearchResult(rule, certificate), len(rule)
                status = f"{len(rule)} points are proved; searching for fewer"
                if output is not None:
                    comment = (
                        f"Found by capcover search: t = {degree}, epsilon = {text}, "
                        f"N = {len(rule)}, seed {seed}, symmetry {proposal.group.name}."
                    )
                    write_points(rule, output, comments=[comment])
            else:
                unproved += 1
            progress(status)
        if (now := time.monotonic()) > deadline:
            break
        if proposal is None and now > next_report:
            progress(status)
            next_report = now + REPORT_EVERY
    if best is None:
        found = f"{unproved} were found that could not be proved" if unproved else "none was found"
        raise NotProvedError(
            f"no rule of degree {degree} with ε = {text} in {budget:g} s: {found}. "
            "Try a larger budget, another seed or more points."
        )
    return best


def _require_options(
    degree: int, epsilon: str, points: int | None, seed: int, budget: float
) -> None:
    if not 0 <= rational(epsilon) < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {epsilon}")
    if 0 < rational(epsilon) < rational(LEAST_EPSILON):
        raise InputError(f"an ε below {LEAST_EPSILON} leaves the proof no room: ask for ε = 0")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed}")
    if not (isinstance(budget, Real) and 0 < budget < float("inf")):
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")
    if not (points is None or (isinstance(points, Integral) and points > 0)):
        raise InputError(f"the number of points must be a positive whole number, not {points}")
    weighted = rational(epsilon) > 0
    least = least_count(degree, weighted)
    limits.require_dense_room("search", degree, (degree + 1) ** 2, 3 * int(points or least))
    if points is not None and not groups_for(degree, points, weighted):
        hint = ", in antipodal pairs" if points > least else ""
        raise InputError(
            f"{points} points give fewer unknowns than degree {degree} has equations, so no proof "
            f"could succeed; the fewest that may do are {least}{hint}"
        )


def _point_set(proposal: Proposal, origin: Origin) -> PointSet:
    """The rule in the shortest decimals that stand for its doubles, as a file will hold it."""

    def decimals(values: Iterable[float]) -> tuple[fmpq, ...]:
        return tuple(rational(repr(float(value))) for value in values)

    rows = tuple(map(decimals, proposal.vectors))
    return PointSet(rows, decimals(proposal.weights), origin=origin)
