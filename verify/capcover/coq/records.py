"""A small file for each theorem that was proved. It tells of a proof, and is not one."""

import json
import re
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path

from capcover.coq.verdicts import Theorem, Tier
from capcover.errors import InputError
from capcover.wording import printable

CATALOGUE = "catalogue"
"""The name in the record of any of its files."""
_HASH = "[0-9a-f]{64}"
_DECIMAL = r"[0-9]{1,50}(\.[0-9]{1,50})?(e-[0-9]{1,3})?"
_FIELDS = {
    "name": (str, "(?s).*"),
    "sha256": (str, _HASH),
    "radius": (str | None, f"None|{_DECIMAL}"),
    "degree": (int, "[0-9]{1,3}"),
    "theorem": (str, "rule|existence"),
    "tier": (str, "kernel|extracted"),
    "epsilon": (str | None, f"None|{_DECIMAL}"),
    "epsilon_was_demanded": (bool, ".*"),
    "cpu_seconds": (float, _DECIMAL),
    "with_other_theorem": (bool, ".*"),
    "resumed_rows": (int, "[0-9]{1,9}"),
    "coq": (str, ".*"),
    "library": (str, _HASH),
}
_LARGEST_FILE = 2**16


@dataclass(frozen=True)
class TheoremRecord:
    name: str
    """The input's, without its folder."""
    sha256: str
    """Of the rectangles."""
    radius: str | None
    """If they were put around points."""
    degree: int
    theorem: Theorem
    tier: Tier
    epsilon: str | None
    epsilon_was_demanded: bool
    cpu_seconds: float
    with_other_theorem: bool
    """Whether the time is that of one Result.v with both theorems."""
    resumed_rows: int
    """The time leaves out these rows, which an earlier run had checked."""
    coq: str
    library: str
    """The hash of its sources."""

    @classmethod
    def load(cls, path: Path) -> "TheoremRecord":
        try:
            with open(path, "rb") as file:
                record = cls(**json.loads(file.read(_LARGEST_FILE)))
            if record._is_well_formed() and path.name == record.file_name:
                return record
        except (OSError, ValueError, TypeError, RecursionError):
            pass
        raise InputError(f"{printable(str(path))}: this is not a record of `capcover formal`")

    @property
    def file_name(self) -> str:
        return file_name(self.degree, self.sha256, self.theorem, self.tier)

    def is_a_weaker_demand_than(self, other: "TheoremRecord") -> bool:
        if self.epsilon is None or other.epsilon is None:
            return False
        return self.epsilon_was_demanded and Decimal(self.epsilon) > Decimal(other.epsilon)

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2) + "\n"

    def _is_well_formed(self) -> bool:
        for field, (kind, pattern) in _FIELDS.items():
            value = getattr(self, field)
            if not (isinstance(value, kind) and re.fullmatch(pattern, str(value))):
                return False
        return (self.epsilon is None) == (self.theorem == "existence")


def file_name(degree: int, sha256: str, theorem: Theorem, tier: Tier) -> str:
    return f"t{degree:03d}-{sha256[:12]}-{theorem}-{tier}.json"
