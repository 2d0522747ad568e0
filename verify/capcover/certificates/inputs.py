"""Finding and reading the input that a certificate speaks of."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate
from capcover.errors import InputError
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure
from capcover.formats.output import PathLike
from capcover.formats.points import read_points
from capcover.formats.sources import Source, expand
from capcover.model import Enclosure, PointSet
from capcover.wording import printable

Data = Enclosure | PointSet


def read_input(certificate: Certificate, data: Data | PathLike | ArrayLike) -> Data:
    """Read `data` as the certificate's input was read. In a folder or archive, pick it out."""
    if isinstance(data, Enclosure | PointSet):
        return data
    if not isinstance(data, str | os.PathLike):
        return _read(certificate, data)
    sources = expand([data])
    name = _base_name(certificate.to_dict()["input"]["name"])
    namesakes = [source for source in sources if _base_name(source.name) == name]
    if len(candidates := namesakes or sources) == 1:
        return _read(certificate, candidates[0])
    if (found := _first_match(certificate, candidates)) is None:
        raise InputError(f"{printable(str(data))}: no file there has the certificate's hash")
    return found


def find_input(certificate: Certificate, path: Path | None) -> Data:
    """The file of the recorded name beside the certificate's `path`, or else the catalogue's."""
    name = Path(certificate.to_dict()["input"]["name"]).name
    if path is not None and os.path.isfile(path.parent / name):
        return read_input(certificate, path.parent / name)
    if certificate.kind == "enclosure" and certificate.degree in catalogue.degrees():
        shipped = catalogue.path(certificate.degree or 0)
        found = read_enclosure(shipped)
        if name == shipped.name or found.sha256 == certificate.sha256:
            return found
    raise InputError(
        f"{printable(str(path or 'the certificate'))}: its input, {printable(name)}, is neither "
        "beside it nor in the catalogue; name the file"
    )


def _base_name(name: str) -> str:
    return re.split(r"[/\\:]", name)[-1]


def _first_match(certificate: Certificate, sources: Sequence[Source]) -> Data | None:
    for source in sources:
        try:
            data = _read(certificate, source)
        except InputError:
            continue
        if data.sha256 == certificate.sha256:
            return data
    return None


def _read(certificate: Certificate, data: Source | ArrayLike) -> Data:
    """Read with the recorded options, unless the file does without them or contradicts them."""
    reader = read_enclosure if certificate.kind == "enclosure" else read_points
    recorded = certificate.to_dict()["input"]["options"]
    options = {key: str(recorded[key]) for key in ("layout", "variable", "unit") if key in recorded}
    if not options:
        return reader(data)
    try:
        plain = reader(data)
    except InputError:
        return reader(data, **options)
    stated = plain.origin.self_described
    return plain if stated or plain.sha256 == certificate.sha256 else reader(data, **options)
