"""An independent checker of capcover's enclosure certificates.

    python independent.py CERTIFICATE ENCLOSURE      exits 0: accepted, 1: rejected, 2: bad input

This file stands alone: it needs only NumPy and mpmath. Floats occur in the functions named
approx_*, which only propose, and inside one matrix product, which is tested. Every decision
compares integers or fractions. Symbols and lemmas are those of docs/proofs.md, and
docs/independent-checker.md derives what differs.

An integer n holds a real x "to b bits" if |n − 2^b·x| ≤ 1. Long integers are Python's, in arrays of
dtype object. Wherever int64 is used, a test or a comment shows that nothing wraps.
"""

import sys

if __name__ == "__main__" and not sys.flags.safe_path:
    del sys.path[0]  # no file beside this one may stand in for a library

import gzip
import hashlib
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, comb, factorial, isqrt
from typing import Any, NamedTuple

import mpmath
import numpy as np

Array = Any  # of NumPy, whose types know nothing of long integers
Rectangles = Sequence[Sequence[Fraction]]
Interval = tuple[Fraction, Fraction]


class Refused(ValueError):
    """The input is malformed, or is no enclosure certificate of format 1."""


class Unconfirmed(Exception):
    """The computation cannot go on. This says nothing against the certificate."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Unconfirmed(otherwise)


# 1. Exact products


def peak(a: Array) -> int:
    return max(int(a.max()), -int(a.min()))


def shorten(a: Array, bits: int) -> Array:
    """a/2^bits, rounded. What a holds to b bits, the result holds to b − bits."""
    return (a + (1 << bits >> 1)) >> bits


class Factor:
    """An int64 matrix B, to multiply by. BLAS proposes each A·B, and Freivalds' test decides.

    The true entries and the proposed ones are below 2^53, so an error is no multiple of 2^54.
    It passes one probe modulo 2^64 with probability at most 2^−11, and all eight with 2^−88.
    """

    def __init__(self, b: Array) -> None:
        require(peak(b) * len(b) < 2**63, "a column's sum does not fit in 64 bits")
        self.norm = peak(abs(b).sum(axis=0))
        self.probes = np.frombuffer(os.urandom(64 * b.shape[1]), np.uint64).reshape(8, -1)
        self.images = self.apply(b, self.probes)
        self.floats = b.astype(float)

    @staticmethod
    def apply(matrix: Array, vectors: Array) -> Array:
        """The matrix times each of the vectors, modulo 2^64 and without BLAS."""
        return np.ascontiguousarray(np.einsum("ij,kj->ik", matrix.view(np.uint64), vectors).T)

    def times(self, a: Array) -> Array:
        require(peak(a) * self.norm < 2**53, "a product does not fit in 53 bits")
        proposal = np.matmul(a.astype(float), self.floats)
        c: Array = proposal.astype(np.int64)
        agrees = np.array_equal(self.apply(c, self.probes), self.apply(a, self.images))
        require(agrees and peak(c) < 2**53 and (c == proposal).all(), "BLAS gave a wrong product")
        return c


def digits(a: Array, width: int) -> list[Array]:
    """Matrices a_i of int64 below 2^width in size, with a = Σ a_i·2^(i·width). width ≤ 21."""
    sign, size, found = np.where(a < 0, -1, 1), abs(a), []
    for place in range(0, max(1, int(size.max()).bit_length()), width):
        if place % (3 * width) == 0:
            word = (size >> place & (1 << 3 * width) - 1).astype(np.int64)
        found.append(sign * (word >> place % (3 * width) & (1 << width) - 1))
    return found


def product(a: Array, b: Array) -> Array:
    """The exact product of two matrices of long integers, from one product of their digits."""
    width = min(21, (53 - len(b).bit_length()) // 2)
    left, right = digits(a, width), digits(b, width)
    require(len(left) <= 2**10, "a sum of products of digits does not fit in 64 bits")
    c = Factor(np.hstack(right)).times(np.vstack(left)).reshape(len(left), len(a), len(right), -1)
    total: Any = 0
    for k in reversed(range(len(left) + len(right) - 1)):
        column: Any = sum(c[i, :, k - i] for i in range(len(left)) if 0 <= k - i < len(right))
        total = (total << width) + column.astype(object)
    return total


# 2. Real numbers and geometry


class Reals:
    """Short formulas in mpmath, held to `bits` bits. They are evaluated with 2·bits + 128, since a
    square root near 0 or an arcsine near 1 may lose half of the bits."""

    def __init__(self, bits: int) -> None:
        self.bits, self.one, self.mp = bits, 1 << bits, mpmath.mp.clone()
        self.mp.prec = 2 * bits + 128

    def real(self, x: Fraction) -> Any:
        return self.mp.mpf(x.numerator) / x.denominator

    def fixed(self, x: Any, more_bits: int = 0) -> int:
        return int(self.mp.nint(self.mp.ldexp(x, self.bits + more_bits)))

    def enclose(self, x: Any) -> Interval:
        n = self.fixed(x)
        return Fraction(n - 1, self.one), Fraction(n + 1, self.one)

    def root_over_pi(self, x: Fraction) -> Any:
        return self.mp.sqrt(self.real(x) / self.mp.pi)

    def root_upper(self, x: Fraction) -> Fraction:
        return Fraction(isqrt(ceil(x * self.one**2)) + 1, self.one)

    def arc(self, d_theta: Any, sines: Any, d_phi: Any) -> int:
        """The haversine formula, where `sines` is the product of the two sin θ."""
        h = self.mp.sin(d_theta / 2) ** 2 + sines * self.mp.sin(d_phi / 2) ** 2
        return self.fixed(2 * self.mp.asin(self.mp.sqrt(max(0, min(h, 1)))))


class Caps:
    """Lemma 9. In units of 2^−bits: upper bounds on h_θ and h_φ, and both bounds on γ."""

    def __init__(self, reals: Reals, rectangles: Rectangles) -> None:
        mp, one, rows = reals.mp, reals.one, []
        for low, high, west, east in rectangles:
            h_theta, h_phi = (high - low) / 2, (east - west) / 2
            sine, *ends = (mp.sin(reals.real(x)) for x in (low + h_theta, low, high))
            sines = max(0, sine * ends[0], sine * ends[1])
            corner = reals.arc(reals.real(h_theta), sines, min(reals.real(h_phi), +mp.pi))
            h, k = ceil(h_theta * one), min(ceil(h_phi * one), reals.fixed(+mp.pi) + 1)
            sine_upper = 0 if low == -high else abs(reals.fixed(sine)) + 1
            b = h + ceil(Fraction(k * sine_upper, one))
            upper = min(b, corner + 1) if b < reals.fixed(mp.pi / 2) - 1 else b
            rows.append((h, k, max(0, corner - 1), upper))
        self.h_theta, self.h_phi, self.lower, self.upper = np.array(rows, object).T


def least_gap(x: "Points", lower: Array, upper: Array) -> Interval:
    """Enclose the least dist(x_i, x_j) − γ_i − γ_j, given bounds on γ in units of 2^−bits.

    No arc is shorter than its chord, so chords to 28 bits rule out nearly all pairs. Rounding
    changes a chord by at most 2√3 < 4 units, and nothing that is squared is above 2^30.
    """
    reals, drop = x.reals, x.reals.bits - 28
    cos, sin = x.theta[:, 1], x.theta[:, x.t + 2]
    vectors = np.array([sin * x.phi[:, 1], sin * x.phi[:, x.t + 2], cos * reals.one])
    xyz = shorten(vectors, reals.bits + drop).astype(np.int64)
    radii = np.minimum((upper >> drop) + 1, 2**30).astype(np.int64)
    low = high = 4 * reals.one
    for i in range(len(radii) - 1):
        reach = (max(high, 0) >> drop) + 1 + 4 + radii[i] + radii[i + 1 :]
        chords = ((xyz[:, i + 1 :] - xyz[:, i, None]) ** 2).sum(axis=0)
        for j in (i + 1 + np.flatnonzero(chords <= np.minimum(reach, 2**30) ** 2)).tolist():
            arc = x.distance(x.angles[i], x.angles[j])
            low = min(low, arc - 1 - upper[i] - upper[j])
            high = min(high, arc + 1 - lower[i] - lower[j])
    return Fraction(low, reals.one), Fraction(high, reals.one)


# 3. Harmonics


def multiples(reals: Reals, angles: Sequence[Any], t: int) -> Array:
    """The table with rows cos 0α … cos tα, sin 0α … sin tα, to `bits` bits.

    A step of w_{k+1} = 2·cos α·w_k − w_{k−1} errs by at most 4 units, and j steps later that has
    grown at most j + 1 times. So the error stays below 2t(t+1), which the guard bits absorb.
    """
    guard = 2 * t.bit_length() + 2
    first = np.array([[reals.fixed(w, guard) for w in reals.mp.cos_sin(a)] for a in angles], object)
    w = [first * 0 + np.array([reals.one << guard, 0], object), first]
    while len(w) <= t:
        w.append((first[:, :1] * w[-1] >> reals.bits + guard - 1) - w[-2])
    return shorten(np.stack(w, axis=2), guard).reshape(len(angles), -1)


def derivative(table: Array) -> Array:
    """From cos kα and sin kα to their derivatives. On coefficients, this is minus d/dα."""
    cos, sin = np.split(table, 2, axis=-1)
    k = np.arange(cos.shape[-1])
    return np.concatenate([-k * sin, k * cos], axis=-1)


def legendre(n: int, t: int) -> Iterator[Array]:
    """The exact coefficients of 4^n·P_n^m(cos θ) in the table of θ, for m = 0 … n.

    P_n has Legendre's cosine series. Then P^1 = −dP/dθ, P^{m+1} = (n+m)(n−m+1)·P^{m−1} − 2·dP^m/dθ.
    """
    p = np.zeros(2 * t + 2, object)
    for j in range(n + 1):
        p[abs(n - 2 * j)] += comb(2 * j, j) * comb(2 * n - 2 * j, n - j)
    following = derivative(p)
    for m in range(1, n + 2):
        yield p
        p, following = following, (n + m) * (n - m + 1) * p + 2 * derivative(following)


class Basis:
    """Harmonic h is (row h of c)·(table of θ), times entry order[h] of the table of φ.

    c is held to `bits` bits. A row has at most t//2 + 1 entries that are not exactly zero.
    """

    def __init__(self, reals: Reals, t: int) -> None:
        rows = {}
        for n in range(t + 1):
            for m, p in enumerate(legendre(n, t)):
                size = peak(p).bit_length() + 1
                square = Fraction((2 if m else 1) * (2 * n + 1) * factorial(n - m) * 4**size)
                scale = reals.root_over_pi(square / (4 * factorial(n + m) * 16**n))
                rows[m, n] = shorten(p * reals.fixed(scale), size)
                if m:
                    rows[t + 1 + m, n] = rows[m, n]
        self.reals, self.t = reals, t
        self.c = np.array([rows[key] for key in sorted(rows)])
        self.order, self.degree = np.array(sorted(rows)).T
        self.size = Fraction(peak(abs(self.c).sum(axis=1)), reals.one)

    def error(self, c_bits: int, theta_bits: int, phi_bits: int) -> Fraction:
        """The error of a harmonic, if its three factors are shortened and multiplied exactly."""
        in_c = Fraction(self.t // 2 + 1, 2**c_bits)
        in_tables = (1 + Fraction(1, 2**theta_bits)) * (1 + Fraction(1, 2**phi_bits)) - 1
        return in_c + (self.size + in_c) * in_tables

    def expand(self, c: Array, q: Array) -> Array:
        """The matrix a for which Σ q_h·Y_h is (table of θ)·a·(table of φ)ᵀ."""
        orders = range(2 * self.t + 2)
        return np.array([np.dot(q[self.order == m], c[self.order == m]) for m in orders]).T

    def collect(self, c: Array, moments: Array) -> Array:
        """Σ_j v_j·y(x_j), from the moments (table of θ)ᵀ·diag(v)·(table of φ)."""
        return (c * moments.T[self.order]).sum(axis=1)


class Points:
    """Points, given by mpmath's numbers (θ, φ), and their two tables."""

    def __init__(self, basis: Basis, angles: Sequence[tuple[Any, Any]]) -> None:
        self.basis, self.reals, self.t, self.angles = basis, basis.reals, basis.t, angles
        self.theta = multiples(self.reals, [theta for theta, _ in angles], self.t)
        self.phi = multiples(self.reals, [phi for _, phi in angles], self.t)

    def distance(self, x: tuple[Any, Any], y: tuple[Any, Any]) -> int:
        sin = self.reals.mp.sin
        return self.reals.arc(x[0] - y[0], sin(x[0]) * sin(y[0]), x[1] - y[1])

    def sums(self, v: Array) -> tuple[Array, int]:
        """Yᵀ·v for integers v, and the error of an entry, both in units of 2^−bits."""
        basis, bits = self.basis, self.reals.bits
        exact = basis.collect(basis.c, product(self.theta.T, v[:, None] * self.phi))
        error = abs(v).sum() * basis.error(bits, bits, bits) * self.reals.one
        return shorten(exact, 2 * bits), ceil(error) + 1

    @cached_property
    def weyl(self) -> tuple[Array, int]:
        """The same for the Weyl sums F. The first is exactly zero."""
        sums, error = self.sums(np.ones(len(self.angles), object))
        sums[0] = 0
        return sums, error


