"""`capcover enclose` for one start or many: make the rectangles, prove them, and write them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from capcover import limits
from capcover.api.certify import certify
from capcover.api.enclose import (
    advice_after_failure,
    enclose,
    memory_needed,
    starting_degree,
    starting_points,
)
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter, Verb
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
from capcover.words.enclose import summary

Enclosed = tuple[Enclosure, Certificate | None]

PROVED = "Rectangles around a spherical design, made by capcover enclose:"
UNPROVED = "Rectangles proposed without proof, by capcover enclose --no-proof:"


class EncloseRequest(NamedTuple):
    radius: str
    seed: int
    degrees: list[int]
    """The degree of each spiral. With files of points, it is empty or has their degree."""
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
    """The degree, radius and start, as a comment in the file. A later run compares it."""
    advice: str
    """What to try if the proof fails."""


class Enclose(Verb[Source | Spiral, Task, Enclosed]):
    """The starts are the `sources`. If there are none, they are spirals of the given degrees."""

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
        target = self.outputs.reserve(catalogue.file_name(t)) or Path(self._output)
        require_suffix(target)
        advice = advice_after_failure(t, start is None)
        return Task(start, t, target, f"degree {t}, radius {request.radius}, {origin}", advice)

    def job(self, task: Task) -> Job[Enclosed]:
        radius, seed = self.request.radius, self.request.seed
        propose = partial(enclose, task.start, degree=task.degree, radius=radius, seed=seed)
        run = partial(_make, propose, holds_doubles(task.target), self.request.proves, task.advice)
        return Job(printable(str(task.target)), run, memory_needed(task.degree, task.start is None))

    def earlier(self, task: Task) -> Job[Enclosed] | None:
        """No certificate is saved, so a file that is kept is proved again."""
        if self.outputs.folder is None or not task.target.exists():
            return None
        advice = f"--force makes the file again; if that fails too, {task.advice}"
        run = partial(_prove, _read_earlier(task.recipe, task.target), self.request.proves, advice)
        memory = limits.certify_memory(task.degree) if self.request.proves else 0
        return Job(printable(str(task.target)), run, memory)

    def save(self, task: Task, result: Enclosed, is_kept: bool) -> bool:
        enclosure, certificate = result
        if not is_kept:
            comments = [UNPROVED if certificate is None else PROVED, task.recipe]
            write_enclosure(enclosure, task.target, comments=comments, inputs=self.outputs.inputs)
        self.reporter.echo(
            summary(task.target, task.start, enclosure, certificate, is_kept, self.shows_details)
        )
        return True


def _make(
    propose: Callable[..., Enclosure],
    as_doubles: bool,
    proves: bool,
    advice: str,
    progress: Progress,
) -> Enclosed:
    """What is proved must be what is written, so any rounding comes first."""
    enclosure = propose(progress=progress)
    if as_doubles:
        boxes = tuple(Box(*map(rational, row)) for row in enclosure.to_array().tolist())
        enclosure = Enclosure(boxes, enclosure.origin)
    return _prove(enclosure, proves, advice, progress)


def _prove(enclosure: Enclosure, proves: bool, advice: str, progress: Progress) -> Enclosed:
    """If `proves`, raise `NotProvedError` unless a design is proved to lie in the rectangles."""
    if not proves:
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


def _read_earlier(recipe: str, path: Path) -> Enclosure:
    """Read the file that an earlier run has left, if it has the same recipe."""
    source = single(path)
    if f"# {recipe}\n".encode() not in source.read()[:1000]:
        raise InputError(
            f"{source.name}: it exists, and was not made with this degree, radius and start; "
            "--force replaces it"
        )
    return read_enclosure(source)
