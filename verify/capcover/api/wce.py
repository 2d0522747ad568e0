"""`worst_case_error`: the quality of any rule in a Sobolev space."""

from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option, issue_worst_case
from capcover.formats.read.points import read_points
from capcover.formats.write.output import PathLike
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.proofs.worst_case import measure_error
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import proof_arithmetic


def worst_case_error(
    rule: PointSet | PathLike | ArrayLike, s: Number, *, progress: Progress = silent
) -> Certificate:
    """Enclose E_s, the worst-case error of the rule on the unit ball of H^s.

    s is above 1, and not an integer. Points without weights have equal ones. The result is
    `bounds["worst_case_error"]`, for the measure of mass 1 and the norm of the distance kernel.
    """
    text = decimal_option(s, "s")
    with proof_arithmetic():
        rule = read_points(rule)
        facts = measure_error(rule, rational(text), progress).published()
    return issue_worst_case(rule, facts, text)
