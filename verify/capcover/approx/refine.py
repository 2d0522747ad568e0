"""Newton's method among symmetric sets, in the precision that conditioning and goal need.

Accuracies are counted in bits: a residual of 2⁻⁸⁰ has the accuracy 80.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from flint import arb, arb_mat

from capcover.approx.arrange import clear_the_poles, doubles, independent_rows, moved
from capcover.approx.newton import doubles_of
from capcover.approx.pseudoinverse import (
    frobenius_norm,
    pseudoinverse,
    pseudoinverse_in_balls,
    spectral_norm,
)
from capcover.progress import Progress
from capcover.proposal import Arrangement, Proposal
from capcover.rigorous.cartesian import Equations
from capcover.rigorous.exact import PRECISION, norm, precision
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import NO_TURN, angles
from capcover.rigorous.jacobian import Jacobian
from capcover.rigorous.orbits import orbits_of, points_of, weights_of
from capcover.rigorous.weyl import residual_scales, weyl_sums
from capcover.theorems.existence import lipschitz

SINGULAR, SINGULAR_IN_BALLS = 1e-9, 1e-50
"""A least singular value below this counts as zero."""
DELICATE = 1e-6
"""Below this one, balls serve better than doubles."""
MAX_EQUATIONS_IN_BALLS = 1200
"""Arb would take many minutes to invert a larger Jacobian."""
FIXED_POINT = 80
"""As a rule, `weyl_sums` reaches this accuracy. Beyond it, the residual is taken in balls."""
MAX_STEPS = 40
"""A method that converges needs fewer, but for one more step for every 16 bits of the goal."""
GOAL_MARGIN = 20
"""These bits cover the rows outside S, and the norm in which σ is bounded."""
STEP_ROUNDING = 1e-16
"""Rounding spoils an inverse in doubles less than a move of this length does."""
GUARD_BITS = 64
"""They are kept beyond all that is wanted, and all that is lost to cancellation."""


class Arithmetic(Protocol):
    """How the Jacobian is inverted, and what follows from that for Newton's method."""

    def inverted(self, found: Proposal, degree: int) -> Proposal:
        """The proposal with a new `inverse` and `sigma`."""

    def is_hopeless(self, sigmas: Sequence[float]) -> bool:
        """From σ at each inversion so far."""

    def staleness(self, goal: int) -> float:
        """An inverse serves until the Jacobian may have changed by this share of σ."""

    def least_accuracy(self, lost: int) -> int:
        """What the residual needs for a proof, if σ is 2 to the minus `lost`."""

    def gain(self, found: Proposal) -> int:
        """The most bits that one step gains."""


@dataclass(frozen=True)
class InDoubles:
    singular: float = SINGULAR

    def inverted(self, found: Proposal, degree: int) -> Proposal:
        inverse = pseudoinverse(Jacobian(found.orbits(), degree, found.rows).array)
        sigma = 0.0 if inverse is None else 1 / spectral_norm(inverse)
        return replace(found, inverse=inverse, sigma=sigma)

    def is_hopeless(self, sigmas: Sequence[float]) -> bool:
        return not sigmas[-1] > self.singular or len(sigmas) > MAX_STEPS

    def staleness(self, goal: int) -> float:
        """An old inverse gains fewer bits in each step, which matters if many are wanted."""
        if not goal:
            return 1e-2
        return 1e-12 if goal > 400 else 1e-4

    def least_accuracy(self, lost: int) -> int:
        """Whatever fixed point reaches is enough, since σ is not tiny."""
        return 0

    def gain(self, found: Proposal) -> int:
        return 64


