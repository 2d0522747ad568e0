"""Measuring a file for `plot` and `inspect`, in floating point. Nothing here is proved."""

import math
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from capcover.api.prove_request import degree_in_name, with_solved_weights
from capcover.approx.defects import WeylSums, scaled_weights
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import DesignClaim, FixedPointsClaim
from capcover.diagnosis import findings as found
from capcover.diagnosis.degree import (
    NOISE,
    rises_gradually,
    sudden_defect,
    unreachable_degree,
)
from capcover.diagnosis.points import (
    diagnose,
    guessed_degree,
    has_own_weights,
    repeated_pairs,
    weyl_sums,
)
from capcover.diagnosis.rectangles import Diagnosis
from capcover.errors import InputError
from capcover.finding.inputs import is_input_of
from capcover.formats.sizes import MAX_POINTS
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.request import MAX_MOVE, Request
from capcover.rigorous.floats import Doubles
from capcover.words.findings import Suspect, suspects

HIGHEST_DEGREE = unreachable_degree(MAX_POINTS)


@dataclass(frozen=True)
class Survey:
    name: str
    vectors: Doubles
    radii: Doubles | None
    """The radii of an enclosure's caps."""
    weights: Doubles | None
    """In units of 4π/N, unless they are all 1 or are not used."""
    degree: int
    """The degree that was asked for, or else the one that the file seems to be made for."""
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
    """Measure the data. A `certificate` supplies the default degree, and the proof's options."""
    if certificate is not None:
        if not is_input_of(certificate, data):
            raise InputError(
                f"{data.origin.name}: the certificate is for other numbers: the SHA-256 differs"
            )
        degree = certificate.degree if degree is None else degree
    if degree is not None and not (
        isinstance(degree, Real) and degree in range(1, HIGHEST_DEGREE + 1)
    ):
        raise InputError(
            f"the degree must be a whole number from 1 to {HIGHEST_DEGREE}, not {degree}"
        )
    radii = weights = None
    if isinstance(data, Enclosure):
        progress("looking for damage")
        degree, diagnosis = int(degree or data.degree), Diagnosis(data, _failed(certificate))
        sums, radii, findings = diagnosis.sums, diagnosis.radii, diagnosis.of_rows()
    else:
        request, sums, findings = diagnose_table(data, degree, certificate, progress)
        degree, weights = (
            request.degree,
            scaled_weights(request.table) if request.weighted else None,
        )

    last = degree + min(max(3, degree // 6), 30)
    progress(f"the Weyl sums up to degree {last}")
    defects, root = sums.defects(last), math.sqrt(len(data))
    rounding = max(data.origin.resolution, np.finfo(float).eps) * root
    off_from = _off_from(defects[:degree], rounding, NOISE * root, findings)
    name, marks = data.origin.name, list(suspects(findings, data.origin))
    return Survey(name, sums.vectors, radii, weights, degree, defects, rounding, off_from, marks)


def _failed(certificate: Certificate | None) -> list[str] | None:
    if certificate is None:
        return None
    failed = [name for name, s in certificate.hypotheses.items() if s in ("false", "undecided")]
    if "least_radius" in claim_of(certificate).input.options:  # widened to hold a design
        failed.append("existence")
    return failed


def diagnose_table(
    points: PointSet, degree: int | None, certificate: Certificate | None, progress: Progress
) -> tuple[Request, WeylSums, list[found.Finding]]:
    """Diagnose a table for the certificate's request, or else as it stands."""
    epsilon, limit = None if has_own_weights(points) else "0", MAX_MOVE
    claim = None if certificate is None else claim_of(certificate)
    if isinstance(claim, FixedPointsClaim):
        return _at_fixed_points(points, int(degree or claim.degree), claim)
    if isinstance(claim, DesignClaim):
        epsilon, limit = claim.epsilon, claim.max_move
    may_repair = float(limit) != float(MAX_MOVE)
    request = Request(points, int(degree or 1), epsilon, limit, may_repair=may_repair)
    if request.weighted and not abs(points.weight_array().mean()) > 1e-100:
        raise InputError(f"{points.origin.name}: the weights total 0, so this is not a rule")
    if request.weighted and epsilon is not None and points.weights is None:
        request = with_solved_weights(request)
    sums = weyl_sums(request)
    if degree is None:
        stated = min(degree_in_name(points) or 0, HIGHEST_DEGREE)
        request = replace(
            request, degree=max(stated, min(guessed_degree(points, sums, progress), HIGHEST_DEGREE))
        )
    progress("looking for damage")
    refusal = diagnose(request, sums)
    findings = refusal.findings if refusal else []
    if degree is None and request.degree > 1 and rises_gradually(sums, request.degree):
        findings = [each for each in findings if not isinstance(each, found.Misplaced)]
    return request, sums, findings


def _at_fixed_points(
    points: PointSet, degree: int, claim: FixedPointsClaim
) -> tuple[Request, WeylSums, list[found.Finding]]:
    """With the certificate's weights, if it has any. No point is misplaced, as none may move."""
    start = replace(points, weights=None)
    if claim.verdict == "proved" and len(listed := claim.witness_weights().values) == len(points):
        start = replace(points, weights=tuple(v / len(points) for v in listed), weight_total="1")
    request = Request(points, degree, None, claim.max_move, start=start)
    sums = weyl_sums(request)
    pairs = repeated_pairs(sums.vectors)
    return request, sums, [found.Repeated(pairs, False)] if pairs else []


def _off_from(
    defects: Doubles, rounding: float, noise: float, findings: list[found.Finding]
) -> int | None:
    jump = sudden_defect(defects)  # a symmetry hides the rounding at the first few degrees
    if jump is not None and defects[jump - 1] > min(100 * rounding, noise):
        return jump
    damage = found.Misplaced, found.Astray, found.Displaced, found.WrongWeight
    if defects.max() <= noise and not any(isinstance(each, damage) for each in findings):
        return None
    return 1 + int(np.argmax(defects >= min(noise, 0.1 * defects.max())))
