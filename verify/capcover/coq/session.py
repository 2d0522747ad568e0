"""Having Coq check one enclosure, and writing a folder in which a referee can repeat that."""

import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from capcover.coq import extracted, kernel, referee, source
from capcover.coq.library import CoqLibrary, cache_folder, has_ocaml, sources
from capcover.coq.processes import locked
from capcover.coq.tables import files as files_of_tables
from capcover.coq.verdicts import FormalRequest, Verdict
from capcover.errors import InputError
from capcover.formats.write.output import make_folder, require_writable, write_atomically
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.wording import printable

_OF_A_RESULT = (kernel.RESULT, extracted.RECTANGLES, extracted.START, *files_of_tables.ALL)
"""What a referee's folder may hold beside the library."""


@dataclass(frozen=True)
class Answer:
    request: FormalRequest
    enclosure: Enclosure
    library: CoqLibrary
    verdicts: tuple[Verdict, ...]
    """One for each theorem, up to the first that is not proved."""
    axioms: tuple[str, ...]
    """Those that Coq printed for Result.v, or else those of the checker's own theorems."""


def prepare(library: CoqLibrary, request: FormalRequest, jobs: int, progress: Progress) -> None:
    """Build what the request needs. The kernel can do without OCaml, though more slowly."""
    with_program = request.tier == "extracted" or library.has_program or has_ocaml()
    library.build(with_program, jobs, progress)


def ask(
    library: CoqLibrary,
    enclosure: Enclosure,
    request: FormalRequest,
    kept: tuple[Verdict, ...] = (),
    afresh: bool = False,
    *,
    progress: Progress,
) -> Answer:
    """Have a library that is prepared prove the theorems. Extraction skips those that are `kept`.

    This goes on from the journals of a run that was stopped, unless it is to start `afresh`.
    """
    with workplace(f"{enclosure.sha256[:32]}-{request.tier}", library, progress) as folder:
        if afresh:
            for path in folder.iterdir():
                path.unlink()
        if request.tier == "kernel":
            verdicts, axioms = kernel.prove(library, enclosure, request, folder, progress)
        else:
            checker = extracted.Checker(library, enclosure, request, folder, progress)
            verdicts, axioms = list(kept) or [checker.prove("rule")], library.allowed_axioms()
            if verdicts[0].proved and len(verdicts) < len(request.theorems):
                verdicts.append(checker.prove_existence(verdicts[0]))
    return Answer(request, enclosure, library, tuple(verdicts), tuple(axioms))


def with_shortcut(answer: Answer, progress: Progress) -> Answer:
    """Find again how a kept existence was proved. A referee needs that, and no record holds it."""
    library, enclosure, request = answer.library, answer.enclosure, answer.request
    rule, existence = answer.verdicts
    with workplace(f"{enclosure.sha256[:32]}-start", library, progress) as folder:
        checker = extracted.Checker(library, enclosure, request, folder, progress)
        shortcut = kernel.find_shortcut(checker, rule)
    return replace(answer, verdicts=(rule, replace(existence, shortcut=shortcut)))


@contextmanager
def workplace(name: str, library: CoqLibrary, progress: Progress) -> Iterator[Path]:
    """A folder of the cache for one piece of work. It stays only if the work is cut short."""
    folder = cache_folder() / "work" / f"{name}-{library.sha256[:12]}"
    try:
        with locked(folder, progress, "waiting for another run on the same rectangles"):
            yield folder
            shutil.rmtree(folder)
    except OSError as error:
        raise InputError(
            f"{printable(str(folder))}: the work for Coq cannot be done here: "
            f"{error.strerror or error}; the variable CAPCOVER_CACHE names another folder"
        ) from None


def require_referee_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder that cannot be written, or that holds work of another kind."""
    make_folder(folder)
    project = folder / "_CoqProject"
    is_ours = project.is_file() and project.read_bytes() == sources()[project.name]
    for name in (*sources(), referee.readme_name(folder), *_OF_A_RESULT):
        if (folder / name).parent.is_dir():
            require_writable(folder / name, inputs)
        if (folder / name).exists() and not is_ours:
            raise InputError(
                f"{printable(str(folder))}: this folder has a {name} of its own, which would be "
                "overwritten; name a new folder"
            )


def write_referee_folder(answer: Answer, folder: Path, inputs: Iterable[Path]) -> None:
    """The library, with Result.v for the kernel or the rectangles for the extracted checker."""
    if (epsilon := answer.verdicts[0].epsilon) is None:
        return
    files = {}
    shortcut = answer.verdicts[-1].shortcut
    if answer.request.tier == "kernel":
        proved = [verdict.theorem for verdict in answer.verdicts if verdict.proved]
        files[kernel.RESULT] = source.result(answer.enclosure, epsilon, proved, shortcut).encode()
    else:
        files[extracted.RECTANGLES] = extracted.canonical_text(answer.enclosure).encode()
        if shortcut is not None:
            files[extracted.START] = extracted.start_text(shortcut).encode()
    write_result(folder, files, _readme(answer), inputs)


def write_result(
    folder: Path, result: Mapping[str, bytes], readme: str, inputs: Iterable[Path]
) -> None:
    """The library and the files of one result, in place of those of an earlier one."""
    files = {"_CoqProject": b"", **sources(), **result}  # the first marks the folder as ours
    files[referee.readme_name(folder)] = readme.encode()
    for stale in folder.glob(f"{kernel.RESULT}o*"):
        stale.unlink()  # it is compiled from an earlier Result.v
    for name, content in files.items():
        make_folder((folder / name).parent)
        if not ((folder / name).is_file() and (folder / name).read_bytes() == content):
            write_atomically(folder / name, content, inputs)
    for name in set(_OF_A_RESULT) - set(files):
        (folder / name).unlink(missing_ok=True)  # it is an earlier run's, of other numbers


def _readme(answer: Answer) -> str:
    claimed = referee.claimed_of_rectangles(answer.enclosure, answer.verdicts)
    if answer.request.tier == "kernel":
        return referee.kernel_readme(claimed)
    commands = referee.commands_for_rectangles(answer.enclosure.degree, answer.verdicts)
    return referee.extracted_readme(claimed, extracted.RECTANGLES, commands)


def holds_a_result(folder: Path) -> bool:
    return any(
        (folder / name).exists()
        for name in (kernel.RESULT, extracted.RECTANGLES, files_of_tables.HINT)
    )
