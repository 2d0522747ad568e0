"""FROZEN: Newton's method among symmetric sets."""

import math
from dataclasses import replace

import numpy as np
from flint import arb, arb_mat
from scipy.linalg import qr
from scipy.linalg.blas import dtrsm

from capcover.frozen.arrange import clear_the_poles, moved, telling_rows
from capcover.frozen.doubles import doubles, doubles_of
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
FIXED_POINT = 80
"""A residual of 2 to the minus this is within reach of `weyl_sums`, as a rule."""


def refine(
    start: Arrangement,
    degree: int,
    limit: float,
    goal: int,
    patient: bool,
    progress: Progress,
    accurate: bool = False,
) -> Proposal:
    """Take minimum-norm steps, and give up if an unknown moves by more than `limit`.

    The residual, and the distance to the design, end below 2^−goal or as small as fixed point
    allows, whichever is less. Only a `patient` search takes a nearly singular Jacobian to balls.
    An `accurate` start is near the goal already, and no step may round it.
    """
    view = clear_the_poles(doubles(points_of(orbits_of(start.group, start.seeds, NO_TURN))))
    found = Proposal(start, view, telling_rows(start, degree, view))
    if goal > FIXED_POINT and (accurate or not len(found.rows)):
        found = replace(found, bits=goal + 2 * degree + 96)
    if not len(found.rows):
        return replace(found, inverse=np.empty((start.unknowns, 0)))
    patient, least = patient and len(found.rows) <= MAX_EQUATIONS_IN_BALLS, found.bits or 0
    found = _newton(found, degree, limit, goal, DELICATE if patient else SINGULAR, progress)
    if patient and found.inverse is None and found.sigma <= DELICATE:
        bits, rows = _bits_for(degree, 1e-20), telling_rows(start, degree, NO_TURN)
        found = Proposal(start, NO_TURN, rows, inverse_bits=bits, bits=max(bits, least))
        found = _newton(found, degree, limit, goal, SINGULAR_IN_BALLS, progress, in_balls=True)
    return found


def _newton(
    found: Proposal,
    degree: int,
    limit: float,
    goal: int,
    singular: float,
    progress: Progress,
    in_balls: bool = False,
) -> Proposal:
    speed = float(lipschitz(degree))
    travelled, drift, previous, factored = np.zeros(1), math.inf, -math.inf, []
    for count in range(1, 41 + goal // 16):
        # An old inverse gains fewer digits in each step, which matters if many are wanted.
        if drift * speed > found.sigma * (1e-12 if goal > 400 and not in_balls else 1e-4):
            progress(f"factoring the Jacobian for Newton step {count}")
            found = replace(found, inverse=None)  # frees the old one
            found, drift = (_in_balls if in_balls else _in_doubles)(found, degree), 0.0
            factored.append(found.sigma)
            fading = in_balls and len(factored) > 3 and factored[-1] < factored[-4] / 4
            if fading or not found.sigma > singular or len(factored) > (10 if in_balls else 40):
                break
        progress(f"Newton step {count}")
        # Some more bits cover the rows outside S, and the norm in which σ is bounded.
        lost = max(0, math.ceil(-math.log2(found.sigma)))
        wanted = max(goal + lost + 20 if goal else 0, 2 * lost + 70 if in_balls else 0)
        with precision(max(found.bits or 0, PRECISION)):
            residual, noise = _residual(found, degree)
            accuracy = _accuracy(norm(residual).abs_upper() if found.bits else _size(residual))
            if found.bits is None:
                floor = _accuracy(noise)
                if accuracy >= floor + 3 or floor < accuracy < previous + 1:
                    if wanted <= floor - 8:
                        return found
                    found = replace(found, bits=2 * degree + 64 + min(wanted, 240))
                    continue
            elif accuracy >= wanted:
                return found
            step = _step(found.inverse, residual)
            rough = doubles_of(step)
            travelled, drift = travelled + rough, drift + float(np.linalg.norm(rough))
            if not np.abs(travelled).max() <= limit:
                break
            previous = accuracy
            found = replace(found, arrangement=moved(found.arrangement, step))
        if found.bits is not None:
            ahead = min(wanted, math.ceil(accuracy) + 2 * (found.inverse_bits if in_balls else 64))
            found = replace(found, bits=max(found.bits, 2 * degree + 64 + ahead))
    return replace(found, inverse=None)


def _residual(found: Proposal, degree: int) -> tuple[list[arb], arb]:
    """The rows S of f, and the size of their radii."""
    orbits = found.orbits()
    if found.bits is not None:
        entries = Equations(degree, found.rows).residual(orbits)
    else:
        weights = list(map(arb, weights_of(orbits)))
        sums = weyl_sums([angles(point) for point in points_of(orbits)], degree, weights)
        scales = residual_scales(degree)
        entries = [sums[k] * scales[k] for k in found.rows]
    return entries, norm(entry.rad() for entry in entries)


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


def _in_doubles(found: Proposal, degree: int) -> Proposal:
    inverse = right_inverse(Jacobian(found.orbits(), degree, found.rows).array)
    sigma = 0.0 if inverse is None else 1 / spectral_norm(inverse)
    return replace(found, inverse=inverse, sigma=sigma)


def _in_balls(found: Proposal, degree: int) -> Proposal:
    """Raise the precision until it fits the least singular value that it shows."""
    while True:
        with precision(found.inverse_bits):
            wide = Equations(degree, found.rows).jacobian(found.orbits()).mid()
            tall = wide.transpose()
            try:
                if wide.nrows() == wide.ncols():
                    inverse = tall.solve(tall**0, algorithm="approx").transpose()
                else:
                    inverse = (wide * tall).mid().solve(wide, algorithm="approx").transpose()
            except ZeroDivisionError:
                return replace(found, sigma=0.0)
            sigma = float(1 / norm(inverse.entries()))
            probe = arb_mat(wide.nrows(), 1, range(1, wide.nrows() + 1))
            if not norm((wide * (inverse * probe) - probe).mid().entries()) < 0.01:
                sigma = min(sigma, 2.0 ** (degree - found.inverse_bits / 2))
        if not sigma > SINGULAR_IN_BALLS or _bits_for(degree, sigma) <= found.inverse_bits:
            return replace(found, inverse=inverse, sigma=sigma)
        bits = _bits_for(degree, sigma) + 32
        found = replace(found, inverse_bits=bits, bits=max(bits, found.bits or 0))


def _bits_for(degree: int, sigma: float) -> int:
    """Enough to invert B·Bᵀ, whose entries have lost 2t bits."""
    return 2 * degree + 40 - 2 * math.floor(math.log2(sigma))


def right_inverse(matrix: Doubles) -> Doubles | None:
    """The pseudoinverse Q·R⁻ᵀ of a wide matrix, in its memory; None if it is not finite."""
    q, r = qr(matrix.T, overwrite_a=True, mode="economic", check_finite=False)
    inverse = dtrsm(1.0, r.T, q, side=1, lower=True, overwrite_b=True)
    return np.asarray(inverse) if np.isfinite(inverse.sum()) else None


def spectral_norm(matrix: Doubles) -> float:
    vector = np.random.default_rng(0).standard_normal(matrix.shape[1])
    for _ in range(12):
        image = matrix @ (vector / np.linalg.norm(vector))
        vector = (image / np.linalg.norm(image)) @ matrix
    return float(np.linalg.norm(vector))
