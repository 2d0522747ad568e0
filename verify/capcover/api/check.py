"""`check`: accept a certificate only if a fresh computation implies every claim in it."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from capcover.api.export import Rule
from capcover.certificates import second_opinion
from capcover.certificates.document import Certificate, claim_of, validate
from capcover.certificates.replay import inconsistencies, replay, trusted
from capcover.certificates.upgrade import upgraded
from capcover.errors import InputError
from capcover.finding.files import CertificateFile
from capcover.finding.inputs import read_input
from capcover.finding.refined import find_refined
from capcover.formats.read.points import read_points
from capcover.formats.shipped.rules import Library
from capcover.formats.write.output import PathLike
from capcover.model import Data, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.floats import proof_arithmetic

Method = Literal["replay", "quick", "independent", "upgrade"]

CONDITIONAL = "its verdict is conditional, and --strict accepts no assumption"
UNCONFIRMED = "is called proved, but the independent checker could neither confirm nor refute it"
ROUNDED = (
    "these doubles are rounded from the decimals of the library's {}, and the certificate is for "
    "those decimals; check(certificate) finds them, and prove(rule) gives a certificate for the "
    "doubles themselves"
)
ROUNDING = 1e-14
"""Points that are this near to the library's are taken to be rounded from them."""


@dataclass(frozen=True)
class CheckResult:
    """True if the certificate was accepted."""

    reasons: tuple[str, ...] = ()
    """Why it was rejected."""
    trusted: tuple[str, ...] = ()
    """The claims that a quick or an independent check did not confirm. A replay leaves none."""
    upgraded: Certificate | None = field(default=None, repr=False)
    """With `upgrade`, the accepted certificate in the newest format."""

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
    upgrade: bool = False,
    strict: bool = False,
    refined: PointSet | Rule | PathLike | None = None,
    progress: Progress = silent,
) -> CheckResult:
    """Replay the proof for `data`, and accept the certificate if that implies all its claims.

    Without `data`, the input is looked for beside the certificate's file, then in the catalogue and
    the library. A `Rule` holds rounded numbers, so check its certificate without `data`.
    `quick` only compares the hash and derives the verdict again from the certificate's numbers.
    `independent` confirms the statement by a second checker, which shares no arithmetic with the
    prover; it raises `InputError` for a worst-case error, and for a design without a witness.
    `upgrade` replays, and gives the certificate in the newest format as the result's `upgraded`.
    `strict` also rejects a conditional verdict, and a claim that is called proved and that
    `independent` leaves unconfirmed.
    `refined` is the certificate's refined table, if it is beside neither it nor the input.
    For a rule that was exported with `digits`, it is that `Rule`.
    A certificate whose verdict is "not_proved" is rejected, since it proves nothing.
    """
    method = method_of(quick, independent, upgrade)
    file = None
    if not isinstance(certificate, Certificate | str | os.PathLike):
        raise InputError("the certificate must be a Certificate or the path of one")
    if not isinstance(certificate, Certificate):
        file = CertificateFile(Path(certificate))
        certificate = file.load()
    validate(certificate.to_dict(), "the certificate")
    require_method(certificate, method, file.name if file else "the certificate")
    with proof_arithmetic():
        data = read_input(certificate, data, file)
        if _is_rounded_from_the_library(certificate, data):
            return CheckResult((ROUNDED.format(claim_of(certificate).input.name),))
        if refined is None:
            table = find_refined(certificate, file, data)
        else:
            table = read_points((isinstance(refined, Rule) and refined.exact) or refined)
    return _examine(certificate, data, table, method, strict, progress)


def method_of(quick: bool, independent: bool, upgrade: bool) -> Method:
    if quick and independent:
        raise InputError("a check is either quick or independent")
    if upgrade and (quick or independent):
        raise InputError("an upgrade replays the proof, so it is neither quick nor independent")
    if upgrade:
        return "upgrade"
    return "quick" if quick else "independent" if independent else "replay"


def _is_rounded_from_the_library(certificate: Certificate, data: Data) -> bool:
    """Whether `data` has the points of the certificate's rule, but only as doubles hold them."""
    if not isinstance(data, PointSet) or data.sha256 == certificate.sha256:
        return False
    entry = Library().named(claim_of(certificate).input.name)
    if entry is None or entry.size != len(data):
        return False
    own = entry.read()
    is_near = np.abs(own.to_array() - data.to_array()).max() < ROUNDING
    return bool(is_near) and own.sha256 == certificate.sha256


def _examine(
    certificate: Certificate,
    data: Data,
    refined: PointSet | None,
    method: Method,
    strict: bool,
    progress: Progress,
) -> CheckResult:
    claim, unconfirmed, newest = claim_of(certificate), list[str](), None
    if strict and certificate.verdict == "conditional":
        return CheckResult((CONDITIONAL,))
    with proof_arithmetic():
        if reasons := inconsistencies(claim, data, refined):
            return CheckResult(tuple(reasons))
        match method:
            case "quick":
                unconfirmed = trusted(claim)
            case "replay":
                reasons = replay(claim, data, progress, refined)
            case "upgrade":
                reasons, newest = upgraded(claim, data, refined, progress)
            case "independent":
                reasons, unconfirmed = second_opinion.second_opinion(claim, data, refined, progress)
                if strict and not reasons:
                    left_out = second_opinion.called_proved(claim, unconfirmed)
                    reasons = [f"{name} {UNCONFIRMED}" for name in left_out]
    if reasons:
        return CheckResult(tuple(reasons))
    return CheckResult(trusted=tuple(unconfirmed), upgraded=newest)


def require_method(certificate: Certificate, method: Method, name: str) -> None:
    """Refuse a certificate that cannot be checked in this way."""
    if method == "independent" and (refusal := claim_of(certificate).independent_refusal()):
        raise InputError(f"{name}: {refusal}")


def memory_needed(certificate: Certificate, method: Method) -> int:
    """An estimate of a check's peak memory, in bytes."""
    if method == "quick":
        return 0
    claim = claim_of(certificate)
    return claim.independent_memory() if method == "independent" else claim.memory()
