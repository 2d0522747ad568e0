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
from capcover.formats.write.output import require_writable, write_atomically
from capcover.progress import Progress
from capcover.wording import printable, ranges
from capcover.words import formal as words


def prove_range(
    degrees: Sequence[int], output: str, cores: int, progress: Progress
) -> tuple[str, list[str], str]:
    """Prove `design_exists t ((t+1)^2)` for these degrees in the kernel, from the catalogue.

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
    progress("reading the catalogue")
    enclosures = [load_catalogue(degree) for degree in range(first, last + 1)]
    request = FormalRequest("kernel", ("rule", "existence"), None, cores)
    limits.require_room("the catalogue", last, request.memory(len(enclosures[-1]), matrices=2))
    library.build(False, cores, progress)
    text = source.closed_theorem(enclosures)
    progress(f"Coq's kernel is checking the degrees {ranges(degrees)}")
    with session.workplace(f"range-{first}-{last}", library, progress) as folder:
        axioms = kernel.check_theorems(library, folder / "Designs.v", text, "the catalogue")
    write_atomically(output, text)
    statement = source.range_statement(first, last)
    return statement, axioms, words.of_range(output, statement, library, axioms)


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