class InBalls:
    def inverted(self, found: Proposal, degree: int) -> Proposal:
        """Raise the precision until it fits the least singular value that it shows."""
        while True:
            with precision(found.inverse_bits):
                matrix = Equations(degree, found.rows).jacobian(found.orbits())
            with precision(found.inverse_bits - 2 * degree + GUARD_BITS // 2):  # what is not lost
                matrix = (matrix * 1).mid()
                if (inverse := pseudoinverse_in_balls(matrix)) is None:
                    return replace(found, sigma=0.0)
                sigma = 1 / frobenius_norm(inverse)
                probe = arb_mat(matrix.nrows(), 1, range(1, matrix.nrows() + 1))
                if not norm((matrix * (inverse * probe) - probe).mid().entries()) < 0.01:
                    sigma = min(sigma, 2.0 ** (degree - found.inverse_bits / 2))  # too few bits
            if not sigma > SINGULAR_IN_BALLS or bits_to_invert(degree, sigma) <= found.inverse_bits:
                return replace(found, inverse=inverse, sigma=sigma)
            bits = bits_to_invert(degree, sigma) + GUARD_BITS // 2
            found = replace(found, inverse_bits=bits, bits=max(bits, found.bits or 0))

    def is_hopeless(self, sigmas: Sequence[float]) -> bool:
        """Inversions are slow here. A σ that keeps falling shows a singular zero early."""
        is_fading = len(sigmas) > 3 and sigmas[-1] < sigmas[-4] / 4
        return is_fading or not sigmas[-1] > SINGULAR_IN_BALLS or len(sigmas) > 10

    def staleness(self, goal: int) -> float:
        return 1e-4

    def least_accuracy(self, lost: int) -> int:
        """Lemma 15 needs η < σ²/2K, and the distance η/σ should be far below a double's digits."""
        return 2 * lost + 70

    def gain(self, found: Proposal) -> int:
        return found.inverse_bits


def bits_to_invert(degree: int, sigma: float) -> int:
    """Enough to invert B·Bᵀ, whose entries have lost 2t bits."""
    return 2 * degree + 40 - 2 * math.floor(math.log2(sigma))


def bits_for_residual(degree: int, accuracy: int) -> int:
    """The harmonics in balls lose up to 2t bits."""
    return 2 * degree + GUARD_BITS + accuracy


def refine(
    start: Arrangement,
    degree: int,
    limit: float,
    goal: int,
    allow_balls: bool,
    progress: Progress,
    enough: float = math.inf,
) -> Proposal:
    """Take minimum-norm steps, and give up if an unknown moves by more than `limit`.

    The residual, and the distance to the design, end below 2^−goal or as small as fixed point
    allows, whichever is less. With `allow_balls`, a nearly singular Jacobian is inverted in balls.
    Without a goal, the steps in doubles may end as soon as the accuracy is `enough`.
    """
    view = clear_the_poles(doubles(points_of(orbits_of(start.group, start.seeds, NO_TURN))))
    found = Proposal(start, view, independent_rows(start, degree, view))
    if not len(found.rows):  # the symmetry alone makes it a design
        bits = bits_for_residual(degree, goal + GUARD_BITS) if goal > FIXED_POINT else None
        return replace(found, inverse=np.empty((start.unknowns, 0)), bits=bits)
    allow_balls = allow_balls and len(found.rows) <= MAX_EQUATIONS_IN_BALLS
    in_doubles = InDoubles(DELICATE if allow_balls else SINGULAR)
    found = _newton(found, degree, limit, goal, in_doubles, progress, enough)
    if allow_balls and found.inverse is None and found.sigma <= DELICATE:
        bits, rows = bits_to_invert(degree, 1e-20), independent_rows(start, degree, NO_TURN)
        found = Proposal(start, NO_TURN, rows, inverse_bits=bits, bits=bits)
        found = _newton(found, degree, limit, goal, InBalls(), progress)
    return found


def _newton(
    found: Proposal,
    degree: int,
    limit: float,
    goal: int,
    arithmetic: Arithmetic,
    progress: Progress,
    enough: float = math.inf,
) -> Proposal:
    speed = float(lipschitz(degree))
    travelled, sigmas, previous = np.zeros(1), list[float](), -math.inf
    drift = math.inf  # how far the set has moved since the Jacobian was inverted
    for count in range(1, MAX_STEPS + 1 + goal // 16):
        if drift * speed > found.sigma * arithmetic.staleness(goal):
            progress(f"inverting the Jacobian for Newton step {count}")
            found = replace(found, inverse=None)  # frees the old one
            found, drift = arithmetic.inverted(found, degree), 0.0
            sigmas.append(found.sigma)
            if arithmetic.is_hopeless(sigmas):
                break
        progress(f"Newton step {count}")
        lost = max(0, math.ceil(-math.log2(found.sigma)))
        wanted = max(goal + lost + GOAL_MARGIN if goal else 0, arithmetic.least_accuracy(lost))
        with precision(max(found.bits or 0, PRECISION)):
            residual, accuracy, floor = _residual(found, degree)
            if found.bits is not None and accuracy >= wanted:
                return replace(found, accuracy=wanted)
            if found.bits is None and _has_reached(floor, accuracy, previous):
                if wanted <= floor - 8:
                    return replace(found, accuracy=floor)
                found = replace(found, bits=bits_for_residual(degree, min(wanted, 3 * FIXED_POINT)))
                continue
            step = _step(found.inverse, residual)
            rough = doubles_of(step)
            length = float(np.linalg.norm(rough))
            travelled, drift = travelled + rough, drift + length
            if not np.abs(travelled).max() <= limit:
                break
            found, previous = replace(found, arrangement=moved(found.arrangement, step)), accuracy
        foreseen = speed * (drift + STEP_ROUNDING) * length  # about the most that the step leaves
        if found.bits is None and wanted <= floor - 8 and foreseen < 2 ** -min(floor, enough):
            return replace(found, accuracy=floor)  # the proof measures the residual in any case
        if found.bits is not None:  # room for the next two steps
            ahead = min(wanted, math.ceil(accuracy) + 2 * arithmetic.gain(found))
            found = replace(found, bits=max(found.bits, bits_for_residual(degree, ahead)))
    return replace(found, inverse=None)


def _has_reached(floor: float, accuracy: float, previous: float) -> bool:
    """Whether a residual is well below its rounding errors, or among them and no longer falls."""
    return accuracy >= floor + 3 or floor < accuracy < previous + 1


def _residual(found: Proposal, degree: int) -> tuple[list[arb], float, float]:
    """The rows S of f, their accuracy, and the accuracy that their radii stand for."""
    orbits = found.orbits()
    if found.bits is not None:
        entries = Equations(degree, found.rows).residual(orbits)
        size = norm(entries).abs_upper()
    else:
        weights = list(map(arb, weights_of(orbits)))
        sums = weyl_sums([angles(point) for point in points_of(orbits)], degree, weights)
        scales = residual_scales(degree)
        entries = [sums[k] * scales[k] for k in found.rows]
        size = _size(entries)
    return entries, _accuracy(size), _accuracy(norm(entry.rad() for entry in entries))


def _size(balls: list[arb]) -> arb:
    return norm(ball.mid() for ball in balls)


def _accuracy(size: arb) -> float:
    """−log₂, for numbers that doubles cannot hold."""
    return -float(size.mid().log_base(2)) if size.mid() > 0 else math.inf


def _step(inverse: Doubles | arb_mat | None, residual: list[arb]) -> list[arb]:
    if isinstance(inverse, np.ndarray):
        size = _size(residual).mid()
        step = inverse @ doubles_of([entry / size for entry in residual])
        return [-size * entry for entry in step.tolist()]
    return list((inverse * -arb_mat(len(residual), 1, residual).mid()).mid().entries())
