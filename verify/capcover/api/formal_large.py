"""`formal` above degree 214, where `prove` gives no certificate and Coq is the only prover."""

from capcover import limits
from capcover.approx.arrange import aligned, arrange
from capcover.approx.defects import scaled_weights
from capcover.approx.symmetry import symmetries
from capcover.coq.tables.problem import WORKING_BITS, TableProblem
from capcover.diagnosis.points import has_unequal_weights
from capcover.errors import InputError, NotProvedError
from capcover.formats.orbit_files import DECIMALS, listed_group
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proposal import Arrangement
from capcover.rigorous.exact import precision
from capcover.rigorous.geometry import NO_TURN

ACCURACY, ACCURACY_OF_DOUBLES = "1e-20", "1e-14"
"""The distance that is claimed of a table with the library's decimals, and of any other."""
BOX_SHARE = 1 / 4
"""Rounding takes little of the distance. This keeps degree 1000 within the fastest loops."""
MAX_ASYMMETRY = 1e-12


def large_problem(table: PointSet, degree: int, progress: Progress) -> TableProblem:
    """That an exact design lies as near to the table as its digits suggest."""
    name = table.origin.name
    if degree > limits.MAX_LARGE_DEGREE:
        raise InputError(
            f"{name}: the table has the degree {degree}, and Coq's proofs end at "
            f"{limits.MAX_LARGE_DEGREE}"
        )
    if has_unequal_weights(table):
        raise InputError(
            f"{name}: the weights are unequal, and above degree {limits.MAX_DEGREE} only designs "
            "with equal weights can be proved"
        )
    progress("looking for a symmetry")
    with precision(WORKING_BITS):
        start = _in_orbits(table)
    if start is None or start.unknowns < start.equations(degree):
        group = "" if start is None else f" {start.name}"
        raise NotProvedError(
            f"{name}: with its symmetry{group}, the table has fewer unknowns than degree {degree} "
            "has equations; its numbers must be right to the last digits of a double"
        )
    limits.require_dense_memory(name, degree, start.equations(degree), start.unknowns)
    distance = ACCURACY if _has_all_decimals(table) else ACCURACY_OF_DOUBLES
    has_weights = table.weights is not None
    return TableProblem(
        table, degree, distance, "0", None, start, weights_ignored=has_weights, box_share=BOX_SHARE
    )


def _in_orbits(table: PointSet) -> Arrangement | None:
    if (group := listed_group(table)) is not None:
        return arrange(table.unit_balls(), None, group, NO_TURN)
    symmetry = next(symmetries(table.to_array(), scaled_weights(table), MAX_ASYMMETRY))
    return aligned(table.unit_balls(), None, symmetry)


def _has_all_decimals(table: PointSet) -> bool:
    """Whether the rows have length 1 to as many decimals as the library keeps."""
    errors = (abs(sum(x * x for x in row) - 1) for row in table.rows)
    return len(table.rows[0]) == 3 and all(error * 10**DECIMALS < 4 for error in errors)
