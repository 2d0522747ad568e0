"""A table of points as orbits of a group: the proposal from which Newton's method starts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray
from scipy.linalg import qr
from scipy.spatial import KDTree

from capcover.approx.symmetry import Symmetry, matrices, nearest_orthogonal
from capcover.approx.transform import Transform, to_angles
from capcover.proposal import Arrangement
from capcover.rigorous.exact import midpoint, rational
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import NO_TURN, Quaternion, Vector, rotation, transformed
from capcover.rigorous.groups import point_group
from capcover.rigorous.harmonics import column_degrees
from capcover.rigorous.orbits import Seed, orbits_of, points_of


def idle_unknowns(found: Arrangement) -> int:
    """How many of the unknowns only turn the whole set, at most."""
    turns = np.array([g * np.linalg.det(g) for g in matrices(found.name)])
    return min(round(np.trace(turns.mean(axis=0))), sum(len(s.vectors) - 1 for s in found.seeds))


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
        directions = directions_at(x, elements[list(stabiliser)])
        seeds.append(
            Seed(stabiliser[1:], [point, *directions], weight or fmpq(0) if weights else None)
        )
    return Arrangement(name, frame, seeds, places)


def directions_at(vector: Doubles, subgroup: Doubles) -> list[list[fmpq]]:
    """The directions in which the point of this vector may move, if the subgroup is to keep it."""
    projection = subgroup.mean(axis=0)
    point = projection @ vector
    if not 1e-9 < (length := np.linalg.norm(point)) < 1e9:
        raise ArithmeticError("a vector gives no point that its subgroup keeps")
    values, axes = np.linalg.eigh(projection - np.outer(point, point) / length**2)
    return [[rational(x) for x in axis] for axis in axes.T[values > 0.5].tolist()]


def aligned(
    vectors: Sequence[Vector], weights: Sequence[arb] | None, symmetry: Symmetry
) -> Arrangement | None:
    """`arrange` in the frame that fits best, which is a simple one if that does about as well."""
    if symmetry.name in ("C1", "Ci"):
        return arrange(vectors, weights, symmetry.name, NO_TURN)
    from scipy.spatial.transform import Rotation

    x, elements = doubles(vectors), matrices(symmetry.name)
    frame, tree = symmetry.frame, KDTree(x)
    images = [tree.query(x @ (frame.T @ g @ frame).T)[1] for g in elements]

    def symmetrised(frame: Doubles) -> Doubles:
        total = sum(x[image] @ frame.T @ g for image, g in zip(images, elements, strict=True))
        return np.asarray(total / len(elements))

    for _ in range(2):
        frame = nearest_orthogonal(symmetrised(frame).T @ x, frame)
    misfit = np.abs(symmetrised(frame) - x @ frame.T).max()
    quaternion = np.roll(Rotation.from_matrix(frame).as_quat(), 1)
    quaternion /= quaternion[np.abs(quaternion).argmax()]
    simple = np.abs(quaternion - quaternion.round()).max() <= misfit + 2e-15
    w, a, b, c = (round(each * (1 if simple else 10**17)) for each in quaternion)
    found = arrange(vectors, weights, symmetry.name, (w, a, b, c))
    if found is None or misfit > 1e-14:
        return found
    return arrange(vectors, weights, symmetry.name, _better_frame(vectors, found))


def _better_frame(vectors: Sequence[Vector], found: Arrangement) -> Quaternion:
    """One Gauss–Newton step, for a table that has more digits than a double."""
    given = transformed(rotation(found.frame), [vectors[row] for row in found.places])
    exact = points_of(orbits_of(found.group, found.seeds, NO_TURN))
    x, gaps = doubles(given), doubles((arb_mat(exact) - arb_mat(given)).tolist())
    turn = np.linalg.lstsq(len(x) * np.eye(3) - x.T @ x, np.cross(x, gaps).sum(axis=0))[0]
    if np.abs(gaps - np.cross(turn, x)).max() >= np.abs(gaps).max() / 2 - 1e-40:
        return found.frame
    (w, *v), s, u = found.frame, 2 * 10**34, [round(each * 10**34) for each in turn]
    a, b, c = (s * v[i] + w * u[i] + u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3))
    return s * w - sum(p * q for p, q in zip(u, v, strict=True)), a, b, c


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


def independent_rows(found: Arrangement, degree: int, view: Quaternion) -> NDArray[np.intp]:
    """m columns of Y whose Weyl sums determine the others, by pivoted QR for each degree."""
    counts, degrees = found.group.invariants(degree), column_degrees(degree)
    counts[0] *= found.weighted
    needed = max((m + 8 for ell, m in enumerate(counts) if 0 < m <= 2 * ell), default=0)
    elements = doubles(rotation(view).tolist()) @ matrices(found.name)
    samples = np.array(
        [
            Transform(to_angles(elements @ x), degree).analyse(np.ones(len(elements)))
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


def doubles(vectors: Sequence[Sequence[arb]]) -> Doubles:
    return np.array([[float(x) for x in vector] for vector in vectors])
