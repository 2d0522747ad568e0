"""What `plot` shows of a file, in floating point. Nothing here is proved."""

import math
from dataclasses import dataclass

import numpy as np

from capcover.api.prove import MAX_MOVE
from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.approx.newton import angles_of
from capcover.approx.transform import to_vectors
from capcover.certificates.document import Certificate
from capcover.diagnosis import diagnose, screening, suspects
from capcover.errors import InputError
from capcover.formats.read.naming import stated_degree
from capcover.limits import MAX_DEGREE, require_degree
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import precision
from capcover.rigorous.floats import Doubles
from capcover.rigorous.geometry import cap_radius


@dataclass(frozen=True)
class Survey:
    name: str
    vectors: Doubles
    radii: Doubles | None
    """Of an enclosure's caps."""
    weights: Doubles | None
    """In units of 4π/N, unless they are all 1 or are not used."""
    degree: int
    """The one that was asked for, or else that the file seems to be made for."""
    defects: Doubles
    """The Weyl sums from degree 1 to some way past `degree`, in the unit of `weyl_defects`."""
    rounding: float
    """The size that the file's last digit, or doubles, would give them."""
    off_from: int | None
    """The first degree, up to `degree`, at which they are off."""
    suspects: list[screening.Suspect]


def survey(
    data: Enclosure | PointSet,
    degree: int | None = None,
    certificate: Certificate | None = None,
    progress: Progress = silent,
) -> Survey:
    """With a certificate, its degree and its options are those of the question."""
    if certificate is not None:
        if certificate.sha256 != data.sha256:
            raise InputError(
                f"{data.origin.name}: the certificate is for other numbers: the SHA-256 differs"
            )
        degree = certificate.degree if degree is None else degree
    degree = None if degree is None else require_degree(degree)
    progress("looking for damage")
    radii = weights = None
    if isinstance(data, Enclosure):
        vectors = to_vectors(angles_of([box.centre for box in data.boxes]))
        with precision():
            radii = np.array([float(cap_radius(box).upper) for box in data.boxes])
        degree = require_degree(degree or data.degree)
        found = suspects.of_enclosure(vectors, radii, _failed(certificate))
    else:
        vectors, (epsilon, limit) = data.to_array(), _question(data, certificate)
        weights = None if epsilon == 0 else scaled_weights(data)
        if weights is not None and not abs(weights.mean()) > 1e-100:
            raise InputError(f"{data.origin.name}: the weights total 0, so they are no rule")
        degree = degree or _degree(data, vectors, weights)
        refusal = screening.screen(data, degree, epsilon, limit, limit == float(MAX_MOVE))
        found = list(refusal.suspects) if refusal else []

    last = min(degree + max(3, degree // 6), MAX_DEGREE + 1)
    progress(f"the Weyl sums up to degree {last}")
    defects, root = weyl_defects(vectors, last, weights), math.sqrt(len(data))
    rounding = max(data.origin.resolution, np.finfo(float).eps) * root
    off_from = _off_from(defects[:degree], root, found)
    name = data.origin.name
    return Survey(name, vectors, radii, weights, degree, defects, rounding, off_from, found)


def _failed(certificate: Certificate | None) -> list[str] | None:
    if certificate is None:
        return None
    failed = [name for name, s in certificate.hypotheses.items() if s in ("false", "undecided")]
    widened = "least_radius" in certificate.to_dict()["input"]["options"]  # to hold a design
    return failed + ["existence"] * widened


def _question(points: PointSet, certificate: Certificate | None) -> tuple[float | None, float]:
    """The ε that is demanded, which is None for any weights, and the largest move."""
    if certificate is None or certificate.kind != "design":
        return None if screening.has_own_weights(points) else 0, float(MAX_MOVE)
    options = certificate.to_dict()["options"]
    return options["epsilon"] and float(options["epsilon"]), float(options["max_move"])


def _degree(points: PointSet, vectors: Doubles, weights: Doubles | None) -> int:
    stated = stated_degree(points.origin.name) or 0
    return min(max(stated, diagnose.intended_degree(vectors, weights)), MAX_DEGREE)


def _off_from(defects: Doubles, root: float, found: list[screening.Suspect]) -> int | None:
    if (jump := diagnose.sudden_defect(defects)) is not None:
        return jump
    noise = diagnose.NOISE * root
    damaged = any(cause in (screening.MISPLACED, screening.WRONG_WEIGHT) for _, cause in found)
    if defects.max() <= noise and not damaged:
        return None
    return 1 + int(np.argmax(defects >= min(noise, 0.1 * defects.max())))
