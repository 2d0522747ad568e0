"""The part of `capcover report` that proves published tables, one family to a folder or archive."""

import io
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capcover.api.check import check
from capcover.api.prove import prove
from capcover.api.prove_request import memory_needed
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.batch.outputs import KEPT, Outputs
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError
from capcover.finding.files import CertificateFile, files_in
from capcover.formats.read.naming import stated_degree
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.formats.sources import Source
from capcover.formats.write.output import make_folder, paths_of, write_atomically
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.words.summary import one_line

FURTHER = "1e-3"
"""How far the points of an undamaged table may move, if the usual limit is too little."""


class Task(NamedTuple):
    name: str
    points: PointSet
    degree: int | None
    """The one that the file's name states."""
    target: Path


class ProvePublished(Verb[Source, Task, Certificate]):
    """Each folder in `designs` is a family, whose certificates get a folder in `folder`."""

    def __init__(
        self, designs: Path, folder: Path, options: BatchOptions, reporter: Reporter
    ) -> None:
        families = sorted(x for x in designs.iterdir() if x.is_dir() and x.name[0] != ".")
        super().__init__(expand_sets(families or [designs]), options, reporter)
        self.designs, self.folder = designs, folder
        self.outputs = Outputs(f"{folder}/", True, paths_of(self.inputs))
        self._packed = {
            file.path.with_suffix("") / file.member: file
            for file in files_in(folder)
            if file.member is not None
        }

    def read(self, item: Source) -> Task:
        points = read_points(item)
        name = (item.path or self.designs).parent.relative_to(self.designs) / f"{item.stem}.json"
        make_folder(self.folder / name.parent)
        self.outputs.claim(name)
        return Task(item.name, points, stated_degree(item.name), self.folder / name)

    def job(self, task: Task) -> Job[Certificate]:
        return Job(task.name, partial(_prove, task.points), memory_needed(task.points, task.degree))

    def earlier(self, task: Task) -> Certificate | None:
        target = task.target
        file = CertificateFile(target) if target.exists() else self._packed.get(target)
        return None if file is None else _outcome_for(file, task.points, task.degree)

    def save(self, task: Task, result: Certificate, is_kept: bool) -> bool:
        """A table that is not proved is an outcome to report, and no failure."""
        if not is_kept:
            result.save(task.target)
        self.reporter.echo(f"{task.name}: {KEPT}" if is_kept else one_line(result, task.name))
        return True

    def conclude(self, kept: int) -> bool:
        _remove_empty_families(self.folder)
        return True


def _prove(points: PointSet, progress: Progress) -> Certificate:
    certificate = prove(points, progress=progress)
    too_far = list(certificate.hypotheses.values())[:2] == ["undecided", "proved"]
    if too_far and "defect" not in certificate.bounds:
        return prove(points, max_move=FURTHER, progress=progress) or certificate
    return certificate


def _outcome_for(file: CertificateFile, points: PointSet, degree: int | None) -> Certificate | None:
    """The file's certificate, if it settles this table: by a proof, or by a failure."""
    try:
        kept = file.load()
    except InputError:
        return None
    if not isinstance(claim := claim_of(kept), DesignClaim):
        return None
    if kept.sha256 != points.sha256 or degree not in (None, kept.degree):
        return None
    if kept.verdict == "not_proved":  # format 1 knew no symmetry, so its failures are tried again
        return kept if claim.format_version > 1 else None
    return kept if check(kept, points, quick=True) else None


def pack(folder: Path) -> None:
    """Move each family's certificates into its zip file. The same ones give the same bytes."""
    for family in sorted(path for path in folder.glob("*") if path.is_dir()):
        archive, loose = folder / f"{family.name}.zip", sorted(family.glob("*.json"))
        if not loose:
            continue
        old = files_in(archive) if archive.exists() else []
        members = {file.member: file.load().to_json() for file in old}
        members |= {path.name: Certificate.load(path).to_json() for path in loose}
        with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
            for name in sorted(map(str, members)):
                file.writestr(zipfile.ZipInfo(name), members[name], zipfile.ZIP_DEFLATED)
        write_atomically(archive, data.getvalue())
        for path in loose:
            path.unlink()
    _remove_empty_families(folder)


def _remove_empty_families(folder: Path) -> None:
    for path in folder.glob("*"):
        with suppress(OSError):  # it is an archive, or holds something
            path.rmdir()
