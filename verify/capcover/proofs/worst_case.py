"""The computation behind the certificate of a worst-case error (Lemma 21)."""

from collections import defaultdict

from flint import arb, fmpq

from capcover.approx.estimate import Estimate
from capcover.errors import InputError, NotProvedError
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import Interval, precision
from capcover.rigorous.geometry import Vector
from capcover.rigorous.kernel import squared_error
from capcover.theorems.facts import Facts

MAX_S = 100
PRECISIONS = (128, 256, 512, 1024, 2048, 4096)


def measure_error(rule: PointSet, s: fmpq, progress: Progress) -> Facts:
    """Raise the precision until the cancellation in E_s² leaves 40 good bits."""
    if not (1 < s < MAX_S and s.q != 1):
        raise InputError(f"s must lie between 1 and {MAX_S}, and must not be an integer")
    for bits in PRECISIONS:
        progress(step := f"summing the kernel at {bits} bits")
        with precision(bits):
            vectors, weights = _distinct_nodes(rule)
            square = squared_error(vectors, weights, s, Estimate(progress, step, len(vectors)))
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
