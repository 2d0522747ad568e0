"""`report`: regenerate the certificates, tables, figures and experiments of a reports folder."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from capcover.api.choice import choose
from capcover.api.verbs.certify import Certify
from capcover.api.verbs.published import ProvePublished
from capcover.batch import Runner
from capcover.batch.driver import BatchOptions, Reporter, run_batch
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import EPSILONS, Library
from capcover.formats.sources import single
from capcover.report import fewest
from capcover.report.archives import pack
from capcover.report.artifacts import CERTIFICATES, PUBLISHED, Artifacts
from capcover.report.classical import write_inputs
from capcover.report.records import invalid
from capcover.report.rule_sizes import Sizes
from capcover.wording import printable

PARTS = ("certificates", "published", "tables", "experiments")
"""The parts that are made by default. The part "inputs" is made only on request."""
LAST_SHARP_DEGREE = 100


class ReportRequest(NamedTuple):
    parts: Collection[str]
    degrees: Sequence[int]
    """The degrees of the catalogue's files to certify."""
    designs: Sequence[Path]
    """Folders of published tables to prove."""
    archive: bool
    force: bool


def regenerate(folder: Path, request: ReportRequest, runner: Runner, reporter: Reporter) -> int:
    """Make the parts, keeping the certificates that are there. Return the exit status."""
    statuses, options = [0], BatchOptions(force=request.force, runner=runner)
    if "certificates" in request.parts:
        paths = {t: catalogue.path(t) for t in request.degrees}  # a missing one is refused at once
        for sharp in (True, False):
            chosen = [path for t, path in paths.items() if (t <= LAST_SHARP_DEGREE) == sharp]
            statuses.append(_certify(chosen, sharp, folder, options, reporter))
    if "inputs" in request.parts:
        for path in write_inputs(folder):
            reporter.echo(f"wrote {printable(str(path))}")
    for source in request.designs:
        statuses.append(run_batch(ProvePublished(source, folder / PUBLISHED, options, reporter)))
    if request.archive:
        pack(folder / PUBLISHED)
    if "tables" in request.parts or "published" in request.parts:
        artifacts = Artifacts(folder, library_sizes())
        for path in artifacts.write():
            reporter.echo(f"wrote {printable(str(path))}")
        for line in invalid([*artifacts.enclosures, *artifacts.designs]):
            reporter.echo(line, err=True)
            statuses.append(1)
    if "experiments" in request.parts:
        _experiments(folder / "experiments", reporter)
    return max(statuses)


def stale_and_invalid(folder: Path) -> tuple[list[str], list[str]]:
    """A line for each table that is stale or missing, and one for each invalid certificate."""
    artifacts = Artifacts(folder, library_sizes())
    stale = [printable(difference) for difference in artifacts.differences()]
    return stale, invalid([*artifacts.enclosures, *artifacts.designs])


def library_sizes() -> dict[str, Sizes]:
    """The certificate of the rule that `export` gives, by ε and by degree."""
    library = Library()
    return {
        epsilon: {t: choose(t, epsilon, library).certificate for t in fewest.DEGREES}
        for epsilon in EPSILONS
    }


def _experiments(folder: Path, reporter: Reporter) -> None:
    from capcover.api import experiments  # which imports matplotlib

    experiments.run_experiments(folder, reporter)


def _certify(
    paths: list[Path], sharp: bool, folder: Path, options: BatchOptions, reporter: Reporter
) -> int:
    arguments = {"radius": None, "sharp": sharp, "assume_existence": False, "engine": "blas"}
    sources, options = (
        list(map(single, paths)),
        replace(options, output=f"{folder / CERTIFICATES}/"),
    )
    return run_batch(Certify(sources, options, reporter, {}, arguments, from_catalogue=True))
