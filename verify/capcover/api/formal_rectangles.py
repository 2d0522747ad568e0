"""`formal` for rectangles, and for (t+1)² points, which are covered with rectangles."""

from collections.abc import Sequence
from pathlib import Path

from capcover import limits
from capcover.api.certify import certify, degree_of
from capcover.api.formal_records import (
    delete_unconfirmed,
    recorded_verdicts,
    save_records,
)
from capcover.certificates.document import claim_of
from capcover.certificates.issuing import Number, decimal_option
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.coq.session import Answer
from capcover.coq.verdicts import WORKER_BYTES, FormalRequest, Theorem, Tier
from capcover.formats.read.cover import MAX_RADIUS, cover
from capcover.model import Data, Enclosure, PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import decimal_upper, rational

LAST_IN_KERNEL = 30
"""By default, higher degrees go to the extracted checker."""
WIDENINGS = (2, 5)
"""The multiples of the least radius that are tried, if existence fails with that."""


def answer_for_rectangles(
    data: Data,
    radius: str | None,
    request: FormalRequest,
    library: CoqLibrary,
    *,
    referee: Path | None,
    records: Path | None,
    force: bool,
    cores: int,
    inputs: Sequence[Path],
    progress: Progress,
) -> tuple[Answer, list[Path]]:
    """Prove what has no record, and write the folders. This also returns the deleted records."""
    boxes = rectangles_of(data, radius, progress)
    recorded = recorded_verdicts(boxes, request, library, records)
    kept = () if force else recorded
    if len(kept) == len(request.theorems):
        answer = Answer(request, boxes, library, kept, tuple(library.allowed_axioms()))
        if referee is not None and "existence" in request.theorems:
            session.prepare(library, request, cores, progress)
            answer = session.with_shortcut(answer, progress)
    else:
        limits.require_room(boxes.origin.name, boxes.degree, request.memory(len(boxes)))
        session.prepare(library, request, cores, progress)
        answer = session.ask(library, boxes, request, kept, force, progress=progress)
        if isinstance(data, PointSet) and radius is None:
            answer = retry_with_wider_radii(answer, data, force, progress)
    deleted = []
    if records is not None:
        save_records(answer, records, inputs)
        deleted = delete_unconfirmed(answer, recorded, records)
    if referee is not None:
        session.write_referee_folder(answer, referee, inputs)
    return answer, deleted


def resolve_request(
    degree: int, epsilon: Number | None, existence: bool, tier: Tier | None, jobs: int
) -> FormalRequest:
    """What the options ask for at this degree, with no more jobs than the memory allows."""
    theorems: tuple[Theorem, ...] = ("rule", "existence") if existence else ("rule",)
    usual: Tier = "kernel" if degree <= LAST_IN_KERNEL else "extracted"
    demanded = None if epsilon is None else decimal_option(epsilon, "epsilon")
    copy = len(theorems) * WORKER_BYTES * (degree + 1) ** 4
    room = max(1, limits.available_memory() // (2 * copy))  # half is left to their parent
    return FormalRequest(tier or usual, theorems, demanded, min(jobs, room))


def rectangles_of(data: Enclosure | PointSet, radius: str | None, progress: Progress) -> Enclosure:
    """Those that `certify` takes. For points without a radius, it is run to find the least."""
    degree_of(data, radius)
    if isinstance(data, Enclosure):
        return data
    if radius is None:
        radius = str(claim_of(certify(data, progress=progress)).input.options["radius"])
    return cover(data, radius)


def retry_with_wider_radii(
    answer: Answer, points: PointSet, afresh: bool, progress: Progress
) -> Answer:
    """If only existence has failed, the answer for the first wider cover that mends that.

    The radius of `certify` leaves almost no room, and Newton's method may end at another design.
    """
    if answer.verdicts[0].proved and not answer.verdicts[-1].proved:
        for other in wider_covers(points, answer.enclosure):
            again = session.ask(
                answer.library, other, answer.request, (), afresh, progress=progress
            )
            if again.verdicts[-1].proved:
                return again
    return answer


def wider_covers(points: PointSet, first: Enclosure) -> list[Enclosure]:
    radii = (factor * rational(str(first.origin.options["radius"])) for factor in WIDENINGS)
    return [cover(points, decimal_upper(r, 1)) for r in radii if r <= rational(MAX_RADIUS)]
