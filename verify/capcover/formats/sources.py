"""Where bytes come from: files, standard input, folders and archives, compressed or not."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from natsort import natsort_keygen, ns

from capcover.errors import InputError
from capcover.formats.archives import Member, open_archive
from capcover.formats.sizes import (
    MAX_ARCHIVE_BYTES,
    MAX_BYTES,
    MAX_MEMBERS,
    require_bytes,
    require_files,
)
from capcover.wording import listed, printable

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")

_DATA_SUFFIXES = re.compile(
    r"(\.(txt|csv|tsv|dat|asc|out|log|json|m|mat|npy|npz|xls[xmb]?|ods|h5|hdf5|sofa"
    r"|[ch](pp|xx)?|cc|hh|f|for|f90|gz|bz2|xz))+$",
    re.I,
)
_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|copying|notice|changelog|citation|(sha\d+|md5)sums|thumbs\.db|desktop\.ini)"
    r".*|.*\.(md|rst|html?|pdf|png|svg|tex|py|sha256|md5)|t\d+-eps0-n\d+\.record",
    re.I | re.S,
)
_PERHAPS_DATA = re.compile(r".*\.(json|m)(\.(gz|bz2|xz))?", re.I | re.S)
"""Such a file may as well be a certificate, a list of settings or a script."""
_DAMAGE = (
    EOFError,
    NotImplementedError,  # a compression method that zipfile lacks
    RuntimeError,  # an encrypted member
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True)
class Source:
    """One data file. Nothing is loaded, and nothing can fail, before `read` is called."""

    name: str
    """For messages, such as "a.zip:t010.txt"."""
    stem: str
    """A safe base name for outputs, without folders or data suffixes."""
    path: Path | None
    """The file on disk that holds the data, and must never be overwritten."""
    load: Callable[[], bytes] = field(repr=False, compare=False)
    variable: str | None = None
    """The variables of the one set that is meant, in a file that holds several."""

    @classmethod
    def of_bytes(cls, data: bytes, name: str) -> "Source":
        return cls(printable(name), _stem(name), None, partial(bytes, data))

    @property
    def file_name(self) -> str:
        """The name without that of the set."""
        return self.name.removesuffix(f":{self.variable}") if self.variable else self.name

    def narrowed(self, variable: str) -> "Source":
        """One set of this file."""
        stem = re.sub(r"[\W_]+", "_", variable).strip("_")[-60:]
        name = f"{self.file_name}:{variable}"
        return replace(self, name=name, stem=f"{self.stem}-{stem}", variable=variable)

    def read(self) -> bytes:
        """The content, decompressed."""
        with _reported(self.name):
            data = self.load()
            require_bytes(len(data), self.name)
            data = _decompressed(io.BytesIO(data)).read(MAX_BYTES + 1)
        require_bytes(len(data), self.name)
        return data


def expand(
    paths: Iterable[str | os.PathLike[str]], passed_over: list[str] | None = None
) -> list[Source]:
    """The data files that `paths` stand for. "-" is standard input.

    Folders and archives give their data files in natural order, and the names of their other
    files, hidden ones aside, are added to `passed_over`. A path that cannot be used gives a source
    that raises InputError when it is read, so that it does not stop the others.
    """
    others = [] if passed_over is None else passed_over
    return [source for path in paths for source in _expand(os.fspath(path), others)]


def is_tar(head: bytes) -> bool:
    """Whether the bytes begin with a tar header. The oldest kind has only its checksum to show."""
    try:
        tarfile.TarInfo.frombuf(head[:512], "latin-1", "strict")
    except tarfile.HeaderError:
        return head[257:262] == b"ustar"
    return b"\0" in head[:512]


def is_office_document(members: Iterable[str]) -> bool:
    """Whether a zip file with these members is a workbook or the like, and so no archive."""
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(members)


def single(source: str | os.PathLike[str] | Source) -> Source:
    """The one data file that `source` stands for."""
    if isinstance(source, Source):
        return source
    found = expand([source])
    if len(found) > 1:
        raise InputError(
            f"{printable(os.fspath(source))}: holds {len(found)} data files, and one is needed: "
            + listed([each.name for each in found], 4)
        )
    return found[0]


def _expand(text: str, others: list[str]) -> list[Source]:
    name, path = ("standard input", None) if text == "-" else (printable(text), Path(text))
    stem = "stdin" if path is None else _stem(text)
    try:
        with _reported(name):
            if not text:
                raise InputError("an empty file name was given")
            if path is not None and path.is_dir():
                files = (file for file in _walk(path) if _is_data(_on_disk(file), others))
                found = expand(files, others)
            elif path is not None and not path.exists() and (part := _part(text)):
                found = [part]
            else:
                found, is_archive = _contents(name, stem, path, _opener(name, path))
                found = [each for each in found if not is_archive or _is_data(each, others)]
        if not found:
            raise InputError(f"{name}: holds no data files")
    except InputError as error:
        return [Source(name, stem, path, partial(_refuse, str(error)))]
    return found


def _part(text: str) -> Source | None:
    """The source that `text` names, if it is ARCHIVE:MEMBER, FILE:SET or ARCHIVE:MEMBER:SET."""
    name = printable(text)
    for colon in re.finditer(":", text):
        if os.path.isfile(file := text[: colon.start()]):
            opener = _opener(file, Path(file))
            found, _ = _contents(printable(file), _stem(file), Path(file), opener)
            for each in sorted(found, key=lambda each: -len(each.name)):
                if each.name == name:
                    return each
                if name.startswith(each.name + ":"):
                    return each.narrowed(name[len(each.name) + 1 :])
    return None


def _on_disk(path: Path) -> Source:
    def load() -> bytes:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)

    return Source(printable(str(path)), _stem(path.name), path, load)


def _is_data(source: Source, others: list[str]) -> bool:
    """Whether a file of a folder or archive is an input. If not, it is added to `others`."""
    base = re.split(r"[/\\:]", source.name)[-1]
    wanted = not _NOT_DATA.fullmatch(base)
    if wanted and _PERHAPS_DATA.fullmatch(base):
        with suppress(InputError):  # it stays, and so is reported
            wanted = _is_mostly_numbers(source.read())
    if not wanted:
        others.append(source.name)
    return wanted


def _is_mostly_numbers(data: bytes) -> bool:
    if b'"capcover-certificate"' in data:
        return False
    middle = data[max(0, len(data) // 2 - 4096) :][:8192].replace(b"\0", b"")
    rows = re.findall(rb"[-+.]*[0-9][-+.0-9eE*^`/]*[\s\"]*[,;\]}\s]", middle)
    letters = len(re.findall(rb"[A-Za-z]", middle))
    return sum(map(len, rows)) > 2 * letters or b'"columns":' in data


def _opener(name: str, path: Path | None) -> Callable[[], IO[bytes]]:
    """A way to open the file again and again. A pipe can be read only once, so it is kept."""
    if path is not None and path.is_file():
        return lambda: path.open("rb")
    if path is not None:
        with path.open("rb") as pipe:
            data = pipe.read(MAX_BYTES + 1)
    elif sys.stdin is None:
        raise InputError(f"{name}: it is closed")
    else:
        data = sys.stdin.buffer.read(MAX_BYTES + 1)
    require_bytes(len(data), name)
    return partial(io.BytesIO, data)


def _contents(
    name: str, stem: str, path: Path | None, opener: Callable[[], IO[bytes]]
) -> tuple[list[Source], bool]:
    """The members of the file or else the file itself, and whether it is an archive."""

    def whole() -> bytes:
        with opener() as file:
            return file.read(MAX_BYTES + 1)

    with opener() as file:
        is_zip = file.read(4) in ZIP_MAGIC
        file.seek(0)
        head = (stream := _decompressed(file)).read(512)
    members = None
    if is_zip:
        members = _zip_members(name, opener)
    elif is_tar(head):
        members = _tar_members(name, opener, is_compressed=stream is not file)
    if members is None:
        return [Source(name, stem, path, whole)], False
    return [
        Source(f"{name}:{printable(member)}", _stem(member), path, load)
        for member, load in sorted(members, key=lambda pair: _natural(pair[0]))
        if not any(map(_is_hidden, PurePosixPath(member).parts))
    ], True


_Members = list[tuple[str, Callable[[], bytes]]]


def _zip_members(name: str, opener: Callable[[], IO[bytes]]) -> _Members | None:
    """None for a zip file that is a single document: NumPy's .npz, or a workbook."""
    with opener() as file, open_archive(file, name, is_zip=True) as archive:
        members = [member for member in archive.members() if member.is_file]
    names = {member.name for member in members}
    arrays = names and all(each.endswith(".npy") for each in names)
    if (arrays and not name.lower().endswith(".zip")) or is_office_document(names):
        return None
    require_files(len(members), name)
    require_bytes(sum(member.size for member in members), name, MAX_ARCHIVE_BYTES)
    return [(each.name, partial(_extract, name, opener, each, is_zip=True)) for each in members]


