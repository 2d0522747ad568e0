"""`formal` above degree 214, where `prove` gives no certificate and Coq is the only prover."""

from capcover import limits
from capcover.approx.arrange import aligned
from capcover.approx.defects import scaled_weights
from capcover.approx.symmetry import symmetries
from capcover.coq.tables.problem import WORKING_BITS, TableProblem
from capcover.diagnosis.points import has_unequal_weights
from capcover.errors import InputError, NotProvedError
from capcover.formats.orbit_files import DECIMALS
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.proposal import Arrangement
from capcover.rigorous.exact import precision

ACCURACY, ACCURACY_OF_DOUBLES = "1e-20", "1e-14"
"""The distance that is claimed of a table with the library's decimals, and of any other."""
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
    symmetry = next(symmetries(table.to_array(), scaled_weights(table), MAX_ASYMMETRY))
    with precision(WORKING_BITS):
        start = aligned(table.unit_balls(), None, symmetry)
    if start is None or start.unknowns < start.equations(degree):
        raise NotProvedError(
            f"{name}: with the symmetry {symmetry.name}, the table has fewer unknowns than degree "
            f"{degree} has equations; its numbers must be right to the last digits of a double"
        )
    distance = ACCURACY if _has_all_decimals(table) else ACCURACY_OF_DOUBLES
    return design_problem(table, degree, distance, start)


def _has_all_decimals(table: PointSet) -> bool:
    """Whether the rows have length 1 to as many decimals as the library keeps."""
    errors = (abs(sum(x * x for x in row) - 1) for row in table.rows)
    return len(table.rows[0]) == 3 and all(error * 10**DECIMALS < 4 for error in errors)


def design_problem(table: PointSet, degree: int, distance: str, start: Arrangement) -> TableProblem:
    """This refuses a table whose hint would not fit into memory."""
    count = start.equations(degree)
    limits.require_dense_memory(table.origin.name, degree, count, start.unknowns)
    ignored = table.weights is not None
    return TableProblem(table, degree, distance, "0", None, start, weights_ignored=ignored)
