"""Small designs made here, and the many ways in which programs write them to files."""

import io
import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import h5py
import numpy as np
import scipy.io
from scipy.io.matlab import MatlabObject
from scipy.spatial.transform import Rotation

from capcover.formats.sources import Source
from capcover.rigorous.exact import Box, rational

NAMES = ("theta_lo", "theta_hi", "phi_lo", "phi_hi")
_GOLDEN = (1 + math.sqrt(5)) / 2
_TETRAHEDRON = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
_ICOSAHEDRON = [np.roll((0, a, b * _GOLDEN), k) for a in (1, -1) for b in (1, -1) for k in range(3)]
_CUBE = _TETRAHEDRON + [tuple(-x for x in row) for row in _TETRAHEDRON]


def design(degree=5, seed=0):
    """(t+1)² unit vectors, a union of turned solids, with θ₁ = φ₁ = φ₂ = 0. t is 1, 3 or 5."""
    solid = np.array({1: _TETRAHEDRON, 3: _CUBE, 5: _ICOSAHEDRON}[degree], float)
    rng = np.random.default_rng(seed)
    turns = [Rotation.random(rng=rng) for _ in range((degree + 1) ** 2 // len(solid))]
    x = np.concatenate([turn.apply(solid) for turn in turns]) / np.linalg.norm(solid[0])
    east = np.cross(x[0], x[1]) / np.linalg.norm(np.cross(x[0], x[1]))
    return x @ np.column_stack([np.cross(east, x[0]), east, x[0]])


def angles(vectors):
    """Rows θ φ, with the three fixed angles exactly 0."""
    x, y, z = vectors.T
    rows = np.column_stack([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)])
    rows[0], rows[1, 1] = 0, 0
    return rows


def rectangles(degree=5, seed=0, width=1e-11):
    """Rows θ_lo θ_hi φ_lo φ_hi about a design."""
    centres = angles(design(degree, seed))
    radii = np.random.default_rng(seed).uniform(width / 2, width, centres.shape) * (centres != 0)
    return np.stack([centres - radii, centres + radii], axis=2).reshape(-1, 4)


def packed(rows, packing="packed"):
    """The 2N - 3 free intervals as rows lo hi."""
    free = [(point, 0) for point in range(1, len(rows))]
    free += [(point, 1) for point in range(2, len(rows))]
    sign = -1 if packing.endswith("phi-first") else 1
    if packing.startswith("interleaved"):
        free.sort(key=lambda entry: (entry[0], sign * entry[1]))
    else:
        free.sort(key=lambda entry: (sign * entry[1], entry[0]))
    return np.array([rows[point, 2 * angle : 2 * angle + 2] for point, angle in free])


def exact(rows):
    """The rectangles that a binary file of `rows` holds."""
    return tuple(Box(*map(rational, row)) for row in rows.tolist())


def decimal(rows, form="%.16e"):
    """The rectangles that `text(rows, form)` holds."""
    return tuple(Box(*(rational(form % x) for x in row)) for row in rows)


def text(rows, form="%.16e", separator=" "):
    return "".join(separator.join(form % x for x in row) + "\n" for row in rows)


def source(content, name="sample"):
    return Source.of_bytes(content.encode() if isinstance(content, str) else content, name)


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def npz(**arrays):
    np.savez_compressed(stream := io.BytesIO(), **arrays)
    return stream.getvalue()


class Intval(dict):
    """The fields of a real INTLAB interval array."""

    def __init__(self, lower, upper):
        empty = np.zeros((0, 0))
        super().__init__(complex=np.zeros((1, 1)), inf=lower, sup=upper, mid=empty, rad=empty)


def mat5(compress=True, **variables):
    def convert(value):
        if not isinstance(value, Intval):
            return value
        record = np.empty((1, 1), dtype=[(key, object) for key in value])
        record[0, 0] = tuple(value.values())
        return MatlabObject(record, "intval")

    entries = {name: convert(value) for name, value in variables.items()}
    scipy.io.savemat(stream := io.BytesIO(), entries, do_compression=compress)
    return stream.getvalue()


def mat73(**variables):
    """HDF5 after a block of 512 bytes, with arrays transposed and classes in attributes."""

    def store(group, name, value):
        if isinstance(value, dict):
            node, category = group.create_group(name), "struct"
            if isinstance(value, Intval):
                node.attrs["MATLAB_object_decode"], category = 2, "intval"
            for key, field in value.items():
                store(node, key, field)
        elif np.size(value) == 0:
            node, category = group.create_dataset(name, data=np.zeros(2, np.uint64)), "double"
            node.attrs["MATLAB_empty"] = 1
        else:
            node = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")
            category = "double"
        node.attrs["MATLAB_class"] = np.bytes_(category)

    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512) as file:
        for name, value in variables.items():
            store(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


def infsup(lo, hi, places=14):
    unit = Decimal(10) ** -places
    return f"[ {lo.quantize(unit, ROUND_FLOOR):f}, {hi.quantize(unit, ROUND_CEILING):f}]"


def midrad(lo, hi, places=14):
    unit = Decimal(10) ** -places
    mid = ((lo + hi) / 2).quantize(unit)
    return f"< {mid:f}, {max(hi - mid, mid - lo).quantize(unit, ROUND_CEILING):f}>"


def underscore(lo, hi, places=14):
    """As many digits as leave the interval within ±1 in the last."""
    for shown in range(places, 0, -1):
        unit = Decimal(10) ** -shown
        mid = ((lo + hi) / 2).quantize(unit)
        if mid - unit <= lo and hi <= mid + unit:
            return f"{mid:f}" + "_" * (places - shown)
    raise ValueError("too wide")


def console(name, lower, upper, style, power=0, block=None):
    """INTLAB's display of a matrix, with a common factor 10^power and `block` columns at a time."""
    cells = [
        [
            style(Decimal(a).scaleb(-power), Decimal(b).scaleb(-power))
            for a, b in zip(*row, strict=True)
        ]
        for row in zip(lower.tolist(), upper.tolist(), strict=True)
    ]
    lines = [f"intval {name} = "] + [f"  1.0e{power:+04d} *"] * (power != 0)
    width = len(cells[0])
    for start in range(0, width, block or width):
        stop = min(width, start + (block or width))
        if block:
            span = f"s {start + 1} through {stop}" if stop > start + 1 else f" {stop}"
            lines.append(f"  Column{span}")
        lines += [" ".join(row[start:stop]) + " " for row in cells]
    return "\n".join(lines) + "\n"
