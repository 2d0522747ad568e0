"""`explain`: check a certificate, and write it as a theorem with its proof."""

from pathlib import Path
from typing import NamedTuple

from capcover.api.check import check
from capcover.certificates.document import Certificate
from capcover.errors import InputError
from capcover.finding.files import CertificateFile, certificate_files
from capcover.finding.inputs import Inputs, is_input_of
from capcover.finding.refined import find_refined
from capcover.formats.write.output import (
    paths_of,
    require_writable,
)
from capcover.model import Data
from capcover.progress import Progress, silent
from capcover.report.records import Record
from capcover.wording import printable
from capcover.words.explanation.blocks import Text
from capcover.words.explanation.whole import Checking, explanation


class Explained(NamedTuple):
    text: Text
    verdict: str
    checking: Checking
    inputs: list[Path]
    """The files that the text rests on, and must not replace."""


class Rejected(NamedTuple):
    name: str
    reasons: list[str]


def explain(
    path: str,
    file: str | None = None,
    quick: bool = False,
    output: str | None = None,
    progress: Progress = silent,
) -> Explained | Rejected:
    """Replay the certificate at `path` for its input `file`, or look for the input.

    `output` is where the caller will write. A bad one is refused before the replay.
    """
    paths = [path] if file is None else [path, file]
    if "" in paths:
        raise InputError("an empty file name was given")
    source, *others = certificate_files(Path(path))
    if others:
        raise InputError(f"{printable(path)}: holds {len(others) + 1} certificates; name one")

    progress(f"{source.name}: reading")
    record, finder = Record.load(source), Inputs()
    certificate = record.certificate
    data = _input(finder, certificate, source, file)
    is_claim = certificate.verdict != "not_proved"
    refined = find_refined(certificate, source, data) if data and is_claim else None
    inputs = [source.path, *(Path(each.origin.name) for each in (data, refined) if each)]
    if place := file or finder.beside(certificate, source):
        inputs += paths_of(finder.listing(place))
    if output is not None:
        require_writable(output, inputs)

    reasons = record.faults
    if data and not reasons and (is_claim or not is_input_of(certificate, data)):
        result = check(certificate, data, quick=quick, refined=refined, progress=progress)
        reasons = list(result.reasons)
    if reasons:
        return Rejected(source.name, reasons)
    checking: Checking = "without_input" if data is None else "quick" if quick else "replayed"
    if data is not None:  # the recorded reading is no claim, and nothing has checked it
        record.claim.input = record.claim.input._replace(reading=data.origin.reading)
    text = explanation(record.claim, checking, paths)
    return Explained(text, certificate.verdict, checking, inputs)


def _input(
    finder: Inputs, certificate: Certificate, source: CertificateFile, file: str | None
) -> Data | None:
    """The input, or None if it was not named and cannot be found."""
    try:
        return finder.find(certificate, source, file)
    except InputError:
        if file is None and finder.beside(certificate, source) is None:
            return None
        raise
