"""A quick look at a file, in floating point. Nothing here is proved."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capcover.approx.diagnose import apparent_degree, weyl_defects
from capcover.formats.decode.contents import Readable
from capcover.formats.either import read_either
from capcover.formats.layout.evidence import Doubles, unit_vectors
from capcover.model import Enclosure, PointSet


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


def inspect(source: Readable | Enclosure | PointSet, **options: str | None) -> Inspection:
    """Read an enclosure or a point set with the readers' options, and measure it."""
    data = source if isinstance(source, Enclosure | PointSet) else read_either(source, **options)
    weights = radius = None
    if isinstance(data, Enclosure):
        theta, phi = np.array([box.centre for box in data.boxes], dtype=float).T
        half_widths = np.array([box.half_widths for box in data.boxes], dtype=float).T
        vectors, radius = unit_vectors(theta, phi), _radius(theta, *half_widths)
    else:
        vectors = data.to_array()
        weights = None if data.weights is None else np.array(data.weights, dtype=float)
    massless = weights is not None and abs(weights.mean()) < 1e-100
    seems = 0 if massless else apparent_degree(vectors, weights)
    return Inspection(
        name=data.origin.name,
        kind="enclosure" if isinstance(data, Enclosure) else "points",
        reading=data.origin.reading,
        points=len(data),
        degree=data.degree if isinstance(data, Enclosure) else None,
        apparent_degree=seems,
        defect=float(weyl_defects(vectors, seems, weights).max()) if seems else None,
        radius=radius,
        separation=_separation(vectors),
        weights=None if weights is None else (float(weights.min()), float(weights.max())),
        resolution=data.origin.resolution,
        sha256=data.sha256,
    )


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