def _tar_members(name: str, opener: Callable[[], IO[bytes]], is_compressed: bool) -> _Members:
    """A compressed tar file can be read only from its start, so its members are kept, deflated."""
    members: _Members = []
    with opener() as file, open_archive(file, name, is_zip=False) as archive:
        for count, member in enumerate(archive.members(), 1):
            require_files(count, name)
            if member.is_file and is_compressed and member.size <= MAX_BYTES:
                kept = zlib.compress(archive.read(member, MAX_BYTES) or b"", 1)
                members.append((member.name, partial(zlib.decompress, kept)))
            elif member.is_file:
                members.append((member.name, partial(_extract, name, opener, member, is_zip=False)))
    return members


def _extract(name: str, opener: Callable[[], IO[bytes]], member: Member, *, is_zip: bool) -> bytes:
    require_bytes(member.size, f"{name}:{printable(member.name)}")
    with opener() as file, open_archive(file, name, is_zip=is_zip) as archive:
        return archive.read(member, MAX_BYTES + 1) or b""


def _walk(folder: Path) -> list[Path]:
    def fail(error: OSError) -> None:
        raise error

    files: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = [each for each in folders if not _is_hidden(each)]
        paths = (Path(parent, each) for each in names if not _is_hidden(each))
        files += (path for path in paths if path.is_file() or not path.exists())  # never a pipe
        require_files(len(files), printable(str(folder)), 2 * MAX_MEMBERS)  # with certificates
    return sorted((file.absolute() if str(file) == "-" else file for file in files), key=_natural)


