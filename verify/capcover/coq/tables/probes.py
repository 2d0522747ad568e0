"""The choice of the equations: for each degree, as many probes as it has invariant harmonics.

A probe a gives the invariant harmonic that is the mean of P_ℓ(a·g·x) over the group. The scalar
products of these are their own values at the probes, so a pivoted Cholesky factorisation of that
matrix finds probes that are far from dependent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover.rigorous.floats import Doubles

AXIS_SCALE = 2**20
SPARE_PROBES = 60
"""Candidates beyond twice the number needed. An axis of high order needs some near its equator."""
PREFERENCE, PREFERENCE_AMONG_MANY = 100.0, 10.0
"""Each probe costs the checker time, so a new one needs a pivot this many times larger."""
MANY_EQUATIONS = 2500
"""With so many, a poorer inverse costs more than a few probes: it may need a second layer."""


class Probe(NamedTuple):
    axis: tuple[int, ...]
    degrees: list[int]


def choose_probes(elements: Doubles, invariants: Sequence[int], seed: int) -> list[Probe]:
    """`invariants` has the number of invariant harmonics of each degree from 0 on."""
    size = 2 * max(invariants) + SPARE_PROBES
    axes = np.rint(AXIS_SCALE * np.random.default_rng(seed).normal(size=(size, 3)))
    pool = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    cosines = pool @ elements @ pool.T
    degrees: list[list[int]] = [[] for _ in range(size)]
    preference = PREFERENCE if sum(invariants) < MANY_EQUATIONS else PREFERENCE_AMONG_MANY
    previous, legendre = np.ones_like(cosines), cosines
    for degree, count in enumerate(invariants[1:], 1):
        favour = np.where([bool(each) for each in degrees], preference, 1.0)
        for k in _pivots(legendre.mean(axis=0), count, favour):
            degrees[k].append(degree)
        following = ((2 * degree + 1) * cosines * legendre - degree * previous) / (degree + 1)
        previous, legendre = legendre, following
    probes = (Probe(tuple(map(int, a)), used) for a, used in zip(axes, degrees, strict=True))
    return [probe for probe in probes if probe.degrees]


def _pivots(gram: Doubles, count: int, favour: NDArray[np.float64]) -> list[int]:
    remaining, factor, chosen = gram.diagonal().copy(), np.zeros((count, len(gram))), list[int]()
    for k in range(count):
        remaining[chosen] = -np.inf
        chosen.append(best := int(np.argmax(remaining * favour)))
        factor[k] = (gram[best] - factor[:k, best] @ factor[:k]) / max(
            remaining[best], 1e-30
        ) ** 0.5
        remaining -= factor[k] ** 2
    return chosen
