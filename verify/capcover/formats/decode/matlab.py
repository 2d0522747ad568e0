"""MATLAB files of versions 5 to 7, through SciPy, with INTLAB's intval objects."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover.formats.decode.arrays import intervals, matrix
from capcover.formats.decode.variables import UNDECODABLE, Contents, Variable
from capcover.formats.sizes import MAX_BYTES, MAX_MEMBERS, MAX_NESTING, require_bytes
from capcover.wording import decoding, printable

INTVAL_FIELDS = frozenset({"inf", "sup", "mid", "rad"})

_HEADER = 128
_INT8, _INT32, _UINT32, _MATRIX, _COMPRESSED, _UTF8 = 1, 5, 6, 14, 15, 16
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_LOGICAL = 0x200
_CELL, _STRUCT, _OBJECT, _TEXT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 0x800


def read_matlab(data: bytes, name: str) -> Contents:
    order = "<" if data[126:128] == b"IM" else ">"
    variables: list[Variable] = []
    with decoding(name, "a MATLAB file"), warnings.catch_warnings(action="ignore"):
        for payload in _unpacked(data, order, name):
            variables += _Entry(data[:_HEADER], order, name).variables(payload)
    return Contents(name, "MATLAB v5", variables)


class _Entry(NamedTuple):
    """Decodes one variable at a time, so that one which SciPy cannot read spares the others."""

    header: bytes
    order: str
    name: str

    def variables(self, payload: memoryview) -> list[Variable]:
        try:
            return [
                variable
                for label, value in self._load(self._sound(payload, depth=0)).items()
                if not label.startswith("__")
                for variable in _variables(self.name, printable(label), value)
            ]
        except Exception:  # on damaged bytes SciPy raises almost anything
            label = bytes(list(_elements(payload, self.order))[2][1]).decode("latin-1")
            kind = "other data" if self._is_no_table(payload) else UNDECODABLE
            return [Variable(printable(label[:80]), (), kind)]

    def _is_no_table(self, payload: memoryview) -> bool:
        """By its flags, which follow a tag of 8 bytes."""
        flags = int.from_bytes(payload[8:12], "little" if self.order == "<" else "big")
        return bool(flags & _LOGICAL) or flags & 0xFF in (_TEXT, _SPARSE, _FUNCTION, _OPAQUE)

    def _load(self, element: bytes) -> dict[str, Any]:
        import scipy.io  # slow to import

        return dict(scipy.io.loadmat(io.BytesIO(self.header + element)))

    def _sound(self, payload: memoryview, depth: int) -> bytes:
        """The matrix with its tag, and with words in place of any part that cannot be decoded."""
        if not payload:
            return self._element(b"")
        parts = list(_elements(payload, self.order))
        flags = struct.unpack(self.order + "II", parts[0][1])[0]
        if depth > MAX_NESTING or not _is_well_formed(parts, flags, self.order):
            raise ValueError("a variable is malformed")
        pieces = (
            self._part(part, depth + 1) if kind == _MATRIX else self._element(part, kind)
            for kind, part in parts
        )
        element = self._element(b"".join(pieces))
        if depth and flags & 0xFF in (_TEXT, _SPARSE, _FUNCTION, _OPAQUE):
            self._load(element)
        return element

    def _part(self, payload: memoryview, depth: int) -> bytes:
        try:
            return self._sound(payload, depth)
        except Exception:
            words = b"?" if self._is_no_table(payload) else UNDECODABLE.encode()
            pair = struct.Struct(self.order + "II").pack
            fields = (
                (pair(_TEXT, 0), _UINT32),
                (pair(1, len(words)), _INT32),
                (b"", _INT8),
                (words, _UTF8),
            )
            return self._element(b"".join(self._element(*field) for field in fields))

    def _element(self, payload: bytes | memoryview, kind: int = _MATRIX) -> bytes:
        tag = struct.pack(self.order + "II", kind, len(payload))
        return b"".join([tag, payload, bytes(-len(payload) % 8)])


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
        shape = () if kind in other else getattr(value, "shape", ())
        yield Variable(label, shape, other.get(kind, "sparse or unreadable matrix"))
    elif value.dtype.kind == "U" and value.tolist() == [UNDECODABLE]:
        yield Variable(label, (), UNDECODABLE)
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


def _unpacked(data: bytes, order: str, name: str) -> Iterator[memoryview]:
    """Each variable without its compression. MATLAB may leave out the end mark of that."""
    size = 0
    for kind, payload in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(payload, MAX_BYTES - size + 1)
            require_bytes(size + len(inflated), name)
            kind, payload = next(_elements(memoryview(inflated or bytes(8)), order))
        if kind != _MATRIX:
            raise ValueError("an entry is no variable")
        size += len(payload)
        require_bytes(size, name)
        yield payload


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


def _is_well_formed(parts: list[tuple[int, memoryview]], flags: int, order: str) -> bool:
    """Whether a matrix has the parts that its class promises, and no more entries than bytes.

    SciPy's compiled reader trusts both: on a damaged file it can crash or exhaust the memory.
    """
    category = flags & 0xFF
    plain = [payload for kind, payload in parts if kind in _DATA_TYPES]
    nested = [payload for kind, payload in parts[len(plain) :] if kind == _MATRIX]
    if len(plain) + len(nested) != len(parts):
        return False
    if category in (_FUNCTION, _OPAQUE):
        return len(nested) == 1
    count = math.prod(struct.unpack(f"{order}{len(plain[1]) // 4}I", plain[1]))
    size = sum(8 + len(payload) for _, payload in parts)
    if len(plain[1]) < 8 or (category != _SPARSE and count > size):
        return False
    if category == _CELL:
        return (len(plain), len(nested)) == (3, count)
    if category in (_STRUCT, _OBJECT):
        fields = len(plain[-1]) // max(1, struct.unpack(order + "I", plain[-2])[0])
        return (len(plain), len(nested)) == (3 + category, count * fields)
    arrays = (3 if category == _SPARSE else 1) + bool(flags & _COMPLEX)
    return len(plain) == 3 + arrays and not nested
