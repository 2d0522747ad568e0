"""MATLAB files of versions 5 to 7, through SciPy, with INTLAB's intval objects."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from capcover.formats.decode.arrays import intervals, matrix
from capcover.formats.decode.variables import Contents, Variable
from capcover.formats.limits import MAX_BYTES, MAX_MEMBERS, MAX_NESTING, require_bytes
from capcover.wording import decoding, printable

INTVAL_FIELDS = frozenset({"inf", "sup", "mid", "rad"})

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 5, 16, 17
_COMPLEX = 0x800


def read_matlab(data: bytes, name: str) -> Contents:
    import scipy.io

    with decoding(name, "a MATLAB file"), warnings.catch_warnings(action="ignore"):
        entries = scipy.io.loadmat(io.BytesIO(_unpacked(data, name)))
        variables = [
            variable
            for label, value in entries.items()
            if not label.startswith("__")
            for variable in _variables(name, printable(label), value)
        ]
    return Contents(name, "MATLAB v5", variables)


def intval(name: str, label: str, fields: Mapping[str, NDArray[Any]]) -> Variable:
    """INTLAB keeps a real interval in inf and sup, and a complex one in mid and rad."""
    if np.any(fields.get("complex", 0)):
        return Variable(label, fields["mid"].shape, "complex intval")
    if fields["inf"].size:
        return intervals(name, label, (fields["inf"], fields["sup"]), ("lo", "hi"))
    return intervals(name, label, (fields["mid"], fields["rad"]), ("mid", "rad"))


def _variables(name: str, label: str, value: Any) -> Iterator[Variable]:
    """Structs and cells are opened, and their parts named as in MATLAB: s.x, s(2).x, c{1}."""
    kind = type(value).__name__
    if kind not in ("ndarray", "MatlabObject"):
        other = {"MatlabFunction": "function", "MatlabOpaque": "classdef object"}
        yield Variable(label, (), other.get(kind, "sparse or unreadable matrix"))
    elif value.dtype.kind not in "OV" or value.size == 0:
        yield matrix(name, label, np.asarray(value))
    elif value.size > MAX_MEMBERS:
        yield Variable(label, value.shape, "cells or structs")
    else:
        fields = value.dtype.names
        for number, item in enumerate(np.asarray(value).ravel(order="F"), 1):
            prefix = label if value.size == 1 else f"{label}({number})"
            if fields is None:
                yield from _variables(name, f"{label}{{{number}}}", item)
            elif INTVAL_FIELDS.issubset(fields):
                yield intval(name, prefix, {field: np.asarray(item[field]) for field in fields})
            else:
                for field in fields:
                    yield from _variables(name, f"{prefix}.{printable(field)}", item[field])


def _unpacked(data: bytes, name: str) -> bytes:
    """The same file without compression, with its size and framing checked.

    SciPy's compiled reader trusts both: on a damaged file it can crash or exhaust the memory.
    """
    order = "<" if data[126:128] == b"IM" else ">"
    parts, size = [data[:_HEADER]], 0
    for kind, payload in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            inflated = stream.decompress(payload, MAX_BYTES - size + 1)
            require_bytes(size + len(inflated), name)
            if not stream.eof:
                raise EOFError("a variable ends early")
            kind, payload = next(_elements(memoryview(inflated), order))
        if kind != _MATRIX:
            raise ValueError("an entry is no variable")
        size += len(payload)
        require_bytes(size, name)
        _check_matrix(payload, order, depth=0)
        parts += [struct.pack(order + "II", kind, len(payload)), bytes(payload)]
    return b"".join(parts)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # up to four bytes of data share a word with their tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(4, kind >> 16)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise EOFError("a variable ends early")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(data: memoryview, order: str, depth: int) -> None:
    """Require the parts that the matrix's class promises, and no more entries than bytes."""
    if not data:
        return
    parts = list(_elements(data, order))
    flags = struct.unpack(order + "II", parts[0][1])[0]
    category = flags & 0xFF
    plain = [payload for kind, payload in parts if kind in _DATA_TYPES]
    nested = [payload for kind, payload in parts[len(plain) :] if kind == _MATRIX]
    sound = depth <= MAX_NESTING and len(plain) + len(nested) == len(parts)
    if category in (_FUNCTION, _OPAQUE):
        sound &= len(nested) == 1
    else:
        count = math.prod(struct.unpack(f"{order}{len(plain[1]) // 4}I", plain[1]))
        sound &= len(plain[1]) >= 8 and (category == _SPARSE or count <= len(data))
        if category == _CELL:
            sound &= (len(plain), len(nested)) == (3, count)
        elif category in (_STRUCT, _OBJECT):
            fields = len(plain[-1]) // max(1, struct.unpack(order + "I", plain[-2])[0])
            sound &= (len(plain), len(nested)) == (3 + category, count * fields)
        else:
            arrays = (3 if category == _SPARSE else 1) + bool(flags & _COMPLEX)
            sound &= len(plain) >= 3 + arrays and not nested
    if not sound:
        raise ValueError("a variable is malformed")
    for payload in nested:
        _check_matrix(payload, order, depth + 1)
