"""What `plot` shows of a file, in floating point. Nothing here is proved."""

import math
from dataclasses import dataclass

import numpy as np

from capcover.api.prove_options import MAX_MOVE
from capcover.approx.defects import scaled_weights, weyl_defects
from capcover.certificates.document import Certificate
from capcover.diagnosis import findings as found
from capcover.diagnosis.degree import NOISE, intended_degree, sudden_defect
from capcover.diagnosis.points import diagnose, has_own_weights
from capcover.diagnosis.rectangles import Diagnosis
from capcover.errors import InputError
from capcover.formats.read.naming import stated_degree
from capcover.limits import MAX_DEGREE, require_degree
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.request import Request, Weights
from capcover.rigorous.floats import Doubles
from capcover.words.findings import Suspect, suspects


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
    suspects: list[Suspect]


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
        degree = require_degree(degree or data.degree)
        diagnosis = Diagnosis(data, _failed(certificate))
        vectors, radii, findings = diagnosis.vectors, diagnosis.radii, diagnosis.of_rows()
    else:
        request = _request(data, degree, certificate)
        vectors, degree = data.to_array(), request.degree
        weights = scaled_weights(data) if request.weighted else None
        refusal = diagnose(request)
        findings = refusal.findings if refusal else []

    last = min(degree + max(3, degree // 6), MAX_DEGREE + 1)
    progress(f"the Weyl sums up to degree {last}")
    defects, root = weyl_defects(vectors, last, weights), math.sqrt(len(data))
    rounding = max(data.origin.resolution, np.finfo(float).eps) * root
    off_from = _off_from(defects[:degree], root, findings)
    name, marks = data.origin.name, list(suspects(findings))
    return Survey(name, vectors, radii, weights, degree, defects, rounding, off_from, marks)


def _failed(certificate: Certificate | None) -> list[str] | None:
    if certificate is None:
        return None
    failed = [name for name, s in certificate.hypotheses.items() if s in ("false", "undecided")]
    if "least_radius" in certificate.to_dict()["input"]["options"]:  # widened to hold a design
        failed.append("existence")
    return failed


def _request(points: PointSet, degree: int | None, certificate: Certificate | None) -> Request:
    """That of the certificate, or else one for the table as it stands."""
    epsilon, limit = None if has_own_weights(points) else "0", MAX_MOVE
    if certificate is not None and certificate.kind == "design":
        options = certificate.to_dict()["options"]
        epsilon, limit = options["epsilon"], options["max_move"]
    kind = Weights.ANY if epsilon is None else Weights.BOUNDED if float(epsilon) else Weights.EQUAL
    weights = None if kind is Weights.EQUAL else scaled_weights(points)
    if weights is not None and not abs(weights.mean()) > 1e-100:
        raise InputError(f"{points.origin.name}: the weights total 0, so they are no rule")
    if degree is None:
        stated = stated_degree(points.origin.name) or 0
        degree = min(max(stated, intended_degree(points.to_array(), weights)), MAX_DEGREE)
    return Request(points, degree, kind, epsilon, limit, float(limit) != float(MAX_MOVE))


def _off_from(defects: Doubles, root: float, findings: list[found.Finding]) -> int | None:
    if (jump := sudden_defect(defects)) is not None:
        return jump
    noise = NOISE * root
    damage = found.Misplaced, found.Astray, found.Displaced, found.WrongWeight
    if defects.max() <= noise and not any(isinstance(each, damage) for each in findings):
        return None
    return 1 + int(np.argmax(defects >= min(noise, 0.1 * defects.max())))
