"""Whether a table that is no rule would be one with --orbits or --skip. These are guesses."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from capcover.approx.defects import WeylSums, weyl_defects
from capcover.approx.images import Images
from capcover.approx.transform import Transform, to_angles
from capcover.diagnosis.damage import Residual
from capcover.diagnosis.degree import NOISE, apparent_degree
from capcover.model import PointSet
from capcover.rigorous.floats import Doubles
from capcover.rigorous.groups import point_group
from capcover.wording import ranges

GROUPS = ("Ci", "D2h", "Oh", "Cs", "C2v", "D4h", "Td", "Th", "O", "T", "Ih", "I")
"""Those that are tried. Of two that give the same degree, the earlier is named."""
PROBE_DEGREE = 12
"""Weyl sums up to this degree tell a rule from what is none."""
MAX_POINTS = 50_000
"""No larger table is looked at, before or after it is completed."""
MAX_STRANGERS = 6
"""No more rows than these, or than a sixth of all, are taken not to belong to the rule."""


class Remedy(NamedTuple):
    """Reading options with which a table seems to be a rule of this degree and size."""

    degree: int
    points: int
    orbits: str | None = None
    skip: tuple[int, ...] = ()
    """Rows of the file, counted from 1."""
    weight_of: str | None = None
    """It is given only if it matters, and the weights' total would not tell."""
    needs_rescaling: bool = False
    """Whether the weights would still total neither 1 nor 4π."""
    skipped: str | None = None
    """The --skip that the table was read with."""

    @property
    def flags(self) -> str:
        rows = ",".join(filter(None, [self.skipped, ranges(self.skip)]))
        values = {"--skip": rows, "--orbits": self.orbits, "--weight-of": self.weight_of}
        return " ".join(f"{flag} {value}" for flag, value in values.items() if value)


def remedy(points: PointSet) -> Remedy | None:
    """What would raise the table's degree by at least two. A damaged whole table has no remedy."""
    origin = points.origin
    if "orbits" in origin.options or len(points) > MAX_POINTS:
        return None
    weights = None if points.weights is None else np.array(points.weights, dtype=float)
    if (found := remedy_for(points.to_array(), weights, origin.resolution)) is None:
        return None
    skip = tuple(origin.rows(row - 1 for row in found.skip))
    return found._replace(skip=skip, skipped=str(origin.options.get("skip", "")) or None)


def remedy_for(vectors: Doubles, weights: Doubles | None, step: float) -> Remedy | None:
    """The same for unit vectors whose last digit is worth `step`, with weights of any scale."""
    if not 0 < len(vectors) <= MAX_POINTS or not _has_mass(weights):
        return None
    degree = _probe(vectors, weights, PROBE_DEGREE, NOISE)
    if degree > 0 and (degree == PROBE_DEGREE or (degree + 1) ** 2 >= len(vectors)):
        return None
    # Every design of even degree gains one degree with its antipodes, so one is not enough.
    least, noise = degree + 2, min(max(30 * step, 1e-6), NOISE)
    if found := _without_strangers(vectors, weights, least, noise):
        return found
    rules = (each for group in GROUPS for each in _completed(vectors, weights, group, step, noise))
    if not (candidates := [found for found in rules if found.degree >= least]):
        return None
    best = _likeliest(candidates)
    return None if _is_damaged(vectors, weights, best.degree) else best


