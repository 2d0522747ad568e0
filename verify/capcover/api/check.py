"""`check`: accept a certificate only if a fresh computation implies every claim in it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from capcover.api.certify import require_options
from capcover.api.wce import measure_error
from capcover.certificates import quick as independent
from capcover.certificates.document import Certificate, validate
from capcover.certificates.inputs import Data, find_input, read_input
from capcover.certificates.issuing import CONVENTIONS, claimed_facts, statement
from capcover.errors import InputError
from capcover.formats.output import PathLike
from capcover.model import Enclosure
from capcover.progress import Progress, silent
from capcover.proofs.design import measure_design
from capcover.proofs.enclosure import Measurement
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.theorems.facts import Facts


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
    path = None
    if not isinstance(certificate, Certificate | str | os.PathLike):
        raise InputError("the certificate must be a Certificate or the path of one")
    if not isinstance(certificate, Certificate):
        path, certificate = Path(certificate), Certificate.load(certificate)
    document = certificate.to_dict()
    validate(document, "the certificate")
    with proof_arithmetic():
        data = find_input(certificate, path) if data is None else read_input(certificate, data)
        if reasons := _inconsistencies(document, data):
            return CheckResult(tuple(reasons))
        claims = claimed_facts(document)
        if quick:
            return CheckResult(trusted=tuple(Facts().unconfirmed(claims)))
        unconfirmed = _replay(document, data, claims, progress)
    return CheckResult(tuple(f"the replay does not confirm {name}" for name in unconfirmed))


def _inconsistencies(document: Mapping[str, Any], data: Data) -> list[str]:
    if data.sha256 != document["input"]["sha256"]:
        reasons = [f"it is for other numbers than those in {data.origin.name}: the SHA-256 differs"]
        if document["input"]["options"] and not data.origin.options:
            reasons.append(
                "it was made with reading options that were not used here, as when the file has a "
                "header; `capcover convert` the file with those options, and check the result"
            )
        return reasons
    if document["points"] != len(data):
        return [f"it speaks of {document['points']} points, and the input has {len(data)}"]
    if isinstance(data, Enclosure) != (document["kind"] == "enclosure"):
        return ["it is for another kind of input"]
    if document["verdict"] == "not_proved":
        return ["its verdict is not_proved, so it proves nothing"]
    return faults(document)


def faults(document: Mapping[str, Any]) -> list[str]:
    """What is wrong with a document by itself, whatever its input is."""
    if document["conventions"] != CONVENTIONS:
        return ["its conventions are not those of the format"]
    if failures := independent.failures(document):
        return failures
    return [] if document["statement"] == statement(document) else ["it misstates its own result"]


def _replay(
    document: Mapping[str, Any], data: Data, claims: Facts, progress: Progress
) -> list[str]:
    """The claims that the best attempt leaves unconfirmed."""
    best = Facts().unconfirmed(claims)
    for facts in _attempts(document, data, progress):
        best = min(best, facts.unconfirmed(claims), key=len)
        if not best or set(best) & claims.bounds.keys():  # no later witness changes the bounds
            break
    return best


def _attempts(document: Mapping[str, Any], data: Data, progress: Progress) -> Iterator[Facts]:
    options = document["options"]
    if isinstance(data, Enclosure):
        require_options(options["engine"], options["sharp"])
        measurement = Measurement(data, options["engine"], options["sharp"], progress)
        return chain([measurement.facts], measurement.with_witnesses())
    if document["kind"] == "design":
        weighted, max_move = rational(options["epsilon"]) > 0, float(options["max_move"])
        attempt = measure_design(data, int(document["degree"]), weighted, max_move, progress)
        return iter([attempt.facts])
    return iter([measure_error(data, rational(options["s"]), progress)])
