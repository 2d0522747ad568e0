"""Examples 5.1 to 5.3 of the paper, in plain floating point and with seeded noise.

As in the paper, λ is chosen with hindsight, for the least error against the true function.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from capcover.approx.fit import degrees, values_at, values_by_block
from capcover.approx.rebuild import spiral
from capcover.approx.transform import to_vectors
from capcover.formats.shipped.rules import Key
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.floats import Doubles

if TYPE_CHECKING:
    from capcover.api.fit import Fit, Model

MODELS: tuple[Model, ...] = ("l1", "l2")
NORMS = ("uniform", "L2")
LAMBDAS = 10 ** np.arange(-20, 0.75, 0.5)
"""The paper's grid for Example 5.1. Its grid for Example 5.3 goes on to 10⁵, far past the best."""
NOISES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
NOISE, CAP_NOISE = 0.1, 0.5
DRAWS = 10
TEST_POINTS = 100_000
CAP_CENTRE, CAP_RADIUS = np.array([-0.5, -0.5, np.sqrt(0.5)]), 0.5
EDGE = 0.1
"""Points this near to the cap's rim count as its edge."""


def franke(vectors: Doubles) -> Doubles:
    """f₁."""
    x, y, z = 9 * np.moveaxis(vectors, -1, 0)
    return np.asarray(
        0.75 * np.exp(-((x - 2) ** 2 + (y - 2) ** 2 + (z - 2) ** 2) / 4)
        + 0.75 * np.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10 - (z + 1) / 10)
        + 0.5 * np.exp(-((x - 7) ** 2 + (y - 3) ** 2 + (z - 5) ** 2) / 4)
        - 0.2 * np.exp(-((x - 4) ** 2 + (y - 7) ** 2 + (z - 5) ** 2))
    )


def franke_with_cap(vectors: Doubles) -> Doubles:
    """f₂, with ρ = 1."""
    radii = _from_centre(vectors) / CAP_RADIUS
    return franke(vectors) + np.where(radii < 1, np.cos(np.pi / 2 * radii), 0)


def _from_centre(vectors: Doubles) -> Doubles:
    return np.asarray(np.arccos((vectors @ CAP_CENTRE).clip(-1, 1)))


class Polynomial(NamedTuple):
    """Example 5.1."""

    points: int
    degree: int
    errors: Doubles
    """Indexed [noise, model, norm, draw, λ]."""


class Restoration(NamedTuple):
    """One fit of Example 5.3, and its figures over the test points."""

    fit: Fit
    size: float
    uniform: float
    l2: float
    edge: float
    """The root mean square error on the cap's edge."""
    roughness: float
    """‖∇p‖ in L₂."""


class Cap(NamedTuple):
    """Example 5.3."""

    nodes: Doubles
    data: Doubles
    """The noisy values of the first draw."""
    size: float
    """The largest value of f₂."""
    restorations: dict[Model, list[Restoration]]
    """One for each draw."""


class Examples:
    """The three examples, as the given function `fit` solves them."""

    def __init__(self, fit: Callable[..., Fit], progress: Progress) -> None:
        self._fit, self._progress = fit, progress
        self._points = to_vectors(spiral(TEST_POINTS, 0, np.random.default_rng(0)))

    def polynomial(self, rule: PointSet, degree: int) -> Polynomial:
        """Restore one random polynomial, at each level of noise."""
        rng = np.random.default_rng(51)
        target = rng.standard_normal((degree + 1) ** 2)
        exact, truth = (values_at(target, degree, x) for x in (rule.to_array(), self._points))
        errors = []
        for noise in NOISES:
            self._progress(f"Example 5.1, δ = {noise}")
            draws = _noisy(exact, noise, rng)
            errors.append([self._errors(self._fits(rule, draws, degree, m), truth) for m in MODELS])
        return Polynomial(len(rule), degree, np.array(errors))

    def franke(self, rules: Mapping[Key, PointSet]) -> dict[Key, Doubles]:
        """For each rule, the least errors of the l₂–l₁ model in both norms: means of the draws."""
        truth, least = franke(self._points), {}
        for (epsilon, t), rule in rules.items():
            self._progress(f"Example 5.2, t = {t}, ε = {epsilon}")
            draws = _noisy(
                franke(rule.to_array()), NOISE, np.random.default_rng([52, t, len(rule)])
            )
            errors = self._errors(self._fits(rule, draws, t // 2, "l1"), truth)
            least[epsilon, t] = errors.min(axis=2).mean(axis=1)
        return least

    def cap(self, rule: PointSet, degree: int) -> Cap:
        """Restore f₂ by both models, each with the λ of its least uniform error."""
        self._progress("Example 5.3")
        nodes, truth = rule.to_array(), franke_with_cap(self._points)
        draws = _noisy(franke_with_cap(nodes), CAP_NOISE, np.random.default_rng(53))
        restorations = {}
        for model in MODELS:
            fits = self._fits(rule, draws, degree, model)
            best = LAMBDAS[self._errors(fits, truth)[0].argmin(axis=1)]
            restorations[model] = [
                self._assess(each.with_lambda(lam), truth)
                for each, lam in zip(fits, best, strict=True)
            ]
        return Cap(nodes, draws[0], float(np.abs(truth).max()), restorations)

    def _fits(self, rule: PointSet, draws: Doubles, degree: int, model: Model) -> list[Fit]:
        return [self._fit(rule, values, degree, model=model) for values in draws]

    def _errors(self, fits: list[Fit], truth: Doubles) -> Doubles:
        """The errors over the test points, indexed [norm, fit, λ]."""
        columns = np.array([each.with_lambda(lam).coefficients for each in fits for lam in LAMBDAS])
        largest, squares = np.zeros((2, len(columns)))
        for block, values in values_by_block(columns.T, fits[0].degree, self._points):
            values -= truth[block, None]
            largest = np.maximum(largest, np.abs(values, out=values).max(axis=0))
            squares += np.einsum("ij,ij->j", values, values)
        return np.stack([largest, np.sqrt(4 * np.pi * squares / len(truth))]).reshape(
            2, len(fits), -1
        )

    def _assess(self, found: Fit, truth: Doubles) -> Restoration:
        values, ell = found(self._points), degrees(found.degree)
        on_edge = np.abs(_from_centre(self._points) - CAP_RADIUS) < EDGE
        squares = (values - truth) ** 2
        return Restoration(
            found,
            size=np.abs(values).max(),
            uniform=np.sqrt(squares.max()),
            l2=np.sqrt(4 * np.pi * squares.mean()),
            edge=np.sqrt(squares[on_edge].mean()),
            roughness=float(np.sqrt(ell * (ell + 1) @ found.coefficients**2)),
        )


def _noisy(values: Doubles, noise: float, rng: np.random.Generator) -> Doubles:
    """One row for each draw of uniform noise."""
    return values + rng.uniform(-noise, noise, (DRAWS, len(values)))
