"""The part of `capcover report` that proves published tables, one family to a folder or archive."""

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
from capcover.formats.write.output import make_folder, paths_of
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.report.archives import remove_empty_families
from capcover.words.summary import one_line

RETRY_MAX_MOVE = "1e-3"
"""How far the points of an undamaged table may move in a second attempt."""


class Task(NamedTuple):
    name: str
    points: PointSet
    degree: int | None
    """The degree that the file's name states."""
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
        self.outputs.reserve(name)
        return Task(item.name, points, stated_degree(item.name), self.folder / name)

    def job(self, task: Task) -> Job[Certificate]:
        return Job(task.name, partial(_prove, task.points), memory_needed(task.points, task.degree))

    def earlier(self, task: Task) -> Certificate | None:
        target = task.target
        file = CertificateFile(target) if target.exists() else self._packed.get(target)
        return None if file is None else _reusable_certificate(file, task.points, task.degree)

    def save(self, task: Task, result: Certificate, is_kept: bool) -> bool:
        """A table that is not proved is a result to report, and does not fail the run."""
        if not is_kept:
            result.save(task.target)
        self.reporter.echo(f"{task.name}: {KEPT}" if is_kept else one_line(result, task.name))
        return True

    def conclude(self, kept: int) -> bool:
        remove_empty_families(self.folder)
        return True


def _prove(points: PointSet, progress: Progress) -> Certificate:
    certificate = prove(points, progress=progress)
    too_far = list(certificate.hypotheses.values())[:2] == ["undecided", "proved"]
    if too_far and "defect" not in certificate.bounds:
        return prove(points, max_move=RETRY_MAX_MOVE, progress=progress) or certificate
    return certificate


def _reusable_certificate(
    file: CertificateFile, points: PointSet, degree: int | None
) -> Certificate | None:
    """The file's certificate, if it is a valid proof or a recorded failure for this table."""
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
