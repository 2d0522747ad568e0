"""The part of `capcover report` that proves published tables, one family to a folder or archive."""

import io
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from capcover.api.check import check
from capcover.api.prove import memory_needed, prove_and_refine
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.certificates.files import CertificateFile, files_in
from capcover.cli.batch import Plan, run_batch
from capcover.cli.display import Display
from capcover.cli.options import output_folder
from capcover.errors import InputError
from capcover.formats.read.naming import stated_degree
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.formats.sources import Source
from capcover.formats.write.output import require_writable, write_atomically
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.wording import printable
from capcover.words.summary import one_line

FURTHER = "1e-3"
"""How far the points of an undamaged table may move, if the usual limit is too little."""


def prove_families(
    designs: Path, folder: Path, force: bool, runner: Runner, display: Display
) -> int:
    """A table that is not proved is an outcome to report, and no failure."""
    taken: set[Path] = set()
    packed = {
        file.path.with_suffix("") / file.member: file
        for file in (files_in(folder) if folder.is_dir() else ())
        if file.member is not None
    }

    def plan(source: Source) -> Plan[Certificate]:
        points, degree = read_points(source), stated_degree(source.name)
        target = folder / (source.path or designs).parent.relative_to(designs)
        target /= f"{source.stem}.json"
        if target in taken:
            raise InputError(f"{source.name}: another file also gives {printable(str(target))}")
        taken.add(target)
        kept = CertificateFile(target) if target.exists() else packed.get(target)
        if not force and kept is not None and _is_finished(kept, points, degree):
            display.echo(f"{source.name}: kept from an earlier run, not replayed")
            return 0
        output_folder(str(target.parent), many=True)
        require_writable(target)

        def finish(certificate: Certificate) -> int:
            certificate.save(target)
            display.echo(one_line(certificate, source.name))
            return 0

        job = Job(source.name, partial(_prove, points, degree), memory_needed(points, degree))
        return job, finish

    families = sorted(path for path in designs.iterdir() if path.is_dir() and path.name[0] != ".")
    return run_batch(expand_sets(families or [designs]), plan, runner, display)


def _prove(points: PointSet, degree: int | None, progress: Progress) -> Certificate:
    run = partial(prove_and_refine, points, stated_degree=degree, progress=progress)
    certificate, _ = run()
    too_far = list(certificate.hypotheses.values())[:2] == ["undecided", "proved"]
    if too_far and "defect" not in certificate.bounds:
        return run(max_move=FURTHER)[0] or certificate
    return certificate


def _is_finished(file: CertificateFile, points: PointSet, degree: int | None) -> bool:
    try:
        kept = file.load()
    except InputError:
        return False
    if kept.kind != "design" or kept.sha256 != points.sha256 or degree not in (None, kept.degree):
        return False
    if kept.verdict == "not_proved":  # format 1 knew no symmetry
        return bool(kept.to_dict()["format_version"] > 1)
    return bool(check(kept, points, quick=True))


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
        with suppress(OSError):  # it holds something else too
            family.rmdir()
