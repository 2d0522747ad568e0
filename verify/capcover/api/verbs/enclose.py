"""`capcover enclose` for one start or many: make the rectangles, prove them, and write them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from capcover import limits
from capcover.api.certify import certify
from capcover.api.enclose import (
    enclose,
    memory_needed,
    other_start,
    starting_degree,
    starting_points,
)
from capcover.batch import Job, Runner
from capcover.batch.driver import Plan, Reporter, run_batch
from capcover.batch.outputs import Outputs
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.kinds import EnclosureClaim
from capcover.errors import InputError, NotProvedError
from capcover.formats.read.either import provable, read_either
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.shipped import catalogue
from capcover.formats.sources import Source, single
from capcover.formats.write.enclosures import write_enclosure
from capcover.formats.write.output import (
    holds_doubles,
    paths_of,
    require_suffix,
)
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import Box, rational
from capcover.wording import printable

Made = tuple[Enclosure, Certificate | None]

PROVED = "Rectangles around a spherical design, made by capcover enclose:"
UNPROVED = "Rectangles proposed without proof, by capcover enclose --no-proof:"


class EncloseOptions(NamedTuple):
    radius: str
    seed: int
    degrees: list[int]
    """One for each spiral to start from; or with files of points, at most one, which they have."""
    reading: dict[str, Any]
    proves: bool


class Written(NamedTuple):
    path: Path
    enclosure: Enclosure
    certificate: Certificate | None
    start: PointSet | None
    is_kept: bool


class _Spiral(NamedTuple):
    degree: int

    @property
    def name(self) -> str:
        return f"degree {self.degree}"


def enclose_all(
    sources: Sequence[Source],
    wanted: EncloseOptions,
    output: str | None,
    force: bool,
    runner: Runner,
    reporter: Reporter,
    show: Callable[[Written], None],
) -> int:
    """Start from each source, or without any from spirals. Return the exit status.

    No certificate is saved, so a file that is kept from an earlier run is proved again.
    """
    items: list[Source | _Spiral] = [*sources] or [*map(_Spiral, wanted.degrees)]
    output = "." if output is None else output
    outputs = Outputs(output, len(items) > 1, force, paths_of(sources))

    def plan(item: Source | _Spiral) -> Plan[Made]:
        if isinstance(item, _Spiral):
            start, t, origin = None, item.degree, f"seed {wanted.seed}"
        else:
            reporter(f"{item.name}: reading")
            start = starting_points(read_either(provable(item), **wanted.reading))
            t, origin = starting_degree(start, *wanted.degrees), f"starting points {start.sha256}"
        target = outputs.claim(catalogue.file_name(t)) or Path(output)
        require_suffix(target)
        name, recipe = printable(str(target)), f"degree {t}, radius {wanted.radius}, {origin}"
        advice = other_start(t, start is None) if wanted.proves else None

        def earlier(path: Path) -> Job[Made] | None:
            if not path.exists():
                return None
            again = advice and f"--force makes the file again; if that fails too, {advice}"
            memory = limits.certify_memory(t) if wanted.proves else 0
            return Job(name, partial(_prove, _made_by(recipe, path), again), memory)

        def finish(is_kept: bool, made: Made) -> int:
            enclosure, certificate = made
            if not is_kept:
                comments = [UNPROVED if certificate is None else PROVED, recipe]
                write_enclosure(enclosure, target, comments=comments, inputs=outputs.inputs)
            show(Written(target, enclosure, certificate, start, is_kept))
            return 0

        propose = partial(enclose, start, degree=t, radius=wanted.radius, seed=wanted.seed)
        run = partial(_make, propose, holds_doubles(target), advice)
        return outputs.plan(
            target, Job(name, run, memory_needed(t, start is None)), earlier, finish
        )

    return run_batch(items, plan, runner, reporter)


def _make(
    propose: Callable[..., Enclosure], as_doubles: bool, advice: str | None, progress: Progress
) -> Made:
    """What is proved must be what is written, so any rounding comes first."""
    enclosure = propose(progress=progress)
    if as_doubles:
        boxes = tuple(Box(*map(rational, row)) for row in enclosure.to_array().tolist())
        enclosure = Enclosure(boxes, enclosure.origin)
    return _prove(enclosure, advice, progress)


def _prove(enclosure: Enclosure, advice: str | None, progress: Progress) -> Made:
    """`advice` is for the case that the proof fails. Without it, none is attempted."""
    if advice is None:
        return enclosure, None
    certificate = certify(enclosure, progress=progress)
    if not claim_as(certificate, EnclosureClaim).holds_design:
        is_regular = certificate.hypotheses["nonsingular"] == "proved"
        cause = "" if is_regular else ", as Y seems singular there"
        raise NotProvedError(
            f"{enclosure.origin.name}: no exact design is proved to lie in the rectangles{cause}. "
            f"Nothing was written; {advice}"
        )
    return enclosure, certificate


def _made_by(recipe: str, path: Path) -> Enclosure:
    source = single(path)
    if f"# {recipe}\n".encode() not in source.read()[:1000]:
        raise InputError(f"{source.name}: it exists, and was made otherwise; --force replaces it")
    return read_enclosure(source)
