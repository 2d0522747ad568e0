"""Levenberg–Marquardt on the Weyl sums of a symmetric rule whose weights are bounded."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from capcover.approx.search.invariants import Waves, invariants, waves
from capcover.approx.search.symmetries import Shape
from capcover.approx.transform import advance, to_angles
from capcover.rigorous.floats import Doubles, Floats

SOLVED = 1e-22
"""A cost below this is rounding noise."""
ROOM, MIN_ROOM = 1e-4, 1e-7
"""The share of their range that the weights leave free for the proof, and the least amount."""
FIRST_DAMPING = 0.1
SINGLE = 1e-5
"""With more damping than this, single precision is enough for a step."""
SINGULAR = 1e-12
"""A squared singular value below this counts as zero."""


class State(NamedTuple):
    """One point of each orbit, the free ones first. Weights are exp(a·sin u) times 4π/N."""

    angles: Doubles
    u: Doubles
    waves: Waves
    residual: Doubles
    cost: float


class System:
    """The equations of a t_ε-design of one shape."""

    def __init__(self, degree: int, epsilon: float, shape: Shape) -> None:
        self.degree, self.shape = degree, shape
        self._basis = invariants(shape.group, degree)
        ell = self._basis.degrees
        # These give the Jacobian columns of about unit length, whatever the group.
        self._scales = np.sqrt(8 * np.pi * shape.order / np.maximum(ell * (ell + 1), 1))
        self._fixed = to_angles(np.reshape([points[0] for points in shape.fixed], (-1, 3)))
        self._shares = np.array([1] * shape.free + [len(x) / shape.order for x in shape.fixed])
        self._total = shape.size / shape.order / math.sqrt(4 * math.pi)
        reach = -math.log(max(1 - epsilon, 1e-3))
        self._a = max(0, min(reach * (1 - ROOM), reach - MIN_ROOM))
        # A unit step moves a point by 1/t, or changes its weight by up to a fifth.
        self._u_unit = 0.2 / max(self._a, 0.1)

    def weights(self, u: Doubles) -> Doubles:
        """v, the weights in units of 4π/N."""
        return np.exp(self._a * np.sin(u))

    def state(self, free: Doubles, u: Doubles | None = None) -> State:
        """The state with the free orbits at these angles."""
        angles = np.hstack([free, self._fixed])
        u = np.zeros(angles.shape[1]) if u is None else u
        at = waves(angles, self.degree)
        sums = self._basis.sums(at, self._shares * self.weights(u))
        sums[0] -= self._total
        residual = self._scales * sums
        return State(angles, u, at, residual, float(residual @ residual))

    def descend(self, state: State) -> Iterator[State]:
        """Yield the state after each step, until it is solved or the cost has stopped falling."""
        damping, costs = FIRST_DAMPING, [state.cost]
        while not _has_converged(costs):
            state, damping = self.improve(state, damping)
            costs.append(state.cost)
            yield state

    def improve(self, state: State, damping: float) -> tuple[State, float]:
        """The state after one step, or the same if that gains nothing, and the next damping."""
        trial, gain = self._step(state, damping)
        if gain > 0:
            return trial, max(damping * max(0.2, 1 - (2 * min(gain, 1) - 1) ** 3), 1e-13)
        return state, 4 * damping

    def is_regular(self, state: State) -> bool:
        """Whether the Jacobian has full rank, as the proof needs."""
        jacobian = self._jacobian(state, np.float64)[not self._a :]
        if self._a:
            jacobian[:, 2] /= self._a * self._u_unit
        return not len(jacobian) or _factor(jacobian, -SINGULAR) is not None

    def _step(self, state: State, damping: float) -> tuple[State, float]:
        """The trial state, and its fall in cost as a share of the predicted one."""
        jacobian = self._jacobian(state, np.float32 if damping > SINGLE else np.float64)
        dtype, units = jacobian.dtype, np.ones(len(state.u))
        if self._a:
            # At a weight's bound the slope of sin u vanishes, and only its curvature, which
            # Gauss–Newton omits, restrains the step. It counts as more damping for that unknown.
            bend = -self._u_unit * np.sin(state.u) * (state.residual.astype(dtype) @ jacobian[:, 2])
            units = np.sqrt(damping / (damping + np.maximum(bend, 0)))
            jacobian[:, 2] *= (np.cos(state.u) * units).astype(dtype)
        if (factor := _factor(jacobian, damping)) is None:
            return state, 0.0
        (potrs,) = get_lapack_funcs(["potrs"], [factor])

        def solve(residual: Doubles) -> Doubles:
            return np.asarray(potrs(factor, residual.astype(dtype), lower=1)[0], float)

        def moved(multipliers: Doubles) -> State:
            step = -multipliers.astype(dtype) @ jacobian.reshape(len(jacobian), -1)
            step = step.astype(float).reshape(-1, len(units))
            u = state.u + self._u_unit * units * step[2] if self._a else state.u
            angles = advance(state.angles, step[:2] / self.degree)
            return self.state(angles[:, : self.shape.free], u)

        multipliers = solve(state.residual)
        trial, predicted = moved(multipliers), damping * multipliers
        # A second solve with the same factor cancels what the linear model left out.
        multipliers += solve(trial.residual - predicted)
        trial = min(trial, moved(multipliers), key=lambda each: each.cost)
        hoped = state.cost - float(predicted @ predicted)
        return trial, (state.cost - trial.cost) / hoped if hoped > 0 else 0.0

    def _jacobian(self, state: State, dtype: DTypeLike) -> Floats:
        """Indexed [equation, (south, east or sin u), orbit]."""
        v = self._shares * self.weights(state.u)
        moving = v * (np.arange(len(v)) < self.shape.free) / self.degree
        factors = [moving, moving / np.maximum(np.sin(state.angles[0]), 1e-12)]
        if self._a:
            factors.append(self._a * self._u_unit * v)
        jacobian = self._basis.derivatives(state.waves, np.array(factors), dtype)
        jacobian *= self._scales.astype(dtype)[:, None, None]
        return jacobian


def _factor(jacobian: Floats, shift: float) -> Floats | None:
    """Cholesky's factor of J·Jᵀ + shift·I, in the precision of J, if there is one."""
    (syrk,), (potrf,) = (
        get_blas_funcs(["syrk"], [jacobian]),
        get_lapack_funcs(["potrf"], [jacobian]),
    )
    gram = syrk(1, jacobian.reshape(len(jacobian), -1).T, trans=1, lower=1)
    gram[np.diag_indices_from(gram)] += shift
    factor, failed = potrf(gram, lower=1, overwrite_a=1, clean=0)
    return None if failed else factor


def _has_converged(costs: list[float]) -> bool:
    if costs[-1] < SOLVED:
        return len(costs) > 1 and not costs[-1] < costs[-2] / 4
    patience = 6 if costs[-1] > 1e-6 else 15
    return len(costs) > patience and not costs[-1] < 0.75 * costs[-1 - patience]
