"""Arithmetic that is as bad as Lemma 1 allows, and real changes to the floating-point state."""

import ctypes
import platform
import sys
from contextlib import contextmanager
from functools import cache

import numpy as np
import pytest

# For each processor: the offset of the control word in fenv_t, and the bits of each mode.
_CONTROL = {
    "x86_64": (
        28,
        {"down": 1 << 13, "up": 2 << 13, "zero": 3 << 13, "ftz": 1 << 15, "daz": 1 << 6},
    ),
    "aarch64": (0, {"up": 1 << 22, "down": 2 << 22, "zero": 3 << 22, "ftz": 1 << 24}),
}
MODES = ["up", "down", "zero", "ftz", "daz"]


def can_set(mode):
    glibc = sys.platform == "linux" and platform.libc_ver()[0] == "glibc"
    return glibc and mode in _CONTROL.get(platform.machine(), (0, {}))[1]


@cache
def _libm():
    return ctypes.CDLL("libm.so.6")


@contextmanager
def arithmetic(mode):
    """Switch this thread's rounding mode, or its flushing of results (ftz) or operands (daz)."""
    offset, bits = _CONTROL[platform.machine()]
    saved, changed = (ctypes.c_uint32 * 16)(), (ctypes.c_uint32 * 16)()
    assert _libm().fegetenv(saved) == _libm().fegetenv(changed) == 0
    changed[offset // 4] |= bits[mode]
    assert _libm().fesetenv(changed) == 0
    try:
        yield
    finally:
        _libm().fesetenv(saved)


def worst_gemm(sign):
    """A classical product that rounds each operation up (+1) or down (−1), and flushes to zero.

    An exact result is moved too where Lemma 1 allows it: by one unit of the last place.
    """

    def worsen(x):
        x = np.where(np.abs(x) < np.finfo(x.dtype).tiny, 0, x)
        return np.where(x == 0, x, np.nextafter(x, x.dtype.type(sign * np.inf)))

    def gemm(left, right, out=None):
        """Each step is one fused multiply-add, so a term meets at most k roundings."""
        wide = np.longdouble if left.dtype == np.float64 else np.float64
        if np.finfo(wide).nmant == np.finfo(left.dtype).nmant:
            pytest.skip("it needs a long double that is wider than a double")
        total = np.zeros((len(left), right.shape[1]), left.dtype)
        for a, b in zip(left.T, right, strict=True):
            exact = total.astype(wide) + np.outer(a.astype(wide), b.astype(wide))
            nearest = exact.astype(left.dtype)
            total = np.where(sign * (nearest - exact) > 0, nearest, worsen(nearest))
        return np.positive(total, out=out)

    return gemm
