"""Checking that the compressed chunks of an HDF5 dataset are no larger than it declares.

The HDF5 library inflates a chunk to whatever size its stream gives, so a small file can take
gigabytes. The streams are therefore measured here first, with bounded memory.
"""

import math
import zlib

import h5py
from h5py import h5z

_SLACK = 1024
"""Bytes that the headers and checksums of other filters may add to a chunk."""
_POINTER = 16
"""Bytes that a string of variable length takes in a chunk."""


def has_oversized_chunk(dataset: h5py.Dataset) -> bool:
    properties = dataset.id.get_create_plist()
    filters = [properties.get_filter(k)[0] for k in range(properties.get_nfilters())]
    if not _SIZES.keys() & filters:
        return False
    entry = _POINTER if dataset.dtype.hasobject else dataset.dtype.itemsize
    limit = math.prod(dataset.chunks) * entry + _SLACK

    def is_oversized(chunk: h5py.h5d.StoreInfo) -> bool | None:
        skipped, stream = dataset.id.read_direct_chunk(chunk.chunk_offset)
        applied = [code for k, code in enumerate(filters) if not skipped >> k & 1]
        if applied[-1:] == [h5z.FILTER_FLETCHER32]:
            applied.pop()
        if _SIZES.keys() & applied[:-1]:
            raise ValueError("its chunks are filtered again after they are compressed")
        measure = _SIZES.get(applied[-1]) if applied else None
        return (measure and measure(stream, limit) > limit) or None  # None goes on to the next

    return bool(dataset.id.chunk_iter(is_oversized))


def _deflate_size(stream: bytes, limit: int) -> int:
    return len(zlib.decompressobj().decompress(stream, limit + 1))


def _szip_size(stream: bytes, limit: int) -> int:
    return int.from_bytes(stream[:4], "little")


def _lzf_size(stream: bytes, limit: int) -> int:
    """Each token either holds up to 32 bytes, or repeats up to 264 earlier ones."""
    size = at = 0
    while at + 1 < len(stream) and size <= limit:
        token = stream[at]
        if token < 32:
            size, at = size + token + 1, at + token + 2
        elif token >> 5 < 7:
            size, at = size + (token >> 5) + 2, at + 2
        else:
            size, at = size + stream[at + 1] + 9, at + 3
    return size


_SIZES = {h5z.FILTER_DEFLATE: _deflate_size, h5z.FILTER_SZIP: _szip_size, h5z.FILTER_LZF: _lzf_size}
"""For each compression, the size of what a stream holds, or any number above the limit."""
