"""The Coq library: its sources, which ship with capcover, and its build in the user's cache."""

import hashlib
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from capcover.coq.processes import locked, missing, require_tools, run
from capcover.errors import InputError
from capcover.formats.shipped.catalogue import ROOT
from capcover.progress import Progress
from capcover.wording import printable

SOURCES = ROOT / "verify" / "coq"
_PATTERNS = ("Makefile", "_CoqProject", "*.opam", "*Claim.v", "*/*.v", "Extraction/*.ml")
_PATTERNS_OF_THE_AUDIT = ("assumptions.txt", "Audit/*.awk", "Audit/*.form")
_DEPENDENCIES = ("Coquelicot/Coquelicot.vo", "Bignums/BigZ/BigZ.vo")
"""A build is of no use once these have changed."""


def sources() -> dict[str, bytes]:
    """The library's files, by their paths within it."""
    patterns = (*_PATTERNS, *_PATTERNS_OF_THE_AUDIT)
    paths = sorted(path for pattern in patterns for path in SOURCES.glob(pattern))
    return {path.relative_to(SOURCES).as_posix(): path.read_bytes() for path in paths}


def has_vm_hole(coq_version: str) -> bool:
    """Whether this Coq's virtual machine contradicts an axiom on our list, as 8.10 to 8.19 do."""
    number = tuple(map(int, re.findall("[0-9]{1,9}", coq_version)[:2]))
    return (8, 10) <= number <= (8, 19)


def cache_folder() -> Path:
    if chosen := os.environ.get("CAPCOVER_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "capcover"


def has_ocaml() -> bool:
    """Whether the extracted checker can be compiled."""
    if shutil.which("ocamlfind") is None:
        return False
    found = run(["ocamlfind", "query", "zarith"])  # Coq itself brings only a part of Zarith
    has_zarith = any(Path(line, "zarith.cmxa").is_file() for line in found.lines)
    return has_zarith and run(["ocamlfind", "ocamlopt", "-version"]).status == 0


@dataclass(frozen=True)
class CoqLibrary:
    """One version of the library, for one installation of Coq. It may not be built yet."""

    folder: Path
    sha256: str
    """Of the sources."""
    coq_version: str

    @classmethod
    def find(cls) -> "CoqLibrary":
        """Raises `InputError`, with the line that installs Coq, if there is none."""
        require_tools()
        version, where = run(["coqc", "--print-version"]), run(["coqc", "-where"])
        if version.status or where.status or not (version.lines and where.lines):
            raise missing(f"`coqc` does not run: {version.last_words()}")
        digest = hashlib.sha256()
        for name, content in sources().items():
            digest.update(f"{name} {len(content)}\n".encode() + content)
        key = hashlib.sha256(digest.digest() + version.lines[-1].encode())
        for name in _DEPENDENCIES:
            if (path := Path(where.lines[-1], "user-contrib", name)).is_file():
                key.update(path.read_bytes())
        number = printable(version.lines[-1].partition(" ")[0])
        return cls(cache_folder() / f"library-{key.hexdigest()[:16]}", digest.hexdigest(), number)

    @property
    def program(self) -> Path:
        """The extracted checker."""
        return self.folder / "Extraction" / "check"

    @property
    def has_program(self) -> bool:
        return (self.folder / "program.built").exists()

    def allowed_axioms(self) -> list[str]:
        return (SOURCES / "assumptions.txt").read_text(encoding="ascii").split()

    def build(self, with_program: bool, jobs: int, progress: Progress) -> None:
        """Build what is not built yet. Of several runs one builds, and the others wait for it."""
        for target in ("library", "program") if with_program else ("library",):
            try:
                self._build(target, jobs, progress)
            except OSError as error:
                raise InputError(
                    f"{printable(str(self.folder))}: Coq's library cannot be built here: "
                    f"{error.strerror}; the variable CAPCOVER_CACHE names another folder"
                ) from None

    def _build(self, target: str, jobs: int, progress: Progress) -> None:
        """A stamp is written last. Whatever a build without one has left may be cut short."""
        stamp = self.folder / f"{target}.built"
        if stamp.exists():
            return
        if target == "program" and not has_ocaml():
            raise missing("the extracted checker needs OCaml's native compiler and Zarith")

        def tell(line: str) -> None:
            if compiled := re.fullmatch(r"coqc .* (\S+\.v)", line):
                progress(f"building Coq's library, which is done once: {compiled[1]}")

        with locked(
            self.folder, progress, "waiting for another run to build Coq's library"
        ) as lock:
            if stamp.exists():
                return
            self._start_afresh(target)
            ended = run(["make", f"-j{jobs}", target], self.folder, tell, [lock])
            if ended.status:
                raise missing(
                    f"the library, which is written for Coq 8.16, does not build with Coq "
                    f"{self.coq_version}: {ended.last_words()}"
                )
            stamp.touch()

    def _start_afresh(self, target: str) -> None:
        if target == "program":
            shutil.rmtree(self.folder / "Extraction" / "generated", ignore_errors=True)
            return
        for name, content in sources().items():  # now newer than all that was built from them
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_bytes(content)
