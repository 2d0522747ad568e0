"""A certified bound on the error of a table that is no rule (Lemma 5)."""

from flint import arb

from capcover.approx.arrange import clear_the_poles
from capcover.model import PointSet
from capcover.rigorous.exact import Interval, norm
from capcover.rigorous.geometry import angles, rotation, transformed
from capcover.rigorous.harmonics import column_degrees
from capcover.rigorous.weyl import weyl_sums
from capcover.theorems.facts import Facts


def measure_defect(given: PointSet, degree: int, weighted: bool) -> Facts:
    """Enclose the table's largest error on a harmonic of exactly this degree and of norm 1."""
    view = clear_the_poles(given.to_array())  # the error is the same under any rotation
    points = [angles(x) for x in transformed(rotation(view), given.unit_balls())]
    weights = [len(given) * weight for weight in given.weight_balls()] if weighted else None
    sums = zip(weyl_sums(points, degree, weights), column_degrees(degree), strict=True)
    size = norm(value for value, ell in sums if ell == degree)
    return Facts({"defect": Interval.around(4 * arb.pi() * size / len(given))})
