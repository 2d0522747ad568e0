"""Sums of Chebyshev's polynomials over many points, to many digits and without error bounds.

A number is a column of doubles along the first axis of an array: its integer part, and then its
digits in the base 2²⁰. Each digit is a whole number of at most half that size, with either sign.
So products of digits, and long sums of those, are exact.
"""

import math

import numpy as np

from capcover.coq.tables.orbits import Numbers, integers
from capcover.rigorous.floats import Doubles

BITS = 20
BLOCK = 2048
"""The points whose recurrences are held at once."""


def to_digits(values: Numbers, places: int) -> Doubles:
    """The midpoints of some small balls, with so many digits after the point."""
    whole = integers(values, BITS * places)
    fraction = [(whole >> BITS * k) % 2**BITS for k in reversed(range(places))]
    return _carried(np.array([whole >> BITS * places, *fraction], float))


def chebyshev_sums(points: Doubles, weights: Doubles, axis: Doubles, degree: int) -> list[int]:
    """The sums of w·T_ℓ(a·x) for ℓ = 0…degree, in units of the last digit.

    The arrays are indexed [digit, coordinate, point], [digit, point] and [digit, coordinate].
    As 2·T_k·T_j = T_(k+j) + T_(k−j), about 2·√degree steps and a product of matrices give all sums.
    """
    stride, length = math.isqrt(degree) + 1, len(axis)
    products = np.zeros((length + 1, degree // stride + 1, stride), np.int64)
    for first in range(0, weights.shape[1], BLOCK):
        x, w = points[..., first : first + BLOCK], weights[:, first : first + BLOCK]
        cosines = _carried(_product(x, axis[..., None]).sum(axis=1))[:-1]
        one = np.zeros_like(cosines)
        one[0] = 1
        fine = _recurrence(cosines, one, stride + 1)
        coarse = _recurrence(fine[:, stride], w, degree // stride + 1)
        for k, digits in enumerate(coarse):
            others = fine[: length + 1 - k]
            part = (others.reshape(-1, w.shape[1]) @ digits.T).reshape(len(others), stride + 1, -1)
            products[k : k + len(others)] += part[:, :stride].transpose(0, 2, 1).astype(np.int64)

    whole = sum(part.astype(object) << BITS * k for k, part in enumerate(products[::-1])) >> BITS
    sums: list[int] = []
    for n, product in enumerate(np.ravel(whole)[: degree + 1]):
        j = n % stride
        sums.append(2 * product - sums[n - 2 * j] if 0 < j < n else product)
    return sums


def _recurrence(cosines: Doubles, first: Doubles, count: int) -> Doubles:
    """`first` times T_0, T_1 and so on, indexed [digit, degree, point]."""
    terms, doubled = np.empty((len(first), count, first.shape[1])), 2 * cosines
    terms[:, 0] = first
    for n in range(1, count):
        term = _product(doubled if n > 1 else cosines, terms[:, n - 1])
        if n > 1:
            term[:-1] -= terms[:, n - 2]
        terms[:, n] = _carried(term)[:-1]
    return terms


def _product(left: Doubles, right: Doubles) -> Doubles:
    """It has one digit more than the factors, and is not yet carried."""
    length = len(left)
    product = np.zeros((length + 1, *left.shape[1:]))
    for k, digit in enumerate(left):
        product[k : k + length] += digit * right[: length + 1 - k]
    return product


def _carried(digits: Doubles) -> Doubles:
    """The same numbers with small digits, in place."""
    for k in range(len(digits) - 1, 0, -1):
        carry = np.rint(digits[k] * 2.0**-BITS)
        digits[k - 1] += carry
        digits[k] -= carry * 2.0**BITS
    return digits
