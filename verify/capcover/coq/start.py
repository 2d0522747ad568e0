"""A choice of points that is very nearly a design. A bad one can only cause a refusal."""

import numpy as np
from flint import fmpq

from capcover.approx.newton import angles_of, doubles_of, newton_step
from capcover.model import Enclosure
from capcover.rigorous.exact import Point, precision, rational
from capcover.rigorous.weyl import weyl_sums

GRID = 10**36
"""An angle that moves gets 36 decimals, which are two of Coq's machine integers."""
PLACES = 7
"""The precision of the Weyl sums, in digits of 20 bits."""
MAX_STEPS = 8
LAST_STEP = 1e-20
"""A step gains about ten digits, so one below this length leaves an error near 1e-30."""


def fine_start(enclosure: Enclosure) -> tuple[Point, ...] | None:
    """Newton's method from the centres, in the angles whose intervals have positive width.

    This is None if it does not converge within the rectangles.
    """
    boxes, degree = enclosure.boxes, enclosure.degree
    free = np.array([[width > 0 for width in box.half_widths] for box in boxes], float).T
    points = [box.centre for box in boxes]
    for _ in range(MAX_STEPS):
        with precision():
            sums = doubles_of(weyl_sums(points, degree, places=PLACES))
        angles = angles_of(points)
        step = newton_step(angles, degree, sums, free, 1e-10)
        if not (length := np.abs(step).max()) < 1:
            return None
        sines = np.sin(angles[0])
        step[1] /= np.where(np.abs(sines) < 1e-8, np.inf, sines)  # from eastward to longitude
        points = [
            Point(_shifted(theta, south), _shifted(phi, east))
            for (theta, phi), (south, east) in zip(points, step.T.tolist(), strict=True)
        ]
        if length < LAST_STEP:
            inside = all(
                box.theta_lo <= theta <= box.theta_hi and box.phi_lo <= phi <= box.phi_hi
                for box, (theta, phi) in zip(boxes, points, strict=True)
            )
            return tuple(points) if inside else None
    return None


def _shifted(angle: fmpq, change: float) -> fmpq:
    if not change:
        return angle
    return fmpq(((angle + rational(change)) * GRID + fmpq(1, 2)).floor(), GRID)
