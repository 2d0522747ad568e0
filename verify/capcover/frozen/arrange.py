"""FROZEN: a table as orbits, and the steps, the view and the rows of Newton's method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray
from scipy.linalg import qr
from scipy.spatial import KDTree

from capcover.frozen.doubles import doubles, harmonic_sums, matrices
from capcover.proposal import Arrangement
from capcover.rigorous.exact import midpoint, rational
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import NO_TURN, Quaternion, Vector, rotation, transformed
from capcover.rigorous.groups import point_group
from capcover.rigorous.harmonics import column_degrees
from capcover.rigorous.orbits import Seed, orbits_of


def arrange(
    vectors: Sequence[Vector], weights: Sequence[arb] | None, name: str, frame: Quaternion
) -> Arrangement | None:
    """The nearest invariant set, or None if the group does not permute the table's points."""
    turned = transformed(rotation(frame), vectors)
    rough, group = doubles(turned), point_group(name)
    tree, elements = KDTree(rough), matrices(name)
    inverses = [g.transpose() for g in group.matrices()]
    seeds, places, taken = [], [], np.zeros(len(rough), bool)
    cosets: dict[tuple[int, ...], list[int]] = {}
    for j, x in enumerate(rough):
        if taken[j]:
            continue
        image = tree.query(elements @ x)[1] if len(group) > 1 else np.array([j])
        stabiliser = tuple(np.flatnonzero(image == j).tolist())
        if stabiliser not in cosets:
            cosets[stabiliser] = group.cosets(stabiliser)
        rows = image[cosets[stabiliser]].tolist()
        if taken[rows].any() or len(set(rows)) * len(stabiliser) != len(group):
            return None
        taken[rows] = True
        places += rows
        images = zip(cosets[stabiliser], rows, strict=True)
        mean = sum((inverses[g] * arb_mat(3, 1, turned[row]) for g, row in images), arb_mat(3, 1))
        point = [midpoint(entry) for entry in mean.entries()]
        weight = weights and midpoint(sum(weights[row] for row in rows) / len(rows))
        directions = _directions(elements[list(stabiliser)].mean(axis=0), x)
        seeds.append(
            Seed(stabiliser[1:], [point, *directions], weight or fmpq(0) if weights else None)
        )
    return Arrangement(name, frame, seeds, places)


def _directions(projection: Doubles, point: Doubles) -> list[list[fmpq]]:
    values, axes = np.linalg.eigh(projection - np.outer(point, point))
    return [[rational(x) for x in axis] for axis in axes.T[values > 0.5].tolist()]


def moved(found: Arrangement, step: Sequence[arb]) -> Arrangement:
    """After a step in the unknowns, which are those of the Jacobian's columns."""
    seeds, changes = [], iter(step)
    for seed, orbit in zip(found.seeds, orbits_of(found.group, found.seeds, NO_TURN), strict=True):
        share, point = arb(len(orbit.points)).rsqrt(), list(orbit.points[0])
        for direction, *_ in orbit.directions:
            length = share * next(changes)
            point = [x + length * e for x, e in zip(point, direction, strict=True)]
        weight = None if seed.weight is None else midpoint(seed.weight + share * next(changes))
        seeds.append(Seed(seed.stabiliser, [[*map(midpoint, point)], *seed.vectors[1:]], weight))
    return replace(found, seeds=seeds)


def clear_the_poles(vectors: Doubles) -> Quaternion:
    """A rotation that leaves no point very near a pole."""
    quaternions = np.random.default_rng(0).integers(1, 1000, (64, 4)) * [1, 1, -1, 1]
    w, x, y, z = quaternions.T
    axes = np.stack([2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z])
    heights = np.abs(vectors @ (axes / np.linalg.norm(axes, axis=0))).max(axis=0)
    a, b, c, d = quaternions[np.argmin(heights)].tolist()
    return a, b, c, d


def telling_rows(found: Arrangement, degree: int, view: Quaternion) -> NDArray[np.intp]:
    """m columns of Y whose Weyl sums determine the others, by pivoted QR for each degree."""
    counts, degrees = found.group.invariants(degree), column_degrees(degree)
    counts[0] *= found.weighted
    needed = max((m + 8 for ell, m in enumerate(counts) if 0 < m <= 2 * ell), default=0)
    elements = doubles(rotation(view).tolist()) @ matrices(found.name)
    samples = np.array(
        [
            harmonic_sums(elements @ x, degree)
            for x in np.random.default_rng(0).standard_normal((needed, 3))
        ]
    )
    rows = []
    for ell, m in enumerate(counts):
        own = np.flatnonzero(degrees == ell)
        if 0 < m < len(own):
            basis = np.linalg.svd(samples[:, own], full_matrices=False)[2][:m]
            tie_break = 1 - 1e-7 * np.arange(len(own))
            own = own[qr(basis * tie_break, mode="r", pivoting=True)[1]]
        rows.append(own[:m])
    return np.sort(np.concatenate(rows))
