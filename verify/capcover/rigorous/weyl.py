"""Weyl sums to about 27 decimals, from exact products of fixed-point digits (Lemma 5)."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat

from capcover.rigorous import fixed
from capcover.rigorous.bands import Map
from capcover.rigorous.blas import integer_product, slices
from capcover.rigorous.exact import Angles, norm
from capcover.rigorous.floats import within
from capcover.rigorous.harmonics import coefficients, column_blocks, column_degrees

BLOCK = 1024
"""So many products of two digits sum to at most 2⁵⁰, which doubles hold exactly."""


def weyl_sums(
    points: Sequence[Angles],
    degree: int,
    weights: Sequence[arb] | None = None,
    places: int = 6,
    each: Map = map,
) -> list[arb]:
    """Enclose F = Σ_j v_j·y(x_j) − (N/√4π)·e₁, with weights v_j = 1 unless they are given.

    `each` does what `map` does, perhaps in threads.
    """
    n = degree + 1
    in_theta, in_phi, error = [], [], arb(0)
    for block in slices(len(points), BLOCK):
        thetas, phis = zip(*points[block], strict=True)
        theta = fixed.multiples(thetas, degree, places)
        phi = fixed.multiples(phis, degree, places, None if weights is None else weights[block])
        error += len(thetas) * (theta.error * (phi.size + phi.error) + phi.error)
        in_theta.append(theta)
        in_phi.append(phi)
    moments = np.zeros((2 * places + 1, n, 2, n), np.int64)
    for of_block in each(_moments, in_theta, in_phi):
        moments = fixed.carry(moments + of_block)

    whole, slack = fixed.integers(moments), within(error)
    last_place = 1 / arb(1 << 2 * fixed.BITS * places)
    sums: list[arb] = []
    for m, sine, _ in column_blocks(degree):
        column = arb_mat(n, 1, [last_place * moment + slack for moment in whole[:, sine, m]])
        sums += (coefficients(degree).balls[m] * column).entries()
    sums[0] -= len(points) / (4 * arb.pi()).sqrt()
    return sums


def _moments(in_theta: fixed.Multiples, in_phi: fixed.Multiples) -> fixed.Digits:
    """The exact sums of products over one block of points, indexed [digit, k, cos or sin, m]."""
    theta, phi = in_theta.digits(), in_phi.digits()
    length, _, n, count = theta.shape
    moments = np.zeros((2 * length - 1, n, 2, n), np.int64)
    for parity in (0, 1):
        left, right = theta[:, parity].reshape(-1, count), phi[:, :, parity::2].reshape(-1, count)
        products = integer_product(left, right.T).reshape(length, n, length, 2, -1)
        for i in range(length):
            moments[i : i + length, :, :, parity::2] += products[:, :, i]
    return moments


def residual_scales(degree: int) -> list[arb]:
    """1/D for each column: 1/√(ℓ(ℓ+1)), and 1 for ℓ = 0."""
    scales = [arb(max(1, ell * (ell + 1))).rsqrt() for ell in range(degree + 1)]
    return [scales[ell] for ell in column_degrees(degree)]


def residual_norm(sums: Sequence[arb], degree: int) -> arb:
    """Enclose ‖f‖₂ = ‖D⁻¹·F‖₂."""
    return norm(value * scale for value, scale in zip(sums, residual_scales(degree), strict=True))