# 4. Proposals. Nothing here is trusted.


def approx_floats(a: Array, reals: Reals) -> Array:
    return np.ldexp(a.astype(float), -reals.bits)


def approx_integers(a: Array) -> Array:
    return np.array([round(x) for x in np.nan_to_num(a).tolist()], object)


def approx_inverse(x: Points) -> Array:
    c, theta, phi = (approx_floats(a, x.reals) for a in (x.basis.c, x.theta, x.phi))
    try:
        return np.linalg.inv(theta @ c.T * phi[:, x.basis.order])
    except np.linalg.LinAlgError:
        raise Unconfirmed("Y is singular in floating point") from None


def approx_scaled(r: Array, norm: float) -> Array:
    """The columns of r, scaled to the given 1-norm."""
    return r * (norm / abs(r).sum(axis=0))


def approx_newton(x: Points) -> list[tuple[Any, Any]]:
    """The shortest step on the sphere that removes f to first order, by conjugate gradients."""
    basis, mp = x.basis, x.reals.mp
    c, theta, phi = (approx_floats(a, x.reals) for a in (basis.c, x.theta, x.phi))
    cos, sin = theta[:, [1]], theta[:, [x.t + 2]]
    over_sine = np.where(abs(sin) < 1e-8, derivative(theta) / cos, theta / sin)  # l'Hôpital
    directions = [(derivative(theta), phi), (over_sine, derivative(phi))]
    scale = np.where(basis.degree > 0, 1 / np.sqrt(basis.degree * (basis.degree + 1)), 0)
    residual = p = -scale * approx_floats(x.weyl[0], x.reals)
    step, start = np.zeros((2, len(theta))), residual @ residual
    for _ in range(1000):
        if not (before := residual @ residual) > 1e-24 * start:
            break
        a = basis.expand(c, scale * p)
        move = np.array([(u @ a * v).sum(axis=1) for u, v in directions])
        move *= before / (move**2).sum()
        step += move
        moments: Any = sum(u.T * w @ v for (u, v), w in zip(directions, move, strict=True))
        residual = residual - scale * basis.collect(c, moments)
        p = residual + residual @ residual / before * p
    moved = []
    for (old_theta, old_phi), south, east in zip(x.angles, *np.nan_to_num(step), strict=True):
        z, r = mp.cos_sin(old_theta)
        z, r = z - r * south, r + z * south
        moved.append((mp.atan2(mp.hypot(r, east), z), old_phi + mp.atan2(east, r)))
    return moved


