"""A small file for each table that was proved. A record logs a run. It is not evidence."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from capcover.coq.fingerprint import fingerprint
from capcover.coq.library import CoqLibrary, has_vm_hole
from capcover.coq.tables.problem import TableProblem
from capcover.coq.tables.session import TableAnswer
from capcover.coq.verdicts import Tier
from capcover.formats.write.output import make_folder, write_atomically

SUBFOLDER = "tables"
"""Keeps these records apart from those of rectangles."""


def record_path(folder: Path, problem: TableProblem, tier: Tier) -> Path:
    key = hashlib.sha256(json.dumps(_claims(problem)).encode()).hexdigest()[:12]
    return folder / SUBFOLDER / f"t{problem.degree:03d}-{key}-{tier}.json"


def is_recorded(folder: Path, problem: TableProblem, tier: Tier, library: CoqLibrary) -> bool:
    """Whether an earlier run has proved just these claims, with today's code."""
    try:
        record = json.loads(record_path(folder, problem, tier).read_bytes())
        expected = {**_claims(problem), "tier": tier, "code": fingerprint("table", tier)}
        is_bettered = has_vm_hole(record["coq"]) and not has_vm_hole(library.coq_version)
        is_same = all(record[key] == value for key, value in expected.items())
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return False
    return is_same and not (tier == "kernel" and is_bettered)


def save_record(answer: TableAnswer, folder: Path, inputs: Iterable[Path]) -> None:
    problem = answer.problem
    record = {
        "name": Path(problem.table.origin.name).name,
        "points": len(problem.table),
        "group": problem.start.name,
        **_claims(problem),
        "tier": answer.tier,
        "cpu_seconds": round(answer.cpu_seconds, 1),
        "resumed_rows": answer.outcome.resumed_rows,
        "coq": answer.library.coq_version,
        "library": answer.library.sha256,
        "code": fingerprint("table", answer.tier),
    }
    path = record_path(folder, problem, answer.tier)
    make_folder(path.parent)
    write_atomically(path, json.dumps(record, indent=2) + "\n", inputs)


def _claims(problem: TableProblem) -> dict[str, object]:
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
