"""Keeping the certificates of each family of published tables in one zip file."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from capcover.certificates.document import Certificate
from capcover.finding.files import files_in
from capcover.formats.write.output import write_atomically


def pack(folder: Path) -> None:
    """Move each family's certificates into its zip file. The same ones give the same bytes."""
    for family in sorted(path for path in folder.glob("*") if path.is_dir()):
        archive, loose = folder / f"{family.name}.zip", sorted(family.glob("*.json"))
        if not loose:
            continue
        old = files_in(archive) if archive.exists() else []
        members = {file.member: file.load().to_json() for file in old}
        members |= {path.name: Certificate.load(path).to_json() for path in loose}
        with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
            for name in sorted(map(str, members)):
                file.writestr(zipfile.ZipInfo(name), members[name], zipfile.ZIP_DEFLATED)
        write_atomically(archive, data.getvalue())
        for path in loose:
            path.unlink()
    remove_empty_families(folder)


def remove_empty_families(folder: Path) -> None:
    for path in folder.glob("*"):
        with suppress(OSError):  # it is an archive, or holds something
            path.rmdir()
