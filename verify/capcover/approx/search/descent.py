"""Levenberg–Marquardt on the Weyl sums of a symmetric rule whose weights are bounded."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from capcover.approx.search.groups import Group, invariant_columns
from capcover.approx.transform import Transform, advance
from capcover.rigorous.floats import Doubles
from capcover.rigorous.harmonics import column_degrees

SOLVED = 1e-24
"""A cost below this is rounding noise."""
ROOM, LEAST_ROOM = 1e-4, 1e-7
"""The share of their range that the weights leave free for the proof, and the least amount."""


class State(NamedTuple):
    """One point of each orbit. Its weight is exp(a·sin u) times 4π/N, so u needs no bounds."""

    transform: Transform
    u: Doubles
    residual: Doubles

    @property
    def cost(self) -> float:
        return float(self.residual @ self.residual)


class System:
    """The equations of a t_ε-design that is invariant under a group."""

    def __init__(self, degree: int, epsilon: float, group: Group) -> None:
        self.degree, self.columns = degree, invariant_columns(group, degree)
        ell = column_degrees(degree)[self.columns]
        self._scales = 1 / np.sqrt(np.maximum(ell * (ell + 1), 1))
        reach = -math.log(max(1 - epsilon, 1e-3))
        self._a = max(0, min(reach * (1 - ROOM), reach - LEAST_ROOM))
        # A unit step moves a point by 1/t, or changes its weight by up to a fifth.
        self._u_unit = 0.2 / max(self._a, 0.1)

    def weights(self, u: Doubles) -> Doubles:
        """v, the weights in units of 4π/N."""
        return np.exp(self._a * np.sin(u))

    def state(self, angles: Doubles, u: Doubles) -> State:
        transform = Transform(angles, self.degree)
        sums = transform.analyse(self.weights(u))[self.columns]
        sums[0] -= len(u) / math.sqrt(4 * math.pi)
        return State(transform, u, self._scales * sums)

    def descend(self, state: State) -> Iterator[State]:
        """Yield the state after each step, until it is solved or the cost has stopped falling."""
        damping, costs = 1e-2, [state.cost]
        while not _has_settled(costs):
            trial, gain = self._step(state, damping)
            if gain > 0:
                state = trial
                damping = max(damping * max(0.2, 1 - (2 * min(gain, 1) - 1) ** 3), 1e-13)
            else:
                damping *= 4
            costs.append(state.cost)
            yield state

    def _step(self, state: State, damping: float) -> tuple[State, float]:
        """The trial state, and its fall in cost as a share of the predicted one."""
        transposed, curvature = self._linearise(state)
        units = np.sqrt(damping / (damping + curvature))
        transposed *= units[:, None]
        gram = transposed.T @ transposed
        gram[np.diag_indices_from(gram)] += damping
        try:
            factor = cho_factor(gram.T, overwrite_a=True, check_finite=False)
        except np.linalg.LinAlgError:
            return state, 0.0

        def moved(multipliers: Doubles) -> State:
            step = (-units * (transposed @ multipliers)).reshape(-1, len(state.u))
            u = state.u + self._u_unit * step[2] if self._a else state.u
            return self.state(advance(state.transform.angles, step[:2] / self.degree), u)

        multipliers = cho_solve(factor, state.residual, check_finite=False)
        trial, predicted = moved(multipliers), damping * multipliers
        # A second solve with the same factor cancels what the linear model left out.
        multipliers += cho_solve(factor, trial.residual - predicted, check_finite=False)
        trial = min(trial, moved(multipliers), key=lambda each: each.cost)
        hoped = state.cost - float(predicted @ predicted)
        return trial, (state.cost - trial.cost) / hoped if hoped > 0 else 0.0

    def _linearise(self, state: State) -> tuple[Doubles, Doubles]:
        """The Jacobian's transpose, and for each unknown the curvature that Gauss–Newton omits.

        At a weight's bound the slope of sin u vanishes, and only its curvature restrains the step.
        """
        transform, u, _ = state
        v = self.weights(u)

        def block(derivative: str, factors: Doubles) -> Doubles:
            invariant = transform.matrix(derivative)[:, self.columns]
            return np.asarray(invariant * np.outer(factors, self._scales))

        sines = np.maximum(np.sin(transform.angles[0]), 1e-12)
        blocks = [block("theta", v / self.degree), block("phi", v / (self.degree * sines))]
        curvature = np.zeros(2 * len(u))
        if self._a:
            slopes = block("", self._a * self._u_unit * v)
            blocks.append(slopes * np.cos(u)[:, None])
            bend = -self._u_unit * np.sin(u) * (slopes @ state.residual)
            curvature = np.concatenate([curvature, np.maximum(bend, 0)])
        return np.vstack(blocks), curvature


def _has_settled(costs: list[float]) -> bool:
    if costs[-1] < SOLVED:
        return len(costs) > 1 and not costs[-1] < costs[-2] / 4
    patience = 8 if costs[-1] > 1e-6 else 30
    return len(costs) > patience and not costs[-1] < 0.9 * costs[-1 - patience]
