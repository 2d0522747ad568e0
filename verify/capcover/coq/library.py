"""The Coq library: its sources, which ship with capcover, and its build in the user's cache."""

import hashlib
import os
import re
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

from capcover.coq.processes import Ended, locked, missing, require_tools, run
from capcover.coq.seals import is_intact, seal, sealed_files
from capcover.errors import InputError
from capcover.formats.shipped.catalogue import ROOT
from capcover.progress import Progress
from capcover.wording import printable

SOURCES = ROOT / "verify" / "coq"
_PATTERNS = ("Makefile", "_CoqProject", "*.opam", "*Claim.v", "*/*.v", "Extraction/*.ml")
_PATTERNS_OF_THE_AUDIT = ("assumptions.txt", "Audit/*.awk", "Audit/*.form")
_DEPENDENCIES = ("Coquelicot/Coquelicot.vo", "Bignums/BigZ/BigZ.vo")
"""A build is of no use once these have changed."""
_BUILDS_TO_COMPARE = 8
_GOALS = {"library": ["library"], "program": ["program", "table-program"]}
_SETTINGS = ("Makefile", "_CoqProject")
"""They decide how every file is compiled."""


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
    """The hash of the sources."""
    coq_version: str

    @classmethod
    def find(cls) -> "CoqLibrary":
        """Raises `InputError`, with the line that installs Coq, if there is none."""
        require_tools()
        version, where = run(["coqc", "--print-version"]), run(["coqc", "-where"])
        if cause := version.interruption() or where.interruption():
            raise InputError(f"`coqc` did not report its version: {cause}")
        if version.status or where.status or not (version.lines and where.lines):
            raise missing(f"`coqc` does not run: {version.last_words()}")
        digest = hashlib.sha256()
        for name, content in sources().items():
            digest.update(f"{name} {len(content)}\n".encode() + content)
        key = hashlib.sha256(version.lines[-1].encode())
        for name in _DEPENDENCIES:
            if (path := Path(where.lines[-1], "user-contrib", name)).is_file():
                key.update(path.read_bytes())
        number = printable(version.lines[-1].partition(" ")[0])
        name = f"library-{key.hexdigest()[:12]}-{digest.hexdigest()[:12]}"
        return cls(cache_folder() / name, digest.hexdigest(), number)

    @property
    def program(self) -> Path:
        """The extracted checker."""
        return self.folder / "Extraction" / "check"

    @property
    def table_program(self) -> Path:
        """The extracted checker of tables."""
        return self.folder / "Extraction" / "check_table"

    @property
    def has_program(self) -> bool:
        return is_intact(self.folder / "program.built")

    def allowed_axioms(self) -> list[str]:
        return (SOURCES / "assumptions.txt").read_text(encoding="ascii").split()

    def build(self, with_program: bool, jobs: int, progress: Progress) -> None:
        """Build what is missing or damaged. Of several runs one builds, and the others wait."""
        for target in ("library", "program") if with_program else ("library",):
            try:
                self._build(target, jobs, progress)
            except OSError as error:
                raise InputError(
                    f"{printable(str(self.folder))}: Coq's library cannot be built here: "
                    f"{error.strerror}; the variable CAPCOVER_CACHE names another folder"
                ) from None

    def _build(self, target: str, jobs: int, progress: Progress) -> None:
        """Build one target, and then seal it. A file that no seal lists may be incomplete."""
        stamp = self.folder / f"{target}.built"
        if is_intact(stamp):
            return
        if target == "program" and not has_ocaml():
            raise missing("the extracted checker needs OCaml's native compiler and Zarith")
        doing = "building Coq's library, which is done once"
        if damaged := [name for name, whole in (sealed_files(stamp) or {}).items() if not whole]:
            doing = f"{printable(damaged[0])} is damaged or missing in the cache, so rebuilding"
            progress(doing)

        def tell(line: str) -> None:
            if compiled := re.fullmatch(r"coqc .* (\S+\.v)", line):
                progress(f"{doing}: {compiled[1]}")

        with locked(
            self.folder, progress, "waiting for another run to build Coq's library"
        ) as lock:
            if is_intact(stamp):
                return
            self._lay_out()
            ended = run(["make", f"-j{jobs}", *_GOALS[target]], self.folder, tell, [lock])
            if ended.status:
                raise self._failure(ended)
            seal(stamp, self._products(target))

    def _products(self, target: str) -> list[Path]:
        if target == "program":
            files = self.folder.glob("Extraction/*")
            return [path for path in files if path.is_file() and not path.suffix]
        compiled = (self.folder / f"{name}o" for name in sources() if name.endswith(".v"))
        return [path for path in compiled if path.is_file()]

    def _lay_out(self) -> None:
        """Leave in the folder the sources, and the compiled files that are known to be whole.

        All get the same timestamp, so `make` builds only what is missing, and what depends on that.
        """
        files = sources()
        whole = _reusable(self.folder, files)
        kept = {self.folder / name for name in (*whole, "library.built")}
        if self.has_program:  # another run may be using it
            kept |= {*self._products("program"), self.folder / "program.built"}
        for path in set(self.folder.rglob("*")) - kept:
            if not path.is_dir():
                path.unlink()
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)
        if not whole:
            whole = self._copy_from_an_earlier_build(files)
        past = time.time() - 10  # earlier than all that is built, on a coarse clock too
        for name in (*files, *whole):
            os.utime(self.folder / name, (past, past))

    def _copy_from_an_earlier_build(self, files: dict[str, bytes]) -> list[str]:
        """The files that are unchanged since the same Coq last built other sources."""
        stamps = self.folder.parent.glob(f"{self.folder.name.rpartition('-')[0]}-*/library.built")
        try:
            latest = sorted(stamps, key=os.path.getmtime)[-_BUILDS_TO_COMPARE:]
            found = {stamp.parent: _reusable(stamp.parent, files) for stamp in latest}
            best = max(found, key=lambda folder: len(found[folder]), default=self.folder)
            for name in (names := found.get(best, [])):
                shutil.copyfile(best / name, self.folder / name)
        except OSError:  # as when that build has just been deleted
            for path in self._products("library"):
                path.unlink()
            return []
        return names

    def _failure(self, ended: Ended) -> InputError:
        if cause := ended.interruption():
            return InputError(f"`make` did not finish Coq's library: {cause}")
        return missing(
            f"Coq's library does not build with Coq {self.coq_version}: {ended.last_words()}"
        )


def _reusable(folder: Path, files: dict[str, bytes]) -> list[str]:
    """The compiled files of a build that are whole, and whose sources are those in `files`."""

    def is_same(name: str) -> bool:
        path = folder / name
        return (path.read_bytes() if path.is_file() else None) == files.get(name)

    if not all(map(is_same, _SETTINGS)):
        return []
    compiled = sealed_files(folder / "library.built") or {}
    whole = (name for name, is_whole in compiled.items() if is_whole and name[:-1] in files)
    return [name for name in whole if is_same(name[:-1])]
