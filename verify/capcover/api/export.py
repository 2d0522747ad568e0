"""`export`: nodes and weights to integrate with, from the library, an enclosure or a table.

A rule from the library needs none of SciPy's subpackages and no reader, which take far longer to
import than the rule takes to load. So the other routes import what they need when they are taken.
"""

import math
import numbers
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from flint import arb
from numpy.typing import ArrayLike, DTypeLike, NDArray

from capcover.api.choice import (
    Choice,
    choose,
    choose_by_size,
    default_epsilon,
    epsilon_of,
    read_proved,
    smaller_rules,
)
from capcover.approx.transform import to_angles
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.issuing import Number, decimal_option
from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError, NotProvedError
from capcover.formats.orbit_files import DECIMALS
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import Library, has_inversion
from capcover.formats.write.output import PathLike
from capcover.limits import MAX_DEGREE, MAX_LARGE_DEGREE, require_degree
from capcover.model import Enclosure, PointSet, doubles
from capcover.progress import Progress, silent
from capcover.rigorous.exact import norm, precision
from capcover.rigorous.floats import Doubles, proof_arithmetic
from capcover.wording import printable

if TYPE_CHECKING:
    from capcover.coq.tables.records import TableRecord

Numbers = NDArray[Any]
"""Doubles, or mpmath's numbers if digits were asked for."""

GUARD_DIGITS = 10
NEGLIGIBLE = 1e-12
"""A smaller coordinate does not decide which point of a pair is kept."""


@dataclass(frozen=True, repr=False)
class Rule:
    """Σ weights·f(xyz) approximates the integral of f over the sphere, of area 4π or else 1."""

    theta: Numbers
    phi: Numbers
    xyz: Numbers
    """N×3. From an enclosure it is rounded from `theta` and `phi`, which lie in the rectangles,
    or are rounded from their centres if some rectangle holds no pair of doubles."""
    weights: Numbers
    degree: int | None = None
    """It may be higher than the one asked for."""
    certificate: Certificate | None = None
    """For a rule from the library, the proof for the decimals that these numbers are made from.
    Above degree 214 there is none, since only Coq proves those designs."""
    digits: int | None = None
    exact: PointSet | None = None
    """Not public: the numbers that these are rounded from, unless a library's file has them."""
    half: bool = False
    """Whether each node stands for its antipode too, so that the rule is for even functions only.
    The certificate is then that of the whole rule."""
    record: "TableRecord | None" = None
    """Not public: above degree 214, what Coq has proved of the decimals."""

    def integrate(self, f: Callable[[Numbers], ArrayLike]) -> Any:
        """Σ weights·f(xyz), where f maps the N×3 nodes to N values, or to N arrays of one shape.

        This is the rule's sum, in floating point. It is no enclosure of the integral.

        f receives a NumPy array. If it returns an array of JAX or a tensor of PyTorch, so does
        this method, and `jit` and gradients pass through it. With `digits`, f is called and summed
        with mpmath's precision raised to match.
        """
        if self.digits is None:
            return self._sum(f(self.xyz))
        import mpmath

        with mpmath.workdps(max(mpmath.mp.dps, self.digits + GUARD_DIGITS)):
            return self._sum(f(self.xyz))

    def _sum(self, values: ArrayLike) -> Any:
        count, (table, weights) = len(self.weights), _in_one_library(values, self.weights)
        if table.shape[:1] != (count,):
            raise InputError(
                f"f must give a value for each row of the {count}×3 array of nodes, as "
                f"lambda p: p[:, 2] ** 2 does; its result has the shape {tuple(table.shape)}"
            )
        if isinstance(table, np.ndarray):
            return np.tensordot(weights, table, 1)[()]
        # No product of matrices, which an accelerator may compute with fewer bits.
        return (table * weights.reshape(count, *[1] * (table.ndim - 1))).sum(0)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Doubles:
        """Rows x y z w in doubles, so that a rule can stand wherever points are taken."""
        return np.asarray(np.column_stack([self.xyz, self.weights]).astype(float), dtype)

    def __repr__(self) -> str:
        facts = [f"{len(self.weights)} points", f"degree {self.degree}"][: 2 if self.degree else 1]
        if self.certificate is not None:
            facts.append(f"ε = {epsilon_of(self.certificate)}")
        elif self.record is not None:
            facts.append(f"ε = {self.record.epsilon}")
        if self.half:
            facts.append("for even functions")
        return (
            f"<Rule: {', '.join(facts)}, {f'{self.digits} digits' if self.digits else 'doubles'}>"
        )


