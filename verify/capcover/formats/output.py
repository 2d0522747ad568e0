"""Writing files: whole or not at all, and never over an input."""

import gzip
import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from capcover.errors import InputError
from capcover.wording import printable

PathLike = str | os.PathLike[str]


def require_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse an output that cannot or must not be written. Call it before the heavy work."""
    target = Path(path)
    name, folder = printable(str(target)), printable(str(target.parent))
    if os.path.isdir(target):
        raise InputError(f"{name}: this is a folder, and a file name is needed")
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{name}: not a regular file, so it cannot be replaced")
    if not os.path.isdir(target.parent):
        raise InputError(f"{name}: the folder {folder} does not exist")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{name}: the folder {folder} is not writable")
    if os.fspath(path) == "-":
        raise InputError("-: an output must be a file; without one, the result is printed")
    for source in (*inputs, "/dev/stdin"):
        if os.path.exists(target) and os.path.exists(source) and target.samefile(source):
            raise InputError(f"{name}: this is an input, and inputs are never overwritten")


def write_atomically(path: PathLike, content: str | bytes, inputs: Iterable[PathLike] = ()) -> None:
    """Write `content`, gzipped if the name ends in .gz. On any failure `path` is as it was."""
    require_writable(path, inputs)
    target = Path(os.path.realpath(path))
    data = content.encode("utf-8") if isinstance(content, str) else content
    if Path(path).suffix == ".gz":
        data = gzip.compress(data, mtime=0)
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{printable(str(path))}: cannot be written: {cause}") from None
    finally:
        draft.unlink(missing_ok=True)
