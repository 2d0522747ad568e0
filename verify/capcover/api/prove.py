"""`prove`: an exact design lies near a table of points."""

import os

from flint import arb, fmpq
from numpy.typing import ArrayLike

from capcover.approx import diagnose
from capcover.approx.screening import defect_note, screen
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option, issue
from capcover.errors import InputError
from capcover.formats.output import PathLike, require_writable
from capcover.formats.points import read_points, write_points
from capcover.formats.sources import single
from capcover.limits import require_degree
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.proofs.design import Attempt, measure_design
from capcover.rigorous.exact import midpoint, rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.theorems.verdicts import design_verdict

MAX_MOVE = "1e-4"
"""How far refinement may move a point by default. Tables of five decimals need about this."""
DECIMALS = 28


def prove(
    points: PointSet | PathLike | ArrayLike,
    degree: int | None = None,
    *,
    epsilon: Number = 0,
    max_move: Number | None = None,
    refined: PathLike | None = None,
    progress: Progress = silent,
) -> Certificate:
    """Prove that an exact design with distinct points lies within `bounds["distance"]` of these.

    Without `degree`, it is the one that the points seem to have. With `epsilon` > 0 the weights may
    differ, and the design is a t_ε-design. By default no point may move more than 1e-4, and a table
    with one point far more misplaced than the rest is not repaired; `max_move` replaces both rules.
    If the proof succeeds, the refined points are written to the file `refined`.

    "not_proved" never means that no design exists.
    """
    options = {
        "epsilon": decimal_option(epsilon, "ε"),
        "max_move": decimal_option(MAX_MOVE if max_move is None else max_move, "the largest move"),
    }
    exact_epsilon, limit = rational(options["epsilon"]), rational(options["max_move"])
    if not 0 <= exact_epsilon < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {options['epsilon']}")
    if not 0 < limit <= 1:
        raise InputError(f"the largest move must be above 0 and at most 1, not {max_move}")
    if degree is not None:
        degree = require_degree(degree)
    source = single(points) if isinstance(points, str | os.PathLike) else None
    inputs = [source.path] if source and source.path else []  # for a member, its archive
    if refined is not None:
        require_writable(refined, inputs)

    with proof_arithmetic():
        points = read_points(source or points)
        weighted = exact_epsilon > 0
        weights = points.weight_array() if weighted else None
        degree = degree or diagnose.intended_degree(points.to_array(), weights)
        refused = screen(
            points, weights, degree, float(exact_epsilon), float(limit), max_move is None
        )
        if refused:
            attempt = Attempt(failed=refused[0], notes=refused[1])
        else:
            attempt = measure_design(points, degree, weighted, float(limit), progress)
        facts = attempt.facts.published()
        conclusion = design_verdict(degree, facts, exact_epsilon, limit)
        if attempt.failed:
            conclusion.hypotheses[attempt.failed] = "undecided"
        if refused is None and conclusion.hypotheses["refinement"] == "undecided":
            attempt.notes.append(defect_note(points.to_array(), degree, weights))
        certificate = issue("design", points, degree, options, facts, conclusion, attempt.notes)
        table = _refined_table(attempt) if refined is not None and certificate.proved else None
    if refined is not None and table is not None:
        comments = [f"Refined by capcover prove towards an exact design of degree {degree}."]
        write_points(table, refined, comments=comments, inputs=inputs)
    return certificate


def _refined_table(attempt: Attempt) -> PointSet:
    def rounded(ball: arb) -> fmpq:
        return fmpq((midpoint(ball) * 10**DECIMALS + fmpq(1, 2)).floor(), 10**DECIMALS)

    rows = tuple(tuple(map(rounded, vector)) for vector in attempt.vectors)
    if attempt.weights is None:
        return PointSet(rows)
    return PointSet(rows, tuple(rounded(4 * arb.pi() * v / len(rows)) for v in attempt.weights))
