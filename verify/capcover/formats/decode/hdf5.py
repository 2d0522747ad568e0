"""HDF5 through h5py: plain files, SOFA's, and MATLAB's of version 7.3.

Only what is stored in the file itself is read. Links to other files are ignored.
"""

import io
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.arrays import UNDECODABLE, columns_line, matrix
from capcover.formats.decode.matlab import INTVAL_FIELDS, intval
from capcover.formats.decode.variables import Contents, Line, Variable
from capcover.formats.sizes import MAX_COLUMNS, MAX_MEMBERS, MAX_NESTING, MAX_NUMBERS, require_bytes
from capcover.wording import decoding, printable

_PAST_THE_LIMIT = "numbers, past the limit"


def read_hdf5(data: bytes, name: str) -> Contents:
    with decoding(name, "an HDF5 file"), h5py.File(io.BytesIO(data), "r") as file:
        walk = _PlainWalk(name, file)
        return Contents(name, "SOFA" if walk.is_sofa else "HDF5", walk.variables("", file, -1))


def read_matlab_hdf5(data: bytes, name: str) -> Contents:
    with decoding(name, "a MATLAB v7.3 file"), h5py.File(io.BytesIO(data), "r") as file:
        walk = _MatlabWalk(name, file)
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


def _attribute(node: Any, key: str) -> str:
    """The text of an attribute, which is empty if there is none."""
    parts = np.ravel(node.attrs.get(key, "")).tolist()
    return ",".join(p.decode("latin-1") if isinstance(p, bytes) else str(p) for p in parts)


class _Walk(ABC):
    """Visits the variables, and counts them and their bytes against the limits."""

    def __init__(self, name: str, file: h5py.File) -> None:
        self.name, self.file = name, file
        self.nodes = self.bytes = 0

    def variables(self, label: str, node: Any, depth: int) -> list[Variable]:
        self.nodes += 1
        if self.nodes > MAX_MEMBERS or depth > MAX_NESTING:
            raise InputError(f"{self.name}: too many variables, or too deeply nested ones")
        try:
            return list(self._opened(label, node, depth))
        except InputError:
            raise
        except Exception:  # on what it cannot decode, h5py raises almost anything
            if not label:
                raise
            return [Variable(label, (), UNDECODABLE)]

    @abstractmethod
    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]: ...

    def _stored(self, node: h5py.Dataset) -> NDArray[Any]:
        if node.external or node.is_virtual:
            raise InputError(f"{self.name}: a variable is stored in another file")
        self.bytes += max(node.size, math.prod(node.chunks or ())) * node.dtype.itemsize
        require_bytes(self.bytes, self.name)
        return np.asarray(node[()])


class _PlainWalk(_Walk):
    """Groups are named as structs are, so that /rule/points is rule.points."""

    @cached_property
    def is_sofa(self) -> bool:
        return _attribute(self.file, "Conventions") == "SOFA"

    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]:
        if isinstance(node, h5py.Group):
            for key, child in _children(node).items():
                inner = f"{label}.{printable(key)}" if label else printable(key)
                yield from self.variables(inner, child, depth + 1)
        elif _attribute(node, "NAME").startswith("This is a netCDF dimension but not"):
            return
        elif self.is_sofa and not label.endswith("Position"):
            yield Variable(label, node.shape, "other data")
        elif node.size > MAX_NUMBERS:
            yield Variable(label, node.shape, _PAST_THE_LIMIT)
        elif h5py.check_string_dtype(node.dtype) and node.size <= MAX_COLUMNS:
            words = [word.decode(errors="replace") for word in self._stored(node).ravel().tolist()]
            yield Variable(label, node.shape, "text", text=" ".join(words))
        elif node.dtype.hasobject:
            yield Variable(label, node.shape, "other data")
        elif self.is_sofa and len(node) < 3:  # such as the two ears
            yield Variable(label, node.shape, "positions, too few for a point set")
        else:
            yield matrix(self.name, label, self._stored(node), _header(node))


def _header(node: h5py.Dataset) -> list[Line]:
    """What the attributes say about the columns. SOFA has Type and Units, and netCDF has units."""
    system = _attribute(node, "Type").strip().lower()
    units = _attribute(node, "Units") or _attribute(node, "units")
    angular = re.findall("deg|rad", units.lower())
    if system == "cartesian":
        return [columns_line(["x_dir", "y_dir", "z_dir"])]
    if system == "spherical":
        first, second = (angular or ["deg"])[0], (angular or ["deg"])[-1]  # SOFA's default
        return [columns_line([f"azimuth ({first})", f"elevation ({second})", "radius"])]
    return [columns_line(["degrees"])] if "deg" in angular else []


class _MatlabWalk(_Walk):
    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]:
        category = _attribute(node, "MATLAB_class")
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
            yield Variable(label, node.shape[::-1], _PAST_THE_LIMIT)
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
        return self._stored(node).T
