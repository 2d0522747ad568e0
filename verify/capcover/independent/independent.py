"""An independent checker of capcover's certificates. It needs only NumPy and mpmath.

    python independent.py [--strict] CERTIFICATE INPUT [REFINED]

It exits with 0 if it accepts, 1 if it rejects, and 2 for bad input. With --strict it also rejects
if a claim that is called proved goes unchecked. This file checks enclosures. For designs and rules,
independent_design.py must lie beside it, and REFINED is the refined table of a proof that has one.

Floats only propose: in the functions approx_*, and in one matrix product, which is tested. Symbols
and lemmas are those of docs/proofs.md, and docs/independent-checker.md derives what differs.

An integer n holds x "to b bits" if |n − 2^b·x| ≤ 1. Arrays hold Python's integers, which cannot
overflow, unless they are made int64. Then a test or a comment shows that nothing wraps.
"""

import sys

if __name__ == "__main__" and not sys.flags.safe_path:
    del sys.path[0]  # no file beside this one may stand in for a library

import gzip
import hashlib
import importlib
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cached_property, partial
from math import ceil, comb, factorial, isqrt
from types import ModuleType
from typing import Any, NamedTuple

try:
    import mpmath
    import numpy as np
except ImportError as missing:
    print(f"error: {missing}. Run: pip install numpy mpmath", file=sys.stderr)
    sys.exit(2)

Array = Any  # NumPy's
Real = Any  # mpmath's
Rectangles = Sequence[Sequence[Fraction]]
Progress = Callable[[str], None]
SILENT: Progress = lambda phrase: None  # noqa: E731


class Refused(ValueError):
    """The input is malformed, or the certificate is of another kind or format."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ArithmeticError(otherwise)


# ---- 1. Exact products
def peak(a: Array) -> int:
    return max(int(a.max()), -int(a.min()))


def shorten(a: Array, bits: int) -> Array:
    """a/2^bits, rounded. What a holds to b bits, the result holds to b − bits."""
    return (a + (1 << bits >> 1)) >> bits


def wrapping(matrix: Array, vectors: Array) -> Array:
    """An int64 matrix times each of the uint64 vectors, modulo 2^64 and without BLAS."""
    return np.einsum("ij,kj->ik", matrix.view(np.uint64), vectors).T.copy()


class Factor:
    """An int64 matrix B, to multiply by. BLAS proposes each A·B, and Freivalds' test decides.

    The true entries and the proposed ones are below 2^53, so an error is no multiple of 2^54.
    It passes one probe modulo 2^64 with probability at most 2^−11, and all eight with 2^−88.
    """

    def __init__(self, b: Array) -> None:
        require(peak(b) * len(b) < 2**63, "a column's sum does not fit in 64 bits")
        self.norms = abs(b).sum(axis=0)
        self.probes = np.frombuffer(os.urandom(64 * b.shape[1]), np.uint64).reshape(8, -1)
        self.images, self.floats = wrapping(b, self.probes), b.astype(float)

    def times(self, a: Array) -> Array:
        require(peak(a) * peak(self.norms) < 2**53, "a product does not fit in 53 bits")
        proposal = np.matmul(a.astype(float), self.floats)
        c = proposal.astype(np.int64)
        agrees = np.array_equal(wrapping(c, self.probes), wrapping(a, self.images))
        require(agrees and peak(c) < 2**53 and (c == proposal).all(), "BLAS gave a wrong product")
        return c


def digits(a: Array, width: int) -> Iterator[Array]:
    """int64 matrices a_i, at most 2^width in size, with a = Σ a_i·2^(i·width)."""
    *places, top = range(0, max(1, peak(a).bit_length()), width)
    yield from ((a >> place & 2**width - 1).astype(np.int64) for place in places)
    yield (a >> top).astype(np.int64)


def product(a: Array, b: Array) -> Array:
    """The exact product of two matrices, from one product of their digits."""
    width, total = (53 - len(b).bit_length()) // 2, np.array(0, object)
    left, right = list(digits(a, width)), list(digits(b, width))
    require(len(left) <= 2**10, "a sum of products of digits does not fit in 64 bits")
    c = Factor(np.hstack(right)).times(np.vstack(left)).reshape(len(left), len(a), len(right), -1)
    for k in reversed(range(len(left) + len(right) - 1)):
        place: Array = sum(c[i, :, k - i] for i in range(len(left)) if 0 <= k - i < len(right))
        total = (total << width) + place.astype(object)
    return total


# ---- 2. Real numbers and geometry
class Reals:
    """Short formulas in mpmath, held to `bits` bits. They are evaluated with 2·bits + 128, since a
    square root near 0 or an arcsine near 1 may lose half of the bits."""

    def __init__(self, bits: int) -> None:
        self.bits, self.one, self.mp = bits, 1 << bits, mpmath.mp.clone()
        self.mp.prec = 2 * bits + 128

    def real(self, x: Fraction) -> Real:
        return self.mp.mpf(x.numerator) / x.denominator

    def fixed(self, x: Real, more_bits: int = 0) -> int:
        return int(self.mp.nint(self.mp.ldexp(x, self.bits + more_bits)))

    def root_over_pi(self, p: int, q: int) -> int:
        """√(p/qπ)."""
        return self.fixed(self.mp.sqrt(p / (q * self.mp.pi)))

    def arc(self, d_theta: Real, sines: Real, d_phi: Real) -> int:
        """The haversine formula. `sines` is the product of the two sin θ."""
        h = self.mp.sin(d_theta / 2) ** 2 + sines * self.mp.sin(d_phi / 2) ** 2
        return self.fixed(2 * self.mp.asin(self.mp.sqrt(max(0, min(h, 1)))))

    def distance(self, x: Sequence[Real], y: Sequence[Real]) -> int:
        return self.arc(x[0] - y[0], self.mp.sin(x[0]) * self.mp.sin(y[0]), x[1] - y[1])


def cap(reals: Reals, rectangle: Sequence[Fraction]) -> tuple[int, int, int, int]:
    """Lemma 9: upper bounds on h_θ and h_φ, and both bounds on γ, in units of 2^−bits."""
    (north, south, west, east), pi = rectangle, +reals.mp.pi
    h_theta, h_phi = (south - north) / 2, (east - west) / 2
    sine, *ends = (reals.mp.sin(reals.real(x)) for x in (north + h_theta, north, south))
    sines = max(0, sine * ends[0], sine * ends[1])
    corner = reals.arc(reals.real(h_theta), sines, min(reals.real(h_phi), pi))
    h, k = ceil(h_theta * reals.one), min(ceil(h_phi * reals.one), reals.fixed(pi) + 1)
    b = h + ceil(Fraction(k * (abs(reals.fixed(sine)) + 1), reals.one)) if north + south else h
    return h, k, max(0, corner - 1), min(b, corner + 1) if b + 1 < reals.fixed(pi / 2) else b


def least_gap(x: "Points", lower: Array, upper: Array) -> tuple[Fraction, Fraction]:
    """Enclose the least dist(x_i, x_j) − γ_i − γ_j, given bounds on γ in units of 2^−bits.

    No arc is shorter than its chord, so chords to 28 bits rule out nearly all pairs. Rounding
    changes a chord by at most 2√3 < 4 units, and nothing above 2^30 is squared.
    """
    reals, drop, cos, sin = x.reals, x.reals.bits - 28, x.theta[:, 1], x.theta[:, x.t + 2]
    vectors = np.array([sin * x.phi[:, 1], sin * x.phi[:, x.t + 2], cos * reals.one])
    xyz = shorten(vectors, reals.bits + drop).astype(np.int64)
    radii = np.minimum((upper >> drop) + 1, 2**30).astype(np.int64)
    low = high = 4 * reals.one
    for i in range(len(radii) - 1):
        reach = np.minimum((max(high, 0) >> drop) + 1 + 4 + radii[i] + radii[i + 1 :], 2**30)
        squares = ((xyz[:, i + 1 :] - xyz[:, i, None]) ** 2).sum(axis=0)
        for j in i + 1 + np.flatnonzero(squares <= reach**2):
            arc = reals.distance(x.angles[i], x.angles[j])
            low = min(low, arc - 1 - upper[i] - upper[j])
            high = min(high, arc + 1 - lower[i] - lower[j])
    return Fraction(low, reals.one), Fraction(high, reals.one)


# ---- 3. Harmonics
def chebyshev(cos_sin: Callable[[int], Array], bits: int, t: int) -> Array:
    """The table with rows cos 0α … cos tα, sin 0α … sin tα, to `bits` bits. cos_sin(b) gives the
    rows cos α, sin α to b bits.

    A step of w_{k+1} = 2·cos α·w_k − w_{k−1} errs by at most 4 units, and j steps later that has
    grown at most j + 1 times. So the error stays below 2t(t+1), which the guard bits absorb.
    """
    guard = 2 * t.bit_length() + 2
    first = np.array(cos_sin(bits + guard), object)
    w = [np.array([[1 << bits + guard, 0]] * len(first), object), first]
    while len(w) <= t:
        w.append((first[:, :1] * w[-1] >> bits + guard - 1) - w[-2])
    return shorten(np.stack(w, axis=2), guard).reshape(len(first), -1)


def multiples(reals: Reals, angles: Array, t: int) -> Array:
    """That table, for angles that are mpmath's numbers."""

    def cos_sin(bits: int) -> Array:
        return [[reals.fixed(w, bits - reals.bits) for w in reals.mp.cos_sin(a)] for a in angles]

    return chebyshev(cos_sin, reals.bits, t)


