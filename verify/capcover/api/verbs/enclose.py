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
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
from capcover.batch.outputs import Outputs
from capcover.certificates.document import Certificate, claim_as, claim_of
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


class EncloseRequest(NamedTuple):
    radius: str
    seed: int
    degrees: list[int]
    """One for each spiral to start from; or with files of points, at most one, which they have."""
    reading: dict[str, Any]
    proves: bool


class Spiral(NamedTuple):
    degree: int

    @property
    def name(self) -> str:
        return f"degree {self.degree}"


class Task(NamedTuple):
    start: PointSet | None
    degree: int
    target: Path
    recipe: str
    """The comment by which a later run knows the file."""
    advice: str | None
    """For the case that the proof fails. None if no proof is wanted."""


class Enclose(Verb[Source | Spiral, Task, Made]):
    """This starts from each source, or without any from spirals."""

    def __init__(
        self,
        sources: Sequence[Source],
        options: BatchOptions,
        reporter: Reporter,
        request: EncloseRequest,
    ) -> None:
        super().__init__([*sources] or [*map(Spiral, request.degrees)], options, reporter)
        self.request, self._output = request, "." if options.output is None else options.output
        self.outputs = Outputs(self._output, self.has_many, paths_of(sources))

    def read(self, item: Source | Spiral) -> Task:
        request = self.request
        if isinstance(item, Spiral):
            start, t, origin = None, item.degree, f"seed {request.seed}"
        else:
            self.reporter(f"{item.name}: reading")
            start = starting_points(read_either(provable(item), **request.reading))
            t, origin = starting_degree(start, *request.degrees), f"starting points {start.sha256}"
        target = self.outputs.claim(catalogue.file_name(t)) or Path(self._output)
        require_suffix(target)
        advice = other_start(t, start is None) if request.proves else None
        return Task(start, t, target, f"degree {t}, radius {request.radius}, {origin}", advice)

    def job(self, task: Task) -> Job[Made]:
        radius, seed = self.request.radius, self.request.seed
        propose = partial(enclose, task.start, degree=task.degree, radius=radius, seed=seed)
        run = partial(_make, propose, holds_doubles(task.target), task.advice)
        return Job(printable(str(task.target)), run, memory_needed(task.degree, task.start is None))

    def earlier(self, task: Task) -> Job[Made] | None:
        """No certificate is saved, so a file that is kept is proved again."""
        if self.outputs.folder is None or not task.target.exists():
            return None
        again = task.advice and f"--force makes the file again; if that fails too, {task.advice}"
        run = partial(_prove, _made_by(task.recipe, task.target), again)
        memory = limits.certify_memory(task.degree) if self.request.proves else 0
        return Job(printable(str(task.target)), run, memory)

    def save(self, task: Task, result: Made, is_kept: bool) -> bool:
        enclosure, certificate = result
        if not is_kept:
            comments = [UNPROVED if certificate is None else PROVED, task.recipe]
            write_enclosure(enclosure, task.target, comments=comments, inputs=self.outputs.inputs)
        self.reporter.echo(_summary(task, result, is_kept, self.shows_details))
        return True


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


def _summary(task: Task, made: Made, is_kept: bool, details: bool) -> str:
    path, start, (enclosure, proof) = task.target, task.start, made
    done = f"{'kept' if is_kept else 'wrote'} {path} (t = {enclosure.degree}, N = {len(enclosure)})"
    if holds_doubles(path):
        done += ", rounded outward into doubles"
    if not details:
        inside = "nothing is proved" if proof is None else "an exact design is proved to lie inside"
        if start is not None and start.weights is not None:
            inside += "; the weights were not used"
        return printable(f"{done}: {inside}")
    lines = [done, "Nothing is proved yet: run `capcover certify` on it."]
    if proof is not None:
        lines[1] = "An exact design is proved to lie inside the rectangles."
        failure = ["Corollary 3.3 does not apply to them.", *claim_of(proof).notes]
        lines += [proof.statement] if proof.proved else failure
    if start is not None:
        lines.append(f"Start: {start.origin.name}, read as {start.origin.reading}")
    return "\n  ".join(map(printable, lines))
