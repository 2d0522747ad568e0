"""HDF5 through h5py: plain files, SOFA's, and MATLAB's of version 7.3.

Only what is stored in the file itself is read. What is linked from another file is named.
"""

import io
import math
import posixpath
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.arrays import columns_line, matrix
from capcover.formats.decode.hdf5_chunks import has_oversized_chunk
from capcover.formats.decode.matlab import INTVAL_FIELDS, intval
from capcover.formats.decode.names import parse_name
from capcover.formats.decode.variables import UNDECODABLE, Contents, Line, Variable
from capcover.formats.sizes import MAX_COLUMNS, MAX_MEMBERS, MAX_NESTING, MAX_NUMBERS, require_bytes
from capcover.wording import decoding, printable, quoted

_PAST_THE_LIMIT = f"it is past the limit of {MAX_NUMBERS} numbers"
_MIN_ATTRIBUTE_TABLE = 4
"""An attribute with at least this many reals is a variable, as it may hold weights."""


class _Unreadable(Exception):
    """Why a dataset, or the end of a link, is not read."""


def read_hdf5(data: bytes, name: str) -> Contents:
    with decoding(name, "an HDF5 file"), h5py.File(io.BytesIO(data), "r") as file:
        walk = _PlainWalk(name, file)
        form, variables = "SOFA" if walk.is_sofa else "HDF5", walk.variables("", file, -1)
        variables = [replace(each, hidden=walk.renamed.get(each.name, "")) for each in variables]
        return Contents(name, form, variables, comments=_comments(file))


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
    """Each is a group, a dataset, or the reason why its link is not followed."""
    children = {}
    for key in group:
        try:
            children[key] = _resolved(group, key, depth=0)
        except _Unreadable as error:
            children[key] = error
    return children


def _resolved(group: h5py.Group, path: str, depth: int) -> Any:
    """The node at this path. Links are followed one by one, so that no other file is opened."""
    node = group.file if path.startswith("/") else group
    for key in (part for part in path.split("/") if part not in ("", ".")):
        link = node.get(key, getlink=True) if isinstance(node, h5py.Group) else None
        if isinstance(link, h5py.ExternalLink):
            raise _Unreadable(
                f"it is a link to the file {quoted(link.filename)}, and other files are not read. "
                "Copy its numbers into this file"
            )
        if link is None or depth > MAX_NESTING:
            raise _Unreadable(f"it is a link to {quoted(path)}, which leads to nothing")
        node = (
            _resolved(node, link.path, depth + 1) if isinstance(link, h5py.SoftLink) else node[key]
        )
    return node


def _attributes(node: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    """The attributes that can be decoded, except those that netCDF uses internally."""
    for key in (key for key in node.attrs if not key.startswith("_")):
        try:
            yield printable(key), np.asarray(node.attrs[key])
        except (OSError, TypeError):  # a type that NumPy does not have
            continue


def _comments(node: Any) -> tuple[str, ...]:
    """The attributes that are one text or one whole number, as in "degree = 17"."""
    single = ((key, value.item()) for key, value in _attributes(node) if value.size == 1)
    return tuple(
        f"{key} = {value.decode('latin-1') if isinstance(value, bytes) else value}"[:500]
        for key, value in single
        if isinstance(value, int | str | bytes)
    )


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
            if isinstance(node, _Unreadable):
                raise node
            return list(self._opened(label, node, depth))
        except InputError:
            raise
        except Exception as error:  # on what it cannot decode, h5py raises almost anything
            if not label:
                raise
            shape = (node.shape or ()) if isinstance(node, h5py.Dataset) else ()
            cause = printable(str(error).partition("\n")[0][:160])
            fault = cause if isinstance(error, _Unreadable) else f"HDF5 cannot decode it ({cause})"
            return [Variable(label, shape, UNDECODABLE, fault=fault)]

    @abstractmethod
    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]: ...

    def _stored(self, node: h5py.Dataset) -> NDArray[Any]:
        if node.external or node.is_virtual:
            raise _Unreadable("it is stored in another file. Copy its numbers into this one")
        if node.size > MAX_NUMBERS:
            raise _Unreadable(_PAST_THE_LIMIT)
        if node.size and not node.id.get_storage_size():
            raise _Unreadable("it was created, but its numbers were never written")
        self.bytes += max(node.size, math.prod(node.chunks or ())) * node.dtype.itemsize
        require_bytes(self.bytes, self.name)
        if has_oversized_chunk(node):
            raise _Unreadable("a compressed chunk of it inflates past the size that it declares")
        return np.asarray(node[()])


class _PlainWalk(_Walk):
    """Groups are named as structs are, so that /rule/points is rule.points."""

    def __init__(self, name: str, file: h5py.File) -> None:
        super().__init__(name, file)
        self.renamed: dict[str, str] = {}  # the datasets that are read under the name of a link

    def _is_visited(self, group: h5py.Group, key: str, node: Any) -> bool:
        """False for a soft link to a group, or to a neighbouring dataset that is listed anyway."""
        is_link = isinstance(group.get(key, getlink=True), h5py.SoftLink)
        if isinstance(node, _Unreadable) or not is_link:
            return True
        parent, target = posixpath.split(node.name)
        says_more = parse_name(key)[0].quantity not in ("", parse_name(target)[0].quantity)
        if says_more:
            label = printable(node.name[1:].replace("/", "."))
            self.renamed[label] = f"the same as its link {printable(key)}"
        return isinstance(node, h5py.Dataset) and (says_more or parent != group.name)

    @cached_property
    def is_sofa(self) -> bool:
        return _attribute(self.file, "Conventions") == "SOFA"

    def _opened(self, label: str, node: Any, depth: int) -> Iterator[Variable]:
        prefix = f"{label}." if label else ""
        if isinstance(node, h5py.Datatype):
            return
        if isinstance(node, h5py.Group):
            children = _children(node).items()
            found = [
                each
                for key, child in children
                if self._is_visited(node, key, child)
                for each in self.variables(prefix + printable(key), child, depth + 1)
            ]
        else:
            found = list(self._dataset(label, node))
        comments = _comments(node) if label else ()
        yield from (replace(each, comments=each.comments + comments) for each in found)
        for key, value in _attributes(node) if not self.is_sofa else ():
            if value.dtype.kind == "f" and value.size >= _MIN_ATTRIBUTE_TABLE:
                yield matrix(self.name, prefix + key, value)

    def _dataset(self, label: str, node: h5py.Dataset) -> Iterator[Variable]:
        if _attribute(node, "NAME").startswith("This is a netCDF dimension but not"):
            return
        if node.shape is None or (self.is_sofa and not label.endswith("Position")):
            yield Variable(label, node.shape or (), "other data")
        elif h5py.check_string_dtype(node.dtype):
            is_short = node.size <= MAX_COLUMNS and node.id.get_storage_size()
            words = self._stored(node).ravel().tolist() if is_short else []
            text = " ".join(word.decode(errors="replace") for word in words)
            yield Variable(label, node.shape, "text", text=text)
        elif h5py.check_ref_dtype(node.dtype):
            yield Variable(label, node.shape, "other data")
        elif node.dtype.hasobject:
            raise _Unreadable("its entries vary in length. Store the numbers as a plain matrix")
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