def _in_one_library(values: Any, weights: Numbers) -> tuple[Any, Any]:
    """Two arrays that can be multiplied, where values of JAX or PyTorch stay as they are.

    Neither library is imported here: a caller who has their arrays has imported them.
    """
    if (torch := sys.modules.get("torch")) and isinstance(values, torch.Tensor):
        is_inexact = values.is_floating_point() or values.is_complex()
        dtype = torch.promote_types(values.dtype, torch.float32 if is_inexact else torch.float64)
        return values, torch.tensor(weights.astype(float), dtype=dtype, device=values.device)
    if (jax := sys.modules.get("jax")) and isinstance(values, jax.Array):
        return values, jax.numpy.asarray(weights.astype(float))
    return np.asarray(values), weights


def load_catalogue(degree: int) -> Enclosure:
    """The enclosure of this degree that ships with capcover."""
    from capcover.formats.read.enclosures import read_enclosure

    return read_enclosure(catalogue.path(require_degree(degree)))


def catalogue_file(degree: int) -> Path:
    """The catalogue's file of this degree. If there is none, the error points to the library."""
    require_degree(degree)
    try:
        return catalogue.path(degree)
    except InputError as error:
        advice = smaller_rules(degree, Library())
        raise InputError(f"{error}. {advice}" if advice else str(error)) from None


def export(
    source: int | Enclosure | PointSet | PathLike | ArrayLike | None = None,
    *,
    points: int | None = None,
    epsilon: Number | None = None,
    digits: int | None = None,
    total: float | str = "4pi",
    half: bool = False,
    progress: Progress = silent,
) -> Rule:
    """Nodes and weights that are exact to a degree. The weights sum to `total`, "4pi" or 1.

    With `epsilon`, it is the library's smallest t_ε-design of at least the degree `source` and at
    most this ε. With `points` in place of a degree, it is the one of highest degree with at most
    so many nodes, and ε is 0.1 by default. With `digits`, such a rule is refined and proved to so
    many decimals, and its numbers are mpmath's. Above degree 214 the weights are equal, and there
    are neither digits nor a certificate.

    With `half`, it is one point of each pair x, −x of an antipodal rule, with the pair's weight.
    That integrates only even functions, for which f(−x) = f(x). Again ε is 0.1 by default.

    Otherwise the nodes lie in the rectangles of an enclosure, or of the catalogue's of this
    degree, or they are a table's own (t+1)² points. The weights are those that make these very
    nodes exact, in floating point; `prove` with `max_move=0` proves them. At a degree that the
    catalogue lacks, it is the library's rule with equal weights.
    """
    if total not in (1, "1", "4pi", 4 * math.pi):
        raise InputError(f"the weights' total must be 1 or '4pi', not {total!r}")
    unit, degree = total in (1, "1"), _as_degree(source)
    if (points is None) == (source is None):
        raise InputError("give one of a degree, an enclosure, and `points`")
    if epsilon is None:
        epsilon = default_epsilon(degree, points, half)
    if epsilon is None:
        if digits is not None:
            raise InputError("digits are for the library's rules: give an ε too, such as 0 or 0.1")
        given: Any = source if degree is None else catalogue_file(degree)
        return _with_solved_weights(given, unit)
    if points is not None:
        highest = MAX_LARGE_DEGREE if digits is None else MAX_DEGREE
        choice = choose_by_size(points, epsilon, Library(antipodal=half), highest)
    elif degree is not None:
        choice = choose(degree, epsilon, Library(antipodal=half))
    else:
        raise InputError(
            f"{'`half`' if half else 'an ε'} chooses a rule from the library, so it needs a "
            "degree, not a file"
        )
    rule = _from_library(choice, epsilon, digits, unit, progress)
    return _halved(rule) if half else rule


def _as_degree(source: Any) -> int | None:
    """A lone number can only be meant as a degree."""
    if isinstance(source, np.ndarray) and source.ndim == 0:
        source = source.item()
    is_number = isinstance(source, numbers.Number)
    return require_degree(cast(int, source), MAX_LARGE_DEGREE) if is_number else None


