"""`formal --closed`: one theorem for a range of degrees, whose statement has no rectangles."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.api.export import load_catalogue
from capcover.coq import kernel, session, source
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import cpu_seconds
from capcover.coq.tables.records import CLOSED, ClosedRecord, closed_code
from capcover.coq.verdicts import FormalRequest
from capcover.errors import InputError
from capcover.finding.files import CertificateFile
from capcover.formats.shipped.rules import EQUAL, Entry, Library
from capcover.formats.write.output import require_writable, write_atomically
from capcover.progress import Progress, silent
from capcover.rigorous.groups import point_group
from capcover.wording import printable, ranges
from capcover.words import formal as words


def prove_range(
    degrees: Sequence[int],
    output: str,
    small: bool,
    records: Path | None,
    cores: int,
    progress: Progress,
) -> tuple[str, list[str], str]:
    """Prove `design_exists t ((t+1)^2)` for these degrees in the kernel, from the catalogue.

    With `small`, the designs are the library's, and have at most 1.1·(t+1)²/2 points.
    The file is written only when Coq has accepted it. This returns the theorem's statement, its
    axioms, and what is to be shown.
    """
    if not (degrees := [limits.require_degree(degree) for degree in degrees]):
        raise InputError("the closed theorem needs at least one degree")
    first, last = min(degrees), max(degrees)
    if len(set(degrees)) != last - first + 1:
        raise InputError(f"--closed needs a range of degrees without gaps, not {ranges(degrees)}")
    _require_a_file_for_coq(output)
    library = CoqLibrary.find()
    name = "the library" if small else "the catalogue"
    with threadpool_limits(cores, user_api="blas"):
        text, statement = (_from_library if small else _from_catalogue)(first, last, progress)
    library.build(False, cores, progress)
    start = cpu_seconds()
    progress(f"Coq's kernel is checking the degrees {ranges(degrees)}")
    with session.workplace(f"range-{first}-{last}{'-small' * small}", library, progress) as folder:
        axioms = kernel.check_theorems(library, folder / "Designs.v", text, name)
    write_atomically(output, text)
    if records is not None:
        digest = hashlib.sha256(text.encode()).hexdigest()
        run = (
            round(cpu_seconds() - start, 1),
            library.coq_version,
            library.sha256,
            closed_code(small),
        )
        record = ClosedRecord(statement, digest, *run)
        record.save(records / CLOSED / f"t{first:03}-t{last:03}{'-small' * small}.json")
    return statement, axioms, words.of_range(output, statement, library, axioms, small)


def _from_catalogue(first: int, last: int, progress: Progress) -> tuple[str, str]:
    """The file's text, and its theorem."""
    progress("reading the catalogue")
    enclosures = [load_catalogue(degree) for degree in range(first, last + 1)]
    request = FormalRequest("kernel", ("rule", "existence"), None, 1)
    limits.require_room("the catalogue", last, request.memory(len(enclosures[-1]), matrices=2))
    return source.closed_theorem(enclosures), source.range_statement(first, last)


def _from_library(first: int, last: int, progress: Progress) -> tuple[str, str]:
    """The same from the library's designs."""
    from capcover.api.formal_table import problem_of  # these import SciPy
    from capcover.coq.tables import hint
    from capcover.coq.tables.source import closed_theorem, small_statement

    designs = []
    for entry in cheapest_designs(first, last, Library()):
        progress(f"making the hint for {entry.stem}")
        problem = problem_of(CertificateFile(entry.certificate_path).load(), entry.read())
        designs.append((problem.degree, hint.propose(problem, True, 0, silent)))
    return closed_theorem(first, last, designs), small_statement(first, last)


def cheapest_designs(first: int, last: int, library: Library) -> list[Entry]:
    """Designs that are small enough for all these degrees, and take the kernel the least time.

    They stand in order, and each serves for the degrees above the one before it.
    """
    from capcover.coq.tables.session import kernel_seconds

    seconds = {
        entry: kernel_seconds(point_group(entry.group()), entry.degree, entry.size)
        for entry in library.entries
        if entry.epsilon == EQUAL and entry.degree >= first and _is_small(entry, last)
    }
    cheapest: dict[int, list[Entry]] = {last + 1: []}  # for the degrees from t on
    for t in range(last, first - 1, -1):
        serving = (entry for entry in seconds if entry.degree >= t and _is_small(entry, t))
        if not (ways := [[x, *cheapest[min(x.degree, last) + 1]] for x in serving]):
            raise InputError(f"the library has no {t}-design with at most 1.1·(t+1)²/2 points")
        cheapest[t] = min(ways, key=lambda way: sum(map(seconds.__getitem__, way)))
    return cheapest[first]


def _is_small(entry: Entry, degree: int) -> bool:
    return 20 * entry.size <= 11 * (degree + 1) ** 2


def _require_a_file_for_coq(output: str) -> None:
    path, name = Path(output), printable(output)
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", path.name):
        raise InputError(
            f"{name}: the name of a file for Coq must begin with a letter, have only letters, "
            "digits and _, and end in .v"
        )
    require_writable(output)
    if path.is_file() and not path.read_bytes().startswith(source.CLOSED_HEADING.encode()):
        raise InputError(f"{name}: --closed did not write this file, so it is not overwritten")
