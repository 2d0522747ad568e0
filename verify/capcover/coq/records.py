"""A small file for each theorem that was proved. A record logs a run. It is not evidence."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar, get_args

from capcover.coq.fingerprint import fingerprint
from capcover.coq.library import has_vm_hole
from capcover.coq.verdicts import Theorem, Tier
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.wording import printable

Loaded = TypeVar("Loaded")

CATALOGUE = "catalogue"
"""The name in the record of any of its files. Only the hash shows that a record is of one."""
HASH = "[0-9a-f]{64}"
DECIMAL = r"[0-9]{1,50}(\.[0-9]{1,50})?(e-[0-9]{1,3})?"
RUN_FIELDS = {"cpu_seconds": (float, DECIMAL), "coq": (str, ".*"), "library": (str, HASH)}
"""What every kind of record says of its run."""
_FIELDS = {
    **RUN_FIELDS,
    "name": (str, "(?s).*"),
    "sha256": (str, HASH),
    "radius": (str | None, f"None|{DECIMAL}"),
    "degree": (int, "[0-9]{1,3}"),
    "theorem": (str, "|".join(get_args(Theorem))),
    "tier": (str, "|".join(get_args(Tier))),
    "epsilon": (str | None, f"None|{DECIMAL}"),
    "epsilon_was_demanded": (bool, ".*"),
    "with_other_theorem": (bool, ".*"),
    "resumed_rows": (int, "[0-9]{1,9}"),
    "code": (str | None, f"None|{HASH}"),
}
_LIBRARY_WITHOUT_CODE = "4d84d91604c4d58ad6563cd08ac232f69887419f5920f2cb4e828bf0898cd6cc"
"""That of capcover 0.1.0, whose records have no `code`. These are its fingerprints."""
_ITS_CODE = {
    ("rule", "kernel"): "7773a7f1694d470fc08ef3e8c1afc1f039c3be88c091d3ab87a82a7ce56446e3",
    ("existence", "kernel"): "d2a489fba139659620b3d8f6467968f1d104a50a5e489aee48de3d021e6e597f",
    ("rule", "extracted"): "563321589bc613f7679baf59b5108f8d5673b68ae05330c8d7276ef6c018aecb",
    ("existence", "extracted"): "9163dc455650edee22099613178e3871a7672f10a1ff922a27e632d270d294c2",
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
    """The hash of all its sources."""
    code: str | None = None
    """The `fingerprint` of the part of them that was run."""

    @classmethod
    def load(cls, path: Path) -> "TheoremRecord":
        record = load_fields(cls, path, _FIELDS)
        fits_its_theorem = (record.epsilon is None) == (record.theorem == "existence")
        if not (fits_its_theorem and path.name == record.file_name):
            raise _no_record(path)
        return record

    @property
    def file_name(self) -> str:
        return file_name(self.degree, self.sha256, self.theorem, self.tier)

    @property
    def is_of_the_catalogue(self) -> bool:
        return self.sha256 == catalogue.sha256(self.degree)

    @property
    def is_current(self) -> bool:
        """Whether the code that it ran is unchanged, so that it still counts."""
        code = self.code
        if code is None and self.library == _LIBRARY_WITHOUT_CODE:
            code = _ITS_CODE.get((self.theorem, self.tier))
        return code == fingerprint(self.theorem, self.tier)

    def is_bettered_by(self, coq_version: str) -> bool:
        """Whether its kernel had the hole in the virtual machine, and this version has not."""
        return self.tier == "kernel" and has_vm_hole(self.coq) and not has_vm_hole(coq_version)

    def replaces(self, old: "TheoremRecord") -> bool:
        """Whether it is to take the place of a current record of the same theorem."""
        if self.is_bettered_by(old.coq):
            return Decimal(self.epsilon or 0) < Decimal(old.epsilon or 0)
        return not self.is_a_weaker_demand_than(old)

    def is_a_weaker_demand_than(self, other: "TheoremRecord") -> bool:
        if self.epsilon is None or other.epsilon is None:
            return False
        return self.epsilon_was_demanded and Decimal(self.epsilon) > Decimal(other.epsilon)

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2) + "\n"


def file_name(degree: int, sha256: str, theorem: Theorem, tier: Tier) -> str:
    return f"t{degree:03d}-{sha256[:12]}-{theorem}-{tier}.json"


def load_fields(kind: type[Loaded], path: Path, fields: Mapping[str, tuple[Any, str]]) -> Loaded:
    """A record of this kind. `fields` has the type of each field, and a pattern for its text."""
    with suppress(OSError, ValueError, TypeError, RecursionError), open(path, "rb") as file:
        record = kind(**json.loads(file.read(_LARGEST_FILE)))
        values = ((getattr(record, field), *form) for field, form in fields.items())
        if all(isinstance(x, its) and re.fullmatch(pattern, str(x)) for x, its, pattern in values):
            return record
    raise _no_record(path)


def _no_record(path: Path) -> InputError:
    return InputError(f"{printable(str(path))}: this is not a record of `capcover formal`")
