"""Decoding any input to its variables. The first bytes tell the format; the name does not."""

import os

from numpy.typing import ArrayLike

from capcover.errors import InputError
from capcover.formats.decode.arrays import NPY_MAGIC, read_array, read_npy, read_npz
from capcover.formats.decode.matlab import read_matlab
from capcover.formats.decode.text import read_text
from capcover.formats.decode.variables import Contents
from capcover.formats.output import PathLike
from capcover.formats.sources import ZIP_MAGIC, Source, single

Readable = PathLike | Source | ArrayLike | Contents

_HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


def read_contents(source: Readable) -> Contents:
    if isinstance(source, Contents):
        return source
    if not isinstance(source, str | os.PathLike | Source):
        return read_array(source)
    file = single(source)
    data = file.read()
    if data.startswith(NPY_MAGIC):
        return read_npy(data, file.name)
    if data.startswith(ZIP_MAGIC):
        return read_npz(data, file.name)
    if data.startswith(_HDF5_MAGIC, 512) or data[124:128] == b"\0\2IM":
        from capcover.formats.decode.matlab_hdf5 import read_matlab_hdf5  # h5py is slow to import

        return read_matlab_hdf5(data, file.name)
    if data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return read_matlab(data, file.name)
    if data[257:262] == b"ustar":
        raise InputError(f"{file.name}: an archive inside an archive; unpack the outer one")
    return read_text(data, file.name)