def _decompressed(file: IO[bytes]) -> IO[bytes] | io.BufferedIOBase:
    magic = file.read(6)
    file.seek(0)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    if re.match(rb"BZh[1-9]", magic):
        return bz2.BZ2File(file)
    if magic == b"\xfd7zXZ\x00":
        return lzma.LZMAFile(file)
    return file


@contextmanager
def _reported(name: str) -> Iterator[None]:
    """Turn the failures of the file system and of decompression into InputError."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except (OSError, *_DAMAGE) as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{name}: cannot be read: {error.strerror}") from None
        cause = printable(str(error).partition("\n")[0][:200])
        raise InputError(
            f"{name}: cannot be unpacked; is it damaged or cut off? ({cause})"
        ) from None


def _refuse(message: str) -> bytes:
    raise InputError(message)


def _is_hidden(part: str) -> bool:
    """Excel keeps a lock file ~$NAME beside a workbook that is open."""
    return (part.startswith((".", "~$")) and part != "..") or part in ("__MACOSX", "__pycache__")


_natural = natsort_keygen(lambda name: str(name)[:4000], ns.IGNORECASE)
"""A key that puts t2 before t10. Names are cut short, because `int()` limits the digits."""


def _stem(name: str) -> str:
    base = _DATA_SUFFIXES.sub("", re.split(r"[/\\]", name)[-1])
    return re.sub(r"[^\w.+-]", "_", base).lstrip(".-")[:60] or "input"
