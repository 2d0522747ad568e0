"""Where certificates are kept: in files, folders and archives."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from capcover.certificates.document import FORMAT, MAX_BYTES, Certificate
from capcover.errors import InputError
from capcover.formats.archives import open_archive
from capcover.formats.decode.contents import read_contents
from capcover.formats.sizes import MAX_ARCHIVE_BYTES, MAX_MEMBERS, require_bytes, require_files
from capcover.formats.sources import Source, single
from capcover.wording import decoding, printable

SUFFIXES = (".json", ".json.gz", ".json.bz2", ".json.xz")
ARCHIVES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.xz", ".tar.bz2")


@dataclass(frozen=True)
class CertificateFile:
    """A file, or a member of an archive, that should hold a certificate."""

    path: Path
    """On disk."""
    member: str | None = None
    content: bytes = field(default=b"", repr=False, compare=False)
    """A member's bytes."""
    damage: str | None = None
    """Why the archive at `path` could not be listed."""

    @property
    def name(self) -> str:
        return printable(str(self.path) if self.member is None else f"{self.path}:{self.member}")

    @property
    def home(self) -> Path:
        """The folder or archive that holds it."""
        return self.path.parent if self.member is None else self.path

    @property
    def identity(self) -> tuple[str, str]:
        return identity(self.path, self.name)

    def bears_mark(self) -> bool:
        """Whether it calls itself a certificate, however damaged it may be."""
        with suppress(InputError):
            return FORMAT.encode() in self._source().read()
        return False

    def holds_data(self) -> bool:
        """Whether it is JSON with a table of numbers, and so an input."""
        if not self.bears_mark():
            with suppress(InputError):
                return any(v.load and v.length > 1 for v in read_contents(self._source()).variables)
        return False

    def load(self) -> Certificate:
        if self.damage is not None:
            raise InputError(self.damage)
        if self.member is None:
            return Certificate.load(self.path)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "member")
            copy.write_bytes(self.content)
            try:
                return Certificate.load(copy)
            except InputError as error:
                raise InputError(
                    self.name + str(error).removeprefix(printable(str(copy)))
                ) from None

    def _source(self) -> Source:
        if self.member is None and self.damage is None:
            return single(self.path)
        return Source.of_bytes(self.content, self.name)


def identity(path: Path, name: str) -> tuple[str, str]:
    """The same for a file, or a part of one with this name, by whatever path it was reached."""
    folder = os.path.realpath(path.parent)  # a link to a file is a file of its own
    return os.path.join(folder, path.name), name.removeprefix(printable(str(path)))


def certificate_files(path: Path) -> list[CertificateFile]:
    """The .json files in and below a folder or an archive, or else the path itself."""
    if not is_collection(path):
        return [_member(str(path)) or CertificateFile(path)]
    if not (found := files_in(path)):
        raise InputError(f"{printable(str(path))}: holds no .json certificates")
    return found


def is_collection(path: Path) -> bool:
    return path.is_dir() or is_archive(path)


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(ARCHIVES) and path.is_file()


def files_in(collection: Path) -> list[CertificateFile]:
    """An archive in a folder counts as a folder. Hidden files and tables of data are left out."""
    return [file for file in _json_files(collection) if not file.holds_data()]


def _json_files(collection: Path) -> Iterator[CertificateFile]:
    if not collection.is_dir():
        try:
            members = _members(collection)
        except InputError as error:
            yield CertificateFile(collection, damage=str(error))
        else:
            yield from (CertificateFile(collection, *member) for member in sorted(members))
        return
    for path in sorted(collection.rglob("*")):
        inner = path.relative_to(collection)
        if path.is_dir():
            continue
        if _is_wanted(inner, SUFFIXES):
            yield CertificateFile(path)
        elif _is_wanted(inner, ARCHIVES):
            yield from _json_files(path)


def _member(text: str) -> CertificateFile | None:
    """The one that `text` names, if it has the form ARCHIVE:MEMBER."""
    for colon in re.finditer(":", text):
        if is_archive(archive := Path(text[: colon.start()])):
            members = _json_files(archive)
            return next((each for each in members if Path(each.name) == Path(text)), None)
    return None


def _is_wanted(path: PurePath, suffixes: tuple[str, ...]) -> bool:
    hidden = any(part.startswith(".") and part != ".." for part in path.parts)
    return not hidden and path.name.lower().endswith(suffixes)


def _members(path: Path) -> list[tuple[str, bytes]]:
    """The name and bytes of each .json member. What is too long is cut, and refused on loading."""
    name, members, total = printable(str(path)), [], 0
    with (
        decoding(name, "an archive"),
        path.open("rb") as file,
        open_archive(file, name, is_zip=path.suffix.lower() == ".zip") as archive,
    ):
        for member in archive.members():
            is_wanted = _is_wanted(PurePath(member.name), SUFFIXES)
            if is_wanted and (content := archive.read(member, MAX_BYTES + 1)) is not None:
                members.append((member.name, content))
                require_bytes(total := total + len(content), name, MAX_ARCHIVE_BYTES)
                require_files(len(members), name, MAX_MEMBERS)
    return members
