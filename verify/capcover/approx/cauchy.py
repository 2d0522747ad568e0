"""A proposal for Y⁻¹ in O(t⁵) operations, from the three-term recurrence in ℓ.

Let Z = diag(cos θ_j), and let the tridiagonal J = Q·Λ·Qᵀ hold the recurrence. Then Z·Y − Y·J is
zero but for the 2t + 1 columns with ℓ = t. So Y·Q is *Cauchy-like*: its entries are
g_i·h_j/(z_i − λ_j), for vectors g and h of that length. Gauss–Jordan elimination keeps this form,
and need only update g and h, as in the method of Gohberg, Kailath and Olshevsky.

It divides by z_i − z_j too, so no two points may share a latitude.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh_tridiagonal, lapack

from capcover.approx.transform import Transform
from capcover.rigorous.bands import Map
from capcover.rigorous.blas import slices
from capcover.rigorous.floats import Doubles, Floats
from capcover.rigorous.harmonics import column_blocks

PIVOTS, TASK = 160, 512
"""So many columns are eliminated in one step, and so many rows or columns make one task."""
MIN_GAP = 1e-13
TOLERANCE = 0.01
"""The proposal is withdrawn if ‖Y·R − I‖_F seems to be larger."""


class Side(NamedTuple):
    """The rows or the columns of a Cauchy-like matrix: a node and a vector for each."""

    nodes: Doubles
    vectors: Doubles

    def part(self, index: slice | NDArray[np.intp], length: int | None = None) -> "Side":
        return Side(self.nodes[index], self.vectors[index, :length])


def invert(transform: Transform, each: Map = map) -> Floats | None:
    """Y⁻¹ in single precision, or None where the method fails. `each` does what `map` does."""
    if not np.diff(np.sort(np.cos(transform.angles[0]))).min() > MIN_GAP:
        return None
    rows, columns, bases = _cauchy_form(transform)
    size = len(rows.nodes)
    points = np.arange(size)
    for step in slices(size, PIVOTS):
        _eliminate(rows, columns, points, step, each)
    columns = columns.part(np.argsort(points))
    inverse = np.empty((size, size), np.float32)

    def fill(own: slice, basis: Doubles) -> None:
        for part in slices(size, TASK):
            inverse[own, part] = basis @ _entries(rows.part(own), columns.part(part))

    list(each(fill, (own for _, _, own in column_blocks(transform.degree)), bases))
    probe = np.random.default_rng(0).standard_normal(size, np.float32)
    residual = transform.synthesise((inverse @ probe).astype(np.float64)) - probe
    return inverse if np.linalg.norm(residual) < TOLERANCE else None


def _cauchy_form(transform: Transform) -> tuple[Side, Side, list[Doubles]]:
    """The rows and the columns of Y·Q, and the blocks of Q."""
    t, z = transform.degree, np.cos(transform.angles[0])
    g, before = transform.of_degree(t), transform.of_degree(t - 1)
    h, eigenvalues, bases = np.zeros(g.T.shape), np.empty(len(z)), []
    # A block's last diagonal entry is free. It keeps the λ apart, and away from any special z.
    corners = np.random.default_rng(0).uniform(-0.3, 0.3, len(g))
    for k, (m, _, own) in enumerate(column_blocks(t)):
        ell = np.arange(m, t + 1)
        beside = np.sqrt((ell**2 - m**2) / (4 * ell**2 - 1))
        eigenvalues[own], basis = eigh_tridiagonal(np.where(ell == t, corners[k], 0), beside[1:])
        g[k], h[own, k] = (z - corners[k]) * g[k] - beside[-1] * before[k], basis[-1]
        bases.append(basis)
    return Side(z, g.T.copy()), Side(eigenvalues, h), bases


def _eliminate(rows: Side, columns: Side, points: NDArray[np.intp], step: slice, each: Map) -> None:
    """Exchange these columns, in place, with the rows that partial pivoting picks.

    With A for the pivots, [A B; C D] becomes [A⁻¹ −A⁻¹B; CA⁻¹ D − CA⁻¹B], and the nodes of A
    change sides. `points` follows the rows as they are swapped.
    """
    size, tasks = len(points), slices(len(points), TASK)
    live = np.nonzero(columns.vectors[step])[1].max(initial=0) + 1  # beyond it, these h are 0
    panel = np.empty((size, step.stop - step.start))

    def form(part: slice) -> None:
        _entries(rows.part(part, live), columns.part(step, live), panel[part])

    list(each(form, tasks))
    _, swaps, _ = lapack.sgetrf(panel[step.start :].astype(np.float32, order="F"), overwrite_a=True)
    order = np.arange(size)
    for i, j in enumerate(swaps + step.start, step.start):
        order[i], order[j] = order[j], order[i]
    (moved,) = np.nonzero(order != np.arange(size))
    for array in (*rows, panel, points):
        array[moved] = array[order[moved]]

    pivots = Side(*(array[step].copy() for array in rows))
    factors, swaps, _ = lapack.dgetrf(panel[step])
    g, _ = lapack.dgetrs(factors, swaps, pivots.vectors)
    h, _ = lapack.dgetrs(factors, swaps, columns.vectors[step, :live], trans=1)

    def update(part: slice) -> None:
        rows.vectors[part] -= panel[part] @ g
        columns.vectors[part, :live] += _entries(columns.part(part), pivots) @ h

    list(each(update, tasks))
    rows.vectors[step], columns.vectors[step, :live] = -g, h
    rows.nodes[step], columns.nodes[step] = columns.nodes[step], pivots.nodes


def _entries(rows: Side, columns: Side, out: Doubles | None = None) -> Doubles:
    entries: Doubles = np.matmul(rows.vectors, columns.vectors.T, out=out)
    entries /= rows.nodes[:, None] - columns.nodes
    return entries
