"""The symmetry that a table of points seems to have, and the rotation to its standard position."""

import itertools
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import MAX_TURNS, point_group

MAX_TRIALS = 2_000_000
"""No symmetry is sought among more candidates than this."""


class Symmetry(NamedTuple):
    name: str
    frame: Doubles
    """The rotation that takes the table to the group's standard position."""
    error: float = 0.0
    """The farthest that an element takes a point, or a weight, from one of the table."""


@lru_cache(maxsize=32)
def matrices(name: str) -> Doubles:
    """The group's elements in doubles."""
    entries = [[float(x) for x in g.entries()] for g in point_group(name).matrices()]
    return np.array(entries).reshape(-1, 3, 3)


def symmetries(vectors: Doubles, weights: Doubles, tolerance: float) -> Iterator[Symmetry]:
    """The group of all maps that keep the table within `tolerance`, then ever smaller subgroups.

    Each subgroup fits clearly better than the one before, or is Ci or C1.
    """
    tree = KDTree(vectors)
    gaps, _ = tree.query(vectors, k=range(2, min(len(vectors), 8) + 1))
    tolerance = min(tolerance, gaps.min() / 4)
    signatures = np.column_stack([gaps / 2, weights])
    found = sorted(_maps(tree, weights, signatures, tolerance), key=lambda pair: pair[0])
    errors = [max(error, 1e-15) for error, _ in found] + [np.inf]
    names = set()
    for count in range(len(found), 1, -1):
        if errors[count] > 3 * errors[count - 1]:
            for name, frame in itertools.islice(
                _identify(np.array([g for _, g in found[:count]])), 1
            ):
                names.add(name)
                yield Symmetry(name, frame, errors[count - 1])
    if "Ci" not in names and (fit := _fit(tree, weights, -np.eye(3)))[0] <= tolerance:
        yield Symmetry("Ci", np.eye(3), fit[0])
    yield Symmetry("C1", np.eye(3))


def _maps(
    tree: KDTree, weights: Doubles, signatures: Doubles, tolerance: float
) -> Iterator[tuple[float, Doubles]]:
    """Each symmetry with its error. It is fixed by the images of two points, and its sign."""
    x = tree.data
    sample = np.unique(np.linspace(0, len(x) - 1, 64).astype(int))

    def lookalikes(j: int) -> Doubles:
        return np.asarray(x[np.abs(signatures - signatures[j]).max(axis=1) <= tolerance])

    sizes = np.array([len(lookalikes(j)) for j in sample])
    first = sample[np.argmin(sizes)]
    sines = np.linalg.norm(np.cross(x[first], x[sample]), axis=1)
    second = sample[np.argmin(sizes / np.maximum(sines, 1e-9) ** 4)]
    a, b = lookalikes(first), lookalikes(second)
    if sines.max() < 1e-3 or len(a) * len(b) > 10 * MAX_TRIALS:
        return
    i, j = np.nonzero(np.abs(a @ b.T - x[first] @ x[second]) <= 2 * tolerance)
    if len(i) > MAX_TRIALS:
        return
    own, others = _frames(x[[first]], x[[second]])[0], _frames(a[i], b[j])
    trials = np.concatenate([others * [1, 1, sign] @ own.T for sign in (1, -1)])
    trials = trials[np.isfinite(trials).all(axis=(1, 2))]
    for k in sample[:: max(1, len(sample) // 12)]:
        trials = trials[tree.query(trials @ x[k])[0] <= 8 * tolerance]
    seen = set()
    for trial in trials[: 4 * MAX_TURNS]:
        error, matrix = _fit(tree, weights, trial)
        key = (*tree.query(x[[first, second]] @ matrix.T)[1], np.linalg.det(matrix) > 0)
        if error <= tolerance and key not in seen:
            seen.add(key)
            yield error, matrix


def _frames(first: Doubles, second: Doubles) -> Doubles:
    """Rotations that take x to `first`, and y into the plane of both."""
    normal = np.cross(first, second)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    return np.stack([first, np.cross(normal, first), normal], axis=2)


def _fit(tree: KDTree, weights: Doubles, rough: Doubles) -> tuple[float, Doubles]:
    """The best orthogonal matrix for the matching that `rough` gives, after its error."""
    x = tree.data
    _, image = tree.query(x @ rough.T)
    matrix = nearest_orthogonal(x[image].T @ x, rough)
    gaps = np.linalg.norm(x @ matrix.T - x[image], axis=1)
    return float(max(gaps.max(), np.abs(weights[image] - weights).max())), matrix


def nearest_orthogonal(matrix: Doubles, like: Doubles) -> Doubles:
    """With the determinant of `like`, which decides for points in a plane."""
    u, _, v = np.linalg.svd(matrix)
    u[:, 2] *= np.sign(np.linalg.det(u @ v @ like))
    return np.asarray(u @ v)


def _identify(elements: Doubles) -> Iterator[tuple[str, Doubles]]:
    """Names and frames in which a group of this order has its generators among the elements."""
    from scipy.spatial.transform import Rotation

    order, tree = len(elements), KDTree(elements.reshape(-1, 9))
    turns = Rotation.from_matrix(elements * np.sign(np.linalg.det(elements))[:, None, None])
    angles, near = turns.magnitude(), min(0.1, 2 / order)
    axes = turns.as_rotvec()[angles > near] / angles[angles > near, None]
    angles = angles[angles > near]
    # The main axis has the least angle. Among equals, that of the table's own coordinates is best.
    alignment = np.round(np.abs(axes) @ [1e-3, 0, 2e-3] + np.abs(axes).max(axis=1), 6)
    ranked = np.lexsort([-alignment, np.round(2 * np.pi / angles) * -1])
    half_turns = axes[[k for k in np.argsort(-alignment) if angles[k] > np.pi - near]]
    mains = [*axes[ranked[:6]], *half_turns[:1]] or [np.eye(3)[2]]

    for name in _names(order):
        group = point_group(name)
        generators = matrices(name)[[group.elements.index(g) for g in group.generators]]
        for z in mains:
            across = [*half_turns[np.abs(half_turns @ z) < near][:4], np.eye(3)[np.abs(z).argmin()]]
            for x in (x for each in across for x in (each, np.cross(z, each))):
                frame = _frames(z[None], x[None])[0][:, [1, 2, 0]].T
                if tree.query((frame.T @ generators @ frame).reshape(-1, 9))[0].max() < near:
                    yield name, np.eye(3) if name == "Ci" else frame


def _names(order: int) -> list[str]:
    """All groups of this order, each under one name."""
    special = {2: "Ci Cs", 12: "T", 24: "Td Th O", 48: "Oh", 60: "I", 120: "Ih"}
    families = [("C{}", 1), ("D{}", 2), ("C{}v", 2), ("C{}h", 2), ("D{}h", 4), ("D{}d", 4)]
    names = [
        f.format(order // k) for f, k in families if order % k == 0 and 1 < order // k <= MAX_TURNS
    ]
    improper = [f"S{order}"] if order % 2 == 0 and 2 < order <= MAX_TURNS else []
    return special.get(order, "").split() + names[::-1] + improper