# 5. The columns of Y⁻¹


class Column(NamedTuple):
    """A vector r with ‖Y·r − e_i‖₁ ≤ alpha: its 1-norm, and upper bounds on two more seminorms."""

    alpha: Fraction
    norm: Fraction
    length: Fraction
    variation: Fraction


class Inverse:
    """Lemma 7. All columns are measured coarsely, and those that may be the largest finely."""

    def __init__(self, x: Points, caps: Caps, sharp: bool, progress: Callable[[str], None]) -> None:
        self.x, self.caps, self.sharp, self.progress = x, caps, sharp, progress
        # Lemma 19: Q = height·‖c‖₂, which has these two factors, in units of 2^−bits.
        self.height = x.reals.enclose(x.reals.root_over_pi(Fraction((x.t + 1) ** 2, 4)))[1]
        self.second_order = (x.t * (caps.h_theta + caps.h_phi)) ** 2 // (2 * x.reals.one) + 1
        self.bernstein = x.t * caps.upper
        progress("proposing an inverse")
        self.proposal = approx_inverse(x)
        self.columns = self.coarse()
        self.fine = cache(self.measure)
        for i, column in enumerate(self.columns):
            if not column.alpha < 1:
                self.columns[i] = self.fine(i)

    @staticmethod
    def column(own: Fraction, total: Fraction, *seminorms: Fraction) -> Column:
        """Divide a polynomial q by a positive `own`, where |q(x̃_i) − own| + Σ_{j≠i} |q(x̃_j)| ≤
        total − own. A computed q(x̃_i) and Σ |q(x̃_j)|, with all errors added to the sum, will do."""
        if not own > 0:
            return Column(*[Fraction(1)] * 4)  # α = 1 claims nothing
        return Column(total / own - 1, *(p / own for p in seminorms))

    def coarse(self) -> list[Column]:
        """Multiply Y, and for the sharp ε also ∂_θY/t and ∂_φY/t, by all proposed columns."""
        x, basis, reals, t, n = self.x, self.x.basis, self.x.reals, self.x.t, len(self.proposal)
        room = 0.99 * 2**29 / np.sqrt((2 * t + 1) / (4 * np.pi)) - n
        r = np.rint(approx_scaled(self.proposal, room)).astype(np.int64)
        require(peak(r) < 2**31, "the proposed inverse is not finite")
        by_r, norms = Factor(r), abs(r).sum(axis=0).tolist()
        require(by_r.norm < 2**31, "a sum of squares does not fit in 64 bits")
        squares = np.einsum("ij,ij->j", r, r).tolist()
        by_c = Factor(shorten(basis.c.T, reals.bits - 32).astype(np.int64))
        del r

        def polar(table: Array) -> Array:  # the factors of θ, in units of 2^−30
            short = shorten(table, reals.bits - 34).astype(np.int64)
            return (by_c.times(short >> 17) + (by_c.times(short & 2**17 - 1) >> 17)) >> 19

        def values(factors: Array, table: Array) -> Array:  # of all r_i, in units of 2^−24
            short = shorten(table, reals.bits - 29).astype(np.int64)
            require(peak(factors) * peak(short) < 2**63 - 2**34, "Y does not fit in 64 bits")
            return by_r.times(shorten(factors * short.take(basis.order, axis=1), 35))

        error = basis.error(32, 34, 29) + Fraction(1, 2**29) + Fraction(1, 2**25)
        # Each rectangle takes the form of Lemma 19 that has the smaller factor of Q.
        widths = np.array([self.caps.h_theta, self.caps.h_phi])
        widths *= self.second_order < self.bernstein
        drop = max(0, peak(widths).bit_length() - 27)
        weights = (-(-widths >> drop)).astype(np.int64)
        own, totals, slopes = [], np.zeros(n, object), np.zeros(n, object)
        for start in range(0, n, 2**10):  # so that a sum of terms below 2^53 fits
            self.progress(f"multiplying by the inverse, row {start + 1} of {n}")
            rows = slice(start, start + 2**10)
            theta, phi = x.theta[rows], x.phi[rows]
            factors = polar(theta)
            c = values(factors, phi)
            own += c.diagonal(start).tolist()
            totals += abs(c).sum(axis=0).astype(object)
            if self.sharp:
                pairs = (polar(derivative(theta) // t), phi), (factors, derivative(phi) // t)
                for w, pair in zip(weights[:, rows], pairs, strict=True):
                    slopes += np.einsum("j,ji", w, abs(values(*pair)) >> 28).astype(object)
        flat, weight = np.minimum(self.second_order, self.bernstein).sum(), int(weights.sum())
        columns = []
        for i, norm in enumerate(norms):
            length = reals.root_upper(squares[i])
            slope = t * 2**drop * (16 * slopes[i] + weight * (16 + error * norm))
            p = (slope + flat * self.height * length) / reals.one
            total = Fraction(totals[i], 2**24) + n * error * norm
            columns.append(self.column(Fraction(own[i], 2**24), total, norm, length, p))
        return columns

    @cached_property
    def tables(self) -> list[Array]:
        return [shorten(table, self.x.reals.bits - 62) for table in (self.x.theta, self.x.phi)]

    def measure(self, i: int) -> Column:
        """Evaluate one proposed column through its Fourier form, in units of 2^−124."""
        self.progress(f"measuring column {i + 1} of the inverse")
        basis, reals, t, (theta, phi) = self.x.basis, self.x.reals, self.x.t, self.tables
        r = approx_integers(approx_scaled(self.proposal[:, i], 2.0**66))
        norm, length = abs(r).sum(), reals.root_upper((r * r).sum())
        a = shorten(basis.expand(basis.c, r), reals.bits)
        error = ceil((norm * basis.error(reals.bits, 62, 62) + a.size) * 2**124)
        factors, p = product(theta, a), 0
        q = (factors * phi).sum(axis=1)
        if self.sharp:
            q_theta = abs((product(theta, derivative(a.T).T) * phi).sum(axis=1)) + t * error
            q_phi = abs((factors * derivative(phi)).sum(axis=1)) + t * error
            top = ceil(self.height * length * 2**124)
            taylor = self.caps.h_theta * q_theta + self.caps.h_phi * q_phi + self.second_order * top
            p = np.minimum(taylor, self.bernstein * top).sum()
        own, total = Fraction(q[i], 2**124), Fraction(abs(q).sum() + len(q) * error, 2**124)
        column = self.column(own, total, norm, length, Fraction(p, reals.one << 124))
        require(column.alpha < 1, "Y is singular, or too ill-conditioned for this checker")
        return column

    def largest(self, seminorm: Callable[[Column], Fraction]) -> tuple[Fraction, list[Column]]:
        """An upper bound on a seminorm over the columns of Y⁻¹, and the rivals that set it."""
        bounds = [seminorm(column) / (1 - column.alpha) for column in self.columns]
        upper, rivals = Fraction(0), list[Column]()
        for i in sorted(range(len(bounds)), key=bounds.__getitem__, reverse=True):
            if rivals and bounds[i] <= upper:
                break
            rivals.append(column := self.fine(i))
            upper = max(upper, seminorm(column) / (1 - column.alpha))
        return upper, rivals

    def nu(self) -> Interval:
        upper, rivals = self.largest(lambda column: column.norm)
        return max(column.norm / (1 + column.alpha) for column in rivals), upper

    def sigma_lower(self) -> Fraction:
        """σ_min(Y) ≥ 1/‖Y⁻¹‖_F, and column i of Y⁻¹ is within α_i·(the longest column) of r_i."""
        longest = min(max(c.length / (1 - c.alpha) for c in self.columns), self.nu()[1])
        squares = sum(ceil((c.length + c.alpha * longest) * 2**40) ** 2 for c in self.columns)
        return Fraction(2**40, isqrt(squares) + 1)

    def delta_upper(self, nu: Fraction) -> Fraction:
        """Lemma 11: a bound on ‖δ(X̃)‖_∞."""
        weyl, error = self.x.weyl
        delta = approx_integers(-weyl.astype(float) @ self.proposal)
        change, change_error = self.x.sums(delta)
        residual = peak(weyl + shorten(change, self.x.reals.bits)) + error + 1
        residual += ceil(Fraction(change_error, self.x.reals.one))
        return (peak(delta) + nu * residual) / self.x.reals.one


# 6. Existence


def design_distance(centres: Points, sigma: Fraction, goal: Fraction) -> Fraction:
    """Lemmas 13 to 15: a distance within which a design lies. Newton steps go on until it is at
    most `goal`, or they no longer halve ‖f‖₂. No distance is above 4, which says nothing."""
    reals, t, degree = centres.reals, centres.t, centres.basis.degree[1:].astype(object)
    k = reals.enclose(reals.root_over_pi(Fraction((t + 1) ** 2 * t * (t + 2), 16)))[1]
    x, shifts, best, previous = centres, [0], Fraction(4), None
    while (s := sigma - k * Fraction(isqrt(sum(d * d for d in shifts)) + 1, reals.one)) > 0:
        weyl, error = x.weyl
        squares = (abs(weyl[1:]) + error) ** 2 // (degree * (degree + 1)) + 1
        eta = Fraction(isqrt(squares.sum()) + 1, reals.one)
        if 2 * k * eta < s * s:
            best = min(best, Fraction(max(shifts), reals.one) + 2 * eta / s)
        if best <= goal or (previous and 2 * eta > previous):
            break
        x, previous = Points(x.basis, approx_newton(x)), eta
        shifts = [x.distance(*pair) + 1 for pair in zip(centres.angles, x.angles, strict=True)]
    return best


# 7. The certificate

CONVENTIONS = {
    "angles": "radians; theta is colatitude and phi is longitude",
    "distance": "geodesic, on the unit sphere; a Cartesian row stands for its direction",
    "harmonics": "real, orthonormal for the measure of mass 4*pi, with cos(m*phi) and sin(m*phi)",
    "matrix": "Y has a row for each point; the 1-norm is the largest column sum",
    "t_epsilon_design": "exact to degree t with weights between (1-epsilon)*4*pi/N and "
    "4*pi/(N*(1-epsilon))",
}
ROUTES = {"corollary": ["separation", "nonsingular", "width"], "sharp": ["nonsingular", "sharp"]}
DECIMAL = re.compile(r"-?[0-9]{1,60}(\.[0-9]{1,60})?([eE][-+]?[0-9]{1,4})?")


@dataclass
class Report:
    """The certificate is accepted if and only if there are no reasons."""

    reasons: list[str] = field(default_factory=list)
    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    conditional: bool = False


def show(x: Fraction, rounding: str = ROUND_CEILING) -> str:
    return f"{Context(12, rounding).divide(x.numerator, x.denominator):g}"


def flatten(value: object, path: str = "") -> Iterator[tuple[str, Any]]:
    """The fields by their dotted names. An odd key is quoted, so that it passes for no other."""
    if not isinstance(value, dict) or path.count(".") > 2 or path == ".software":
        yield path[1:], value
    else:
        for key, inner in value.items():
            plain = re.fullmatch("[a-z_0-9]{1,40}", str(key))
            yield from flatten(inner, f"{path}.{key if plain else f'{key!a:.40}'}")


class Claims:
    """The fields of a certificate, and the report on them."""

    def __init__(self, certificate: object) -> None:
        self.fields, self.report, self.judged = dict(flatten(certificate)), Report(), set[str]()
        kind = {"format": "capcover-certificate", "format_version": 1, "kind": "enclosure"}
        for name, known in kind.items():
            if type(self.fields.get(name)) is not type(known) or self.fields[name] != known:
                raise Refused(f"{name} is {self.quote(name)}, and this checker knows only {known}")
        for name, expected in {"degree": int, "points": int, "routes": list}.items():
            if type(self.fields.get(name)) is not expected:
                raise Refused(f"{name} is {self.quote(name)}, but should be of {expected}")
        self.judged.update(kind)
        self.numbers = {}
        for name, value in self.fields.items():
            if name.startswith(("bounds.", "witness.")) or (name == "certified_epsilon" and value):
                if not (isinstance(value, str) and DECIMAL.fullmatch(value)):
                    raise Refused(f"{name} is {self.quote(name)}, but should be a decimal string")
                self.numbers[name] = Fraction(value)

    def quote(self, name: str) -> str:
        return f"{self.fields[name]!r:.300}" if name in self.fields else "missing"

    def judge(self, name: str, holds: bool, otherwise: str) -> None:
        if not holds:
            self.report.reasons.append(f"{name} is {self.quote(name)}, but {otherwise}")
        elif name not in self.judged:
            self.report.confirmed.append(name)
        self.judged.add(name)

    def equal(self, name: str, expected: object) -> None:
        self.judge(name, self.fields.get(name) == expected, f"should be {expected!r}")

    def upper(self, name: str, bound: Fraction) -> None:
        holds = name in self.numbers and self.numbers[name] >= bound
        self.judge(name, holds, f"is not confirmed: it should be at least {show(bound)}")

    def enclose(self, name: str, lower: Fraction, upper: Fraction) -> None:
        end = f"bounds.{name}.lower"
        holds = end in self.numbers and self.numbers[end] <= lower
        self.judge(end, holds, f"is not confirmed: it should be at most {show(lower, ROUND_FLOOR)}")
        self.upper(f"bounds.{name}.upper", upper)

    def proved(self, hypothesis: str) -> bool:
        return bool(self.fields.get(f"hypotheses.{hypothesis}") == "proved")

    def hypothesis(self, name: str, small: Fraction, large: Fraction, what: str) -> None:
        if self.proved(name):
            why = f"is not confirmed: {what} is {show(small)}, and should be below {show(large)}"
            self.judge(f"hypotheses.{name}", small < large, why)


def check_words(claims: Claims, rectangles: Rectangles) -> None:
    """All that needs no computation: the input, the sentence, and what the routes rest on."""
    text = "".join(" ".join(f"{x.numerator}/{x.denominator}" for x in r) + "\n" for r in rectangles)
    claims.equal("input.sha256", hashlib.sha256(text.encode()).hexdigest())
    n, t, routes = len(rectangles), isqrt(len(rectangles)) - 1, claims.fields["routes"]
    claims.equal("points", n)
    claims.equal("degree", t)
    for name, meaning in CONVENTIONS.items():
        claims.equal(f"conventions.{name}", meaning)
    epsilon, r = claims.fields.get("certified_epsilon"), claims.fields.get("bounds.radius.upper")
    sentence = (
        f"very choice of one point from each of the {n} rectangles is a fundamental spherical "
        f"t_ε-design with t = {t} and ε = {epsilon}."
    )
    opening = (
        f"If an exact {t}-design has each point within {r} of its rectangle's centre, which is "
        "assumed and not proved, then e"
    )
    claims.equal("statement", (opening if claims.report.conditional else "E") + sentence)
    known = routes in (["corollary"], ["sharp"], ["corollary", "sharp"], ["sharp", "corollary"])
    claims.judge("routes", known, "should be corollary, sharp or both")
    for name in ("bounds.radius.upper", "certified_epsilon"):
        if name not in claims.numbers:
            claims.judge(name, False, "should be a number")
    needed = {name for route in routes if known for name in ROUTES[route]}
    if "corollary" in routes and not claims.report.conditional:
        needed.add("existence")
    for name in sorted(needed):
        if not claims.proved(name):
            claims.judge(f"hypotheses.{name}", False, "should be 'proved', as a route rests on it")


def check_numbers(claims: Claims, rectangles: Rectangles, progress: Callable[[str], None]) -> None:
    """Theorems 12 and 20."""
    t, routes, r = (
        claims.fields["degree"],
        claims.fields["routes"],
        claims.numbers["bounds.radius.upper"],
    )
    least = min(x for x in [Fraction(1), *claims.numbers.values()] if x > 0)
    reals = Reals(min(48 + ceil(1 / least).bit_length(), 400) + 16)
    progress("tabulating the harmonics")
    caps = Caps(reals, rectangles)
    rad = Fraction(caps.lower.max(), reals.one), Fraction(caps.upper.max(), reals.one)
    claims.enclose("radius", *rad)
    centres = [(reals.real((a + b) / 2), reals.real((c + d) / 2)) for a, b, c, d in rectangles]
    x = Points(Basis(reals, t), centres)
    inverse = Inverse(x, caps, claims.proved("sharp"), progress)
    claims.hypothesis("nonsingular", max(c.alpha for c in inverse.columns), Fraction(1), "α")
    claims.enclose("inverse_norm", *(nu := inverse.nu()))
    progress("measuring the separation")
    claims.enclose("separation", *least_gap(x, caps.lower, caps.upper))
    claims.enclose("centre_separation", *(apart := least_gap(x, 0 * caps.lower, 0 * caps.lower)))
    claims.hypothesis("separation", r, apart[0] / 6, "r")
    tau = reals.enclose(reals.root_over_pi(Fraction((2 * t + 1) * (t + 1) ** 6, 4)))
    a = tau[0] * rad[0] * nu[0], tau[1] * max(r, rad[1]) * nu[1]
    claims.enclose("amplification", *a)
    claims.hypothesis("width", a[1], Fraction(1, 6), "the bound on a")
    ends = [Fraction(1)]
    if claims.proved("width") and 6 * a[1] < 1:
        claims.enclose("epsilon", *(epsilon := [2 * end / (1 - 4 * end) for end in a]))
        ends += [epsilon[1]] if "corollary" in routes else []
    if claims.proved("existence"):
        progress("proving that a design exists")
        distance = design_distance(x, inverse.sigma_lower(), r)
        claims.hypothesis("existence", distance, r, "the bound on the distance to a design")
    if claims.proved("sharp"):
        g, delta = inverse.largest(lambda column: column.variation)[0], inverse.delta_upper(nu[1])
        claims.upper("witness.variation_upper", g)
        claims.upper("witness.centre_shift_upper", delta)
        claims.hypothesis("sharp", g, Fraction(1), "the bound on g")
        if g < 1:
            claims.upper("bounds.sharp_epsilon.upper", sharp := (delta + g) / (1 - g))
            ends += [sharp] if "sharp" in routes else []
    holds = min(ends) < claims.numbers["certified_epsilon"] < 1
    why = f"is not confirmed: it should be above {show(min(ends))} and below 1"
    claims.judge("certified_epsilon", holds, why)


def check(
    certificate: dict[str, Any],
    rectangles: Rectangles,
    progress: Callable[[str], None] = lambda phrase: None,
) -> Report:
    """Check a certificate against the rows θ_lo θ_hi φ_lo φ_hi. If the report has no reasons, the
    statement is true, and so is each confirmed field. A reason does not show that it is false."""
    claims = Claims(certificate)
    report, verdict = claims.report, claims.fields.get("verdict")
    if len(rectangles) < 4 or isqrt(len(rectangles)) ** 2 != len(rectangles):
        raise Refused(f"there are {len(rectangles)} rectangles, which is not (t+1)² for a t ≥ 1")
    for i, row in enumerate(rectangles, 1):
        if len(row) != 4 or row[0] > row[1] or row[2] > row[3] or max(map(abs, row)) > 2**30:
            raise Refused(f"rectangle {i} is not two intervals of angles")
    report.conditional = verdict == "conditional"
    claims.judge("verdict", verdict in ("proved", "conditional"), "only a proof can be accepted")
    if not report.reasons:
        check_words(claims, rectangles)
    try:
        with np.errstate(all="ignore"):
            if not report.reasons:
                check_numbers(claims, rectangles, progress)
    except (Unconfirmed, MemoryError) as why:
        claims.judge("verdict", False, f"is not confirmed: {str(why) or 'memory ran out'}")
    if report.reasons:
        report.confirmed = [
            n
            for n in report.confirmed
            if n not in ("verdict", "statement", "routes", "certified_epsilon")
        ]
    report.unchecked = [name for name in claims.fields if name not in claims.judged]
    return report


# 8. The command


def read(path: str) -> str:
    with open(path, "rb") as file:
        zipped = file.peek(2).startswith(b"\x1f\x8b")
        data = (gzip.GzipFile(fileobj=file) if zipped else file).read(2**26 + 1)
    if len(data) > 2**26:
        raise Refused("it is above 64 MiB")
    return data.decode("utf-8-sig")


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Refused("a key is repeated, so a reader might see another claim than is checked")
    return dict(pairs)


def parse(text: str) -> Iterator[list[Fraction]]:
    number = re.compile(
        r"[-+]?([0-9]{1,999}(\.[0-9]{0,1100})?|\.[0-9]{1,1100})([eE][-+]?[0-9]{1,3})?"
    )
    for i, line in enumerate(text.splitlines(), 1):
        if words := line.partition("#")[0].split():
            if len(words) != 4 or not all(map(number.fullmatch, words)):
                raise Refused(f"line {i} is not four decimals. `capcover convert` writes such rows")
            yield [Fraction(word) for word in words]


def main(arguments: Sequence[str]) -> int:
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        certificate = json.loads(read(place := arguments[0]), object_pairs_hook=unique)
        rectangles = list(parse(read(place := arguments[1])))
        place = " with ".join(arguments)
        report = check(certificate, rectangles)
    except (OSError, EOFError, ValueError, RecursionError, zlib.error) as error:
        print(f"error: {place}: {error}", file=sys.stderr)
        return 2
    if report.reasons:
        print(f"{arguments[0]}: rejected", *report.reasons, sep="\n  ")
        return 1
    print(f"{arguments[0]}: accepted{' as conditional' * report.conditional}")
    print(f"  {certificate['statement']}\n  Confirmed: {', '.join(report.confirmed)}")
    print(f"  Not checked: {', '.join(report.unchecked)}")
    return 0


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]))
