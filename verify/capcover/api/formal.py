"""`formal`: the conclusion of Corollary 3.3 as a theorem of Coq."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Integral
from pathlib import Path

from numpy.typing import ArrayLike

from capcover import limits
from capcover.api.certify import certify, degree_of, radius_option
from capcover.certificates.document import claim_of
from capcover.certificates.issuing import Number, decimal_option
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.coq.session import Answer
from capcover.coq.verdicts import WORKER_BYTES, CoqQuestion, Theorem, Tier, Verdict
from capcover.errors import InputError
from capcover.formats.read.cover import GREATEST_RADIUS, cover
from capcover.formats.read.either import provable, read_either
from capcover.formats.write.output import PathLike
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import decimal_upper, rational
from capcover.words import formal as words

LAST_IN_KERNEL = 30
"""By default, higher degrees go to the extracted checker."""
WIDENINGS = (2, 5)
"""The multiples of the least radius that are tried, if existence fails with that."""


@dataclass(frozen=True)
class FormalResult:
    """What Coq has accepted. It is true if every theorem that was asked for is proved."""

    proved: bool
    epsilon: Decimal | None
    """That of `every_choice_is_a_rule`, or None if this theorem is not proved."""
    theorems: tuple[str, ...]
    """The statements that are proved, in the terms of Claim.v."""
    tier: Tier
    axioms: tuple[str, ...] = field(repr=False)
    sha256: str = field(repr=False)
    """Of the rectangles."""
    summary: str = field(repr=False)
    """What the command prints. It says which estimate failed."""

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        return self.summary


def formal(
    enclosure: Enclosure | PointSet | PathLike | ArrayLike,
    *,
    radius: Number | None = None,
    epsilon: Number | None = None,
    existence: bool = False,
    tier: Tier | None = None,
    output: PathLike | None = None,
    jobs: int | None = None,
    progress: Progress = silent,
) -> FormalResult:
    """Have Coq prove that every choice of points from the rectangles is a fundamental t_ε-design.

    `enclosure` and `radius` are as for `certify`. `epsilon` demands an ε; by default it is about
    the least that the checker can prove. `existence` also proves that some choice is an exact
    design. `tier` is "kernel" or "extracted"; by default the kernel takes t ≤ 30. `output` is a
    folder in which a referee can check the result without Python. `jobs` is the number of cores
    to use, by default all.

    A failed proof is a result that is false. Unusable input or a missing Coq raises `InputError`.
    """
    wishes = Wishes.checked(radius, epsilon, bool(existence), tier)
    if not (jobs is None or (isinstance(jobs, Integral) and jobs >= 1)):
        raise InputError(f"jobs must be a positive whole number, not {jobs!r}")
    cores, library = int(jobs or all_cores()), CoqLibrary.find()
    inputs = [Path(enclosure)] if isinstance(enclosure, str | os.PathLike) else []
    if not isinstance(data := enclosure, Enclosure | PointSet):
        data = read_either(provable(data))
    if output is not None:
        session.require_referee_folder(Path(output), inputs)
    boxes = rectangles_of(data, wishes.radius, progress)
    question = wishes.question(boxes.degree, cores)
    limits.require_room(boxes.origin.name, boxes.degree, question.memory(len(boxes)))
    session.prepare(library, question, cores, progress)
    answer = settle(library, boxes, wider_covers(data, boxes, wishes), question, progress=progress)
    if output is not None:
        session.write_referee_folder(answer, Path(output), inputs)
    rule, proved = answer.verdicts[0], [each for each in answer.verdicts if each.proved]
    return FormalResult(
        proved=answer.verdicts[-1].proved,
        epsilon=None if rule.epsilon is None else Decimal(rule.epsilon),
        theorems=tuple(words.statement(answer, verdict) for verdict in proved),
        tier=question.tier,
        axioms=answer.axioms if proved else (),
        sha256=answer.enclosure.sha256,
        summary=words.summary(answer, boxes.origin.name),
    )


@dataclass(frozen=True)
class Wishes:
    """The user's options, which hold for every input."""

    radius: str | None
    epsilon: str | None
    existence: bool
    tier: Tier | None

    @classmethod
    def checked(
        cls, radius: Number | None, epsilon: Number | None, existence: bool, tier: Tier | None
    ) -> "Wishes":
        if tier not in (None, "kernel", "extracted"):
            raise InputError(f"the tier must be 'kernel' or 'extracted', not {tier!r}")
        demanded = None if epsilon is None else decimal_option(epsilon, "epsilon")
        if demanded is not None and not 0 <= rational(demanded) < 1:
            raise InputError(f"epsilon must be at least 0 and below 1, not {epsilon}")
        return cls(None if radius is None else radius_option(radius), demanded, existence, tier)

    def question(self, degree: int, jobs: int) -> CoqQuestion:
        theorems: tuple[Theorem, ...] = ("rule", "existence") if self.existence else ("rule",)
        usual: Tier = "kernel" if degree <= LAST_IN_KERNEL else "extracted"
        copy = len(theorems) * WORKER_BYTES * (degree + 1) ** 4
        room = max(1, limits.available_memory() // (2 * copy))  # half is left to their parent
        return CoqQuestion(self.tier or usual, theorems, self.epsilon, min(jobs, room))


def rectangles_of(data: Enclosure | PointSet, radius: str | None, progress: Progress) -> Enclosure:
    """Those that `certify` takes. For points without a radius, it is run to find the least."""
    degree_of(data, radius)
    if isinstance(data, Enclosure):
        return data
    if radius is None:
        radius = str(claim_of(certify(data, progress=progress)).input.options["radius"])
    return cover(data, radius)


def wider_covers(data: Enclosure | PointSet, first: Enclosure, wishes: Wishes) -> list[Enclosure]:
    """What to try next if the radius is ours to choose.

    That of `certify` leaves almost no room, and Coq's Newton's method may end at another design.
    """
    if isinstance(data, Enclosure) or wishes.radius is not None or not wishes.existence:
        return []
    radii = (factor * rational(str(first.origin.options["radius"])) for factor in WIDENINGS)
    return [cover(data, decimal_upper(r, 1)) for r in radii if r <= rational(GREATEST_RADIUS)]


def settle(
    library: CoqLibrary,
    enclosure: Enclosure,
    wider: Sequence[Enclosure],
    question: CoqQuestion,
    kept: tuple[Verdict, ...] = (),
    afresh: bool = False,
    *,
    progress: Progress,
) -> Answer:
    """The answer for the enclosure, or for the first wider one that mends a failed existence."""
    answer = session.ask(library, enclosure, question, kept, afresh, progress=progress)
    if answer.verdicts[0].proved and not answer.verdicts[-1].proved:
        for other in wider:
            attempt = session.ask(library, other, question, (), afresh, progress=progress)
            if attempt.verdicts[-1].proved:
                return attempt
    return answer


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
