"""Writing files: whole or not at all, never over an input, and never under a false suffix."""

import bz2
import gzip
import lzma
import os
import secrets
import shutil
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from capcover.errors import InputError
from capcover.wording import printable

if TYPE_CHECKING:
    from capcover.formats.sources import Source

PathLike = str | os.PathLike[str]

DOUBLE_FORMATS = (".npy", ".npz", ".mat")
TABLE_FORMATS = (".csv", ".tsv", ".json", *DOUBLE_FORMATS)
"""What points, rectangles and other tables of numbers can be written as, besides plain text."""
CODE_FORMATS = (".h", ".hpp", ".f90", ".jl")
"""Source code, for `export` and `convert`. No proof is ever issued for such an output."""

_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": partial(gzip.compress, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}
_OTHER_FORMATS = """
    .pdf .ps .eps .svg .png .jpg .jpeg .gif .tif .tiff .bmp .webp .fig
    .xlsx .xlsm .xls .ods .docx .doc .odt .rtf .pptx .tex .md .rst .html .htm
    .xml .yaml .yml .toml .jsonl .ndjson .geojson .kml .ply .obj .stl .vtk .vtu
    .h5 .hdf .hdf5 .nc .fits .parquet .feather .arrow .pkl .pickle .db .sqlite .jld .jld2 .rds
    .rdata .m .mx .nb .wl .py .ipynb .zip .tar .tgz .tbz2 .txz .7z .rar .zst .lz4 .lzma
    .c .cc .cpp .cxx .c++ .hh .hxx .h++ .cu .cuh .glsl .hlsl .f .for .ftn .f77 .f95 .f03 .f08 .f18
    .cs .go .hs .java .js .kt .lean .lua .ml .php .pl .pyx .r .rb .rs .scala .sh .sql .swift .ts .v
    .xlsb .sofa .bvec .wav
"""
_KNOWN_FORMATS = frozenset((*TABLE_FORMATS, *CODE_FORMATS, *_OTHER_FORMATS.split()))


def promised_format(path: PathLike) -> str:
    """The well-known format that the name promises under any compression, or "" for none."""
    name = Path(Path(path).name.lower())
    suffix = (Path(name.stem) if name.suffix in _COMPRESSORS else name).suffix
    return suffix if suffix in _KNOWN_FORMATS else ""


def require_suffix(path: PathLike, allowed: Collection[str] = TABLE_FORMATS) -> str:
    """Refuse a name that promises a format not `allowed`, and return the one that it promises.

    Plain text is always allowed, and gives "". Call this before the heavy work.
    """
    if (suffix := promised_format(path)) and suffix not in allowed:
        choices = ", ".join(dict.fromkeys([*allowed, ".txt"]))
        raise InputError(
            f"{printable(os.fspath(path))}: this output cannot be written as {suffix}; "
            f"end its name in one of {choices}"
        )
    return suffix


def chosen_format(path: PathLike | None, asked: str | None, by_suffix: Mapping[str, str]) -> str:
    """The format of a text: the one that was asked for, or that its name promises, or "text"."""
    if path is None:
        return asked or "text"
    promised = by_suffix.get(require_suffix(path, by_suffix))
    if asked and promised not in (None, asked):
        raise InputError(f"{printable(os.fspath(path))}: this is no name for --format {asked}")
    return asked or promised or "text"


def holds_doubles(path: PathLike) -> bool:
    """Whether a table written under this name is rounded to doubles."""
    return promised_format(path) in DOUBLE_FORMATS


def paths_of(sources: Iterable["Source"]) -> set[Path]:
    """The files on disk that hold these inputs."""
    return {source.path for source in sources if source.path is not None}


def names_folder(output: str) -> bool:
    """Whether it is a folder, or ends in a separator, as "out/" does, and "out\\" on Windows."""
    return output.endswith(("/", os.sep)) or os.path.isdir(output)


def make_folder(path: PathLike) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        name = printable(os.fspath(path))
        raise InputError(f"{name}: cannot be used as a folder: {error.strerror}") from None
    return Path(path)


def output_folder(output: str | None, many: bool) -> Path | None:
    """The folder that -o names, made if it is missing; None if -o names a file or is not given."""
    if output is None:
        return None
    is_folder = names_folder(output)
    if not (many or is_folder):
        return None
    like_a_file = output.endswith((".txt", ".gz")) or promised_format(output)
    if output == "-" or (like_a_file and not is_folder):
        raise InputError(
            f"{printable(output)}: there are several outputs, so -o must name a folder"
        )
    return make_folder(output)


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
    """Write `content`, compressed if the name says so. On any failure `path` is as it was."""
    require_writable(path, inputs)
    target = Path(os.path.realpath(path))
    data = content.encode("utf-8") if isinstance(content, str) else content
    if compress := _COMPRESSORS.get(Path(path).suffix.lower()):
        data = compress(data)
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # a new file, or a file system without modes
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{printable(str(path))}: cannot be written: {cause}") from None
    finally:
        draft.unlink(missing_ok=True)
