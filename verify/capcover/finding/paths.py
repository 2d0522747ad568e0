"""Which of the paths given to `check` are certificates, which inputs, and what is left out."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from pathlib import Path, PurePosixPath

from capcover.certificates.document import Certificate
from capcover.coq.tables.records import record_of_large
from capcover.errors import InputError
from capcover.finding.files import (
    SUFFIXES,
    CertificateFile,
    certificate_files,
    files_in,
    is_collection,
)
from capcover.finding.inputs import Inputs
from capcover.finding.refined import find_refined
from capcover.formats.shipped.rules import large_design
from capcover.formats.sources import Source
from capcover.formats.write.output import require_writable
from capcover.limits import MAX_DEGREE
from capcover.model import Data, PointSet
from capcover.wording import counted, printable


class Selection:
    """All paths are certificates, or folders or archives of them; the last may be the inputs.

    If the last holds certificates as well as inputs, they are checked after other folders, and
    passed over after single files: `check a.json .` does not ask for all that lies below.
    """

    def __init__(self, paths: Sequence[str], degrees: Collection[int] | None = None) -> None:
        if "" in paths:
            raise InputError("an empty file name was given")
        self._inputs = Inputs()
        *first, last = every = [Path(path) for path in paths]
        self._paths = every
        self._targets: dict[str, CertificateFile] = {}
        self._place = last if first and self._has_inputs(last) else None
        self._homes = every if self._place is None else [last]
        """Where the inputs are expected."""
        self._all = _distinct(map(certificate_files, every if self._place is None else first))
        self.passed_over: list[CertificateFile] = []
        if is_collection(last):
            found = [file for file in files_in(last) if file.bears_mark()]
            self.passed_over = _distinct([self._all, found])[len(self._all) :]
        if self.passed_over and all(map(is_collection, first)):
            self._all, self.passed_over, self._homes = self._all + self.passed_over, [], every
        self._refined: list[Path] = []
        self._others: list[Certificate] = []
        self.files = self._all if degrees is None else self._of_degrees(degrees)
        """The certificates to check."""

    def input_of(self, certificate: Certificate, file: CertificateFile) -> Data:
        place = self._place
        if place is not None and len(self._homes) > 1:  # each folder may have its own inputs
            is_there = self._inputs.namesakes(certificate, place)
            place = self._inputs.beside(certificate, file) or (place if is_there else None)
        return self._inputs.find(certificate, file, place)

    def refined_of(
        self, certificate: Certificate, file: CertificateFile, data: Data
    ) -> PointSet | None:
        """The refined table that the certificate names. That needs no certificate of its own."""
        if (table := find_refined(certificate, file, data)) is not None:
            self._refined.append(Path(table.origin.name))
        return table

    def new_place(self, file: CertificateFile, folder: Path) -> Path:
        """Where in `folder` a new version of this certificate goes. It is none of the old files.

        What lay in a subfolder or an archive goes into a subfolder of that name.
        """
        roots = (root for root in self._paths if root.is_dir() and file.path.is_relative_to(root))
        inner = file.path.relative_to(next(roots, file.path.parent))
        if file.member is not None:
            parts = (part for part in PurePosixPath(file.member).parts if part not in ("/", ".."))
            inner = Path(inner.with_name(inner.name.partition(".")[0]), *parts)
        target = folder / inner.with_name(re.sub(r"(?i)(\.json.*)?$", "", inner.name) + ".json")
        if (other := self._targets.setdefault(str(target).casefold(), file)) != file:
            raise InputError(
                f"{file.name}: {other.name} is also to be written to {printable(str(target))}"
            )
        if target.exists():
            require_writable(target, [each.path for each in self._all])
            if not CertificateFile(target).bears_mark():
                raise InputError(f"{printable(str(target))}: it exists, and is no certificate")
        return target

    def uncertified(self) -> list[Source]:
        """The inputs without a certificate. Call this after `input_of` for every certificate."""
        return [source for source in self._unclaimed if not _has_a_record(source)]

    def note_on_large_designs(self) -> list[str]:
        """A line, if the folders hold designs that have Coq's record in place of a certificate."""
        if not (large := list(filter(_has_a_record, self._unclaimed))):
            return []
        return [
            f"Left out: {counted(len(large), 'design')} above degree {MAX_DEGREE}, with Coq's "
            f"record in place of a certificate. `capcover formal {large[0].name}` proves one again."
        ]

    @cached_property
    def _unclaimed(self) -> list[Source]:
        places = [home for home in self._homes if home == self._place or is_collection(home)]
        files = [*self._all, *self.passed_over, *map(CertificateFile, self._refined)]
        return self._inputs.unclaimed(places, files, self._others)

    def _has_inputs(self, path: Path) -> bool:
        if not is_collection(path):
            return not path.name.lower().endswith(SUFFIXES) or CertificateFile(path).holds_data()
        files = files_in(path)
        return not files or not all(map(_has_a_record, self._inputs.unclaimed([path], files, [])))

    def _of_degrees(self, degrees: Collection[int]) -> list[CertificateFile]:
        loaded = {file: file.load() for file in self._all}
        if missing := sorted(set(degrees) - {each.degree for each in loaded.values()}):
            raise InputError(f"no certificate of degree {missing[0]} is among those named")
        self._others = [each for each in loaded.values() if each.degree not in degrees]
        return [file for file, each in loaded.items() if each.degree in degrees]


def _has_a_record(source: Source) -> bool:
    """Whether it is a large design, and the record beside it is for this very file."""
    with suppress(InputError):
        return (entry := large_design(source.path)) is not None and bool(record_of_large(entry))
    return False


def _distinct(groups: Iterable[list[CertificateFile]]) -> list[CertificateFile]:
    found: dict[tuple[str, str], CertificateFile] = {}
    for file in chain.from_iterable(groups):
        found.setdefault(file.identity, file)
    return list(found.values())
