"""`check`: accept a certificate only if a fresh computation implies every claim in it."""

import os
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate, validate
from capcover.certificates.files import CertificateFile
from capcover.certificates.inputs import Data, read_input
from capcover.certificates.replay import inconsistencies, replay, trusted
from capcover.errors import InputError
from capcover.formats.output import PathLike
from capcover.progress import Progress, silent
from capcover.rigorous.floats import proof_arithmetic


@dataclass(frozen=True)
class CheckResult:
    """True if the certificate was accepted."""

    reasons: tuple[str, ...] = ()
    """Why it was rejected."""
    trusted: tuple[str, ...] = ()
    """The claims that a quick check took on trust. A replay takes none."""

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
    progress: Progress = silent,
) -> CheckResult:
    """Replay the proof for `data`, and accept the certificate if that implies all its claims.

    Without `data`, the input is looked for beside the certificate's file, then in the catalogue.
    `quick` only compares the hash and derives the verdict again from the certificate's numbers.
    A certificate whose verdict is "not_proved" is rejected, since it proves nothing.
    """
    file = None
    if not isinstance(certificate, Certificate | str | os.PathLike):
        raise InputError("the certificate must be a Certificate or the path of one")
    if not isinstance(certificate, Certificate):
        file = CertificateFile(Path(certificate))
        certificate = file.load()
    document = certificate.to_dict()
    validate(document, "the certificate")
    with proof_arithmetic():
        data = read_input(certificate, data, file)
        if reasons := inconsistencies(document, data):
            return CheckResult(tuple(reasons))
        if quick:
            return CheckResult(trusted=tuple(trusted(document)))
        return CheckResult(tuple(replay(document, data, progress)))
