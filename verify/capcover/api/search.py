"""`search`: find a t_ε-design with few points, and prove it."""

import itertools
import os
import time
from numbers import Integral, Real
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.api.prove import prove
from capcover.approx.search.symmetries import GROUPS, Groups, fisher_bound, least_size, shapes
from capcover.approx.search.walks import Candidate, Search
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option
from capcover.errors import InputError, NotProvedError
from capcover.formats.write.output import PathLike, holds_doubles, require_suffix, require_writable
from capcover.formats.write.points import write_points
from capcover.model import Origin, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import rational
from capcover.rigorous.groups import point_group
from capcover.wording import quoted

BUDGET = 60.0
"""The default time for a search, in seconds."""
MIN_EPSILON = "1e-6"
REPORT_EVERY = 5.0
BYTES_FOR_A_POINT = 2000
"""About what its exact numbers and balls take in the proof."""


class SearchResult(NamedTuple):
    rule: PointSet
    certificate: Certificate
    """The proof that an exact design lies near exactly the numbers of `rule`."""


def search(
    degree: int,
    epsilon: Number,
    points: int | None = None,
    *,
    symmetry: str | None = None,
    seed: int = 0,
    budget: float = BUDGET,
    output: PathLike | None = None,
    progress: Progress = silent,
) -> SearchResult:
    """Find a t_ε-design with this many `points`, or else with as few as `budget` seconds allow.

    The result is always proved: if there is none in time, NotProvedError is raised. The seed fixes
    the sequence of attempts, and the budget only cuts it off. Each proved rule at once replaces the
    file `output`, which the certificate then names as its input.

    `symmetry` names the one group to impose, in its standard position. Ci, S6 and S10 give
    antipodal rules. By default the search tries many groups.
    """
    degree, text = limits.require_degree(degree), decimal_option(epsilon, "ε")
    _require_options(text, points, seed, budget)
    groups = GROUPS if symmetry is None else (_group_named(symmetry),)
    size = None if points is None else int(points)
    _require_shape(degree, rational(text) > 0, size, groups)
    if output is not None:
        require_suffix(output)
        require_writable(output)
    origin = Origin("the rule found" if output is None else os.fspath(output))

    best, unproved = None, 0
    status = f"searching for a rule of {points} points" if points else "searching for a first rule"
    steps = Search(degree, float(text), size, int(seed), groups)
    deadline, next_report = time.monotonic() + budget, 0.0
    with threadpool_limits(1, user_api="blas"):  # the matrices are too small to share
        for candidate in steps:
            if candidate is not None:
                progress(f"proving a rule of {candidate.size} points")
                rule = _point_set(candidate, origin, output is not None and holds_doubles(output))
                if certificate := prove(rule, degree, epsilon=text):
                    best, steps.ceiling = SearchResult(rule, certificate), len(rule)
                    status = f"{len(rule)} points are proved; searching for fewer"
                    if output is not None:
                        comment = (
                            f"Found by capcover search: t = {degree}, epsilon = {text}, "
                            f"N = {len(rule)}, seed {seed}, symmetry {candidate.group}."
                        )
                        write_points(rule, output, comments=[comment])
                else:
                    unproved += 1
                progress(status)
            if (now := time.monotonic()) > deadline:
                break
            if candidate is None and now > next_report:
                progress(status)
                next_report = now + REPORT_EVERY
    if best is None:
        found = f"{unproved} were found that could not be proved" if unproved else "none was found"
        raise NotProvedError(
            f"no rule of degree {degree} with ε = {text} in {budget:g} s: {found}. "
            "Try a larger budget, another seed or more points"
            + ("." if symmetry is None else ", or another symmetry.")
        )
    return best


def _group_named(symmetry: object) -> str:
    try:
        return point_group(str(symmetry).strip().capitalize()).name
    except ValueError:
        raise InputError(
            f"the symmetry {quoted(str(symmetry))} names no group. Give one in Schoenflies's "
            "notation, such as C3, D5, O or I, or for an antipodal rule Ci, S6 or S10"
        ) from None


def _require_options(epsilon: str, points: int | None, seed: int, budget: float) -> None:
    if not 0 <= rational(epsilon) < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {epsilon}")
    if 0 < rational(epsilon) < rational(MIN_EPSILON):
        raise InputError(f"an ε below {MIN_EPSILON} leaves the proof no room: ask for ε = 0")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed}")
    if not (isinstance(budget, Real) and 0 < budget < float("inf")):
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")
    if not (points is None or (isinstance(points, Integral) and points > 0)):
        raise InputError(f"the number of points must be a positive whole number, not {points}")


def _require_shape(degree: int, weighted: bool, points: int | None, groups: Groups) -> None:
    """Refuse a size that no symmetry allows, or that is too large with each."""
    least = least_size(degree, weighted, groups)
    sizes = range(least, least + 60) if points is None else [points]
    found = [
        s.jacobian(degree, weighted) for n in sizes for s in shapes(degree, n, weighted, groups)
    ]
    if found:
        limits.require_room("search", degree, BYTES_FOR_A_POINT * sizes[0])
        return limits.require_dense_room("search", degree, *min(found))
    if sizes[0] < fisher_bound(degree):
        cause = f"no rule of degree {degree} with positive weights has only {points} points"
    elif groups != GROUPS:
        cause = (
            f"the search cannot make {points} points of orbits of {groups[0]} that give as many "
            f"unknowns as degree {degree} has equations"
        )
    else:
        cause = (
            f"with each symmetry that the search knows, {points} points give fewer unknowns than "
            f"degree {degree} has equations, so no proof could succeed"
        )
    advice = f"the fewest that may do are {least}"
    if sizes[0] > least:
        larger = next(
            n for n in itertools.count(sizes[0]) if any(shapes(degree, n, weighted, groups))
        )
        advice += f", and the next larger size is {larger}"
    raise InputError(f"{cause}; {advice}")


def _point_set(candidate: Candidate, origin: Origin, binary: bool) -> PointSet:
    """The rule as its file will hold it: the doubles, or the shortest decimals for them."""
    rows = [[rational(x if binary else repr(x)) for x in row] for row in candidate.table().tolist()]
    return PointSet(
        tuple(tuple(row[:3]) for row in rows), tuple(row[3] for row in rows), origin=origin
    )
