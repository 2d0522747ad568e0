"""A small file for each table that was proved. A record logs a run. It is not evidence."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from capcover.coq.fingerprint import fingerprint
from capcover.coq.library import has_vm_hole
from capcover.coq.records import DECIMAL, HASH, RUN_FIELDS, load_fields
from capcover.coq.verdicts import Tier
from capcover.errors import InputError
from capcover.formats.shipped.rules import EQUAL, Entry
from capcover.formats.write.output import make_folder, write_atomically
from capcover.wording import printable

if TYPE_CHECKING:  # `export` reads records, and has no time to import SciPy
    from capcover.coq.tables.problem import TableProblem
    from capcover.coq.tables.session import TableAnswer

TABLES, CLOSED = "tables", "closed"
"""The subfolders that keep these records apart from those of rectangles."""
_FIELDS = {
    **RUN_FIELDS,
    "name": (str, "(?s).*"),
    "points": (int, "[0-9]{1,9}"),
    "group": (str, r"\w{1,8}"),
    "sha256": (str, HASH),
    "degree": (int, "[0-9]{1,4}"),
    "distance": (str, DECIMAL),
    "epsilon": (str | None, f"None|{DECIMAL}"),
    "weights": (dict | None, "(?s).*"),
    "tier": (str, "|".join(get_args(Tier))),
    "resumed_rows": (int, "[0-9]{1,9}"),
    "code": (str, HASH),
    "file_sha256": (str | None, f"None|{HASH}"),
}
_CLOSED_FIELDS = {
    **RUN_FIELDS,
    "theorem": (str, ".*"),
    "file_sha256": (str, HASH),
    "code": (str, HASH),
}


@dataclass(frozen=True)
class TableRecord:
    name: str
    """The table's, without its folder."""
    points: int
    group: str
    sha256: str
    """Of the table's numbers."""
    degree: int
    distance: str
    epsilon: str | None
    """That of `design_near`, if that was proved."""
    weights: dict[str, str] | None
    """The hash, the mass and the change of those in `rule_near`, if that was proved."""
    tier: Tier
    cpu_seconds: float
    resumed_rows: int
    """The time leaves out these columns, which an earlier run had checked."""
    coq: str
    library: str
    """The hash of all its sources."""
    code: str
    """The `fingerprint` of the part of them that was run."""
    file_sha256: str | None = None
    """For a large design of the library, the hash of the bytes of its file."""

    @classmethod
    def of(cls, answer: "TableAnswer") -> "TableRecord":
        problem = answer.problem
        return cls(
            name=Path(problem.table.origin.name).name,
            points=len(problem.table),
            group=problem.start.name,
            **_claims(problem),
            tier=answer.tier,
            cpu_seconds=round(answer.cpu_seconds, 1),
            resumed_rows=answer.outcome.resumed_rows,
            coq=answer.library.coq_version,
            library=answer.library.sha256,
            code=fingerprint("table", answer.tier),
        )

    @classmethod
    def load(cls, path: Path) -> "TableRecord":
        return load_fields(cls, path, _FIELDS)

    @property
    def is_current(self) -> bool:
        """Whether the code that it ran is unchanged, so that it still counts."""
        return self.code == fingerprint("table", self.tier)

    def save(self, path: Path, inputs: Iterable[Path] = ()) -> None:
        _save(self, path, inputs)


@dataclass(frozen=True)
class ClosedRecord:
    """Of a theorem for a range of degrees, which the kernel has checked."""

    theorem: str
    file_sha256: str
    cpu_seconds: float
    coq: str
    library: str
    code: str

    @classmethod
    def load(cls, path: Path) -> "ClosedRecord":
        return load_fields(cls, path, _CLOSED_FIELDS)

    @property
    def is_current(self) -> bool:
        return self.code in (closed_code(small=True), closed_code(small=False))

    def save(self, path: Path) -> None:
        _save(self, path, ())


def closed_code(small: bool) -> str:
    """The `fingerprint` of the checkers that a closed theorem runs."""
    return fingerprint("table" if small else "existence", "kernel")


def record_of_large(entry: Entry) -> TableRecord:
    """That of a large design. Unless it is for this very file, this raises `InputError`."""
    record = TableRecord.load(entry.record_path)
    if (record.degree, record.epsilon, record.points) != (entry.degree, EQUAL, entry.size):
        name = printable(str(entry.record_path))
        raise InputError(f"{name}: it does not prove what its name says; reinstall capcover")
    if record.file_sha256 != entry.file_sha256():
        name = printable(str(entry.path))
        raise InputError(f"{name}: its hash is not the one in its record; reinstall capcover")
    return record


def record_path(folder: Path, problem: "TableProblem", tier: Tier) -> Path:
    key = hashlib.sha256(json.dumps(_claims(problem)).encode()).hexdigest()[:12]
    return folder / TABLES / f"t{problem.degree:03d}-{key}-{tier}.json"


def is_recorded(folder: Path, problem: "TableProblem", tier: Tier, coq_version: str) -> bool:
    """Whether an earlier run has proved just these claims, with today's code."""
    try:
        record = TableRecord.load(record_path(folder, problem, tier))
    except InputError:
        return False
    is_bettered = tier == "kernel" and has_vm_hole(record.coq) and not has_vm_hole(coq_version)
    is_same = all(getattr(record, key) == value for key, value in _claims(problem).items())
    return is_same and record.tier == tier and record.is_current and not is_bettered


def _save(record: TableRecord | ClosedRecord, path: Path, inputs: Iterable[Path]) -> None:
    make_folder(path.parent)
    write_atomically(path, json.dumps(asdict(record), indent=2) + "\n", inputs)


def _claims(problem: "TableProblem") -> dict[str, Any]:
    """All that the theorems say."""
    listed = None
    if (weights := problem.weights) is not None:
        digest = hashlib.sha256(" ".join(map(str, weights.values)).encode()).hexdigest()
        listed = {"sha256": digest, "mass": weights.mass, "change": weights.change}
    return {
        "sha256": problem.table.sha256,
        "degree": problem.degree,
        "distance": problem.distance,
        "epsilon": problem.epsilon,
        "weights": listed,
    }
