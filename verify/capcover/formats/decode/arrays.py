"""Arrays in memory, and NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode import cells
from capcover.formats.decode.variables import (
    UNDECODABLE,
    BlankEntries,
    Cells,
    Contents,
    Line,
    Table,
    Unfit,
    Variable,
)
from capcover.formats.sizes import MAX_MEMBERS, require_bytes, require_numbers
from capcover.wording import decoding, printable, quoted

NPY_MAGIC = b"\x93NUMPY"

_KINDS = {"b": "logical", "c": "complex", "S": "text"}


def read_array(source: object) -> Contents:
    """An array or nested lists of doubles, integers, fractions, decimals or decimal strings."""
    if np.ma.is_masked(source):
        raise InputError("array: some entries are masked")
    try:
        array = np.asarray(source, dtype=None if isinstance(source, np.ndarray) else object)
    except (TypeError, ValueError):
        raise InputError("array: the rows are not all of the same length") from None
    if array.dtype.kind in "OU":
        load = partial(table_of, [array], (), "array")
        return Contents("array", "array", [Variable("", array.shape, "numbers", load)])
    return Contents("array", "array", [matrix("array", "", array)])


def read_npy(data: bytes, name: str) -> Contents:
    return Contents(name, ".npy", [_npy_variable(data, name, "")])


def read_npz(data: bytes, name: str) -> Contents:
    with decoding(name, "a .npz file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > MAX_MEMBERS or not all(m.filename.endswith(".npy") for m in members):
            raise InputError(f"{name}: an archive inside an archive or a gzip file; unpack it")
        require_bytes(sum(member.file_size for member in members), name)
        variables = []
        for member in members:
            with archive.open(member) as stream:
                label = printable(member.filename.removesuffix(".npy"))
                content = stream.read(member.file_size + 1)
            try:
                variables.append(_npy_variable(content, name, label))
            except InputError as error:
                fault = "it " + str(error).removeprefix(f"{name}: ")
                variables.append(Variable(label, (), UNDECODABLE, fault=fault))
    return Contents(name, ".npz", variables)


def _npy_variable(data: bytes, name: str, label: str) -> Variable:
    with decoding(name, "a NumPy array"), warnings.catch_warnings(action="ignore"):
        stream = io.BytesIO(data)
        old = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if dtype.hasobject:
            return Variable(label, shape, "pickled objects, which are never loaded")
        if math.prod(shape) * max(1, dtype.itemsize) > len(data) - stream.tell():
            raise EOFError("the data is shorter than its header says")
        return matrix(name, label, np.load(io.BytesIO(data), allow_pickle=False))


def matrix(name: str, label: str, array: NDArray[Any], notes: Sequence[Line] = ()) -> Variable:
    """The variable `label` of the file `name`. The fields of a record array are its header."""
    if (columns := array.dtype.names) and all(array.dtype[c].kind in "fiu" for c in columns):
        array, notes = structured_to_unstructured(array), [columns_line(columns)]
    if array.dtype.kind == "U":
        return Variable(label, array.shape, "text", text=" ".join(array.flat[:100].tolist()))
    if label.endswith(".dec") and array.dtype == np.uint8:  # in Octave's infsupdec
        return Variable(label, array.shape, "decorations")
    if label and any(array.dtype[c].base.kind == "f" for c in array.dtype.names or ()):
        fault = "its records hold more than single numbers. Store the numbers as a plain matrix"
        width = max(math.prod(array.dtype[c].shape) for c in array.dtype.names or ())
        shape = (*array.shape, width) if width > 1 else array.shape
        return Variable(label, shape, UNDECODABLE, fault=fault)
    if array.dtype.kind not in "fiu":
        return Variable(label, array.shape, _KINDS.get(array.dtype.kind, "other data"))
    load = partial(table_of, [array], (), where(name, label), notes)
    return Variable(label, array.shape, "numbers", load if array.size else None)


def intervals(
    name: str, label: str, pair: Sequence[NDArray[Any]], ends: tuple[str, str]
) -> Variable:
    """An INTLAB intval, from its two arrays."""
    if any(array.dtype.kind not in "fiu" for array in pair):
        return Variable(label, pair[0].shape, "complex intval")
    if pair[0].shape != pair[1].shape:
        return Variable(label, pair[0].shape, "intval whose two arrays differ in shape")
    load = partial(table_of, pair, ends, where(name, label))
    return Variable(label, pair[0].shape, "intval", load if pair[0].size else None)


def columns_line(names: Sequence[str]) -> Line:
    """Names that a binary file gives to columns, as a text file would have them."""
    return Line(0, "# " + ("," if any(" " in name for name in names) else " ").join(names))


def where(name: str, label: str) -> str:
    return f"{name}, variable {label}" if label else name


def table_of(
    layers: Sequence[NDArray[Any]], ends: tuple[str, ...], name: str, notes: Sequence[Line] = ()
) -> Table:
    """One array of numbers, two of the `ends` of intervals, or one of spelled intervals."""
    require_numbers(sum(layer.size for layer in layers), name)
    spelled = len(layers) < len(ends)
    try:
        found = [_cells(_two_dimensional(layer, name), spelled, name) for layer in layers]
    except InputError as error:
        array = layers[0]
        if ends or isinstance(error, Unfit) or array.dtype.kind != "f" or not np.isnan(array).any():
            raise
        table = table_of([np.where(np.isnan(array), 0, array)], ends, name, notes)
        table.cells["approx"][np.isnan(_two_dimensional(array, name))] = np.nan
        raise BlankEntries(str(error), table) from None
    return Table(np.concatenate(found, axis=2), ends, notes)


def _two_dimensional(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.size == 0:
        raise InputError(f"{name}: the array is empty")
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim == 3 and sorted(array.shape)[:2] == [2, 2]:
        return np.moveaxis(array, int(np.argmax(array.shape)), 0).reshape(-1, 4)
    if array.ndim > 2:
        raise Unfit(f"{name}: a table is needed, not {'×'.join(map(str, array.shape))}")
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _cells(array: NDArray[Any], spelled: bool, name: str) -> Cells:
    flat = array.ravel()
    try:
        if spelled:
            found = cells.of_intervals([str(x).strip() for x in flat], cells.exact_zero)
        else:
            found = cells.of_array(flat)
    except cells.BadCell as error:
        value, (row, column) = flat[error.index], divmod(error.index, array.shape[1])
        shown = quoted(str(value)) if isinstance(value, str | float | np.floating) else "the entry"
        blank = flat.dtype.kind == "f" and 2 * np.isfinite(flat).sum() <= flat.size
        raise (Unfit if blank else InputError)(
            f"{name}, row {row + 1}, column {column + 1}: {shown} {error.cause}"
        ) from None
    return found.reshape(*array.shape, -1)
