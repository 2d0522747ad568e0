"""The enclosures and certificates that ship with capcover."""

import json
from functools import cache
from pathlib import Path

from capcover.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[2]
ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1]
"""A wheel carries the files inside the package, and a checkout has them at its top level."""
ENCLOSURES = ROOT / "enclosures"
CERTIFICATES = ROOT / "reports" / "certificates"


def file_name(degree: int) -> str:
    return f"t{degree:03d}.txt.gz"


def degrees() -> list[int]:
    return sorted(int(path.name[1:4]) for path in ENCLOSURES.glob("t[0-9][0-9][0-9].txt.gz"))


@cache
def sha256(degree: int) -> str | None:
    """Of the catalogue's rectangles, if it has this degree. Their certificate states it."""
    if not (certificate := CERTIFICATES / f"t{degree:03d}.json").is_file():
        return None
    return str(json.loads(certificate.read_bytes())["input"]["sha256"])


def path(degree: int) -> Path:
    """The catalogue's file of this degree."""
    available = degrees()
    if degree not in available:
        starts = [t for t in available if t - 1 not in available]
        ends = [t for t in available if t + 1 not in available]
        runs = (f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))
        raise InputError(
            f"the catalogue has no degree {degree}; it holds {', '.join(runs)}, "
            "and `capcover enclose` makes others"
        )
    return ENCLOSURES / file_name(int(degree))
