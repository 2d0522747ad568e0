"""How large a job may be, decided before it starts."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from pathlib import Path, PurePosixPath

import psutil

from capcover.errors import InputError

MAX_DEGREE = 214
"""The largest t for which a (t+1)² × (t+1)² matrix has fewer than 2³¹ entries."""
MAX_LARGE_DEGREE = 1000
"""The largest t of a design that only Coq proves. Those above `MAX_DEGREE` are called large."""

GIB = 2**30

_PROC = Path("/proc/self")
_CGROUP_FILES = {
    "cgroup2": (
        "memory.max",
        "memory.current",
        ("active_file", "inactive_file", "slab_reclaimable"),
    ),
    "cgroup": (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}


def require_degree(degree: int, highest: int = MAX_DEGREE) -> int:
    """A degree that the user gave, as a plain integer. 20.0 will do for 20."""
    if not (isinstance(degree, Real) and degree in range(1, highest + 1)):
        raise InputError(f"the degree must be a whole number from 1 to {highest}, not {degree}")
    return int(degree)


def enclosure_memory(degree: int, itemsize: int = 4) -> int:
    """About the peak bytes of a job that holds one (t+1)² × (t+1)² matrix."""
    d = (degree + 1) ** 2
    return itemsize * d * d + 8 * d * min(2 * d, 2600 + 2048 + 4096) + 200 * 2**20


def certify_memory(degree: int, engine: str = "blas") -> int:
    """About the peak bytes of a proof for an enclosure."""
    return 900 * (degree + 1) ** 4 + 100 * 2**20 if engine == "arb" else enclosure_memory(degree)


def dense_memory(height: int, width: int) -> int:
    """About the peak bytes of a job that holds a Jacobian of this shape and its right inverse."""
    return 8 * (2 * height * width + height * height) + 200 * 2**20


def available_memory() -> int:
    """The bytes that this process could hold: those that it has, and what every limit leaves."""
    own = psutil.Process().memory_info()
    spare = [psutil.virtual_memory().available, *_spare_in_cgroups()]
    if (space := address_space()) is not None:
        spare.append(space - own.vms)
    return int(own.rss + max(min(spare), 0))


def address_space() -> int | None:
    """The bytes that `ulimit -v` allows, or None where it sets no limit."""
    soft = psutil.Process().rlimit(psutil.RLIMIT_AS)[0] if hasattr(psutil, "RLIMIT_AS") else 0
    return int(soft) if soft > 0 else None


def _spare_in_cgroups() -> Iterator[int]:
    """Each limit minus what is in use. The file cache counts as free, as it can be dropped."""
    for kind, folder in _cgroups():
        limit, usage, cache = _CGROUP_FILES[kind]
        with suppress(ValueError):  # no limit: the file is missing, or says "max"
            stat = dict(line.split() for line in _read(folder / "memory.stat").splitlines())
            used = int(_read(folder / usage) or 0) - sum(int(stat.get(key, 0)) for key in cache)
            yield int(_read(folder / limit)) - max(used, 0)


def _cgroups() -> Iterator[tuple[str, Path]]:
    """The folders of this process's control group and of those above it, with their version."""
    groups = {}
    for controllers, path in re.findall(r"(?m)^\d+:(.*?):(.*)", _read(_PROC / "cgroup")):
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mounts = re.findall(r"(?m)^(?:\S+ ){3}(\S+) (\S+) .* - (\S+) ", _read(_PROC / "mountinfo"))
    for root, place, kind in mounts:  # a container may see only the part of the tree below `root`
        if kind in groups and groups[kind].is_relative_to(root):
            own = groups[kind].relative_to(root)
            yield from ((kind, Path(place, each)) for each in (own, *own.parents))


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def require_room(name: str, degree: int, needed: int) -> None:
    """Refuse a job that is past the supported degree or that would not fit in memory."""
    if degree > MAX_DEGREE:
        raise InputError(
            f"{name}: degree {degree} would need about {needed / GIB:.1f} GiB of memory, "
            f"and is past the largest supported degree, {MAX_DEGREE}"
        )
    require_memory(name, degree, needed)


def require_memory(name: str, degree: int, needed: int) -> None:
    """Refuse a job of any degree that would not fit in memory."""
    available = available_memory()
    if needed > available:
        raise InputError(
            f"{name}: degree {degree} needs about {needed / GIB:.2f} GiB of memory, "
            f"and {available / GIB:.2f} GiB is available"
        )


def require_dense_room(name: str, degree: int, height: int, width: int) -> None:
    """`require_room` for a job with a dense Jacobian of this shape."""
    require_room(name, degree, _memory_for_lapack(name, height, width))


def require_dense_memory(name: str, degree: int, height: int, width: int) -> None:
    """`require_memory` for such a job."""
    require_memory(name, degree, _memory_for_lapack(name, height, width))


def _memory_for_lapack(name: str, height: int, width: int) -> int:
    if height * width >= 2**31:
        raise InputError(f"{name}: a {height} × {width} Jacobian is past LAPACK's 2³¹ entries")
    return dense_memory(height, width)
