"""cos kα and sin kα for many exact angles, in vectorised fixed point (Lemma 3).

A number is a column of base-2²⁰ digits along axis 0, least significant first. The last digit is the
signed integer part, and the others lie in [0, 2²⁰). All integer operations are exact.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from capcover.rigorous.exact import maximum
from capcover.rigorous.floats import Doubles, underflow, unit

Digits = NDArray[np.int64]
BITS = 20
MASK = (1 << BITS) - 1
LARGEST = 2**18


class Multiples(NamedTuple):
    """v_j·cos kα_j and v_j·sin kα_j for k ≤ degree, ready to be computed without Arb."""

    start: Digits
    """v_j, indexed [digit, j]."""
    step: Digits
    """e^{iα_j}, indexed [digit, cos or sin, j]."""
    degree: int
    error: arb
    """A bound on the error of every entry."""
    size: arb
    """A bound on every |v_j|."""

    def digits(self) -> Digits:
        """The entries, indexed [digit, cos or sin, k, j]."""
        z, places = self.step, len(self.step) - 1
        powers = np.zeros((self.degree + 1, *z.shape), np.int64)
        powers[0, :, 0] = self.start
        iz = np.stack([-z[:, 1], z[:, 0]], axis=1)  # (a + ib)·z = a·(cos, sin) + b·(−sin, cos)
        for k in range(self.degree):
            product = np.zeros((2 * places + 1, *z.shape[1:]), np.int64)
            for i, (a, b) in enumerate(powers[k]):
                product[i : i + places + 1] += a * z + b * iz
            powers[k + 1] = carry(product)[places:]
        return powers.transpose(1, 2, 0, 3)

    def doubles(self) -> tuple[Doubles, arb]:
        """The entries for v = 1 as doubles in [−1, 1], indexed [cos or sin, j, k], and an error."""
        digits = self.digits()
        value = digits[0].astype(np.float64)
        for digit in digits[1:]:
            value *= 2.0**-BITS
            value += digit
        value = np.ascontiguousarray(value.clip(-1, 1).transpose(0, 2, 1))
        return value, self.error + 3 * unit() + underflow(1)


def multiples(
    angles: Sequence[fmpq | arb], degree: int, places: int, weights: Sequence[arb] | None = None
) -> Multiples:
    """Powers of e^{iα} times the weights v, for k ≤ degree, with `places` fractional digits."""
    sines, cosines = zip(*(arb(angle).sin_cos() for angle in angles), strict=True)
    (cos, cos_error), (sin, sin_error) = _digits(cosines, places), _digits(sines, places)
    step_error = cos_error + sin_error  # at least two units of the last place
    if weights is None:
        start = np.zeros((places + 1, len(angles)), np.int64)
        start[places], start_error, size = 1, arb(0), arb(1)
    else:
        start, start_error = _digits(weights, places)
        size = maximum(abs(weight) for weight in weights)
    error = (start_error + size + 1) * (1 + step_error) ** degree - (size + 1)
    if not (error < 1 and size < LARGEST):
        raise ArithmeticError("the numbers do not fit the fixed-point format")
    return Multiples(start, np.stack([cos, sin], axis=1), degree, error, size)


def carry(digits: Digits) -> Digits:
    """Bring all digits but the last into [0, 2²⁰), in place. The numbers keep their values."""
    for i in range(len(digits) - 1):
        digits[i + 1] += digits[i] >> BITS
        digits[i] &= MASK
    return digits


def integers(digits: Digits) -> NDArray[Any]:
    """The numbers in units of their last place, as Python integers."""
    total = digits[-1].astype(object)
    for digit in digits[-2::-1]:
        total = (total << BITS) + digit.astype(object)
    return np.asarray(total)


def _digits(balls: Sequence[arb], places: int) -> tuple[Digits, arb]:
    """Round balls down to fixed point, and bound the error."""
    if not all(ball.is_finite() and abs(ball) < LARGEST for ball in balls):
        raise ArithmeticError("the numbers do not fit the fixed-point format")
    one = fmpz(1) << BITS * places
    whole = np.array([int((ball.mid().fmpq() * one).floor()) for ball in balls], dtype=object)
    fraction = [(whole >> BITS * i) & MASK for i in range(places)]
    digits = np.array([*fraction, whole >> BITS * places], dtype=np.int64)
    return digits, 1 / arb(one) + maximum(ball.rad() for ball in balls)
