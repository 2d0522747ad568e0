"""The independent checker of designs and rules. To run it, see independent.py beside it.

It verifies the witness of docs/witness.md. Floats only propose, in the functions approx_*. Symbols
and lemmas are those of docs/proofs.md, and docs/independent-checker.md derives the error terms.
As in independent.py, an integer n holds x "to b bits" if |n − 2^b·x| ≤ 1, and a unit is 2^−b.
"""

if __name__ == "__main__":
    raise SystemExit("Run independent.py, with this file beside it.")

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cache, partial
from math import ceil, isqrt
from typing import Any, NamedTuple

import numpy as np

from .independent import (
    CONVENTIONS,
    NUMBER,
    SILENT,
    Array,
    Basis,
    Claims,
    Factor,
    Progress,
    Reals,
    Refused,
    Report,
    chebyshev,
    data_lines,
    derivative,
    digits,
    peak,
    require,
    sha256,
    shorten,
    show,
)

BLOCK = 1000  # points or rows at a time
GUARD = 64  # the extra bits with which X′ is built. Its errors stay below 2^50 of those units.
MAX_BITS = 4200  # enough for 1200 decimals
MAX_POINTS = 2**18


class Points(NamedTuple):
    """Rows x y z or θ φ, and perhaps weights, which are meant to sum to "1" or "4pi"."""

    rows: Sequence[Sequence[Fraction]]
    weights: Sequence[Fraction] | None = None
    total: str = "4pi"


# ---- 1. Arithmetic
def bits_of(x: Fraction | int) -> int:
    """A b ≥ 0 with x < 2^b."""
    return ceil(x).bit_length()


def integers(bound: int) -> Any:
    """The fastest type of array that holds numbers below this bound."""
    return np.int64 if bound < 2**62 else object


def norm_upper(a: Array) -> int:
    """At least ‖a‖_F. Rounded up to 21 bits, a row of up to 2^20 squares sums within 64 bits."""
    drop = max(0, peak(a).bit_length() - 21)
    rows = ((-(-abs(row) >> drop)).astype(np.int64) for row in a)
    return isqrt(sum(int(row @ row) for row in rows)) + 1 << drop


def times(a: Array, b: Array, bits: int) -> Array:
    """a·b/2^bits for even `bits`, entry by entry, within 2 and without forming a·b."""
    half, mask = bits // 2, 2 ** (bits // 2) - 1
    high_a, high_b = a >> half, b >> half
    return high_a * high_b + (high_a * (b & mask) + (a & mask) * high_b >> half)


class Multiplier:
    """A matrix B of integers of any length, cut into as few digits as Factor allows."""

    def __init__(self, b: Array) -> None:
        self.bound = peak(b) * len(b)
        if self.bound < 2**62 and peak(abs(b).sum(axis=0)) < 2**46:
            self.factors = [Factor(b.astype(np.int64, copy=False))]
            self.width = 53 - peak(self.factors[0].norms).bit_length()
        else:
            self.width = (53 - len(b).bit_length()) // 2
            self.factors = [Factor(digit) for digit in digits(b, self.width)]
        require(len(self.factors) <= 2**10, "a sum of products of digits does not fit in 64 bits")

    def times(self, a: Array, drop: int) -> Array:
        """A·B/2^drop, within 11: as the width is at least 7, at most ten places are rounded, and
        those that are left out total less than 1."""
        kind, left = integers(peak(a) * self.bound >> drop), list(digits(a, self.width))
        total = np.zeros((len(a), len(self.factors[0].norms)), kind)
        for k in range(len(left) + len(self.factors) - 1):
            if (shift := k * self.width - drop) > -64:
                pairs = [(k - j, f) for j, f in enumerate(self.factors) if 0 <= k - j < len(left)]
                place: Array = sum(factor.times(left[i]) for i, factor in pairs)
                total += place.astype(kind) << shift if shift > 0 else place >> -shift
        return total


