"""`worst_case_error`: the quality of any rule in a Sobolev space."""

from collections import defaultdict

from flint import arb, fmpq
from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate
from capcover.certificates.issuing import Number, decimal_option, issue
from capcover.errors import InputError, NotProvedError
from capcover.formats.output import PathLike
from capcover.formats.points import read_points
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import Interval, precision, rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.geometry import Vector
from capcover.rigorous.kernel import squared_error
from capcover.theorems.facts import Facts
from capcover.theorems.verdicts import Conclusion

MAX_S = 100
PRECISIONS = (128, 256, 512, 1024, 2048, 4096)


def worst_case_error(
    rule: PointSet | PathLike | ArrayLike, s: Number, *, progress: Progress = silent
) -> Certificate:
    """Enclose E_s, the worst-case error of the rule on the unit ball of H^s.

    s is greater than 1 and no integer. Points without weights have equal ones. The result is
    `bounds["worst_case_error"]`, for the measure of mass 1 and the norm of the distance kernel.
    """
    text = decimal_option(s, "s")
    with proof_arithmetic():
        rule = read_points(rule)
        facts = measure_error(rule, rational(text), progress).published()
    return issue("worst_case_error", rule, None, {"s": text}, facts, Conclusion("proved"))


def measure_error(rule: PointSet, s: fmpq, progress: Progress) -> Facts:
    """Raise the precision until the cancellation in E_s² leaves 40 good bits."""
    if not (1 < s < MAX_S and s.q != 1):
        raise InputError(f"s must lie between 1 and {MAX_S}, and must not be an integer")
    for bits in PRECISIONS:
        progress(f"summing the kernel at {bits} bits")
        with precision(bits):
            square = squared_error(*_distinct_nodes(rule), s)
            if square > 0 and square.rel_accuracy_bits() >= 40:
                return Facts({"worst_case_error": Interval.around(square.sqrt())})
    raise NotProvedError(
        f"{rule.origin.name}: {bits} bits do not resolve the worst-case error; "
        "does one point stand twice, written in two ways?"
    )


def _distinct_nodes(rule: PointSet) -> tuple[list[Vector], list[arb]]:
    """Merge repeated rows, since the kernel is not smooth where two points meet."""
    weights: dict[tuple[fmpq, ...], arb] = defaultdict(arb)
    for row, weight in zip(rule.rows, rule.weight_balls(), strict=True):
        weights[row] += weight
    return PointSet(tuple(weights)).unit_balls(), list(weights.values())
