"""Zip and tar files behind one interface, for data and for certificates alike."""

import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from capcover.formats.sizes import MAX_ARCHIVE_BYTES, require_bytes


class Member(NamedTuple):
    name: str
    size: int
    is_file: bool
    """False for a folder, a link or a device."""
    header: zipfile.ZipInfo | tarfile.TarInfo


class Archive(NamedTuple):
    """An open archive. If it is damaged, its methods raise whatever zipfile or tarfile does."""

    name: str
    opened: zipfile.ZipFile | tarfile.TarFile

    def members(self) -> Iterator[Member]:
        """In their stored order, in which a compressed tar file is quickest to read."""
        if isinstance(archive := self.opened, zipfile.ZipFile):
            for each in archive.infolist():
                yield Member(each.filename, each.file_size, not each.is_dir(), each)
            return
        for header in archive:
            require_bytes(header.offset_data + header.size, self.name, MAX_ARCHIVE_BYTES)
            yield Member(header.name, header.size, header.isfile(), header)
        archive.fileobj.seek(archive.offset)
        if archive.fileobj.read(512) != bytes(512):  # tarfile takes a broken header for the end
            raise EOFError("the archive has no end mark")
        archive.fileobj.read(2**20)  # a checksum is tested only at the end of its stream

    def read(self, member: Member, limit: int) -> bytes | None:
        """At most `limit` bytes of a file, or of the member that a link names. None for others."""
        archive, header = self.opened, member.header
        stream = None
        if isinstance(archive, tarfile.TarFile) and isinstance(header, tarfile.TarInfo):
            stream = archive.extractfile(header)
        if isinstance(archive, zipfile.ZipFile) and isinstance(header, zipfile.ZipInfo):
            stream = archive.open(header) if member.is_file else None
        if stream is None:
            return None
        with stream:
            return stream.read(limit)


@contextmanager
def open_archive(file: IO[bytes], name: str, *, is_zip: bool) -> Iterator[Archive]:
    with zipfile.ZipFile(file) if is_zip else tarfile.open(fileobj=file) as opened:
        yield Archive(name, opened)
