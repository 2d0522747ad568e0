"""Decoding any input to its variables. The first bytes tell the format; the name does not."""

import io
import os
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from numpy.typing import ArrayLike

from capcover.errors import InputError
from capcover.formats.decode.arrays import NPY_MAGIC, columns_line, read_array, read_npy, read_npz
from capcover.formats.decode.dialect import decode
from capcover.formats.decode.matlab import read_matlab
from capcover.formats.decode.text import may_name_variables, read_text
from capcover.formats.decode.variables import Contents, Table
from capcover.formats.decode.workbook import XLS_MAGIC, read_workbook
from capcover.formats.orbit_files import expanded_text, holds_orbits, parse_orbits
from capcover.formats.sources import ZIP_MAGIC, Source, is_office_document, is_tar, single
from capcover.formats.write.output import PathLike
from capcover.wording import decoding

Readable = PathLike | Source | ArrayLike | Contents

_HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


def read_contents(source: Readable) -> Contents:
    if isinstance(source, Contents):
        return source
    if not isinstance(source, str | os.PathLike | Source):
        return read_array(source)
    file = single(source)
    if file.variable is None:
        return _decode(file.read(), file.name)
    return replace(_decode_once(file.read(), file.file_name), chosen=file.variable)


def may_hold_several(data: bytes, name: str) -> bool:
    """False for a file that is plainly one table. This takes far less time than decoding it."""
    return _binary_reader(data) is not None or may_name_variables(decode(data, name))


def _decode(data: bytes, name: str) -> Contents:
    if reader := _binary_reader(data):
        return _with_columns(reader(data, name))
    if is_tar(data):
        raise InputError(f"{name}: an archive inside an archive; unpack the outer one")
    if holds_orbits(text := decode(data, name)):
        return _read_orbits(text, name)
    return _with_columns(read_text(text, name))


_decode_once = lru_cache(maxsize=1)(_decode)  # the sets of one file are read one after another


def _read_orbits(text: str, name: str) -> Contents:
    rule = parse_orbits(text, name).expand(name)
    (variable,) = read_text(expanded_text(rule), name).variables

    def remarked(load: Callable[[], Table]) -> Table:
        return replace(load(), remarks=[f"the rows are {rule.origin.reading}"])

    load = variable.load and partial(remarked, variable.load)
    return Contents(name, "orbits", [replace(variable, load=load)])


def _binary_reader(data: bytes) -> Callable[[bytes, str], Contents] | None:
    if data.startswith(NPY_MAGIC):
        return read_npy
    if data.startswith(ZIP_MAGIC):
        return _read_zip
    if data.startswith(XLS_MAGIC):
        return read_workbook
    if data[124:128] == b"\0\2IM" or (data.startswith(b"MATLAB") and _is_hdf5(data)):
        from capcover.formats.decode.hdf5 import read_matlab_hdf5  # h5py is slow to import

        return read_matlab_hdf5
    if _is_hdf5(data):
        from capcover.formats.decode.hdf5 import read_hdf5

        return read_hdf5
    return read_matlab if data[124:128] in (b"\0\1IM", b"\1\0MI") else None


def _is_hdf5(data: bytes) -> bool:
    """A block of the user's own may come first. It has 512 bytes, or 1024, 2048 and so on."""
    starts = [0, *(2**power for power in range(9, len(data).bit_length()))]
    return any(data.startswith(_HDF5_MAGIC, start) for start in starts)


def _read_zip(data: bytes, name: str) -> Contents:
    with decoding(name, "a .npz file or a workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        is_workbook = is_office_document(archive.namelist())
    return read_workbook(data, name) if is_workbook else read_npz(data, name)


def _with_columns(contents: Contents) -> Contents:
    """Text in a variable `columns` is the header of each table that has as many."""
    names = next((v.text.split() for v in contents.variables if v.name == "columns"), None)
    if not names:
        return contents

    def headed(load: Callable[[], Table]) -> Table:
        return replace(load(), notes=[columns_line(names)])

    variables = [
        replace(each, load=partial(headed, each.load))
        if each.load and each.shape[1:] == (len(names),)
        else each
        for each in contents.variables
    ]
    return replace(contents, variables=variables)