def derivative(table: Array) -> Array:
    """From cos kα and sin kα to their derivatives. On a series' coefficients, this is −d/dα."""
    cos, sin = np.split(table, 2, axis=-1)
    k = np.arange(cos.shape[-1])
    return np.concatenate([-k * sin, k * cos], axis=-1)


def legendre(n: int, t: int) -> Iterator[Array]:
    """The coefficients of 4^n·P_n^m(cos θ) in the table of θ, for m = 0 … n. They start from
    Legendre's cosine series: P^1 = −dP/dθ, and P^{m+1} = (n+m)(n−m+1)·P^{m−1} − 2·dP^m/dθ."""
    p = np.zeros(2 * t + 2, object)
    for j in range(n + 1):
        p[abs(n - 2 * j)] += comb(2 * j, j) * comb(2 * n - 2 * j, n - j)
    following = derivative(p)
    for m in range(1, n + 2):
        yield p
        p, following = following, (n + m) * (n - m + 1) * p + 2 * derivative(following)


class Basis:
    """Harmonic h is (row h of c)·(table of θ), times entry order[h] of the table of φ. c is held
    to `bits` bits, and a row has at most t//2 + 1 entries that are not exactly zero."""

    def __init__(self, reals: Reals, t: int) -> None:
        self.reals, self.t, rows = reals, t, dict[tuple[int, int], Array]()
        for n in range(t + 1):
            for m, p in enumerate(legendre(n, t)):
                size, orders = peak(p).bit_length(), [m, t + 1 + m] if m else [0]
                square = len(orders) * (2 * n + 1) * factorial(n - m) * 4 ** (size + 1)
                scale = reals.root_over_pi(square, 4 * factorial(n + m) * 16**n)
                rows |= dict.fromkeys([(k, n) for k in orders], shorten(p * scale, size + 1))
        self.c = np.array([rows[key] for key in sorted(rows)])
        self.order, self.degree = np.array(sorted(rows)).T
        self.size = Fraction(abs(self.c).sum(axis=1).max(), reals.one)

    def error(self, c_bits: int, theta_bits: int, phi_bits: int) -> Fraction:
        """The error of a harmonic, if its three factors are shortened and multiplied exactly."""
        in_c = Fraction(self.t // 2 + 1, 2**c_bits)
        in_tables = (1 + Fraction(1, 2**theta_bits)) * (1 + Fraction(1, 2**phi_bits)) - 1
        return in_c + (self.size + in_c) * in_tables

    def expand(self, c: Array, q: Array) -> Array:
        """The matrix a for which Σ q_h·Y_h is (table of θ)·a·(table of φ)ᵀ."""
        return np.array([q[self.order == m] @ c[self.order == m] for m in range(c.shape[1])]).T

    def collect(self, c: Array, moments: Array) -> Array:
        """Σ_j v_j·y(x_j), from the moments (table of θ)ᵀ·diag(v)·(table of φ)."""
        return (c * moments.T[self.order]).sum(axis=1)


class Points:
    """Rows (θ, φ) of mpmath's numbers, and their two tables."""

    def __init__(self, basis: Basis, angles: Array) -> None:
        self.basis, self.reals, self.t, self.angles = basis, basis.reals, basis.t, angles
        self.theta, self.phi = (multiples(self.reals, a, self.t) for a in angles.T)

    @cached_property
    def weyl(self) -> tuple[Array, int]:
        """The Weyl sums F, and the error of each, in units of 2^−bits."""
        basis, bits = self.basis, self.reals.bits
        sums = shorten(basis.collect(basis.c, product(self.theta.T, self.phi)), 2 * bits)
        sums[0] = 0
        return sums, ceil(len(self.angles) * basis.error(bits, bits, bits) * 2**bits) + 1


# ---- 4. Proposals. Nothing here is trusted.
def approx_tables(x: Points) -> Iterator[Array]:
    return (np.ldexp(a.astype(float), -x.reals.bits) for a in (x.basis.c, x.theta, x.phi))


def approx_eliminate(a: Array, free: Array) -> Array:
    """Gauss–Jordan on the rows a, in place to save memory. Return the columns of their pivots."""
    if len(a) == 1:
        j = int(np.argmax(abs(a[0]) * free))
        pivot, a[0, j], free[j] = a[0, j], -1, 0
        a /= -pivot
        return [j]
    pivots, top, bottom = [], a[: len(a) // 2], a[len(a) // 2 :]
    for done, other in (top, bottom), (bottom, top):
        pivots += (new := approx_eliminate(done, free))
        factors, other[:, new] = other.take(new, axis=1), 0
        other += factors @ done
    return pivots


def approx_inverse(x: Points) -> Array:
    c, theta, phi = approx_tables(x)
    y = theta @ c.T * phi.take(x.basis.order, axis=1)
    pivots = approx_eliminate(y, np.ones(len(y)))
    return y[np.ix_(np.argsort(pivots), pivots)]


def approx_scaled(r: Array, norm: int) -> Array:
    """The columns of r, scaled to about this 1-norm, as whole floats."""
    return np.nan_to_num(np.rint(r * (float(norm) / abs(r).sum(axis=0))), copy=False)


def approx_step(x: Points, freedom: Array) -> Array:
    """The step south and east that removes f to first order, with the least Σ step²/freedom.
    It is found by conjugate gradients."""
    basis, (c, theta, phi) = x.basis, approx_tables(x)
    cos, sin = theta[:, [1]], theta[:, [x.t + 2]]
    over_sine = np.where(abs(sin) < 1e-8, derivative(theta) / cos, theta / sin)  # l'Hôpital
    directions = [(derivative(theta), phi), (over_sine, derivative(phi))]
    scale = np.where(basis.degree > 0, 1 / np.sqrt(basis.degree * (basis.degree + 1)), 0)
    residual = p = -scale * np.ldexp(x.weyl[0].astype(float), -x.reals.bits)
    step, start = np.zeros((2, len(theta))), residual @ residual
    for _ in range(1000):
        if not (before := residual @ residual) > 1e-20 * start:
            break
        a = basis.expand(c, scale * p)
        slope = np.array([(u @ a * v).sum(axis=1) for u, v in directions])
        step += (move := freedom * slope * before / (freedom * slope**2).sum())
        moments = sum(u.T * w @ v for (u, v), w in zip(directions, move, strict=True))
        residual = residual - scale * basis.collect(c, moments)
        p = residual + residual @ residual / before * p
    return np.nan_to_num(step)


def approx_newton(x: Points, freedom: Array = 1) -> Array:
    """The angles after that step. They stay near the old ones, even outside their usual ranges."""
    mp, moved = x.reals.mp, []
    for (old_theta, old_phi), south, east in zip(x.angles, *approx_step(x, freedom), strict=True):
        z, r = mp.cos_sin(old_theta)
        z, r, side = z - r * south, r + z * south, -1 if r < 0 else 1
        theta = mp.atan2(side * mp.hypot(r, east), z)
        theta += 2 * mp.pi * mp.nint((old_theta - theta) / (2 * mp.pi))
        moved.append((theta, old_phi + mp.atan2(side * east, side * r)))
    return np.array(moved, object)


def approx_freedom(x: Points, rectangles: Rectangles, pinned: bool) -> Array:
    """A freedom whose step stays in the rectangles: what moves too far is made stiffer."""
    h_theta, h_phi = np.array([(b - a, d - c) for a, b, c, d in rectangles], float).T / 2
    room = np.array([h_theta, h_phi * abs(np.sin(x.angles[:, 0].astype(float)))])
    room = np.where(h_phi > np.pi, 0.7 * h_theta, room)  # a square inside a cap around a pole
    freedom = np.ones_like(room)
    if pinned:
        freedom[:, 0] = freedom[1, 1] = 0
    for _ in range(20):
        used = np.where(freedom > 0, abs(approx_step(x, freedom)) / room, 0)
        if not 0.98 < used.max() < np.inf:
            break
        freedom /= np.maximum(1, used / 0.8) ** 1.5
    return freedom


# ---- 5. The columns of Y⁻¹
class Column(NamedTuple):
    """A vector r with ‖Y·r − own·e_i‖₁ ≤ residual. Lemma 7 applies to r/own, for four seminorms."""

    own: Fraction
    residual: Fraction
    norm: int  # ‖r‖₁, exactly. The others are upper bounds.
    length: int  # ‖r‖₂
    variation: Fraction | None = None  # Lemma 19, for the polynomial with coefficients r
    shift: Fraction | None = None  # |Fᵀr|, since δ_i = −Fᵀ·Y⁻¹e_i


class Inverse:
    """All columns are measured coarsely, and those that may be the largest are measured finely."""

    BLOCK = 2**10  # rows at a time, so that a sum of terms below 2^53 fits in 64 bits

    def __init__(self, x: Points, caps: Array, sharp: bool, progress: Progress) -> None:
        self.x, self.sharp, self.progress, t, one = x, sharp, progress, x.t, x.reals.one
        # Lemma 19 has Q = height·‖r‖₂. The widths and Q's two factors are in units of 2^−bits.
        self.height = Fraction(x.reals.root_over_pi((t + 1) ** 2, 4) + 1, one)
        self.widths, self.bernstein = caps[:2], t * caps[3]
        self.curvature = (t * self.widths.sum(axis=0)) ** 2 // (2 * one) + 1
        self.phi = shorten(x.phi, x.reals.bits - 62)
        self.theta = shorten(x.theta, x.reals.bits - 62).astype(np.int64)  # only cut into digits
        progress("proposing an inverse")
        self.proposal = approx_inverse(x)
        columns = enumerate(self.coarse())
        self.columns = [c if 2 * c.residual < c.own else self.fine(i, sharp) for i, c in columns]

    def coarse(self) -> Iterator[Column]:
        """Multiply Y, and for the sharp ε also ∂_θY/t and ∂_φY/t, by all the proposed columns."""
        x, basis, bits, t, n = self.x, self.x.basis, self.x.reals.bits, self.x.t, len(self.proposal)
        room = 2 ** (29 + bits) // x.reals.root_over_pi(2 * t + 1, 4) - 2**10 - n
        r = approx_scaled(self.proposal, room).astype(np.int64)
        cosines = shorten(basis.c[basis.order <= t], bits - 32).astype(np.int64)
        by_r, by_c = Factor(r), Factor(cosines.T)
        require(peak(by_r.norms) < 2**31, "a sum of squares does not fit in 64 bits")
        lengths = np.array([isqrt(s) + 1 for s in np.einsum("ij,ij->j", r, r).tolist()], object)
        del r

        def polar(table: Array) -> Array:  # the factors in θ, in units of 2^−30
            short = shorten(table, bits - 34).astype(np.int64)
            half = (by_c.times(short >> 17) + (by_c.times(short & 2**17 - 1) >> 17)) >> 19
            return np.hstack([half, half[:, t + 1 :]])  # sin mφ has the factors of cos mφ

        def values(factors: Array, table: Array) -> Array:  # of every r, in units of 2^−24
            short = shorten(table, bits - 29).astype(np.int64)
            require(peak(factors) * peak(short) + 2**34 < 2**63, "Y does not fit in 64 bits")
            return by_r.times(shorten(factors * short.take(basis.order, axis=1), 35))

        # Each rectangle takes the form of Lemma 19 that has the smaller factor of Q.
        widths = np.where(self.curvature < self.bernstein, self.widths, 0)
        drop = max(0, peak(widths).bit_length() - 27)
        weights = (-(-widths >> drop)).astype(np.int64)
        own, totals, slopes = np.zeros((3, n), object)
        for start in range(0, n, self.BLOCK):
            self.progress(f"multiplying by the inverse, row {start + 1} of {n}")
            rows = slice(start, start + self.BLOCK)
            c = values(factors := polar(x.theta[rows]), x.phi[rows])
            own[rows], totals = c.diagonal(start), totals + abs(c).sum(axis=0).astype(object)
            if self.sharp:  # these tables are 2 units off at most, and shortening absorbs that
                d_theta, d_phi = derivative(x.theta[rows]) // t, derivative(x.phi[rows]) // t
                for k, pair in enumerate([(polar(d_theta), x.phi[rows]), (factors, d_phi)]):
                    c = abs(values(*pair)) >> 28  # in units of 16, and less than one too small
                    slopes += np.einsum("j,ji", weights[k, rows], c).astype(object)
        norms, unit = by_r.norms.astype(object), Fraction(1, 2**24)
        errors = norms * (basis.error(32, 34, 29) + Fraction(1, 2**29) + Fraction(1, 2**25))
        found = [own * unit, (totals - own) * unit + n * errors, norms, lengths]
        if self.sharp:
            slopes = t * 2**drop * (16 * slopes + int(weights.sum()) * (16 + errors))
            rest = np.minimum(self.curvature, self.bernstein).sum() * self.height * lengths
            weyl, weyl_error = x.weyl
            drop = max(0, peak(weyl).bit_length() - 21)
            dots = by_r.times(shorten(weyl[None], drop).astype(np.int64))[0].astype(object)
            shifts = (abs(dots) + norms << drop) + weyl_error * norms
            found += [total * Fraction(1, 2**bits) for total in (slopes + rest, shifts)]
        return map(Column, *found)

    def fine(self, i: int, sharp: bool) -> Column:
        """Evaluate one proposed column through its Fourier form, in units of 2^−124."""
        self.progress(f"measuring column {i + 1} of the inverse")
        basis, bits, t, theta, phi = self.x.basis, self.x.reals.bits, self.x.t, self.theta, self.phi
        r = np.array([int(v) for v in approx_scaled(self.proposal[:, i], 2**66)], object)
        norm, length, unit = abs(r).sum(), isqrt(r @ r) + 1, Fraction(1, 2**124)
        a = shorten(basis.expand(basis.c, r), bits)
        error = ceil((norm * basis.error(bits, 62, 62) + a.size) / unit)
        q = ((factors := product(theta, a)) * phi).sum(axis=1)
        column = Column(q[i] * unit, (abs(q).sum() - q[i] + len(q) * error) * unit, norm, length)
        require(column.residual < column.own, "Y is singular, or too ill-conditioned for doubles")
        if not sharp:
            return column
        pairs = (product(theta, derivative(a.T).T), phi), (factors, derivative(phi))
        slopes = np.array([abs((u * v).sum(axis=1)) + t * error for u, v in pairs])
        linear = (self.widths * slopes).sum(axis=0)
        top, (weyl, weyl_error) = ceil(self.height * length / unit), self.x.weyl
        variation = np.minimum(linear + self.curvature * top, self.bernstein * top).sum()
        shift = Fraction(abs(weyl @ r) + weyl_error * norm, 2**bits)
        return column._replace(variation=variation * unit / 2**bits, shift=shift)

    def largest(self, seminorm: str) -> tuple[Fraction, Fraction]:
        """Lemma 7. The lower bound holds only for a seminorm that is known exactly."""
        bounds = [getattr(c, seminorm) / (c.own - c.residual) for c in self.columns]
        lower = upper = Fraction(0)
        for i in sorted(range(len(bounds)), key=bounds.__getitem__, reverse=True):
            if bounds[i] > upper:
                c = self.fine(i, seminorm != "norm")
                lower = max(lower, getattr(c, seminorm) / (c.own + c.residual))
                upper = max(upper, getattr(c, seminorm) / (c.own - c.residual))
        return lower, upper

    def sigma_lower(self) -> Fraction:
        """σ_min(Y) ≥ 1/‖Y⁻¹‖_F, and own·Y⁻¹e_i is within residual·(the longest column) of r."""
        longest = max(c.length / (c.own - c.residual) for c in self.columns)
        lengths = [ceil((c.length + c.residual * longest) / c.own * 2**40) for c in self.columns]
        return Fraction(2**40, isqrt(sum(length**2 for length in lengths)) + 1)


# ---- 6. Existence
def near_designs(
    centres: Points, sigma: Fraction, x: Points, newton: Callable[[Points], Array]
) -> Iterator[tuple[Points, Fraction, Fraction]]:
    """Lemmas 13 to 15: sets X′, their distance from the centres, and a ϱ = 2η/s within which a
    design lies. The first set is x, and Newton steps go on while they halve ‖f‖₂."""
    reals, t, degree = centres.reals, centres.t, centres.basis.degree[1:].astype(object)
    k = Fraction(reals.root_over_pi((t + 1) ** 2 * t * (t + 2), 16) + 1, reals.one)
    previous = None
    while True:
        pairs = zip(centres.angles, x.angles, strict=True)
        shifts = [reals.distance(*pair) + 1 for pair in pairs] if x is not centres else [0]
        s = sigma - k * Fraction(isqrt(sum(d * d for d in shifts)) + 1, reals.one)
        if s <= 0:
            return
        weyl, error = x.weyl
        squares = (abs(weyl[1:]) + error) ** 2 // (degree * (degree + 1)) + 1
        eta = Fraction(isqrt(squares.sum()) + 1, reals.one)
        if 2 * k * eta < s * s:
            yield x, Fraction(max(shifts), reals.one), 2 * eta / s
        if previous and 2 * eta > previous:
            return
        x, previous = Points(x.basis, newton(x)), eta


def design_distances(centres: Points, sigma: Fraction) -> Iterator[Fraction]:
    """Distances from the centres within which a design lies."""
    return (shift + rho for _, shift, rho in near_designs(centres, sigma, centres, approx_newton))


def least_design_distance(x: Points) -> Fraction:
    """Lemma 14: every design has a point at least this far from its place in x."""
    (weyl, error), n, degree = x.weyl, len(x.angles), x.basis.degree[1:].astype(object)
    squares = np.maximum(abs(weyl[1:]) - error, 0) ** 2 // (degree * (degree + 1))
    return Fraction(isqrt(squares.sum()), n * (x.reals.root_over_pi(n - 1, 8) + 1))


def holds_design(x: Points, rho: Fraction, rectangles: Rectangles, pinned: bool) -> bool:
    """Lemma 16, for a design within ϱ of x. If `pinned`, the design is first turned to θ₁ = φ₂ = 0.

    A cap of radius Δ ≤ ½|sin θ| spans at most 2Δ/|sin θ| of longitude on each side.
    """
    reals, unit = x.reals, Fraction(1, x.reals.one)
    sines = (abs(x.theta[:, x.t + 2]) - 1) * unit
    whole_turn, delta = (reals.fixed(2 * reals.mp.pi) + 1) * unit, rho

    def within(low: Fraction, high: Fraction, angle: Real, margin: Fraction) -> bool:
        return low + margin + unit <= reals.fixed(angle) * unit <= high - margin - unit

    if pinned:
        if not (x.angles[0, 0] == x.angles[1, 1] == 0 and 4 * rho < sines[1]):
            return False
        delta = 2 * rho + 4 * rho / sines[1]
    for j, ((north, south, west, east), (theta, phi)) in enumerate(
        zip(rectangles, x.angles, strict=True)
    ):
        if pinned and j == 0:
            fits = north <= 0 <= south
        elif pinned and j == 1:
            fits = west <= 0 <= east and within(north, south, theta, delta)
        else:
            fits = within(north, south, theta, delta) and (
                east - west >= whole_turn
                or (2 * delta < sines[j] and within(west, east, phi, 2 * delta / sines[j]))
            )
        if not fits:
            return False
    return True


def design_inside(centres: Points, sigma: Fraction, rectangles: Rectangles) -> bool:
    """True if the rectangles are proved to hold a design. False decides nothing."""
    starts = [(centres, False)]
    if rectangles[0][0] <= 0 <= rectangles[0][1] and rectangles[1][2] <= 0 <= rectangles[1][3]:
        angles = centres.angles.copy()
        angles[0, 0] = angles[1, 1] = centres.reals.mp.zero
        same = np.array_equal(angles, centres.angles)
        starts.insert(0, (centres if same else Points(centres.basis, angles), True))
    for start, pinned in starts:
        newton = partial(approx_newton, freedom=approx_freedom(start, rectangles, pinned))
        for x, _, rho in near_designs(centres, sigma, start, newton):
            if holds_design(x, rho, rectangles, pinned):
                return True
    return False


# ---- 7. The certificate
class Report(NamedTuple):
    """Accepted if there are no reasons. Then the statement and the confirmed fields are true."""

    reasons: list[str]
    confirmed: list[str]
    unchecked: list[str]
    conditional: bool = False


VERSIONS = {"enclosure": [1, 3, 4], "design": [3, 4]}
ROUTES = {"corollary": ["separation", "nonsingular", "width", "existence"], "sharp": ["sharp"]}
CONVENTIONS = {
    "angles": "radians; theta is colatitude and phi is longitude",
    "distance": "geodesic, on the unit sphere; a Cartesian row stands for its direction",
    "harmonics": "real, orthonormal for the measure of mass 4*pi, with cos(m*phi) and sin(m*phi)",
    "matrix": "Y has a row for each point; the 1-norm is the largest column sum",
    "t_epsilon_design": "exact to degree t with weights between (1-epsilon)*4*pi/N and "
    "4*pi/(N*(1-epsilon))",
}
CLAIM = "very choice of one point from each of the {n} rectangles is a fundamental spherical "
CLAIM += "t_ε-design with t = {t} and ε = {epsilon}."
PREMISE = "If an exact {t}-design has each point within {r} of its rectangle's centre, which is "
PREMISE += "assumed and not proved, then e"
REMARKS = r"input\..*|notes|software"
SIDE_CLAIMS = (  # of an enclosure. The statement does not rest on one that goes unconfirmed.
    r"bounds\.(largest_neighbour_distance|centre_residual|centre_epsilon|epsilon|design_distance)"
    r"\.(lower|upper)|witness\.(sigma_lower|(residual|shift|path)_upper)|design_in_rectangles"
    r"|hypotheses\.(separation|width|existence)|options\.(engine|assume_existence|sharp)"
)
SHARP_CLAIMS = r"|hypotheses\.sharp|bounds\.sharp_epsilon\.(lower|upper)"
SHARP_CLAIMS += r"|witness\.(variation_upper|centre_shift_upper|corner_epsilon_lower)"
DECIMAL = re.compile(r"-?[0-9]{1,60}(\.[0-9]{1,60})?([eE][-+]?[0-9]{1,4})?")


def show(x: Fraction, rounding: str = ROUND_CEILING) -> str:
    return f"{Context(12, rounding).divide(x.numerator, x.denominator):g}"


def flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """The fields by their dotted names. An odd key is quoted, so that it passes for no other."""
    whole = path.count(".") > 2 or path in (".conventions", ".software", ".symmetry.orbits")
    if isinstance(value, dict) and not whole and (value or path == ".witness"):
        for key, inner in value.items():
            yield from flatten(inner, f"{path}.{key if key.isidentifier() else ascii(key)}")
    else:
        yield path[1:], value


class Claims:
    """The fields of a certificate, those that have been judged, and the reasons against them."""

    def __init__(self, certificate: object, kinds: Sequence[str] = ("enclosure",)) -> None:
        self.fields, self.judged, self.reasons = dict(flatten(certificate)), set[str](), list[str]()
        self.numbers: dict[str, Fraction] = {}
        self.one_of("format", ["capcover-certificate"])
        self.kind = self.one_of("kind", kinds)
        if self.kind == "design" and self.fields.get("format_version") in (1, 2):
            advice = "a design needs 3 or 4, with a witness. Run: capcover check --upgrade"
            raise Refused(self.reason("format_version", f"{advice} OLD -o NEW/"))
        self.version = self.one_of("format_version", VERSIONS[self.kind])
        self.typed("degree", int)
        self.typed("points", int)
        if self.kind == "enclosure":
            self.typed("routes", list)
        for name, value in self.fields.items():
            if name.startswith("input.resolved") and self.version < 4:
                raise Refused(self.reason(name, f"format {self.version} has no such key"))
            epsilon = name in ("certified_epsilon", "options.epsilon") and value is not None
            if epsilon or name.startswith(("bounds.", "witness.")) or name == "options.max_move":
                if not (isinstance(value, str) and DECIMAL.fullmatch(value)):
                    raise Refused(self.reason(name, "should be a decimal string"))
                self.numbers[name] = Fraction(value)

    def one_of(self, name: str, known: Sequence[object]) -> Any:
        if repr(self.fields.get(name)) not in map(repr, known):
            choices = ", ".join(map(repr, known))
            raise Refused(self.reason(name, f"this checker knows only {choices}"))
        self.judged.add(name)
        return self.fields[name]

    def typed(self, name: str, kind: type) -> Any:
        if type(self.fields.get(name)) is not kind:
            raise Refused(self.reason(name, f"should be of type {kind.__name__}"))
        return self.fields[name]

    def reason(self, name: str, why: str) -> str:
        value = f"{self.fields[name]!r:.400}" if name in self.fields else "missing"
        return f"{name} is {value}, but {why}"

    def judge(self, name: str, holds: bool, otherwise: str) -> None:
        self.judged.add(name)
        if not holds:
            self.reasons.append(self.reason(name, otherwise))

    def equal(self, name: str, expected: object) -> None:
        self.judge(name, self.fields.get(name) == expected, f"should be {expected!r}")

    def upper(self, name: str, upper: Fraction) -> None:
        holds = name in self.numbers and self.numbers[name] >= upper
        self.judge(name, holds, f"is not confirmed: it should be at least {show(upper)}")

    def lower(self, name: str, lower: Fraction) -> None:
        holds, most = name in self.numbers and self.numbers[name] <= lower, show(lower, ROUND_FLOOR)
        self.judge(name, holds, f"is not confirmed: it should be at most {most}")

    def enclose(self, quantity: str, lower: Fraction, upper: Fraction) -> None:
        self.lower(f"bounds.{quantity}.lower", lower)
        self.upper(f"bounds.{quantity}.upper", upper)

    def proved(self, hypothesis: str) -> bool:
        return bool(self.fields.get(f"hypotheses.{hypothesis}") == "proved")

    def hypothesis(self, name: str, holds: bool, test: str) -> None:
        if self.proved(name):
            self.judge(f"hypotheses.{name}", holds, f"is not confirmed: it should have {test}")

    def strays(self, allowed: str) -> None:
        """Reject each field that no stage has judged, unless it is a remark or fits the pattern."""
        for name in self.fields:
            if name not in self.judged and not re.fullmatch(f"{REMARKS}|{allowed}", name):
                self.judge(name, False, "it does not belong to this claim")

    def report(self, *stages: Callable[[], None]) -> Report:
        """Run the stages in their order, until one finds a reason."""
        try:
            with np.errstate(all="ignore"):
                for stage in stages:
                    if not self.reasons:
                        stage()
        except (ArithmeticError, MemoryError) as why:
            self.judge("verdict", False, f"is not confirmed: {str(why) or 'memory ran out'}")
        confirmed = [name for name in self.fields if name in self.judged and not self.reasons]
        unchecked = [name for name in self.fields if name not in self.judged]
        conditional = self.fields.get("verdict") == "conditional"
        return Report(self.reasons, confirmed, unchecked, conditional)


def sha256(rows: Rectangles, first_line: str = "") -> str:
    lines = (" ".join(f"{x.numerator}/{x.denominator}" for x in row) + "\n" for row in rows)
    return hashlib.sha256((first_line + "".join(lines)).encode()).hexdigest()


def check_words(claims: Claims, rectangles: Rectangles, conditional: bool) -> None:
    """The input, the sentence, and that each route has its hypotheses."""
    n, t, routes = len(rectangles), isqrt(len(rectangles)) - 1, claims.fields["routes"]
    claims.equal("input.sha256", sha256(rectangles))
    epsilon, r = claims.fields.get("certified_epsilon"), claims.fields.get("bounds.radius.upper")
    sentence = ((PREMISE if conditional else "E") + CLAIM).format(n=n, t=t, epsilon=epsilon, r=r)
    for pair in ("points", n), ("degree", t), ("conventions", CONVENTIONS), ("statement", sentence):
        claims.equal(*pair)
    for name in "bounds.radius.upper", "certified_epsilon":
        claims.judge(name, name in claims.numbers, "should be a number")
    known = [route for route in ROUTES if route in routes]
    claims.judge("routes", len(routes) == len(known) > 0, "should be corollary, sharp or both")
    for name in (name for route in known for name in ROUTES[route]):
        if not (conditional and name == "existence"):
            claims.equal(f"hypotheses.{name}", "proved")


def check_numbers(claims: Claims, rectangles: Rectangles, progress: Progress) -> None:
    """Theorems 12 and 20."""
    t, routes, numbers = claims.fields["degree"], claims.fields["routes"], claims.numbers
    r, epsilon = numbers["bounds.radius.upper"], numbers["certified_epsilon"]
    inside = claims.fields.get("design_in_rectangles") == "proved"
    sizes = [Fraction(1), r, epsilon, numbers.get("witness.centre_shift_upper", r)]
    if inside:
        sizes += [width for a, b, c, d in rectangles for width in (b - a, d - c)]
    least = min(x for x in sizes if x > 0)
    reals = Reals(64 + min(ceil(1 / least).bit_length(), 400))
    progress("tabulating the harmonics")
    caps = np.array([cap(reals, rectangle) for rectangle in rectangles], object).T
    rad = Fraction(caps[2].max(), reals.one), Fraction(caps[3].max(), reals.one)
    claims.enclose("radius", *rad)
    centres = [(reals.real((a + b) / 2), reals.real((c + d) / 2)) for a, b, c, d in rectangles]
    x = Points(Basis(reals, t), np.array(centres, object))
    if inside and (nearest := least_design_distance(x)) > rad[1]:
        why = f"is false: no design is within {show(nearest, ROUND_FLOOR)} of the centres"
        claims.judge("design_in_rectangles", False, why)
        return
    inverse = Inverse(x, caps, claims.proved("sharp"), progress)  # unless Y is singular
    claims.equal("hypotheses.nonsingular", "proved")
    claims.enclose("inverse_norm", *(nu := inverse.largest("norm")))
    progress("measuring the separation")
    claims.enclose("separation", *least_gap(x, caps[2], caps[3]))
    claims.enclose("centre_separation", *(apart := least_gap(x, 0 * caps[2], 0 * caps[3])))
    claims.hypothesis("separation", 6 * r < apart[0], f"r below {show(apart[0] / 6, ROUND_FLOOR)}")
    tau = reals.root_over_pi((2 * t + 1) * (t + 1) ** 6, 4)
    a = (tau - 1) * rad[0] * nu[0] / reals.one, (tau + 1) * r * nu[1] / reals.one
    claims.enclose("amplification", *a)
    claims.hypothesis("width", 6 * a[1] < 1, f"a below 1/6, not {show(a[1])}")
    ends = [Fraction(1)]
    if claims.proved("width") and 6 * a[1] < 1:
        claims.enclose("epsilon", *(corollary := [2 * end / (1 - 4 * end) for end in a]))
        ends += [corollary[1]] if "corollary" in routes else []
    if inside:
        progress("proving that the rectangles hold a design")
        if inside := design_inside(x, inverse.sigma_lower(), rectangles):
            claims.judged.add("design_in_rectangles")
    if claims.proved("existence"):
        progress("proving that a design exists")
        distances = design_distances(x, inverse.sigma_lower())
        found = (inside and rad[1] <= r) or any(distance <= r for distance in distances)
        claims.hypothesis("existence", found, "a design within r, and none could be proved")
    if claims.proved("sharp"):
        claims.upper("witness.variation_upper", g := inverse.largest("variation")[1])
        claims.upper("witness.centre_shift_upper", delta := inverse.largest("shift")[1])
        claims.hypothesis("sharp", g < 1, f"g below 1, not {show(g)}")
        if g < 1:
            claims.upper("bounds.sharp_epsilon.upper", sharp := (delta + g) / (1 - g))
            ends += [sharp] if "sharp" in routes else []
    why = f"is not confirmed: it should be above {show(min(ends))} and below 1"
    claims.judge("certified_epsilon", min(ends) < epsilon < 1, why)


def check(certificate: object, rectangles: Rectangles, progress: Progress = SILENT) -> Report:
    """Check a certificate against rows θ_lo θ_hi φ_lo φ_hi. A rejection does not prove it false."""
    claims = Claims(certificate)
    if len(rectangles) < 4 or isqrt(len(rectangles)) ** 2 != len(rectangles):
        raise Refused(f"there are {len(rectangles)} rectangles, which is not (t+1)² for a t ≥ 1")
    for i, row in enumerate(rectangles, 1):
        if len(row) != 4 or row[0] > row[1] or row[2] > row[3] or max(map(abs, row)) > 2**30:
            raise Refused(f"rectangle {i} is not two intervals of angles")
    conditional = (verdict := claims.fields.get("verdict")) == "conditional"
    claims.judge("verdict", conditional or verdict == "proved", "should be proved or conditional")
    sharp = claims.fields.get("options.sharp") is True
    return claims.report(
        lambda: check_words(claims, rectangles, conditional),
        lambda: check_numbers(claims, rectangles, progress),
        lambda: claims.strays(SIDE_CLAIMS + (SHARP_CLAIMS if sharp else "")),
    )


# ---- 8. The command
def read(path: str) -> str:
    with open(path, "rb") as file:
        zipped = file.peek(2).startswith(b"\x1f\x8b")
        data = (gzip.GzipFile(fileobj=file) if zipped else file).read(2**26 + 1)
    if len(data) > 2**26:
        raise Refused("it is above 64 MiB")
    return data.decode(json.detect_encoding(data), "replace")


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Refused("a key is repeated, so one might read another claim than is checked")
    return dict(pairs)


NUMBER = re.compile(r"[-+]?(?=\.?[0-9])[0-9]{0,100}(\.[0-9]{0,1100})?([eE][-+]?[0-9]{1,3})?")


def data_lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """For each line of data: its number, the last comment line above it, and its words."""
    comment = ""
    for i, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if words := line.partition("#")[0].split():
            yield i, comment, words
        else:
            comment = line.strip() or comment


def parse(text: str) -> Iterator[list[Fraction]]:
    layout = "# theta_lo theta_hi phi_lo phi_hi"
    for i, comment, words in data_lines(text):
        if len(words) != 4 or not all(map(NUMBER.fullmatch, words)):
            raise Refused(f"line {i} is not four decimals, as `capcover convert` writes them")
        if comment != layout:
            raise Refused(f"the last comment above line {i} is not `{layout}`")
        yield [Fraction(word) for word in words]


def design_checker() -> ModuleType:
    """The file beside this one, imported without putting their folder on the path."""
    folder, package = os.path.dirname(os.path.abspath(__file__)), __package__ or "checkers"
    if not os.path.isfile(os.path.join(folder, "independent_design.py")):
        raise Refused(f"it is for a design, so copy independent_design.py into {folder} too")
    if not __package__:
        sys.modules[package] = ModuleType(package)
        sys.modules[package].__path__ = [folder]
        sys.modules[f"{package}.independent"] = sys.modules[__name__]
    return importlib.import_module(f"{package}.independent_design")


def main(arguments: Sequence[str]) -> int:
    paths = [argument for argument in arguments if argument != "--strict"]
    if len(paths) not in (2, 3) or any(path.startswith("--") for path in paths):
        print(__doc__, file=sys.stderr)
        return 2
    progress = print if sys.stdout.isatty() else SILENT
    try:
        certificate = json.loads(read(place := paths[0]), object_pairs_hook=unique)
        claims = Claims(certificate, list(VERSIONS))  # to refuse another kind before its input
        has_refined = claims.kind == "design" and "refined.sha256" in claims.fields
        if len(paths) == 3 and not has_refined:
            raise Refused(f"it names no refined table, so leave out {paths[2]}")
        if claims.kind == "enclosure":
            report = check(certificate, list(parse(read(place := paths[1]))), progress)
        else:
            design, refined = design_checker(), None
            if has_refined:
                name = os.path.basename(claims.typed("refined.name", str))
                beside = os.path.join(os.path.dirname(paths[0]), name)
                refined = design.parse(read(place := paths[2] if len(paths) == 3 else beside))
            table, place = design.parse(read(place := paths[1])), paths[0]
            report = design.check(certificate, table, refined, progress)
    except (OSError, EOFError, ValueError, RecursionError, zlib.error) as error:
        print(f"error: {place}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    if "--strict" in arguments and not report.reasons:
        names = [name for name in report.unchecked if claims.fields[name] == "proved"]
        report = report._replace(reasons=[claims.reason(n, "is not confirmed") for n in names])
    lines = ["rejected", *report.reasons]
    if not report.reasons:
        outcome = "accepted as conditional" if report.conditional else "accepted"
        lines = [outcome, certificate["statement"]]
        lines += ["Confirmed: " + ", ".join(report.confirmed)]
        lines += ["Not checked: " + ", ".join(report.unchecked)]
    sys.stdout.write(f"{paths[0]}: " + "\n  ".join(lines) + "\n")
    return 1 if report.reasons else 0


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]))
