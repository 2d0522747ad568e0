"""`fit`: regularised least squares on a rule, in closed form. Nothing here is verified."""

import math
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from capcover.approx.fit import degrees, harmonic_sums, values_at
from capcover.errors import InputError
from capcover.formats.decode.contents import Readable
from capcover.formats.read.points import read_points
from capcover.formats.read.values import read_values
from capcover.formats.write.output import PathLike
from capcover.limits import MAX_DEGREE
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles

Model = Literal["l1", "l2"]

EXACT = 1e-8
"""A rule counts as exact if it integrates each orthonormal harmonic this well."""


@dataclass(frozen=True, eq=False)
class Fit:
    """The polynomial p = Σ α_{ℓ,k}·Y_{ℓ,k} that minimises ½·Σ w_j·(p(x_j) − f_j)² + λ·penalty.

    The penalty is Σ |β·α| in the model "l1", and Σ (β·α)² in "l2". Call the fit to evaluate p.
    """

    degree: int
    model: Model
    lam: float
    _beta: Doubles = field(repr=False)
    _sums: Doubles = field(repr=False)
    """s_{ℓ,k} = Σ w_j·f_j·Y_{ℓ,k}(x_j), the solution for λ = 0."""
    _least_residual: float = field(repr=False)
    readings: tuple[str, ...] = field(default=(), repr=False)
    """How the rule, the values and β were read."""

    def __post_init__(self) -> None:
        if self.model not in ("l1", "l2"):
            raise InputError(f"the model must be 'l1' or 'l2', not {self.model!r}")
        if not (isinstance(self.lam, Real) and 0 <= self.lam < math.inf):
            raise InputError(f"λ must be a finite number, 0 or more, not {self.lam}")

    @cached_property
    def coefficients(self) -> Doubles:
        """α_{ℓ,k} is entry ℓ² + k − 1, with cos mφ at k = ℓ + 1 − m and sin mφ at k = ℓ + 1 + m."""
        with np.errstate(over="ignore"):
            threshold = self.lam * self._beta
            if self.model == "l1":
                return np.asarray(self._sums - self._sums.clip(-threshold, threshold))
            return np.asarray(self._sums / (1 + 2 * threshold * self._beta))

    @property
    def residual(self) -> float:
        """√Σ w_j·(p(x_j) − f_j)², which never falls as λ grows."""
        return math.hypot(self._least_residual, *(self.coefficients - self._sums))

    def with_lambda(self, lam: float) -> "Fit":
        """The fit of the same data for another λ. It costs nothing that grows with N."""
        return replace(self, lam=lam)

    def __call__(self, points: PointSet | PathLike | ArrayLike) -> Doubles:
        """p at the points of a file or PointSet, or at the directions in an array (…, 3)."""
        if isinstance(points, PointSet | str | os.PathLike):
            points = read_points(points).to_array()
        vectors = _directions(points)
        values = values_at(self.coefficients, self.degree, vectors.reshape(-1, 3))
        return values.reshape(vectors.shape[:-1])


def fit(
    rule: PointSet | PathLike | ArrayLike,
    values: Readable,
    degree: int,
    lam: float = 0.0,
    *,
    model: Model = "l1",
    beta: Readable | None = None,
) -> Fit:
    """Fit a polynomial of degree L to one value at each node, in plain floating point.

    The rule must be exact to degree 2L, with no negative weight. An index or the rule's own points
    may stand beside the values. `beta` has one entry for each degree or for each coefficient; by
    default β = ℓ(ℓ+1).
    """
    if not (isinstance(degree, Real) and degree in range(MAX_DEGREE // 2 + 1)):
        raise InputError(
            f"the degree must be a whole number from 0 to {MAX_DEGREE // 2}, not {degree!r}"
        )
    rule, degree = read_points(rule), int(degree)
    name, data, reading = read_values(values, "the values", rule)
    if len(data) != len(rule):
        raise InputError(
            f"{name}: {len(data)} values, but {rule.origin.name} has {len(rule)} points"
        )
    penalties, readings = _read_beta(beta, degree)
    readings = (f"{rule.origin.name}: {rule.origin.reading}", f"{name}: {reading}", *readings)
    vectors, weights = rule.to_array(), rule.weight_array()
    _require_exact(rule.origin.name, vectors, weights, degree)
    with np.errstate(all="ignore"):
        sums = harmonic_sums(vectors, weights * data, degree)
        residual = math.hypot(*np.sqrt(weights) * (values_at(sums, degree, vectors) - data))
    if not math.isfinite(residual):
        raise InputError(f"{name}: the values are too large for double precision; scale them")
    return Fit(degree, model, lam, penalties, sums, residual, readings)


def _require_exact(name: str, vectors: Doubles, weights: Doubles, degree: int) -> None:
    """Theorem 5.1 needs Yᵀ·W·Y = I, and a least-squares problem needs W ≥ 0."""
    if weights.min() < 0:
        raise InputError(f"{name}, point {np.argmin(weights) + 1}: a fit allows no negative weight")
    tested = min(2 * degree, 2 * math.isqrt(len(vectors)) + 2)  # no rule reaches the second
    errors = harmonic_sums(vectors, weights, tested)
    errors[0] -= math.sqrt(4 * math.pi)
    if len(wrong := np.flatnonzero(~(np.abs(errors) <= EXACT))):
        first = math.isqrt(wrong[0])
        size = np.abs(errors[degrees(tested) == first]).max()
        if size < 1e-4:
            advice = "if its digits are too few, `capcover prove --refined` gives more"
        elif first == 0:
            advice = "its weights must sum to 4π or to 1"
        else:
            advice = f"it allows a fit of degree {(first - 1) // 2} at most"
        raise InputError(
            f"{name}: a fit of degree {degree} needs a rule that is exact to degree {2 * degree}, "
            f"and this one is off by {size:.1e} at degree {first}; {advice}"
        )


def _read_beta(source: Readable | None, degree: int) -> tuple[Doubles, tuple[str, ...]]:
    ell = degrees(degree)
    if source is None:
        return ell * (ell + 1.0), ()
    name, beta, reading = read_values(source, "β")
    if len(beta) not in (degree + 1, len(ell)):
        raise InputError(
            f"{name}: {len(beta)} numbers, but β needs one for each degree ({degree + 1}) "
            f"or for each coefficient ({len(ell)})"
        )
    if beta.min() < 0:
        raise InputError(f"{name}, number {np.argmin(beta) + 1}: β must not be negative")
    return beta if len(beta) == len(ell) else beta[ell], (f"{name}: {reading}",)


def _directions(points: ArrayLike) -> Doubles:
    try:
        vectors = np.asarray(points).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise InputError("the points must be an array of real numbers") from None
    if vectors.shape[-1:] != (3,):
        raise InputError(f"the points must be rows x y z, not an array of shape {vectors.shape}")
    if not (usable := np.isfinite(vectors).all(axis=-1) & vectors.any(axis=-1)).all():
        raise InputError(
            f"point {np.argmin(usable) + 1} is zero or not finite: it has no direction"
        )
    return vectors
