"""`formal --closed`: one theorem for a range of degrees, whose statement has no rectangles."""

import re
from collections.abc import Sequence
from pathlib import Path

from capcover import limits
from capcover.api.export import load_catalogue
from capcover.coq import kernel, session, source
from capcover.coq.library import CoqLibrary
from capcover.coq.verdicts import FormalRequest
from capcover.errors import InputError
from capcover.finding.files import CertificateFile
from capcover.formats.shipped.rules import Library
from capcover.formats.write.output import require_writable, write_atomically
from capcover.progress import Progress, silent
from capcover.wording import printable, ranges
from capcover.words import formal as words


def prove_range(
    degrees: Sequence[int], output: str, small: bool, cores: int, progress: Progress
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
    text, statement = (_from_library if small else _from_catalogue)(first, last, progress)
    library.build(False, cores, progress)
    progress(f"Coq's kernel is checking the degrees {ranges(degrees)}")
    with session.workplace(f"range-{first}-{last}{'-small' * small}", library, progress) as folder:
        axioms = kernel.check_theorems(library, folder / "Designs.v", text, name)
    write_atomically(output, text)
    return statement, axioms, words.of_range(output, statement, library, axioms, small)


def _from_catalogue(first: int, last: int, progress: Progress) -> tuple[str, str]:
    """The file's text, and its theorem."""
    progress("reading the catalogue")
    enclosures = [load_catalogue(degree) for degree in range(first, last + 1)]
    request = FormalRequest("kernel", ("rule", "existence"), None, 1)
    limits.require_room("the catalogue", last, request.memory(len(enclosures[-1]), matrices=2))
    return source.closed_theorem(enclosures), source.range_statement(first, last)


def _from_library(first: int, last: int, progress: Progress) -> tuple[str, str]:
    """The same from the smallest design of each degree."""
    from capcover.api.formal_table import problem_of  # these import SciPy
    from capcover.coq.tables import hint
    from capcover.coq.tables.source import closed_theorem, small_statement

    rules, entries, designs = Library(), [], []
    for t in range(first, last + 1):
        if t < 1 or not (entry := rules.smallest(t, "0")) or 20 * entry.size > 11 * (t + 1) ** 2:
            raise InputError(f"the library has no {t}-design with at most 1.1·(t+1)²/2 points")
        entries.append(entry)
    for entry in entries:
        progress(f"making the hint for {entry.stem}")
        problem = problem_of(CertificateFile(entry.certificate_path).load(), entry.read())
        designs.append((problem.degree, hint.propose(problem, True, 0, silent)))
    return closed_theorem(first, designs), small_statement(first, last)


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
