"""`check`: accept a certificate only if a fresh computation implies every claim in it."""

import os
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from numpy.typing import ArrayLike

from capcover import limits
from capcover.certificates.document import Certificate, validate
from capcover.certificates.files import CertificateFile
from capcover.certificates.inputs import Data, read_input
from capcover.certificates.refined import find_refined
from capcover.certificates.replay import inconsistencies, replay, trusted
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.write.output import PathLike
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.floats import proof_arithmetic

_NO_CLAIMS = ("input.", "options.", "notes", "software")


@dataclass(frozen=True)
class CheckResult:
    """True if the certificate was accepted."""

    reasons: tuple[str, ...] = ()
    """Why it was rejected."""
    trusted: tuple[str, ...] = ()
    """The claims that a quick or an independent check did not confirm. A replay leaves none."""

    @property
    def accepted(self) -> bool:
        return not self.reasons

    def __bool__(self) -> bool:
        return self.accepted


def check(
    certificate: Certificate | PathLike,
    data: Data | PathLike | ArrayLike | None = None,
    *,
    quick: bool = False,
    independent: bool = False,
    refined: PointSet | PathLike | None = None,
    progress: Progress = silent,
) -> CheckResult:
    """Replay the proof for `data`, and accept the certificate if that implies all its claims.

    Without `data`, the input is looked for beside the certificate's file, then in the catalogue.
    `quick` only compares the hash and derives the verdict again from the certificate's numbers.
    `independent` confirms the statement by a second checker, which shares no arithmetic with the
    prover; it raises `InputError` for any certificate but an enclosure's.
    `refined` is the table that `prove` wrote with `digits`, if it lies beside neither of them.
    A certificate whose verdict is "not_proved" is rejected, since it proves nothing.
    """
    if quick and independent:
        raise InputError("a check is either quick or independent")
    file = None
    if not isinstance(certificate, Certificate | str | os.PathLike):
        raise InputError("the certificate must be a Certificate or the path of one")
    if not isinstance(certificate, Certificate):
        file = CertificateFile(Path(certificate))
        certificate = file.load()
    document = certificate.to_dict()
    validate(document, "the certificate")
    if independent:
        require_enclosure(certificate, file.name if file else "the certificate")
    with proof_arithmetic():
        data = read_input(certificate, data, file)
        table = find_refined(certificate, file, data) if refined is None else read_points(refined)
        if reasons := inconsistencies(document, data, table):
            return CheckResult(tuple(reasons))
        if quick:
            return CheckResult(trusted=tuple(trusted(document)))
        if independent:
            return _second_opinion(document, cast(Enclosure, data), progress)
        return CheckResult(tuple(replay(document, data, progress, table)))


def require_enclosure(certificate: Certificate, name: str) -> None:
    if certificate.kind != "enclosure":
        raise InputError(
            f"{name}: its kind is '{certificate.kind}', and the independent checker takes only "
            "those of enclosures; the ordinary check replays it"
        )


def independent_memory(degree: int) -> int:
    """About the peak bytes of the independent checker."""
    return 32 * (degree + 1) ** 4 + 600 * 2**20


def _second_opinion(document: dict[str, Any], data: Enclosure, progress: Progress) -> CheckResult:
    from capcover.certificates import independent

    limits.require_room(data.origin.name, data.degree, independent_memory(data.degree))
    rectangles = [[Fraction(int(end.p), int(end.q)) for end in box] for box in data.boxes]
    try:
        report = independent.check(document, rectangles, progress)
    except independent.Refused as refusal:
        raise InputError(
            f"{data.origin.name}: the independent checker refuses: {refusal}"
        ) from None
    if report.reasons:
        return CheckResult(tuple(report.reasons))
    return CheckResult(trusted=tuple(n for n in report.unchecked if not n.startswith(_NO_CLAIMS)))
