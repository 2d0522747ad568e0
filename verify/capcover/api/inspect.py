"""A quick look at a file, in floating point. Nothing here is proved."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capcover.approx.defects import weyl_defects
from capcover.diagnosis.degree import NOISE
from capcover.formats.decode.contents import Readable
from capcover.formats.layout.evidence import Doubles, unit_vectors
from capcover.formats.read.either import read_either
from capcover.limits import MAX_DEGREE
from capcover.model import Enclosure, PointSet, doubles
from capcover.progress import Progress, silent


@dataclass(frozen=True)
class Inspection:
    name: str
    kind: Literal["enclosure", "points"]
    reading: str
    points: int
    degree: int | None
    """The degree that N = (t+1)² gives an enclosure."""
    apparent_degree: int
    """The degree up to which the Weyl sums of the points or centres look like rounding errors."""
    may_be_higher: bool
    """Whether the Weyl sums are small past the largest supported degree, where the search ends."""
    defect: float | None
    """The largest of those sums, as the distance that one point would move to cause it."""
    radius: float | None
    """The largest distance from a rectangle's centre to its corners."""
    separation: float | None
    """The least distance between two points or centres."""
    weights: tuple[float, float] | None
    """The least and the greatest, as the file gives them."""
    resolution: float
    sha256: str


def inspect(
    source: Readable | Enclosure | PointSet, *, progress: Progress = silent, **options: str | None
) -> Inspection:
    """Read an enclosure or a point set with the readers' options, and measure it."""
    data = source if isinstance(source, Enclosure | PointSet) else read_either(source, **options)
    weights = radius = None
    if isinstance(data, Enclosure):
        theta, phi = doubles([box.centre for box in data.boxes]).T
        half_widths = doubles([box.half_widths for box in data.boxes]).T
        vectors, radius = unit_vectors(theta, phi), _radius(theta, *half_widths)
    else:
        vectors = data.to_array()
        weights = None if data.weights is None else np.array(data.weights, dtype=float)
    defects = _small_defects(vectors, weights, lambda step: progress(f"{data.origin.name}: {step}"))
    return Inspection(
        name=data.origin.name,
        kind="enclosure" if isinstance(data, Enclosure) else "points",
        reading=data.origin.reading,
        points=len(data),
        degree=data.degree if isinstance(data, Enclosure) else None,
        apparent_degree=min(len(defects), MAX_DEGREE),
        may_be_higher=len(defects) > MAX_DEGREE,
        defect=float(defects.max()) if len(defects) else None,
        radius=radius,
        separation=_separation(vectors),
        weights=None if weights is None else (float(weights.min()), float(weights.max())),
        resolution=data.origin.resolution,
        sha256=data.sha256,
    )


def _small_defects(vectors: Doubles, weights: Doubles | None, progress: Progress) -> Doubles:
    """The Weyl sums of degree 1, 2, … for as long as they are noise, up to MAX_DEGREE + 1."""
    side, defects = math.isqrt(len(vectors)), np.zeros(0)
    if weights is not None and abs(weights.mean()) < 1e-100:
        return defects
    likely = (min(side, 8), side + 1, side * 3 // 2 + 2, 2 * side + 2)  # no rule reaches 2√N
    for limit in sorted({min(each, MAX_DEGREE + 1) for each in likely}):
        progress(f"the Weyl sums of {len(vectors)} points up to degree {limit}")
        defects = weyl_defects(vectors, limit, weights)
        for first in np.flatnonzero(~(defects <= NOISE * math.sqrt(len(vectors))))[:1]:
            return defects[:first]
    return defects


def _radius(theta: Doubles, h_theta: Doubles, h_phi: Doubles) -> float:
    """By haversines, which keep their digits at 1e-12. Half-widths past π add no distance."""
    h_theta, h_phi = np.minimum(h_theta, math.pi), np.minimum(h_phi, math.pi)
    sines = np.maximum(*(np.sin(theta) * np.sin(theta + step) for step in (h_theta, -h_theta)))
    haversines = np.sin(h_theta / 2) ** 2 + np.maximum(sines, 0) * np.sin(h_phi / 2) ** 2
    return 2 * math.asin(math.sqrt(min(1.0, haversines.max())))


def _separation(vectors: Doubles) -> float | None:
    from scipy.spatial import KDTree  # slow to import

    if len(vectors) < 2:
        return None
    if len(np.unique(vectors, axis=0)) < len(vectors):  # many equal points would stall the tree
        return 0.0
    chords, _ = KDTree(vectors).query(vectors, k=2)
    return 2 * math.asin(min(1.0, chords[:, 1].min() / 2))