def _from_library(
    choice: Choice, epsilon: Number, digits: int | None, unit: bool, progress: Progress
) -> Rule:
    entry, proof = choice
    if not isinstance(proof, Certificate):
        if digits is not None:
            raise InputError(
                f"digits end at degree {MAX_DEGREE}, as `prove` does. {printable(str(entry.path))} "
                f"has a point of each orbit to {DECIMALS} decimals, and "
                f"`capcover formal --degree {entry.degree}` proves them"
            )
        return _large_design(entry.orbits().doubles(entry.path.name), proof, unit)
    points = read_proved(choice)
    if digits is None:
        return _in_doubles(points, proof, unit)
    from capcover.api.prove import RefinedTable, prove

    bound = min(entry.epsilon, decimal_option(epsilon, "ε"), key=Decimal)
    refined = RefinedTable()
    certificate = prove(
        points, entry.degree, epsilon=bound, refined=refined, digits=digits, progress=progress
    )
    if refined.table is None:
        failed = [name for name, status in certificate.hypotheses.items() if status != "proved"]
        advice = "; ask for a larger ε" if failed == ["weights"] else ""
        raise NotProvedError(
            f"{points.origin.name}, to {digits} digits: the rule with ε = {bound} is not "
            f"proved{advice}"
        )
    return _in_digits(refined.table, certificate, int(digits), unit)


def _halved(rule: Rule) -> Rule:
    """The points with z > 0, and on the equator those with y > 0 or else x > 0."""
    zyx = rule.xyz.astype(float)[:, ::-1]
    kept = zyx[np.arange(len(zyx)), np.argmax(np.abs(zyx) > NEGLIGIBLE, axis=1)] > 0
    is_proved = rule.certificate and has_inversion(claim_as(rule.certificate, DesignClaim).group)
    if not is_proved or 2 * kept.sum() != len(kept):
        raise NotProvedError(f"the rule of degree {rule.degree} is not proved to be antipodal")
    weights = rule.weights[kept]
    if rule.digits is None:
        weights = 2 * weights
    else:
        import mpmath

        weights = np.array([mpmath.ldexp(weight, 1) for weight in weights], object)  # exactly
    nodes = {"theta": rule.theta[kept], "phi": rule.phi[kept], "xyz": rule.xyz[kept]}
    return replace(rule, **nodes, weights=weights, exact=None, half=True)


def _in_doubles(points: PointSet, certificate: Certificate, unit: bool) -> Rule:
    xyz, (theta, phi) = (rows := doubles(points.rows)), to_angles(rows)
    with precision():
        weights = np.array([float(weight) for weight in _weights(points, unit)])
    return Rule(theta, phi % (2 * np.pi), xyz, weights, certificate.degree, certificate)


def _large_design(xyz: Doubles, record: "TableRecord", unit: bool) -> Rule:
    theta, phi = to_angles(xyz)
    with precision():
        weights = np.full(len(xyz), float((arb(1) if unit else 4 * arb.pi()) / len(xyz)))
    return Rule(theta, phi % (2 * np.pi), xyz, weights, record.degree, record=record)


def _in_digits(points: PointSet, certificate: Certificate, digits: int, unit: bool) -> Rule:
    import mpmath

    def in_mpmath(balls: list[arb]) -> Numbers:
        exact = (tuple(map(int, ball.mid().man_exp())) for ball in balls)
        return np.array([mpmath.mpf(pair) for pair in exact], object)

    bits = math.ceil((digits + GUARD_DIGITS) * math.log2(10))
    with precision(bits), mpmath.workprec(bits):
        rows = [[arb(x) for x in row] for row in points.rows]
        theta = [arb.atan2(norm([x, y]), z) for x, y, z in rows]
        phi = [arb.atan2(y, x) + (2 * arb.pi() if y < 0 else 0) for x, y, _ in rows]
        xyz = np.array([in_mpmath(row) for row in rows])
        weights = in_mpmath(_weights(points, unit))
        angles = in_mpmath(theta), in_mpmath(phi)
        return Rule(*angles, xyz, weights, certificate.degree, certificate, digits, points)


def _weights(points: PointSet, unit: bool) -> list[arb]:
    total = 1 if unit else 4 * arb.pi()
    return [total * weight for weight in points.weight_balls()]


def _with_solved_weights(source: Enclosure | PointSet | PathLike | ArrayLike, unit: bool) -> Rule:
    from capcover.api.export_nodes import nodes_of, weight_shifts
    from capcover.formats.read.either import provable, read_either

    with proof_arithmetic():
        given = (
            source if isinstance(source, Enclosure | PointSet) else read_either(provable(source))
        )
        nodes = nodes_of(given)
        shifts = weight_shifts(nodes)
    mean = (1 if unit else 4 * np.pi) / len(shifts)
    exact = None if nodes.are_doubles else nodes.table
    theta, phi = nodes.angles
    return Rule(theta, phi, nodes.xyz, mean + mean * shifts, nodes.degree, exact=exact)
