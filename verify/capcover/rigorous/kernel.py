"""The squared worst-case error of a rule in the Sobolev space H^s (Lemma 21)."""

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, fmpq

from capcover.rigorous.geometry import Vector


def squared_error(
    vectors: Sequence[Vector],
    weights: Sequence[arb],
    s: fmpq,
    after_row: Callable[[int], object] = lambda row: None,
) -> arb:
    """Enclose E_s², for s > 1 not an integer and weights for the measure of mass 1."""
    if not (s > 1 and s.q != 1):
        raise ValueError("s must exceed 1 and must not be an integer")
    exponent, order = arb(s - 1), int((s - 1).floor())
    sign = (-1) ** (order + 1)
    mean = arb(4) ** exponent / s

    # The kernel less its constant term is smooth(u) + sign·u^{s−1}, with u = |x − y|².
    cosine = arb_poly([1, -0.5])
    smooth, a = arb_poly([-sign * mean]), sign * mean
    previous, legendre = arb_poly([1]), cosine
    for ell in range(1, order + 1):
        a *= (ell - s) / (ell + s)
        smooth += legendre * (((-1) ** (order + 1 - ell) - 1) * (2 * ell + 1) * a)
        following = (cosine * legendre * (2 * ell + 1) - previous * ell) * (1 / arb(ell + 1))
        previous, legendre = legendre, following

    def kernel(u: arb) -> arb:
        if u > 0:
            power = u**exponent
        else:
            power = arb(0) if u.is_zero() else (u.abs_upper() ** exponent).union(arb(0))
        return smooth(u) + sign * power

    excess = sum(weights) - 1
    total, diagonal = mean * excess * excess, kernel(arb(0))
    for i, (x, y, z) in enumerate(vectors):
        row = arb(0)
        for j in range(i):
            dx, dy, dz = x - vectors[j][0], y - vectors[j][1], z - vectors[j][2]
            row += weights[j] * kernel(dx * dx + dy * dy + dz * dz)
        total += weights[i] * (2 * row + weights[i] * diagonal)
        after_row(i)
    return total
