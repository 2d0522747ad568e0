"""A quick look at a file, in floating point. Nothing here is proved."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capcover.api.survey import diagnose_table
from capcover.approx.defects import WeylSums
from capcover.diagnosis.degree import apparent_degree, rises_gradually
from capcover.diagnosis.findings import Displaced, Finding
from capcover.diagnosis.partial import Remedy
from capcover.diagnosis.rectangles import of_centres
from capcover.errors import InputError
from capcover.formats.decode.contents import Readable
from capcover.formats.layout.evidence import unit_vectors
from capcover.formats.read.either import read_either
from capcover.model import Enclosure, PointSet, doubles
from capcover.progress import Progress, silent
from capcover.rigorous.floats import Doubles
from capcover.words.findings import blamed_rows, notes, suspects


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
    """Always false, as the search for the degree has no limit. Scripts may still read it."""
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
    intended_degree: int | None
    """The degree that the table seems to be made for, even if it is damaged."""
    gradual: bool
    """Whether the Weyl sums rise gradually after the apparent degree. Those of a rule jump."""
    damage: list[str]
    """The rows that seem to be wrong, and how."""
    advice: list[str]
    """Reading options, such as --orbits, that would seem to turn the table into a rule."""


def inspect(
    source: Readable | Enclosure | PointSet, *, progress: Progress = silent, **options: str | None
) -> Inspection:
    """Read an enclosure or a point set with the readers' options, and measure it."""
    data = source if isinstance(source, Enclosure | PointSet) else read_either(source, **options)
    weights = radius = sums = intended = None
    findings: list[Finding] = []

    def report(step: str) -> None:
        progress(f"{data.origin.name}: {step}")

    if isinstance(data, Enclosure):
        theta, phi = doubles([box.centre for box in data.boxes]).T
        half_widths = doubles([box.half_widths for box in data.boxes]).T
        vectors, radius = unit_vectors(theta, phi), _radius(theta, *half_widths)
        sums, intended = WeylSums(vectors), data.degree
        findings += [x for x in of_centres(sums) if isinstance(x, Displaced) and x.error > radius]
    else:
        vectors = data.to_array()
        weights = None if data.weights is None else np.array(data.weights, dtype=float)
        with suppress(InputError):  # the weights total 0, which their range will show
            request, sums, findings = diagnose_table(data, None, None, report)
            intended = request.degree
    degree = 0 if sums is None else apparent_degree(sums, report)
    return Inspection(
        name=data.origin.name,
        kind="enclosure" if isinstance(data, Enclosure) else "points",
        reading=data.origin.reading,
        points=len(data),
        degree=data.degree if isinstance(data, Enclosure) else None,
        apparent_degree=degree,
        may_be_higher=False,
        defect=float(sums.defects(degree).max()) if sums and degree else None,
        radius=radius,
        separation=_separation(vectors),
        weights=None if weights is None else (float(weights.min()), float(weights.max())),
        resolution=data.origin.resolution,
        sha256=data.sha256,
        intended_degree=intended,
        gradual=bool(sums and degree and rises_gradually(sums, degree)),
        damage=blamed_rows(suspects(findings, data.origin)),
        advice=notes([each for each in findings if isinstance(each, Remedy)], data.origin),
    )


def _radius(theta: Doubles, h_theta: Doubles, h_phi: Doubles) -> float:
    """The largest radius, by the haversine formula, which is accurate for tiny rectangles too."""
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
