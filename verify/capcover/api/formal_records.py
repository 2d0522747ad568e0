"""The records of `formal`: which of them a run may keep, which it writes, and which it deletes."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from capcover.coq.fingerprint import fingerprint
from capcover.coq.library import CoqLibrary
from capcover.coq.records import CATALOGUE, TheoremRecord, file_name
from capcover.coq.session import Answer
from capcover.coq.verdicts import FormalRequest, Verdict
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.write.output import PathLike, make_folder, require_writable, write_atomically
from capcover.model import Enclosure


def require_records_folder(path: PathLike) -> Path:
    """Make the folder, and refuse one that cannot be written."""
    folder = make_folder(path)
    require_writable(folder / "record.json")
    return folder


def recorded_verdicts(
    enclosure: Enclosure, request: FormalRequest, library: CoqLibrary, folder: Path | None
) -> tuple[Verdict, ...]:
    """The verdicts that an earlier run has recorded for this request, up to the first gap."""
    if folder is None:
        return ()
    kept = []
    for theorem in request.theorems:
        name = file_name(enclosure.degree, enclosure.sha256, theorem, request.tier)
        record = _current_record(folder / name, enclosure)
        if record is None or record.is_bettered_by(library.coq_version):
            break
        if request.epsilon is None:
            has_epsilon = not record.epsilon_was_demanded
        else:
            has_epsilon = record.epsilon == request.epsilon
        if not (has_epsilon or theorem == "existence"):
            break
        kept.append(Verdict(theorem, None, record.epsilon, is_kept=True))
    return tuple(kept)


def save_records(answer: Answer, folder: Path, inputs: Iterable[Path]) -> None:
    """Note each theorem that this run has proved."""
    enclosure, request = answer.enclosure, answer.request
    from_catalogue = enclosure.sha256 == catalogue.sha256(enclosure.degree)
    radius = enclosure.origin.options.get("radius")
    proved = [verdict for verdict in answer.verdicts if verdict.proved and not verdict.is_kept]
    for verdict in proved:
        record = TheoremRecord(
            name=CATALOGUE if from_catalogue else Path(enclosure.origin.name).name,
            sha256=enclosure.sha256,
            radius=None if radius is None else str(radius),
            degree=enclosure.degree,
            theorem=verdict.theorem,
            tier=request.tier,
            epsilon=verdict.epsilon,
            epsilon_was_demanded=verdict.theorem == "rule" and request.epsilon is not None,
            cpu_seconds=round(verdict.cpu_seconds, 1),
            with_other_theorem=request.tier == "kernel" and len(proved) > 1,
            resumed_rows=verdict.resumed_rows,
            coq=answer.library.coq_version,
            library=answer.library.sha256,
            code=fingerprint(verdict.theorem, request.tier),
        )
        old = _current_record(folder / record.file_name, enclosure)
        if old is None or record.replaces(old):
            write_atomically(folder / record.file_name, record.to_json(), inputs)


def delete_unconfirmed(answer: Answer, recorded: Sequence[Verdict], folder: Path) -> list[Path]:
    """Delete the records that a new run has failed to confirm, and return their paths."""
    enclosure, tier = answer.enclosure, answer.request.tier
    lost = recorded[sum(verdict.proved for verdict in answer.verdicts) :]
    paths = [folder / file_name(enclosure.degree, enclosure.sha256, x.theorem, tier) for x in lost]
    for path in paths:
        path.unlink(missing_ok=True)
    return paths


def _current_record(path: Path, enclosure: Enclosure) -> TheoremRecord | None:
    """The one in this file, if it is for these rectangles, and its code is unchanged."""
    try:
        record = TheoremRecord.load(path)
    except InputError:
        return None
    return record if record.sha256 == enclosure.sha256 and record.is_current else None
