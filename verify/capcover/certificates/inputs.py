"""Finding and reading the input that a certificate speaks of."""

import math
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate
from capcover.certificates.files import CertificateFile, files_in, is_archive
from capcover.errors import InputError
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure
from capcover.formats.output import PathLike
from capcover.formats.points import read_points
from capcover.formats.sources import Source, expand
from capcover.model import Enclosure, PointSet
from capcover.wording import printable

Data = Enclosure | PointSet


class Inputs:
    """Finds the inputs of certificates, and remembers which files have been spoken for."""

    def __init__(self) -> None:
        self._listings: dict[str, list[Source]] = {}
        self._hashes: dict[tuple[Source, str], str | None] = {}
        self._claimed: set[tuple[str, str]] = set()

    def listing(self, place: PathLike) -> list[Source]:
        """The inputs in a file, folder or archive."""
        if (key := os.fspath(place)) not in self._listings:
            self._listings[key] = expand([place])
        return self._listings[key]

    def find(
        self, certificate: Certificate, file: CertificateFile | None, place: PathLike | None
    ) -> Data:
        """Read the input from `place`; without one, from beside `file` or from the catalogue."""
        label, name = file.name if file else "the certificate", _recorded_name(certificate)
        if place is None and file is not None:
            place = self.beside(certificate, file)
        if place is None:
            if (shipped := _from_catalogue(certificate)) is not None:
                return shipped
            raise InputError(
                f"{label}: its input, {printable(name)}, is neither beside it nor in the "
                "catalogue; name the file"
            )
        found = self._namesakes(certificate, place)
        if len(found) > 1:
            found = self._choose(certificate, found, file)
        elif not found and len(found := self.listing(place)) > 1:
            found = self._matches(certificate, found)
        if not found:
            raise InputError(
                f"{label}: its input, {printable(name)}, is not in {printable(os.fspath(place))}, "
                "and no file there has the certificate's hash"
            )
        self._claimed.update(map(_identity, found))
        return _read(certificate, found[0])

    def beside(self, certificate: Certificate, file: CertificateFile) -> Path | None:
        """The file of the recorded name beside the certificate, or an archive there that has it."""
        folder, name = file.path.parent, Path(certificate.to_dict()["input"]["name"]).name
        if file.member is not None and self._namesakes(certificate, file.path):
            return file.path
        if os.path.isfile(folder / name):
            return folder / name
        archives = (path for path in sorted(folder.glob("*")) if is_archive(path))
        return next((path for path in archives if self._namesakes(certificate, path)), None)

    def unclaimed(self, places: Iterable[PathLike], others: Iterable[Certificate]) -> list[Source]:
        """The inputs there that `find` never gave, and that none of `others` names."""
        names = set(map(_recorded_name, others))
        sources = {_identity(source): source for place in places for source in self.listing(place)}
        return [
            source
            for identity, source in sources.items()
            if identity not in self._claimed and _parts(source.name)[-1] not in names
        ]

    def _namesakes(self, certificate: Certificate, place: PathLike) -> list[Source]:
        name = _recorded_name(certificate)
        return [source for source in self.listing(place) if _parts(source.name)[-1] == name]

    def _choose(
        self, certificate: Certificate, namesakes: list[Source], file: CertificateFile | None
    ) -> list[Source]:
        """Tell files of one name apart by their hash, but let no old copy hide an edited file.

        A file with other numbers is taken for the edited input if it lies no deeper than the one
        with the right numbers, and no certificate beside this one is for it.
        """
        matches = self._matches(certificate, namesakes)
        depth = min(map(_depth, matches), default=math.inf)
        rivals = [each for each in namesakes if each not in matches and _depth(each) <= depth]
        for other in files_in(file.home) if rivals and file else ():
            with suppress(InputError):
                neighbour = other.load()
                if _recorded_name(neighbour) == _recorded_name(certificate):
                    spoken_for = self._matches(neighbour, rivals)
                    rivals = [each for each in rivals if each not in spoken_for]
        return sorted(rivals, key=_depth)[:1] or matches

    def _matches(self, certificate: Certificate, sources: list[Source]) -> list[Source]:
        how = repr((certificate.kind, certificate.to_dict()["input"]["options"]))
        for source in sources:
            if (source, how) not in self._hashes:
                self._hashes[source, how] = None
                with suppress(InputError):
                    self._hashes[source, how] = _read(certificate, source).sha256
        return [source for source in sources if self._hashes[source, how] == certificate.sha256]


def read_input(
    certificate: Certificate,
    data: Data | PathLike | ArrayLike | None,
    file: CertificateFile | None = None,
) -> Data:
    """Read `data` as the certificate's input was read, or find it as `Inputs.find` does."""
    if isinstance(data, Enclosure | PointSet):
        return data
    if data is None or isinstance(data, str | os.PathLike):
        return Inputs().find(certificate, file, data)
    return _read(certificate, data)


def _from_catalogue(certificate: Certificate) -> Enclosure | None:
    if certificate.kind != "enclosure" or certificate.degree not in catalogue.degrees():
        return None
    path = catalogue.path(certificate.degree or 0)
    found = read_enclosure(path)
    is_meant = _recorded_name(certificate) == path.name or found.sha256 == certificate.sha256
    return found if is_meant else None


def _identity(source: Source) -> tuple[str, str]:
    """The same for one input, by whatever path it was reached."""
    inner = source.name.removeprefix(printable(str(source.path)))
    return os.path.realpath(source.path or ""), inner


def _parts(name: str) -> list[str]:
    return re.split(r"[/\\:]", name)


def _depth(source: Source) -> int:
    return len(_parts(source.name))


def _recorded_name(certificate: Certificate) -> str:
    return _parts(certificate.to_dict()["input"]["name"])[-1]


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