def unit(vector: Array, bits: int) -> Array:
    """The direction of an exact vector, to `bits` bits."""
    square = sum(x * x for x in vector)
    sizes = [isqrt(x * x * 4**bits // square) for x in vector]
    return np.array([-s if x < 0 else s for x, s in zip(vector, sizes, strict=True)], object)


def rotation(quaternion: Sequence[int], bits: int) -> Array:
    w, x, y, z = quaternion
    rows = [
        [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
        [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
        [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
    ]
    return (np.array(rows, object) << bits) // (w * w + x * x + y * y + z * z)


# ---- 2. Groups
def describe(reals: Reals, name: str) -> tuple[list[Array], int, int, list[int]]:
    """The generators of docs/groups.md, and the p, q and list of e in Molien's series. Its
    coefficient of s^ℓ counts the invariant harmonics of degree ℓ: Σ s^e/((1 − s^p)(1 − s^q))."""
    name = {"Ci": "S2", "Cs": "C1h"}.get(name, name)
    axial = re.fullmatch(r"([CDS])([1-9][0-9]{0,3})([vhd]?)", name)
    family, n = (f"{axial[1]}n{axial[3]}", int(axial[2])) if axial else (name, 0)
    g, mp = +reals.mp.phi, reals.mp

    def turn(parts: int, z: int) -> Array:
        cos, sin = mp.cos_sin(2 * mp.pi / parts)
        return [[cos, -sin, 0], [sin, cos, 0], [0, 0, z]]

    half, mirror, inversion = np.diag([1, -1, -1]), np.diag([1, 1, -1]), np.diag([-1, -1, -1])
    tetrahedral = [half, [[0, 0, 1], [1, 0, 0], [0, 1, 0]]]
    quarter, swap = [[0, -1, 0], [1, 0, 0], [0, 0, 1]], [[0, 1, 0], [1, 0, 0], [0, 0, 1]]
    fifth = np.array([[1, -g, 1 / g], [g, 1 / g, -1], [1 / g, 1, g]]) / 2
    groups: dict[str, tuple[list[Array], int, int, list[int]]] = {
        "T": (tetrahedral, 3, 4, [0, 6]),
        "Td": ([*tetrahedral, swap], 3, 4, [0]),
        "Th": ([*tetrahedral, inversion], 4, 6, [0, 6]),
        "O": ([*tetrahedral, quarter], 4, 6, [0, 9]),
        "Oh": ([*tetrahedral, quarter, inversion], 4, 6, [0]),
        "I": ([*tetrahedral, fifth], 6, 10, [0, 15]),
        "Ih": ([*tetrahedral, fifth, inversion], 6, 10, [0]),
    }
    if 1 <= n <= 1024:
        groups["Cn"] = [turn(n, 1)], 1, n, [0, n]
        groups["Cnv"] = [turn(n, 1), np.diag([1, -1, 1])], 1, n, [0]
        groups["Cnh"] = [turn(n, 1), mirror], 2, n, [0, n]
        groups["Dn"] = [turn(n, 1), half], 2, n, [0, n + 1]
        groups["Dnh"] = [turn(n, 1), half, mirror], 2, n, [0]
        groups["Dnd"] = [turn(2 * n, -1), half], 2, 2 * n, [0, n + 1]
        if n % 2 == 0:
            groups["Sn"] = [turn(n, -1)], 2, n, [0, n // 2 + 1, n // 2 + 1, n]
    if family not in groups:
        raise Refused(f"symmetry.group is {name!r:.40}, which names no group")
    generators, p, q, exponents = groups[family]
    fixed = np.frompyfunc(reals.fixed, 1, 1)
    return [fixed(np.array(matrix, object)) for matrix in generators], p, q, exponents


class Group:
    """The elements, each within 2^15 units. steps[letter][i] numbers element i times a generator.

    Two elements differ by over 2^−10 in some entry, so those that agree to 20 bits are equal. If
    rounding kept two copies of one element apart, there would be more than the order allows.
    """

    def __init__(self, reals: Reals, name: str) -> None:
        generators, self.p, self.q, self.exponents = describe(reals, name)
        order = 2 * self.p * self.q // len(self.exponents)
        elements, numbers = list[Array](), dict[tuple[int, ...], int]()

        def number(matrix: Array) -> int:
            key = tuple(shorten(matrix, reals.bits - 20).flat)
            if key not in numbers:
                require(len(elements) < order, f"{name} has more than {order} elements")
                numbers[key] = len(elements)
                elements.append(matrix)
            return numbers[key]

        number(np.identity(3, object) * reals.one)
        table = [[number(shorten(e @ g, reals.bits)) for g in generators] for e in elements]
        require(len(elements) == order, f"{name} has fewer than {order} elements")
        self.elements = np.array(elements)
        self.steps = dict(zip("abcd", np.array(table).T, strict=False))

    def invariants(self, t: int) -> int:
        """The number of invariant harmonics of degree ≤ t, with the constant."""
        degrees = (d for e in self.exponents for d in range(e, t + 1, self.p))
        return sum((t - d) // self.q + 1 for d in degrees)

    def step(self, word: str) -> Array:
        """For each element, the number of its product with a word such as b2a."""
        result = np.arange(len(self.elements))
        for letter, power in re.findall(r"(.)([0-9]*)", word):
            square, n = self.steps[letter], int(power or 1)
            while n:
                result = square[result] if n % 2 else result
                square, n = square[square], n // 2
        return result

    def cosets(self, words: str) -> tuple[Array, Array]:
        """The mean of the subgroup H that the words generate, and one g from each coset gH."""
        steps, cosets, seen = [self.step(word).tolist() for word in words.split()], [], set()
        for first in range(len(self.elements)):
            if first not in seen:
                seen.add(first)
                cosets.append(coset := [first])
                for i in coset:
                    coset += (new := {step[i] for step in steps} - seen)
                    seen |= new
        mean = self.elements[cosets[0]].sum(axis=0) // len(cosets[0])
        return mean, self.elements[[coset[0] for coset in cosets]]


# ---- 3. The set X′
class Orbit(NamedTuple):
    """Held to `bits` bits, as the view sees it."""

    points: Array  # one row for each point
    tangents: Array  # such an array for each of the up to two tangent vectors that H keeps
    weight: int


class Table:
    """A table's unit vectors in the group's position, and its v, each within a few units."""

    def __init__(self, reals: Reals, table: Points, frame: Array) -> None:
        def vector(row: Sequence[Fraction]) -> Array:
            if len(row) == 3:
                return unit(row, reals.bits)
            (z, r), (cos, sin) = (reals.mp.cos_sin(reals.real(angle)) for angle in row)
            return [reals.fixed(x) for x in (r * cos, r * sin, z)]

        n = len(table.rows)
        self.vectors = shorten(np.array([*map(vector, table.rows)], object) @ frame.T, reals.bits)
        self.weights = np.full(n, reals.one, object)
        if table.weights is not None:
            scale = n if table.total == "1" else n / (4 * reals.mp.pi)
            self.weights[:] = [reals.fixed(reals.real(w) * scale) for w in table.weights]


def adapted_basis(mean: Array, vector: Array, bits: int) -> Array:
    """x′, and then an orthonormal basis of the tangent vectors that H keeps. The mean of H projects
    on all that it keeps, and a projection other than 0 has a diagonal entry of at least ⅓."""
    total, one = shorten(mean @ vector, bits), 1 << bits
    require(
        total @ total > (one >> 10) ** 2, "an orbit's vector sums to nearly 0 over its subgroup"
    )
    basis = [unit(total, bits)]
    while True:
        mean = mean - shorten(np.outer(basis[-1], basis[-1]), bits)
        if 4 * max(mean.diagonal()) < one:
            return np.array(basis)
        basis.append(unit(mean[np.argmax(mean.diagonal())], bits))


def approx_nearest(targets: Array, vectors: Array, bits: int) -> Array:
    """For each target, the number of the nearest vector."""
    targets, vectors = (shorten(a, bits - 60).astype(float) for a in (targets, vectors))
    columns = vectors.T.copy()
    return np.array([((columns - x[:, None]) ** 2).sum(axis=0).argmin() for x in targets])


def arc(reals: Reals, chord: int) -> int:
    return reals.fixed(2 * reals.mp.asin(min(1, reals.mp.ldexp(max(0, chord), -reals.bits - 1))))


def shift_upper(reals: Reals, points: Array, others: Array) -> Fraction:
    """The greatest distance between matching rows. Rounding changes a chord by 2√3 < 4 units."""
    chord = isqrt(((points - others) ** 2).sum(axis=1).max()) + 1 + 4
    return Fraction(arc(reals, chord) + 1, reals.one)


def separation_lower(reals: Reals, orbits: Sequence[Orbit]) -> Fraction:
    """By symmetry, one of the nearest two points is the first of its orbit. Chords to 28 bits
    are within 4 units, and so rule out all that are 8 longer than the shortest."""
    points = np.vstack([orbit.points for orbit in orbits])
    coarse, least, i = shorten(points, reals.bits - 28).astype(np.int64).T.copy(), [], 0
    for orbit in orbits:
        squares = ((coarse - coarse[:, i, None]) ** 2).sum(axis=0)
        squares[i] = 2**62
        near = squares <= (isqrt(squares.min()) + 1 + 8) ** 2
        least.append(((points[near] - points[i]) ** 2).sum(axis=1).min())
        i += len(orbit.points)
    return Fraction(arc(reals, isqrt(min(least)) - 4) - 1, reals.one)


# ---- 4. The residual, the Jacobian and Y
def blocks(orbits: Sequence[Orbit]) -> Iterator[Sequence[Orbit]]:
    count = max(1, BLOCK // max(len(orbit.points) for orbit in orbits))
    return (orbits[i : i + count] for i in range(0, len(orbits), count))


def tables(orbits: Sequence[Orbit], bits: int, t: int) -> tuple[Array, Array]:
    """The tables of θ and φ for the directions of the points as they are held. On the axis, φ = 0.
    Those directions are within 2 of the orbits' units of the true points."""
    points = np.vstack([orbit.points for orbit in orbits]).tolist()

    def theta(b: int) -> Iterator[tuple[int, int]]:
        for x, y, z in points:
            cos, sin = (isqrt(s * 4**b // (x * x + y * y + z * z)) for s in (z * z, x * x + y * y))
            yield -cos if z < 0 else cos, sin

    def phi(b: int) -> list[Array]:
        return [unit((x, y) if x or y else (1, 0), b) for x, y, _ in points]

    return chebyshev(lambda b: list(theta(b)), bits, t), chebyshev(phi, bits, t)


def weight_bound(orbits: Sequence[Orbit], bits: int) -> int:
    """A whole number V that no weight exceeds in size, be it true or rounded."""
    return (max(abs(orbit.weight) for orbit in orbits) >> bits) + 1


def weyl_error(n: int, t: int, size: int, v: int) -> int:
    """In units, for n points with weights up to v, and coefficients that sum to at most `size`."""
    return n * (size + 1) * (v * (3 * t + 3) + 16)


def weyl_norm(basis: Basis, orbits: Sequence[Orbit], divisors: Array) -> tuple[Fraction, Fraction]:
    """Enclose √Σ F_h²/divisor_h for the Weyl sums F of X′, by Lemma 5."""
    reals, bits, t, moments = basis.reals, basis.reals.bits, basis.t, np.array(0, object)
    for block in blocks(orbits):
        theta, phi = tables(block, bits, t)
        weights = np.array([[orbit.weight] for orbit in block for _ in orbit.points], object)
        moments = moments + Multiplier(shorten(weights * phi, bits)).times(theta.T, bits)
    n = sum(len(orbit.points) for orbit in orbits)
    weyl = shorten(basis.collect(basis.c, moments), bits)
    weyl[0] -= reals.root_over_pi(n * n, 4)
    error = weyl_error(n, t, ceil(basis.size), weight_bound(orbits, bits))
    lower = isqrt((np.maximum(abs(weyl) - error, 0) ** 2 // divisors).sum())
    upper = isqrt(((abs(weyl) + error) ** 2 // divisors + 1).sum()) + 1
    return Fraction(lower, reals.one), Fraction(upper, reals.one)


def residual(basis: Basis, orbits: Sequence[Orbit]) -> tuple[Fraction, Fraction]:
    """Enclose ‖f(X′)‖₂. With equal weights, the entry ℓ = 0 is zero anyway."""
    lambdas = np.maximum(1, basis.degree * (basis.degree + 1)).astype(object)
    return weyl_norm(basis, orbits, lambdas)


def over_sine(c: Array) -> Array:
    """The coefficients of a series in θ that vanishes at both poles, divided by sin θ. For k ≥ 2,
    cos kθ − cos (k−2)θ = −2·sin θ·sin (k−1)θ and sin kθ − sin (k−2)θ = 2·sin θ·cos (k−1)θ."""
    cos, sin = np.split(c, 2, axis=1)
    new_cos, new_sin = np.zeros((2, len(c), cos.shape[1] + 1), object)
    for k in range(cos.shape[1] - 1, 0, -1):
        new_cos[:, k - 1] = new_cos[:, k + 1] + 2 * sin[:, k]
        new_sin[:, k - 1] = new_sin[:, k + 1] - 2 * cos[:, k]
    new_cos[:, 0], new_sin[:, 0] = new_cos[:, 0] // 2, 0
    return np.hstack([new_cos[:, :-1], new_sin[:, :-1]])


def entry_error(n: int, t: int, size: int, v: int) -> int:
    """In units, for an entry of B that sums over n points."""
    return 2 * n * v * (11 * size + t + 25)


def jacobian(basis: Basis, orbits: Sequence[Orbit], rows: Array, free: bool, bits: int) -> Array:
    """The transpose of Lemma 23's B_S, to `bits` bits. `free` adds the columns of the weights."""
    fine, t, order, degree = basis.reals.bits, basis.t, basis.order[rows], basis.degree[rows]
    inverse_d = np.array([[isqrt(4**fine // max(1, d * d + d))] for d in degree.tolist()], object)
    c, m = basis.c[rows], order[:, None].astype(object) % (t + 1)
    series = [s * inverse_d >> fine for s in (-derivative(c), m * over_sine(c), c)]
    size = (max(abs(s).sum(axis=1).max() for s in series) >> fine) + 2
    n, v = max(len(orbit.points) for orbit in orbits), weight_bound(orbits, fine)
    b = bits + bits_of(entry_error(n, t, size, v)) + 1
    b += b % 2
    require(b + bits_of(16 * v * size * (t + 1) ** 2) <= fine, "the precision is too low for B")
    kind = integers(16 * n * v * size << b)
    polar = [Multiplier(shorten(s, fine - b).T) for s in series[: 3 if free else 2]]
    columns = np.empty((unknowns(orbits, free), len(rows)), integers(4 * n * v * size << bits))

    def sums(factors: Array, table: Array, scale: Array) -> Array:
        azimuthal = times(table, scale.astype(kind)[:, None], b).take(order, axis=1)
        return times(factors, azimuthal, b).sum(axis=0)

    def entries(orbit: Orbit, theta: Array, phi: Array, factors: list[Array]) -> Iterator[Array]:
        (cos, sin), (x, y) = theta[:, [1, t + 2]].T, phi[:, [1, t + 2]].T
        south, east = np.array([cos * x, cos * y, -sin << b]), np.array([-y, x, 0 * x]) << b
        phi, root = phi.astype(kind), isqrt(4**fine // len(orbit.points))
        turned = np.hstack([-phi[:, t + 1 :], phi[:, : t + 1]])  # the derivatives, over m
        for e in orbit.tangents:
            speeds = ((d * e.T).sum(axis=0) * (orbit.weight * root) for d in (south, east))
            to_south, to_east = (shorten(speed, 3 * fine + b) for speed in speeds)
            yield sums(factors[0], phi, to_south) + sums(factors[1], turned, to_east)
        if free:
            yield sums(factors[2], phi, np.array([shorten(root, fine - b)], object))

    filled = 0
    for block in blocks(orbits):
        theta, phi = tables(block, b, t)
        factors, end = [p.times(theta, b).astype(kind, copy=False) for p in polar], 0
        for orbit in block:
            own = slice(end, end := end + len(orbit.points))
            for column in entries(orbit, theta[own], phi[own], [f[own] for f in factors]):
                columns[filled], filled = shorten(column, b - bits), filled + 1
    return columns


def unknowns(orbits: Sequence[Orbit], free: bool) -> int:
    return sum(len(orbit.tangents) + free for orbit in orbits)


def harmonics(basis: Basis, orbits: Sequence[Orbit], bits: int) -> Array:
    """The matrix Y, with a row for each point, to `bits` bits.

    Let L = `size` bound the sum of a series' coefficients. At b bits the factor in θ errs by
    L + t + 12 units, that in φ costs L + 1, and their product 2. The point is off by 2 of the
    basis's units, which costs 2tL of those by Bernstein's inequality, and so less than 1 of these.
    """
    fine, t, size = basis.reals.bits, basis.t, ceil(basis.size) + 1
    b = bits + bits_of(2 * size + t + 16) + 1
    b += b % 2
    require(b + bits_of(2 * t * size) <= fine, "the precision is too low for Y")
    polar, kind, rows = Multiplier(shorten(basis.c, fine - b).T), integers(4 * size << b), []
    for block in blocks(orbits):
        theta, phi = tables(block, b, t)
        factors = polar.times(theta, b).astype(kind), phi.astype(kind).take(basis.order, axis=1)
        rows.append(shorten(times(*factors, b), b - bits).astype(integers(size << bits)))
    return np.vstack(rows)


# ---- 5. The least singular value
def approx_invert(lower: Array) -> None:
    """Invert a lower triangular matrix in place."""
    if (h := len(lower) // 2) == 0:
        lower **= -1
        return
    approx_invert(lower[:h, :h])
    approx_invert(lower[h:, h:])
    lower[h:, :h] = -(lower[h:, h:] @ lower[h:, :h] @ lower[:h, :h])


def approx_orthonormaliser(w: Array, w_bits: int, bits: int) -> Array:
    """A matrix of integers P for which P·W has nearly orthonormal rows, in units of 2^−bits."""
    drop = max(0, peak(w).bit_length() - 200)  # so that doubles hold it
    upper: Array = np.linalg.qr((w >> drop if drop else w).astype(float).T, "r")
    p = upper.T
    least = max(1, abs(p.diagonal()).max() * 2**-52)
    np.fill_diagonal(p, np.where(abs(p.diagonal()) < least, least, p.diagonal()))
    approx_invert(p)
    p = np.nan_to_num(np.ldexp(p, bits + w_bits - drop, out=p), copy=False)
    if max(p.max(), -p.min()) < 2**62:
        return np.rint(p, out=p).astype(np.int64)
    return np.frompyfunc(int, 1, 1)(p)


def multiply(a: Array, b: Array, drop: int) -> Array:
    """A·B/2^drop within 11, a block of rows at a time."""
    by_b = Multiplier(b)
    return np.vstack([by_b.times(a[i : i + BLOCK], drop) for i in range(0, len(a), BLOCK)])


def gram_defect(w: Array, bits: int) -> Fraction:
    """At least ‖W·Wᵀ − I‖_F, for W = w/2^bits."""
    by_w, square = Multiplier(w.T), 0
    for i in range(0, len(w), BLOCK):
        gram = by_w.times(w[i : i + BLOCK], 0)
        gram[np.arange(len(gram)), i + np.arange(len(gram))] -= 4**bits
        square += norm_upper(gram) ** 2
    return Fraction(isqrt(square) + 1, 4**bits)


def sigma_lower(b: Array, bits: int, progress: Progress) -> Fraction:
    """At most the least singular value of an m×k matrix B, which b holds to `bits` bits.

    For any P, σ(P·B) ≤ ‖P‖_F·σ(B). P is chosen so that P·B is near a W with ‖W·Wᵀ − I‖_F ≤ β ≤ ¼,
    and then σ(W) ≥ √(1 − β) ≥ 1 − 0.54β. Where doubles cannot find P at once, they improve it.
    """
    root = isqrt(b.size) + 1  # an error of a unit in each entry moves σ by at most this
    p_bits = max(16, bits_of(isqrt(len(b)) * norm_upper(b) >> bits) + 3)
    w_bits, short = max(bits, bits_of(root) + 10), bits_of(root) + 6
    progress("proposing a factorisation")
    p = approx_orthonormaliser(b, bits, p_bits)
    if bits <= 44 and peak(p) >> p_bits + bits:  # doubles see that σ is lost in the rounding of B
        return Fraction(0)
    for _ in range(2 + bits // 25):
        progress("multiplying by the proposed factor")
        w = multiply(p, b, p_bits + bits - w_bits)
        beta = gram_defect(shorten(w, w_bits - short), short)
        if 4 * beta <= 1:
            least = 1 - Fraction(54, 100) * beta - Fraction(2 * root, 2**short)
            return least / Fraction(norm_upper(p), 1 << p_bits) - Fraction(root, 1 << bits)
        p = multiply(approx_orthonormaliser(w, w_bits, 60), p, 60)
    return Fraction(0)


# ---- 6. The certificate
def three_digits(x: Fraction) -> str:
    context = Context(3, ROUND_CEILING)
    rounded = context.divide(x.numerator, x.denominator).normalize(context)
    return f"{rounded:e}" if 0 < rounded * 1000 < 1 else f"{rounded:f}"


def points_hash(table: Points) -> str:
    if table.weights is None:
        return sha256(table.rows, "points\n")
    rows = [[*row, weight] for row, weight in zip(table.rows, table.weights, strict=True)]
    return sha256(rows, f"rule {table.total}\n")


class Check:
    """The stages of a check, from the cheapest. Each runs only if the earlier ones found no fault.

    The first two derive the statement from the numbers in `witness`, and the rest confirm those.
    """

    def __init__(self, claims: Claims, table: Points, refined: Points | None, progress: Progress):
        self.claims, self.table, self.refined, self.progress = claims, table, refined, progress
        self.t, self.n = claims.fields["degree"], len(table.rows)
        self.epsilon = claims.numbers.get("options.epsilon")
        self.free = self.epsilon != 0  # whether the weights are unknowns

    def stages(self) -> list[Callable[[], None]]:
        cheap = self.words, self.theorem, self.equations, self.counts, self.build, self.geometry
        return [*cheap, self.weyl_sums, self.singular_value]

    def number(self, name: str) -> Fraction:
        if name not in self.claims.numbers:
            raise Refused(self.claims.reason(name, "a proved design needs it"))
        return self.claims.numbers[name]

    def matches(self, name: str, text: object, pattern: str, form: str) -> str:
        if not (isinstance(text, str) and re.fullmatch(pattern, text)):
            raise Refused(f"{name} has {text!r:.100}, which is not {form}")
        self.claims.judged.add(name)
        return text

    def quaternion(self, name: str) -> list[int]:
        parts = self.claims.typed(name, list)
        numbers = [int(self.matches(name, x, "-?[0-9]{1,80}", "a whole number")) for x in parts]
        if len(numbers) != 4 or not any(numbers):
            raise Refused(self.claims.reason(name, "should be four numbers, not all 0"))
        return numbers

    def given_weight(self) -> str:
        times_4pi = self.claims.fields.get("input.weight_total") == "1"
        return "its given weight times 4π" if times_4pi else "its given weight"

    def signs(self) -> str:
        """The sentence on the weights' signs."""
        fields = self.claims.fields
        if fields.get("weights") == "not_all_positive":
            return "Not all its weights are positive."
        if fields.get("weights") != "positive":
            return "Its weights are not proved to be all positive."
        if (epsilon := fields.get("certified_epsilon")) is None:
            return "All its weights are positive."
        return f"All its weights are positive, and it is a t_ε-design with ε = {epsilon}."

    def statement(self) -> str:
        fields, t, n = self.claims.fields, self.t, self.n
        distance = three_digits(self.number("bounds.distance.upper"))
        if self.epsilon is None:
            change = three_digits(self.number("bounds.weight_distance.upper"))
            text = f"A rule of {n} distinct points that is exact to degree {t} exists, each point "
            text += f"within {distance} of its given point, and each weight within {change}·4π/N "
            text += f"of {self.given_weight()}. {self.signs()}"
        else:
            kind = f"t_ε-design with t = {t}, ε = {fields['options.epsilon']} and"
            text = f"An exact spherical {kind if self.free else f'{t}-design with'} {n} distinct "
            text += f"points exists, each within {distance} of its given point."
        if (group := self.claims.typed("symmetry.group", str)) != "C1":
            text += f" It has the symmetry {group}."
        if "weights_ignored" in fields:
            text += " The table's weights were not used."
        return text

    def question(self, most: int, hypotheses: Sequence[str]) -> None:
        """The input, the sentence, a degree up to `most`, and that each hypothesis is called
        proved."""
        claims, weighted = self.claims, self.table.weights is not None
        claims.equal("input.sha256", points_hash(self.table))
        claims.equal("input.weight_total", self.table.total if weighted else None)
        claims.equal("points", self.n)
        claims.equal("conventions", CONVENTIONS)
        claims.equal("statement", self.statement())
        if self.refined is not None:
            claims.equal("refined.sha256", points_hash(self.refined))
            same = len(self.refined.rows) == self.n
            claims.judge("points", same, f"the refined table has {len(self.refined.rows)}")
        claims.judge("degree", 1 <= self.t <= most, f"should be from 1 to {most} for these points")
        in_range = "options.epsilon" in claims.fields and 0 <= (self.epsilon or 0) < 1
        claims.judge("options.epsilon", in_range, "should be null, or at least 0 and below 1")
        for name in hypotheses:
            claims.equal(f"hypotheses.{name}", "proved")
        if self.epsilon:
            claims.equal("hypotheses.weights", "proved")

    def words(self) -> None:
        claims, weighted = self.claims, self.table.weights is not None
        most = 2 * isqrt(self.n) - 1  # an exact rule has at least (⌊t/2⌋ + 1)² points
        self.question(most, ["refinement", "regular", "contraction", "distinct"])
        if "weights_ignored" in claims.fields:
            ignored = claims.fields["weights_ignored"] is True and weighted and not self.free
            claims.judge("weights_ignored", ignored, "only a table's weights can be, with ε = 0")

    def theorem(self) -> None:
        """Lemmas 15 and 18, with the numbers in `witness` taken as true."""
        claims, t, reals = self.claims, self.t, Reals(256)
        s, eta = self.number("witness.sigma_lower"), self.number("witness.residual_upper")
        claims.hypothesis("regular", s > 0, "σ above 0")
        claims.judge("witness.residual_upper", eta > 0, "should be above 0")
        if claims.reasons:
            return
        k = Fraction(reals.root_over_pi((t + 1) ** 2 * t * (t + 2), 16) + 1, reals.one)
        least = greatest = Fraction(1)
        if self.free:
            least = self.number("witness.least_weight_lower")
            greatest = self.number("witness.greatest_weight_upper")
            k *= max(-least, greatest, Fraction(0)) + 2 * eta / s
            k += Fraction(reals.root_over_pi((t + 1) ** 2, 1) + 1, reals.one)
        claims.hypothesis("contraction", 2 * k * eta < s * s, "2Kη below σ²")
        if claims.reasons:
            return
        root = Fraction(isqrt((s * s - 2 * k * eta) * reals.one**2 // (s * s)), reals.one)
        rho = 2 * eta / (s * (1 + root))
        apart = self.number("witness.separation_lower") > 2 * rho
        claims.hypothesis("distinct", apart, f"a separation above 2ϱ = {show(2 * rho)}")
        for name in self.shifts():
            shift = self.number(f"witness.{name}shift_upper")
            claims.enclose(f"{name}distance", Fraction(0), shift + rho)
        self.v = max(-least, greatest, Fraction(1))
        if self.free:
            least_upper = self.number("witness.least_weight_upper") + rho
            self.weights(least - rho, least_upper, greatest + rho)
        else:
            self.weights(least, least, greatest)

    def shifts(self) -> Iterator[str]:
        """How the names begin of the distances that are claimed."""
        yield ""
        if self.free:
            yield "weight_"
        if self.refined is not None:
            yield "refined_"

    def weights(self, least: Fraction, least_upper: Fraction, greatest: Fraction) -> None:
        """The signs and ε, for exact weights from `least` to `greatest`, of which one is at most
        `least_upper`."""
        claims, true = self.claims, ["equal"]
        if self.free:
            true = ["undecided"]
            if least > 0:
                true.append("positive")
            if least_upper <= 0:
                true.append("not_all_positive")
        sign = claims.fields.get("weights")
        claims.judge("weights", sign in true, f"is not confirmed: it should be {true[-1]!r}")
        epsilon = max(1 - least, 1 - 1 / max(greatest, Fraction(1)))
        if self.epsilon is not None:
            claims.hypothesis("weights", epsilon <= self.epsilon, f"ε of at least {show(epsilon)}")
        certified = claims.numbers.get("certified_epsilon")
        why = f"is not confirmed: it should be at least {show(epsilon)} and below 1"
        claims.judge("certified_epsilon", certified is None or epsilon <= certified < 1, why)

    def precision(self) -> int:
        """Bits enough for the least number that is claimed, and for B."""
        sizes = [abs(x) for name, x in self.claims.numbers.items() if name.startswith("witness.")]
        least, sigma = min(x for x in sizes if x), self.number("witness.sigma_lower")
        for_f = bits_of(1 / least) + bits_of(self.n * self.t * self.v) + 16
        return min(MAX_BITS, max(for_f, bits_of(self.v**2 * self.n / sigma) + 80))

    def equations(self) -> None:
        """Close the group, and require one row for each invariant harmonic."""
        claims, name, t = self.claims, "witness_set.equations", self.t
        self.reals = Reals(self.precision())
        self.fine = Reals(self.reals.bits + GUARD)
        self.group = Group(self.fine, claims.fields["symmetry.group"])
        claims.judged.add("symmetry.group")
        text, end, self.rows = claims.typed(name, str), 0 if self.free else 1, list[int]()
        for part in text.split(",") if text else []:
            self.matches(name, part, "[0-9]{1,9}(-[0-9]{1,9})?", "a row or a range")
            first, last = int(part.partition("-")[0]), int(part.rpartition("-")[2])
            if not end <= first <= last < (t + 1) ** 2:
                return claims.judge(name, False, f"{part} is out of order, or names no equation")
            self.rows += range(first, end := last + 1)
        m = self.group.invariants(t) - (0 if self.free else 1)
        claims.judge(name, len(self.rows) == m, f"should list {m} rows, not {len(self.rows)}")

    def lines(self) -> Iterator[tuple[int, str, list[int]]]:
        """For each orbit: its row, its subgroup's words, and its corrections in fine units.

        A vector's size multiplies the group's errors, so GUARD rests on its limit. A weight's does
        not: it is only added, and the error terms take their V from the weights as they are built.
        """
        claims, name = self.claims, "witness_set.orbits"
        decimals, lines = claims.typed("witness_set.decimals", int), claims.typed(name, list)
        if not 0 <= decimals <= 1200:
            raise Refused(claims.reason("witness_set.decimals", "should be from 0 to 1200"))
        claims.judged.add("witness_set.decimals")
        subgroups = claims.typed("witness_set.subgroups", list)
        if not 0 < len(lines) <= self.n or len(subgroups) > 4096:
            raise Refused("witness_set has no orbits, or too many orbits or subgroups")
        word = f"([{''.join(self.group.steps)}][0-9]{{0,4}}){{1,16}}"
        for words in subgroups:
            pattern, form = f"({word}( {word}){{0,2}})?", "up to three products of the generators"
            self.matches("witness_set.subgroups", words, pattern, form)
        pattern = f"[0-9]{{1,9}} [0-9]{{1,9}}( -?[0-9]{{1,{decimals + 3}}}){{3}}"
        form = f"a row, a subgroup and 3 corrections of up to {decimals + 3} digits"
        if self.free:
            pattern += f" -?[0-9]{{1,{decimals + 6}}}"
            form += f", and then the weight's of up to {decimals + 6}"
        for line in lines:
            row, subgroup, *corrections = map(int, self.matches(name, line, pattern, form).split())
            if not (1 <= row <= self.n and subgroup < len(subgroups)):
                raise Refused(f"{name} has {line!r:.100}, whose row or subgroup does not exist")
            scaled = [c * self.fine.one // 10**decimals for c in corrections]
            yield row - 1, subgroups[subgroup], scaled

    def counts(self) -> None:
        """The orbits' sizes, which must add up to N."""
        self.listed, self.cosets = list(self.lines()), cache(self.group.cosets)
        sizes, count = Counter[str](), 0
        for _, words, _ in self.listed:
            sizes[str(size := len(self.cosets(words)[1]))] += 1
            if (count := count + size) > self.n:
                return self.claims.judge("points", False, "the witness's orbits have more")
        self.claims.judge("points", count == self.n, f"the witness's orbits have {count}")
        self.claims.equal("symmetry.orbits", dict(sizes))

    def viewed(self, vectors: Array) -> Array:
        return shorten(vectors @ self.view.T, self.fine.bits + GUARD)

    def build(self) -> None:
        """Build X′, and match its points to the input's rows, one to one."""
        self.progress("building the witness's points")
        fine, bits = self.fine, self.fine.bits
        frame = rotation(self.quaternion("symmetry.frame"), bits)
        self.view = rotation(self.quaternion("witness_set.view"), bits)
        self.given = Table(fine, self.table, frame)
        self.base = self.given if self.refined is None else Table(fine, self.refined, frame)
        self.orbits, targets = list[Orbit](), []
        for row, words, corrections in self.listed:
            mean, elements = self.cosets(words)
            corrected = self.base.vectors[row] + np.array(corrections[:3], object)
            images = shorten(elements @ adapted_basis(mean, corrected, bits).T, bits)
            images = self.viewed(images.transpose(2, 0, 1))
            weight = self.base.weights[row] + corrections[3] if self.free else fine.one
            self.orbits.append(Orbit(images[0], images[1:], shorten(weight, GUARD)))
            targets.append(elements @ self.given.vectors[row] >> bits)
        self.nearest = approx_nearest(np.vstack(targets), self.given.vectors, bits)
        if missed := set(range(self.n)) - set(self.nearest.tolist()):
            why = f"no point of theirs belongs to row {min(missed) + 1}, in this group and frame"
            self.claims.judge("witness_set.orbits", False, why)

    def geometry(self) -> None:
        """All the numbers in `witness` that need no harmonics."""
        claims, reals, nearest = self.claims, self.reals, self.nearest
        points = np.vstack([orbit.points for orbit in self.orbits])
        weights = np.array([orbit.weight for orbit in self.orbits for _ in orbit.points], object)

        def distances(other: Table) -> tuple[Fraction, Fraction]:
            change = Fraction(peak(weights - shorten(other.weights[nearest], GUARD)) + 2, reals.one)
            return shift_upper(reals, points, self.viewed(other.vectors[nearest])), change

        shift, change = distances(self.given)
        claims.upper("witness.shift_upper", shift)
        near = shift <= self.number("options.max_move")
        claims.hypothesis("refinement", near, f"options.max_move of at least {show(shift)}")
        claims.judged.add("options.max_move")
        if self.refined is not None:
            claims.upper("witness.refined_shift_upper", max(distances(self.base)))
        if self.free:
            claims.upper("witness.weight_shift_upper", change)
            claims.lower("witness.least_weight_lower", Fraction(weights.min() - 1, reals.one))
            claims.upper("witness.least_weight_upper", Fraction(weights.min() + 1, reals.one))
            claims.upper("witness.greatest_weight_upper", Fraction(weights.max() + 1, reals.one))
        claims.lower("witness.separation_lower", separation_lower(reals, self.orbits))
        if (k := unknowns(self.orbits, self.free)) < len(self.rows):
            claims.hypothesis("regular", False, f"{len(self.rows)} unknowns or more, not {k}")

    def weyl_sums(self) -> None:
        name = "witness.residual_upper"
        self.progress("summing the harmonics")
        if (drop := self.reals.bits - 256) > 256:  # spare a coarse witness the long computation
            short = [Orbit(*(shorten(part, drop) for part in orbit)) for orbit in self.orbits]
            if (least := residual(Basis(Reals(256), self.t), short)[0]) > self.number(name):
                return self.claims.judge(name, False, f"‖f‖₂ is above {show(least, ROUND_FLOOR)}")
        self.basis = Basis(self.reals, self.t)
        self.claims.upper(name, residual(self.basis, self.orbits)[1])

    def singular_value(self) -> None:
        basis, sigma = self.basis, self.number("witness.sigma_lower")
        if not self.rows:
            return self.claims.lower("witness.sigma_lower", sigma)
        self.progress("tabulating the Jacobian")
        by_number = np.lexsort((basis.degree, basis.order, basis.order % (self.t + 1)))
        transpose = partial(jacobian, basis, self.orbits, by_number[self.rows], self.free)
        self.confirm_sigma(transpose, len(self.rows) * unknowns(self.orbits, self.free))

    def confirm_sigma(self, transpose: Callable[[int], Array], entries: int) -> None:
        """For a matrix that is no taller than wide. transpose(b) holds its transpose to b bits."""
        sigma = self.number("witness.sigma_lower")
        bits = max(16, bits_of((isqrt(entries) + 1) / sigma) + 2)  # rounding costs at most σ/4
        found = max(Fraction(0), sigma_lower(transpose(bits).T, bits, self.progress))
        self.claims.lower("witness.sigma_lower", found)


# ---- 7. Weights at fixed points
def has_fixed_points(claims: Claims) -> bool:
    return bool(claims.version >= 4 and claims.fields.get("options.max_move") == "0")


def weight_shift(reals: Reals, table: Points, weights: Sequence[Fraction]) -> Fraction:
    """At least the greatest distance from a v of the table to its v′ in `weights`."""
    scales, n = [Fraction(1)], len(weights)
    if table.total != "1":  # a distance is greatest at one of the two bounds on 1/4π
        middle = reals.fixed(1 / (4 * reals.mp.pi))
        scales = [Fraction(middle - 1, reals.one), Fraction(middle + 1, reals.one)]
    pairs = zip(table.weights or [], weights, strict=True)
    return max(abs(w * n * scale - v) for w, v in pairs for scale in scales)


class FixedPointsCheck(Check):
    """Lemma 27. X′ is the input's own points, each an orbit, with the weights `witness_weights`."""

    def stages(self) -> list[Callable[[], None]]:
        return [self.words, self.theorem, self.geometry, self.weyl_sums, self.singular_value]

    def statement(self) -> str:
        change = three_digits(self.number("bounds.weight_distance.upper"))
        listed = self.table.weights is None
        origin = "the one that the certificate lists" if listed else self.given_weight()
        text = f"A rule of {self.n} distinct points that is exact to degree {self.t} exists at the "
        text += f"given points themselves, with each weight within {change}·4π/N of {origin}."
        return f"{text} {self.signs()}"

    def words(self) -> None:
        claims, name = self.claims, "witness_weights"
        self.question(isqrt(self.n) - 1, ["regular", "distinct"])  # Y is no wider than tall
        claims.judged.add("options.max_move")
        claims.judge("options.epsilon", self.free, "fixed points need weights, so it cannot be 0")
        claims.equal("symmetry", None)
        for end in "lower", "upper":
            claims.equal(f"bounds.distance.{end}", "0")
        if self.refined is not None:
            same = [*map(list, self.refined.rows)] == [*map(list, self.table.rows)]
            why = "that table should have exactly the input's rows, with weights"
            claims.judge("refined.sha256", same and self.refined.weights is not None, why)
        pattern, form = r"-?[0-9]{1,15}\.[0-9]{1,1200}", "a decimal below 10¹⁵ without an exponent"
        texts = claims.typed(name, list)
        claims.judge(name, len(texts) == self.n, f"should list {self.n} weights, not {len(texts)}")
        self.v_prime = [Fraction(self.matches(name, text, pattern, form)) for text in texts]

    def weighted_tables(self) -> Iterator[tuple[str, Points]]:
        """The tables whose weights are claimed to be near, and how those claims' names begin."""
        if self.table.weights is not None:
            yield "weight_", self.table
        if self.refined is not None:
            yield "refined_", self.refined

    def theorem(self) -> None:
        """Lemma 27, with the numbers in `witness` taken as true."""
        claims, least, greatest = self.claims, min(self.v_prime), max(self.v_prime)
        s, eta = self.number("witness.sigma_lower"), self.number("witness.sums_upper")
        claims.hypothesis("regular", s > 0, "σ above 0")
        apart = self.number("witness.separation_lower") > 0
        claims.hypothesis("distinct", apart, "a separation above 0")
        if claims.reasons:
            return
        rho, shifts = eta / s, {"weight_": Fraction(0)}  # without weights, from v′ itself
        for name, _ in self.weighted_tables():
            shifts[name] = self.number(f"witness.{name}shift_upper")
        for name, shift in shifts.items():
            claims.enclose(f"{name}distance", Fraction(0), shift + rho)
        self.weights(least - rho, least + rho, greatest + rho)
        if self.epsilon is not None and not claims.reasons:
            met = claims.numbers.get("certified_epsilon", 1) <= self.epsilon
            claims.judge("certified_epsilon", met, "should be at most options.epsilon")
        self.v = max(-least, greatest, Fraction(1))

    def geometry(self) -> None:
        """All the numbers in `witness` that need no harmonics."""
        self.progress("measuring the separation")
        self.reals = reals = Reals(self.precision() + bits_of(self.t))  # F is up to t + 1 times f
        fine = Reals(reals.bits + GUARD)
        vectors = Table(fine, Points(self.table.rows), rotation([1, 0, 0, 0], fine.bits)).vectors
        self.orbits = [
            Orbit(x[None], np.empty(0), round(v * reals.one))
            for x, v in zip(shorten(vectors, GUARD), self.v_prime, strict=True)
        ]
        self.claims.lower("witness.separation_lower", separation_lower(reals, self.orbits))
        for name, table in self.weighted_tables():
            self.claims.upper(f"witness.{name}shift_upper", weight_shift(fine, table, self.v_prime))

    def weyl_sums(self) -> None:
        self.progress("summing the harmonics")
        self.basis = Basis(self.reals, self.t)
        self.claims.upper("witness.sums_upper", weyl_norm(self.basis, self.orbits, 1)[1])

    def singular_value(self) -> None:
        self.progress("tabulating the harmonics")
        self.confirm_sigma(partial(harmonics, self.basis, self.orbits), self.n * len(self.basis.c))


# ---- 8. What independent.py and capcover call
def validate(table: Points) -> Points:
    if not 2 <= len(table.rows) <= MAX_POINTS:
        raise Refused(f"there are {len(table.rows)} points, which is not from 2 to {MAX_POINTS}")
    weights = [Fraction(1)] * len(table.rows) if table.weights is None else table.weights
    if len(weights) != len(table.rows) or (table.weights and table.total not in ("1", "4pi")):
        raise Refused("there should be one weight for each point, for a total of 1 or 4pi")
    for i, (row, weight) in enumerate(zip(table.rows, weights, strict=True), 1):
        if not (any(row) if len(row) == 3 else len(row) == 2 and max(map(abs, row)) <= 2**30):
            raise Refused(f"point {i} is neither a direction nor two angles")
        if abs(weight) > 2**30:
            raise Refused(f"the weight of point {i} is above 2³⁰ in size")
    return table


def check(
    certificate: object, table: Points, refined: Points | None = None, progress: Progress = SILENT
) -> Report:
    """Check a design's certificate against its input, and against the refined table if it names
    one. A rejection does not prove it false."""
    claims = Claims(certificate, ["design"])
    claims.equal("verdict", "proved")
    if "refined.sha256" not in claims.fields:
        refined = None
    elif refined is None:
        raise Refused("the refined table that it names is needed too")
    kind = FixedPointsCheck if has_fixed_points(claims) else Check
    stages = kind(claims, validate(table), refined and validate(refined), progress).stages()
    return claims.report(*stages, lambda: claims.strays(r"refined\.name"))


def memory(certificate: object) -> int:
    """About the most bytes that `check` takes. It never raises: if the fields that it reads are
    malformed, it returns 0, and leaves it to `check` to say why."""
    try:
        claims = Claims(certificate, ["design"])
        t, n = claims.fields["degree"], claims.fields["points"]
        fixed = has_fixed_points(claims)
        lines = claims.typed("witness_weights" if fixed else "witness_set.orbits", list)
        eta = claims.numbers["witness.sums_upper" if fixed else "witness.residual_upper"]
        sigma = claims.numbers["witness.sigma_lower"]
    except Exception:
        return 0
    if not (0 < len(lines) <= n <= MAX_POINTS and 0 < t < 2 * isqrt(n) and min(eta, sigma) > 0):
        return 0  # it is refused or rejected at once
    k = len(lines) * (1 if fixed else 2 if claims.numbers.get("options.epsilon") == 0 else 3)
    number = 64 + min(MAX_BITS, bits_of(1 / eta)) // 7  # a Python integer
    entry = 8 if sigma > Fraction(1, 2**20) else number
    matrices = 7 * entry * k * min(k, (t + 1) ** 2)
    series = (t + 1) ** 3 * (64 + number) + (30 * n + 20 * t * min(n, BLOCK)) * number
    return int(2**26 + matrices + series)


def parse(text: str) -> Points:
    """Read the canonical form of a table."""
    layout, rows = None, []
    for i, comment, words in data_lines(text):
        layout = layout or re.fullmatch(
            r"# (x y z|x_dir y_dir z_dir|theta phi)( w_(1|4pi))?", comment
        )
        if not layout or comment != layout[0]:
            raise Refused(f"the last comment above line {i} is not a layout such as `# x y z`")
        if len(words) != (count := comment.count(" ")) or not all(map(NUMBER.fullmatch, words)):
            raise Refused(f"line {i} is not {count} decimals, as `capcover convert` writes them")
        rows.append([Fraction(word) for word in words])
    if layout and layout[3]:
        return validate(Points([row[:-1] for row in rows], [row[-1] for row in rows], layout[3]))
    return validate(Points(rows))
