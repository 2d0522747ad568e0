"""An orthonormal basis of the harmonics that a group keeps, evaluated at one point of each orbit.

The elements that keep the z-axis keep a subset of the usual harmonics, and only those are
evaluated. For T, O and I, a small matrix for each degree then combines them into the invariants.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.sparse import block_diag, coo_array

from capcover.approx.legendre import fourier_table
from capcover.approx.symmetry import matrices
from capcover.approx.transform import to_angles
from capcover.rigorous.floats import Doubles, Floats


class Waves(NamedTuple):
    """cos kα and sin kα at the points, indexed [2k + (0 for cos, 1 for sin), point]."""

    theta: Doubles
    phi: Doubles


def waves(angles: Doubles, degree: int) -> Waves:
    powers = np.ones((degree + 1, *angles.shape), complex)
    powers[1], known = np.exp(1j * angles), 1
    while known < degree:
        more = min(known, degree - known)
        np.multiply(powers[1 : more + 1], powers[known], out=powers[known + 1 : known + more + 1])
        known += more
    parts = powers.view(float).reshape(degree + 1, 2, -1, 2).transpose(1, 0, 3, 2)
    return Waves(*parts.reshape(2, 2 * degree + 2, -1))


class _Block(NamedTuple):
    """The harmonics of one degree: (table @ theta[rows]) * phi[orders], and then `mix`."""

    ell: int
    rows: NDArray[np.intp]
    orders: NDArray[np.intp]
    table: Floats
    mix: Floats | None = None

    def values(self, at: Waves) -> Doubles:
        return np.asarray((self.table @ at.theta[self.rows]) * at.phi[self.orders])

    def astype(self, dtype: DTypeLike) -> "_Block":
        mix = None if self.mix is None else self.mix.astype(dtype)
        return self._replace(table=self.table.astype(dtype), mix=mix)


class Invariants:
    """The invariant harmonics of degree ≤ t, in order of degree. The first is the constant."""

    def __init__(self, group: str, degree: int) -> None:
        elements = matrices(group)
        axial = elements[np.abs(elements[:, 2, 2]) > 1 - 1e-9]
        blocks = [b for ell in range(degree + 1) if (b := _block(axial, degree, ell)).orders.size]
        if len(axial) < len(elements):
            blocks = _mixed(blocks, elements, degree)
        self._blocks = {np.dtype(t).name: [b.astype(t) for b in blocks] for t in ("f4", "f8")}
        mixes = [np.eye(len(b.orders)) if b.mix is None else b.mix for b in blocks]
        self.degrees = np.repeat([b.ell for b in blocks], [len(mix) for mix in mixes])
        self._mix = block_diag([coo_array(mix) for mix in mixes], "csr")

        # For sums: each harmonic is a short row of `_table` times a row of the moments.
        self._orders, order_of = np.unique(
            np.concatenate([b.orders for b in blocks]), return_inverse=True
        )
        kinds = np.concatenate([2 * (b.ell % 2) + b.orders // 2 % 2 for b in blocks])
        self._moment_of = 4 * order_of + kinds
        table = fourier_table(degree)
        self._table = np.zeros((len(kinds), degree // 2 + 1))
        start = 0
        for b in blocks:
            part = table[b.orders // 2, b.ell, b.ell % 2 :: 2]
            self._table[start : start + len(part), : part.shape[1]] = part
            start += len(part)

    def sums(self, at: Waves, weights: Doubles) -> Doubles:
        """The weighted sum of each invariant over the points."""
        moments = np.zeros((len(self._orders), 4 * self._table.shape[1]))
        moments[:, : len(at.theta)] = (at.phi[self._orders] * weights) @ at.theta.T
        rows = moments.reshape(len(moments), -1, 4).transpose(0, 2, 1).reshape(4 * len(moments), -1)
        return np.asarray(self._mix @ np.einsum("ij,ij->i", self._table, rows[self._moment_of]))

    def derivatives(self, at: Waves, factors: Doubles, dtype: DTypeLike) -> Floats:
        """∂/∂θ, ∂/∂φ and, if `factors` has a third row, the values, each times its row of factors.

        The result is indexed [invariant, kind, point].
        """
        kinds, count = factors.shape
        theta = np.stack([at.theta, _differentiate(at.theta)], axis=1, dtype=dtype)
        phi = np.stack([at.phi, _differentiate(at.phi), at.phi][:kinds], axis=1, dtype=dtype)
        phi *= factors.astype(dtype)
        result, start = np.empty((len(self.degrees), kinds * count), dtype), 0
        for _, rows, orders, table, mix in self._blocks[np.dtype(dtype).name]:
            legendre = (table @ theta[rows].reshape(len(rows), -1)).reshape(len(orders), 2, count)
            part = phi[orders]
            part[:, 0] *= legendre[:, 1]
            part[:, 1:] *= legendre[:, :1]
            end = start + len(part if mix is None else mix)
            if mix is None:
                result[start:end] = part.reshape(len(orders), -1)
            else:
                np.matmul(mix, part.reshape(len(orders), -1), out=result[start:end])
            start = end
        return result.reshape(-1, kinds, count)


@lru_cache(maxsize=24)
def invariants(group: str, degree: int) -> Invariants:
    return Invariants(group, degree)


def _differentiate(table: Doubles) -> Doubles:
    k = np.arange(len(table) // 2)[:, None, None] * np.array([[-1.0], [1.0]])
    return np.asarray(table.reshape(len(k), 2, -1)[:, ::-1] * k).reshape(table.shape)


def _block(axial: Doubles, degree: int, ell: int) -> _Block:
    """The harmonics of degree ℓ that all these maps keep, as seen at the images of one point."""
    x, y, z = (axial @ (np.cos(1), np.sin(1), 1)).T
    m = np.arange(ell + 1)[:, None]
    images = np.sign(z) ** (ell + m) * (x + 1j * y) ** m
    parts = np.stack([images.real, images.imag], axis=1).reshape(2 * ell + 2, -1)
    orders = np.flatnonzero((np.ptp(parts, axis=1) < 1e-9) & (parts[:, 0] != 0))
    k, odd = np.arange(ell % 2, ell + 1, 2), orders // 2 % 2
    table = fourier_table(degree)[orders // 2, ell][:, k]
    if not odd.any():
        return _Block(ell, 2 * k, orders, table)
    both = np.hstack([table * (1 - odd[:, None]), table * odd[:, None]])
    return _Block(ell, np.concatenate([2 * k, 2 * k + 1]), orders, both)


def _mixed(blocks: list[_Block], elements: Doubles, degree: int) -> list[_Block]:
    """Find each degree's invariants as the combinations that averaging over the group keeps."""
    points = np.random.default_rng(0).standard_normal((2 * degree + 8, 3))
    _, cosets = np.unique(np.abs(elements[:, 2] @ points[0]).round(9), return_index=True)
    images = [waves(to_angles(points @ elements[i].T), degree) for i in sorted(cosets)]
    mixed = []
    for block in blocks:
        values = [block.values(at).T for at in images]
        projector = np.linalg.lstsq(values[0], np.mean(values, axis=0))[0]
        eigenvalues, vectors = np.linalg.eigh(projector)
        if eigenvalues[-1] > 0.5:
            mixed.append(block._replace(mix=np.ascontiguousarray(vectors[:, eigenvalues > 0.5].T)))
    return mixed
