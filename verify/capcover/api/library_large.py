"""`library` above degree 214: find a design, refine it, and have Coq's extracted checker prove it.

Until it is proved, the work lies in a hidden folder of the library, from which a later run goes on.
"""

import shutil
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.api.formal_large import large_problem
from capcover.api.library_spiral import approx_design
from capcover.approx.search import spiral
from capcover.approx.search.walks import Candidate
from capcover.coq.library import CoqLibrary
from capcover.coq.tables import hint, session
from capcover.coq.tables.problem import WORKING_BITS
from capcover.coq.tables.records import TableRecord
from capcover.errors import NotProvedError
from capcover.formats.orbit_files import DECIMALS, ListedOrbit, Orbits
from capcover.formats.shipped.rules import Entry
from capcover.formats.write.output import make_folder, write_atomically
from capcover.progress import Progress
from capcover.rigorous.exact import nearest_decimal, precision, rational
from capcover.wording import printable
from capcover.words.formal_table import summary


def add_large_design(folder: Path, degree: int, cores: int, progress: Progress) -> Entry:
    """Add a design of this degree to the library in `folder`, with the record of its proof."""
    coq = CoqLibrary.find()
    coq.build(True, cores, progress)  # a missing OCaml is told before hours of search
    entry = Entry.large(folder, degree, spiral.shape_of(degree).size)
    draft = entry._replace(folder=make_folder(entry.folder / f".{entry.stem}"))
    if not draft.path.exists():
        limits.require_memory(entry.path.name, degree, spiral.memory_needed(degree))
        with threadpool_limits(cores, user_api="blas"):
            found = approx_design(degree, draft.folder / "search.npz", progress)
            orbits = _refined(found, degree, entry.path.name, progress)
        comments = [
            f"A design of degree {degree} with {entry.size} points, found by capcover library.",
            "Each line stands for a whole orbit. `capcover export` writes out all points.",
        ]
        write_atomically(draft.path, orbits.text(comments))

    digest, problem = draft.file_sha256(), large_problem(draft.read(), degree, progress)
    answer = session.ask(coq, problem, "extracted", cores, progress=progress)
    if not answer.proved:
        advice = f"To search for another design, delete the folder {printable(str(draft.folder))}."
        raise NotProvedError(f"{summary(answer)}\n  {advice}")
    replace(TableRecord.of(answer), file_sha256=digest).save(entry.record_path)
    draft.path.replace(entry.path)
    shutil.rmtree(draft.folder)
    return entry


def _refined(found: Candidate, degree: int, name: str, progress: Progress) -> Orbits:
    """The design with the decimals of its file. Nothing is proved yet."""
    rough = tuple(
        ListedOrbit(len(points), tuple(map(rational, points[0].tolist())), None)
        for points in found.orbits
    )
    table = Orbits(found.group, rough).expand(name, is_large=True)
    centres = hint.refined_centres(large_problem(table, degree, progress), progress)
    with precision(WORKING_BITS):
        points = [tuple(nearest_decimal(x, DECIMALS) for x in centre) for centre in centres]
    pairs = zip(rough, points, strict=True)
    return Orbits(found.group, tuple(orbit._replace(point=point) for orbit, point in pairs))
