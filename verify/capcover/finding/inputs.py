"""Finding the input that a certificate is about."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from numpy.typing import ArrayLike

from capcover.certificates.document import Certificate, claim_of
from capcover.errors import InputError
from capcover.finding.files import (
    CertificateFile,
    files_in,
    identity,
    is_archive,
    is_collection,
)
from capcover.finding.left_out import hashes_now, is_former, leaves_out_the_set
from capcover.finding.rereading import (
    Hashes,
    covered,
    is_input_of,
    read_as_recorded,
    reading_options,
    require_options,
    takes_rectangles,
)
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import Library
from capcover.formats.sources import Source, expand
from capcover.formats.write.output import PathLike
from capcover.model import Data, Enclosure, PointSet
from capcover.wording import printable

__all__ = ["Data", "Inputs", "is_input_of", "read_input"]


class Inputs:
    """Finds the inputs of certificates, and remembers which inputs have a certificate."""

    def __init__(self) -> None:
        self._listings: dict[str, list[Source]] = {}
        self._hashes: dict[tuple[Source, str], Hashes | None] = {}
        self._claims: defaultdict[tuple[str, str], list[Certificate]] = defaultdict(list)

    def listing(self, place: PathLike) -> list[Source]:
        """The inputs in a file, folder or archive."""
        if (key := os.fspath(place)) not in self._listings:
            self._listings[key] = expand([place])
        return self._listings[key]

    def find(
        self, certificate: Certificate, file: CertificateFile | None, place: PathLike | None
    ) -> Data:
        """Read the input from `place`; without one, from beside `file` or from what is shipped."""
        label, name = file.name if file else "the certificate", _recorded_name(certificate)
        require_options(certificate, label)
        if place is None and file is not None:
            place = self.beside(certificate, file)
        if place is None:
            if (shipped := _from_catalogue(certificate) or _from_library(certificate)) is not None:
                return shipped
            raise InputError(
                f"{label}: its input, {printable(name)}, is neither beside it nor in the "
                "catalogue; name the file"
            )
        found = self.namesakes(certificate, place)
        if len(found) > 1:
            found = self._choose(certificate, found, file)
        elif not found and len(found := self.listing(place)) > 1:
            found = self._matches(certificate, found)
        if not found:
            raise InputError(
                f"{label}: its input, {printable(name)}, is not in {printable(os.fspath(place))}, "
                "and no file there has the certificate's hash"
            )
        for source in found:
            self._claims[_identity(source)].append(certificate)
        return read_as_recorded(certificate, found[0])

    def beside(self, certificate: Certificate, file: CertificateFile) -> Path | None:
        """The file of the recorded name beside the certificate, or an archive there that has it."""
        folder, name = file.path.parent, Path(claim_of(certificate).input.name).name
        if file.member is not None and self.namesakes(certificate, file.path):
            return file.path
        if os.path.isfile(folder / name):
            return folder / name
        archives = (path for path in sorted(folder.glob("*")) if is_archive(path))
        return next((path for path in archives if self.namesakes(certificate, path)), None)

    def unclaimed(
        self,
        places: Sequence[Path],
        files: Sequence[CertificateFile],
        others: Iterable[Certificate],
    ) -> list[Source]:
        """The inputs there that `find` never gave, and that none of `others` names.

        The certificates' own `files` are left out. So is a folder or an archive without inputs,
        which a listing shows as one unreadable entry.
        """
        names = set(map(_recorded_name, others))
        wholes = (
            identity(path, "")
            for path in (*filter(is_collection, places), *(file.path for file in files))
        )
        taken = {*wholes, *(file.identity for file in files)}
        sources = {_identity(source): source for place in places for source in self.listing(place)}
        return [
            part
            for key, source in sources.items()
            if key not in taken and _base_name(source) not in names
            for part in self._unclaimed_parts(source, self._claims[key])
        ]

    def namesakes(self, certificate: Certificate, place: PathLike) -> list[Source]:
        name = _recorded_name(certificate)
        return [source for source in self.listing(place) if _base_name(source) == name]

    def _unclaimed_parts(self, source: Source, claims: list[Certificate]) -> list[Source]:
        """The file, or if it has certificates, the sets that it now has and that they leave out."""
        if not claims:
            return [source]
        options = reading_options(claims[0])
        options.pop("variable", None)
        parts = expand_sets([source.name], None, **options)
        if parts[0].variable is None:
            return [source] if all(leaves_out_the_set(each, source) for each in claims) else []
        named = {
            reading_options(each).get("variable") for each in claims if not is_former(each, source)
        }
        by_hash = {each.sha256: each for each in claims}
        ways = {
            (each.kind, repr({**claim_of(each).input.options, "variable": ""})): each
            for each in claims
        }.values()

        def has_a_twin(part: Source) -> bool:
            found = filter(None, (hashes_now(each, part) for each in ways))
            return any(x.numbers in by_hash and x.fit(by_hash[x.numbers]) for x in found)

        return [part for part in parts if part.variable not in named and not has_a_twin(part)]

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
        recorded = claim_of(certificate).input
        how = repr((takes_rectangles(certificate), recorded.options, recorded.resolved))
        for source in sources:
            if (source, how) not in self._hashes:
                self._hashes[source, how] = None
                with suppress(InputError):
                    require_options(certificate, "a neighbouring certificate")
                    self._hashes[source, how] = Hashes.of(read_as_recorded(certificate, source))
        known = ((source, self._hashes[source, how]) for source in sources)
        return [source for source, hashes in known if hashes and hashes.fit(certificate)]


def read_input(
    certificate: Certificate,
    data: Data | PathLike | ArrayLike | None,
    file: CertificateFile | None = None,
) -> Data:
    """Read `data` as the certificate's input was read, or find it as `Inputs.find` does."""
    require_options(certificate, file.name if file else "the certificate")
    if isinstance(data, Enclosure | PointSet):
        return covered(certificate, data)
    if data is None or isinstance(data, str | os.PathLike):
        return Inputs().find(certificate, file, data)
    return read_as_recorded(certificate, data)


def _from_catalogue(certificate: Certificate) -> Enclosure | None:
    if not takes_rectangles(certificate) or certificate.degree not in catalogue.degrees():
        return None
    path = catalogue.path(certificate.degree or 0)
    found = read_enclosure(path)
    is_meant = _recorded_name(certificate) == path.name or is_input_of(certificate, found)
    return found if is_meant else None


def _from_library(certificate: Certificate) -> PointSet | None:
    entry = Library().named(_recorded_name(certificate))
    found = None if entry is None else read_points(entry.path)
    return found if found is not None and is_input_of(certificate, found) else None


def _identity(source: Source) -> tuple[str, str]:
    return identity(source.path or Path("-"), source.file_name)


def _parts(name: str) -> list[str]:
    return re.split(r"[/\\:]", name)


def _base_name(source: Source) -> str:
    return _parts(source.file_name)[-1]


def _depth(source: Source) -> int:
    return len(_parts(source.file_name))


def _recorded_name(certificate: Certificate) -> str:
    return _parts(claim_of(certificate).input.name)[-1]