def _without_strangers(
    vectors: Doubles, weights: Doubles | None, least: int, noise: float
) -> Remedy | None:
    """Drop the rows that add most to the Weyl sums, one by one, until a rule is left."""
    kept = np.arange(len(vectors))
    for _ in range(min(MAX_STRANGERS, len(vectors) // 6)):
        side = math.isqrt(len(kept)) - 1
        masses = np.ones(len(kept)) if weights is None else weights[kept]
        transform = Transform(to_angles(vectors[kept]), min(max(side, 2), 3 * PROBE_DEGREE))
        values = transform.synthesise(transform.analyse(masses) * (transform.degrees > 0))
        kept = np.delete(kept, len(kept) - 1 - np.argmax(values[::-1]))  # of twins, the later
        rest = None if weights is None else weights[kept]
        needed = max(least, min(math.isqrt(len(kept)) - 1, PROBE_DEGREE))
        if not _has_mass(rest):
            return None
        if _probe(vectors[kept], rest, needed, noise) == needed:
            skip = tuple((np.setdiff1d(np.arange(len(vectors)), kept) + 1).tolist())
            degree, rescale = apparent_degree(WeylSums(vectors[kept], rest)), not _has_total(rest)
            return Remedy(degree, len(kept), skip=skip, needs_rescaling=rescale)
    return None


def _completed(
    vectors: Doubles, weights: Doubles | None, group: str, step: float, noise: float
) -> Iterator[Remedy]:
    """The rules that the group makes of these rows, if it does not owe them to symmetry alone."""
    if len(vectors) * len(point_group(group)) > MAX_POINTS:
        return
    images, skip = Images(vectors, group, step), list[int]()
    is_one_sided = np.linalg.norm(vectors.mean(axis=0)) > 0.25  # a hemisphere's centroid is at 0.5
    if group == "Ci" and is_one_sided:  # it may list both halves of its rim
        skip = sorted(images.repeats())
        images = Images(np.delete(vectors, skip, axis=0), group, step)
        weights = None if weights is None else np.delete(weights, skip)
    choices = {"image": None} if weights is None else images.weightings(weights)
    first = _first_invariant(group)
    for weight_of, masses in sorted(choices.items(), key=lambda pair: not _has_total(pair[1])):
        if not _has_mass(masses) or _probe(images.vectors, masses, first, noise) < first:
            continue
        if images.repeats():
            return
        degree, rescale = apparent_degree(WeylSums(images.vectors, masses)), not _has_total(masses)
        # Many points that are spread over the whole sphere reach a low degree by chance.
        is_credible = is_one_sided or len(images) <= 8 * (degree + 1) ** 2
        if is_credible and len(images) > len(vectors):
            stated = weight_of if rescale and np.ptp(images.sizes) else None
            yield Remedy(degree, len(images), group, tuple(k + 1 for k in skip), stated, rescale)


def _likeliest(candidates: list[Remedy]) -> Remedy:
    """That of the highest degree, unless its symmetry alone lifts it above a smaller one."""
    best = max(candidates, key=lambda found: found.degree)
    invariants = point_group(str(best.orbits)).invariants(best.degree)
    earned = max(ell for ell, count in enumerate(invariants) if count)
    smaller = (x for x in candidates if earned <= x.degree < best.degree and x.points < best.points)
    return next(smaller, best)


def _is_damaged(vectors: Doubles, weights: Doubles | None, degree: int) -> bool:
    """Whether a few wrong rows explain the Weyl sums. A group would hide a lost minus sign."""
    degree = min(degree, PROBE_DEGREE)
    transform = Transform(to_angles(vectors), degree)
    masses = np.ones(len(vectors)) if weights is None else weights / weights.mean()
    sums = transform.analyse(masses)[transform.degrees > 0]
    rows_worth = sums @ sums * 4 * np.pi / len(sums)  # a row in a wrong place adds about 2
    if rows_worth < min(len(vectors) / 8, 12):
        return True
    degrees = (degree, degree - 1) if len(vectors) > 3 else ()  # the group may have added one
    table = WeylSums(vectors, weights)
    return any(Residual(table, each).astray_point() is not None for each in degrees)


def _probe(vectors: Doubles, weights: Doubles | None, limit: int, noise: float) -> int:
    """The degree, up to `limit`, to which errors of size `noise` explain the Weyl sums."""
    fine = weyl_defects(vectors, limit, weights) <= noise * math.sqrt(len(vectors))
    return limit if fine.all() else int(np.argmin(fine))


@cache
def _first_invariant(group: str) -> int:
    """The first degree at which the group's symmetry does not make the Weyl sums vanish."""
    return next(ell for ell, count in enumerate(point_group(group).invariants(6)) if ell and count)


def _has_mass(weights: Doubles | None) -> bool:
    return weights is None or bool(weights.mean() > 1e-100)


def _has_total(weights: Doubles | None) -> bool:
    return weights is None or any(abs(weights.sum() / mass - 1) < 0.05 for mass in (1, 4 * np.pi))
