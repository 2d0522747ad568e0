"""MATLAB files of version 7.3, which are HDF5, through h5py. Links to other files are ignored."""

import io
import math
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.arrays import UNDECODABLE, matrix
from capcover.formats.decode.matlab import INTVAL_FIELDS, intval
from capcover.formats.decode.variables import Contents, Variable
from capcover.formats.sizes import MAX_MEMBERS, MAX_NESTING, MAX_NUMBERS, require_bytes
from capcover.wording import decoding, printable


def read_matlab_hdf5(data: bytes, name: str) -> Contents:
    with decoding(name, "a MATLAB v7.3 file"), h5py.File(io.BytesIO(data), "r") as file:
        walk = _Walk(name, file)
        variables = [
            variable
            for label, node in _children(file).items()
            if not label.startswith("#")  # MATLAB's own stores
            for variable in walk.variables(printable(label), node, depth=0)
        ]
    return Contents(name, "MATLAB v7.3", variables)


def _children(group: h5py.Group) -> dict[str, Any]:
    return {
        key: group[key] for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink)
    }


class _Walk:
    """Visits the variables, and counts them and their bytes against the limits."""

    def __init__(self, name: str, file: h5py.File) -> None:
        self.name, self.file = name, file
        self.nodes = self.bytes = 0

    def variables(self, label: str, node: Any, depth: int) -> list[Variable]:
        try:
            return list(self._opened(label, node, depth))
        except InputError:
            raise
        except Exception:  # on what it cannot decode, h5py raises almost anything
            return [Variable(label, (), UNDECODABLE)]

    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]:
        self.nodes += 1
        if self.nodes > MAX_MEMBERS or depth > MAX_NESTING:
            raise InputError(f"{self.name}: too many variables, or too deeply nested ones")
        category = node.attrs.get("MATLAB_class", "")
        category = category.decode("latin-1") if isinstance(category, bytes) else str(category)
        if isinstance(node, h5py.Group):
            children = _children(node)
            if "MATLAB_sparse" in node.attrs or category == "function_handle":
                yield Variable(label, (), "sparse matrix or function")
            elif INTVAL_FIELDS.issubset(children):
                fields = {key: self._array(child) for key, child in children.items()}
                yield intval(self.name, label, fields)
            else:
                for key, child in children.items():
                    yield from self.variables(f"{label}.{printable(key)}", child, depth + 1)
        elif category in ("char", "logical") or "MATLAB_object_decode" in node.attrs:
            yield Variable(label, node.shape[::-1], printable(category))
        elif node.size > MAX_NUMBERS:
            yield Variable(label, node.shape[::-1], "numbers, past the limit")
        elif h5py.check_ref_dtype(node.dtype):
            for number, reference in enumerate(self._array(node).ravel(order="F"), 1):
                yield from self.variables(f"{label}{{{number}}}", self.file[reference], depth + 1)
        elif node.dtype.names:
            yield Variable(label, node.shape[::-1], "complex")
        else:
            yield matrix(self.name, label, self._array(node))

    def _array(self, node: h5py.Dataset) -> NDArray[Any]:
        """The array as MATLAB shows it. An empty one stores its shape in place of its data."""
        if node.attrs.get("MATLAB_empty", 0):
            return np.zeros((0, 0))
        if node.external or node.is_virtual:
            raise InputError(f"{self.name}: a variable is stored in another file")
        self.bytes += max(node.size, math.prod(node.chunks or ())) * node.dtype.itemsize
        require_bytes(self.bytes, self.name)
        return np.asarray(node[()]).T
