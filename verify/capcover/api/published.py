"""The part of `capcover report` that proves published tables, one family to a folder or archive."""

import io
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from capcover.api.check import check
from capcover.api.prove import memory_needed, prove_and_refine
from capcover.batch import Job, Runner
from capcover.batch.driver import Plan, Reporter, run_batch
from capcover.batch.outputs import KEPT, Outputs
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.files import CertificateFile, files_in
from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError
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


def prove_families(
    designs: Path, folder: Path, force: bool, runner: Runner, reporter: Reporter
) -> int:
    """A table that is not proved is an outcome to report, and no failure."""
    families = sorted(path for path in designs.iterdir() if path.is_dir() and path.name[0] != ".")
    sources = expand_sets(families or [designs])
    outputs = Outputs(f"{folder}/", True, force, paths_of(sources))
    packed = {
        file.path.with_suffix("") / file.member: file
        for file in files_in(folder)
        if file.member is not None
    }

    def plan(source: Source) -> Plan[Certificate]:
        points, degree = read_points(source), stated_degree(source.name)
        name = (source.path or designs).parent.relative_to(designs) / f"{source.stem}.json"
        make_folder(folder / name.parent)

        def earlier(target: Path) -> Certificate | None:
            file = CertificateFile(target) if target.exists() else packed.get(target)
            return None if file is None else _outcome_for(file, points, degree)

        def finish(is_kept: bool, certificate: Certificate) -> int:
            if is_kept:
                reporter.echo(f"{source.name}: {KEPT}")
            else:
                certificate.save(folder / name)
                reporter.echo(one_line(certificate, source.name))
            return 0

        job = Job(source.name, partial(_prove, points), memory_needed(points, degree))
        return outputs.plan(outputs.claim(name), job, earlier, finish)

    status = run_batch(sources, plan, runner, reporter)
    _remove_empty_families(folder)
    return status


def _prove(points: PointSet, progress: Progress) -> Certificate:
    run = partial(prove_and_refine, points, progress=progress)
    certificate, _ = run()
    too_far = list(certificate.hypotheses.values())[:2] == ["undecided", "proved"]
    if too_far and "defect" not in certificate.bounds:
        return run(max_move=FURTHER)[0] or certificate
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
