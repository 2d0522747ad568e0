"""A folder of proved rules with few points, such as the one that ships with capcover."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.orbit_files import Orbits, parse_orbits
from capcover.formats.shipped.catalogue import ROOT
from capcover.formats.sources import Source
from capcover.formats.write.output import write_atomically
from capcover.limits import MAX_DEGREE
from capcover.model import PointSet
from capcover.rigorous.groups import point_group
from capcover.wording import decoding, printable

SHIPPED = ROOT / "rules"
EVERY_DEGREE_UP_TO = 100
"""Above it, each rule also serves the degrees up to about 4 % below its own."""
DEGREES = (
    *range(1, EVERY_DEGREE_UP_TO + 1),
    *(105, 110, 115, 120, 125, 130, 136, 142, 149, 156, 163, 171, 179, 187, 196, 205, 214),
)
"""Those that `capcover library` works on by default. What there is, the folder alone tells."""
ANTIPODAL_DEGREES = tuple(range(1, 132, 2))
"""The same for antipodal rules. These are exact for odd functions, so their degree is odd."""
LARGE = "large"
"""The subfolder for designs above degree 214. Each has Coq's record in place of a certificate."""
EQUAL, WEIGHTED = EPSILONS = ("0", "0.1")
LEDGER, ANTIPODAL_LEDGER = "searches.md", "searches-antipodal.md"

Key = tuple[str, int]
"""A rule's ε and t."""

_NAME = re.compile(r"t([0-9]{3,4})-eps(0|0\.[0-9]+)-n([1-9][0-9]*)(-antipodal)?\.orbits\.gz")
_EFFORT = re.compile(r"\| (0|0\.[0-9]+) \|" + r" ([0-9]{1,12}) \|" * 4 + r" (yes|no) \|")
_LEDGER_HEAD = """\
# The searches so far

`capcover library` resumes from this table. Each round has the number of earlier rounds as its
seed. Times are seconds of one core, proofs included.

| ε | t | Rounds | Time | Time since the last gain | Finished |
|---:|---:|---:|---:|---:|---|
"""


@cache
def has_inversion(group: str) -> bool:
    """Whether −I is in the group. No other element has a trace near −3."""
    return any(g.trace() < -3 + 1e-9 for g in point_group(group).matrices())


class Entry(NamedTuple):
    """A rule's two files. Their names tell what they hold, so choosing one opens none."""

    folder: Path
    degree: int
    epsilon: str
    size: int
    for_half: bool = False
    """Whether it is from a search for antipodal rules. Others may be antipodal too."""

    @classmethod
    def large(cls, library: Path, degree: int, size: int) -> "Entry":
        return cls(library / LARGE, degree, EQUAL, size)

    @classmethod
    def named(cls, path: Path) -> "Entry | None":
        """What the file's name says, if it is named as the library's are."""
        if not (name := _NAME.fullmatch(path.name)):
            return None
        return cls(path.parent, int(name[1]), name[2], int(name[3]), bool(name[4]))

    @property
    def is_large(self) -> bool:
        return self.degree > MAX_DEGREE

    @property
    def stem(self) -> str:
        ending = "-antipodal" if self.for_half else ""
        return f"t{self.degree:03}-eps{self.epsilon}-n{self.size}{ending}"

    @property
    def path(self) -> Path:
        return self.folder / f"{self.stem}.orbits.gz"

    @property
    def certificate_path(self) -> Path:
        return self.folder / f"{self.stem}.json"

    @property
    def record_path(self) -> Path:
        return self.folder / f"{self.stem}.record"

    def group(self) -> str:
        """The one that its certificate names."""
        with decoding(printable(str(self.certificate_path)), "a certificate"):
            symmetry = json.loads(self.certificate_path.read_bytes()).get("symmetry")
            return point_group("C1" if symmetry is None else symmetry["group"]).name

    def is_antipodal(self) -> bool:
        """Whether its certificate's group takes each point to its antipode."""
        return not self.is_large and has_inversion(self.group())

    def file_sha256(self) -> str:
        with decoding(printable(str(self.path)), "a file of orbits"):
            return hashlib.sha256(self.path.read_bytes()).hexdigest()

    def read(self) -> PointSet:
        """What `read_points` gives for the file, in far less time."""
        return self.orbits().expand(printable(str(self.path)), self.is_large)

    def orbits(self) -> Orbits:
        name = printable(str(self.path))
        with decoding(name, "a file of orbits"):
            text = Source.of_bytes(self.path.read_bytes(), name).read().decode()
        return parse_orbits(text, name)


def large_design(path: Path | None) -> Entry | None:
    """The large design that this file is, by its name."""
    entry = None if path is None else Entry.named(path)
    return entry if entry and entry.is_large and entry.path == path else None


class Effort(NamedTuple):
    """What has been spent on the rule of one ε and t."""

    rounds: int = 0
    seconds: int = 0
    fruitless: int = 0
    """The seconds since the last gain."""
    finished: bool = False
    """Whether a search has run out of smaller sizes to try."""


class Library:
    def __init__(self, folder: Path | None = None, antipodal: bool = False) -> None:
        """With `antipodal`, only such rules are candidates, and the ledger is theirs."""
        self.antipodal = antipodal
        self.folder = folder = folder or SHIPPED
        self.ledger = folder / (ANTIPODAL_LEDGER if antipodal else LEDGER)
        found = filter(None, map(Entry.named, sorted(folder.glob("t*"))))
        self.entries = [entry for entry in found if entry.certificate_path.is_file()]
        """The rules that have certificates."""
        large = filter(None, map(large_design, (folder / LARGE).glob("t*")))
        self.large = sorted(entry for entry in large if entry.record_path.is_file())

    def candidates(self, degree: int, epsilon: str) -> Iterator[Entry]:
        """The rules of at least this degree and at most this ε, the smallest and best first."""
        return filter(self.offers, _serving([*self.entries, *self.large], degree, epsilon))

    def offers(self, entry: Entry) -> bool:
        return not self.antipodal or entry.is_antipodal()

    def named(self, name: str) -> Entry | None:
        """The rule whose file has this name."""
        return next((entry for entry in self.entries if entry.path.name == name), None)

    def smallest(self, degree: int, epsilon: str) -> Entry | None:
        return next(self.candidates(degree, epsilon), None)

    def add(self, entry: Entry, text: str, certificate: str) -> None:
        """Write a rule, and then remove each one of its kind that has become needless.

        So a search for antipodal rules removes none of the others, which certificates may name.
        """
        write_atomically(entry.path, text)
        write_atomically(entry.certificate_path, certificate)
        self.entries = sorted({*self.entries, entry})
        kind = [each for each in self.entries if each.for_half == entry.for_half]
        for old in [each for each in kind if _is_needless(each, kind)]:
            old.certificate_path.unlink(missing_ok=True)
            old.path.unlink(missing_ok=True)
            self.entries.remove(old)

    def efforts(self) -> dict[Key, Effort]:
        path = self.ledger
        text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        return {
            (epsilon, int(t)): Effort(int(rounds), int(seconds), int(fruitless), finished == "yes")
            for epsilon, t, rounds, seconds, fruitless, finished in _EFFORT.findall(text)
        }

    def record(self, efforts: Mapping[Key, Effort]) -> None:
        rows = (
            f"| {' | '.join(map(str, (*key, *numbers)))} | {'yes' if finished else 'no'} |\n"
            for key, (*numbers, finished) in sorted(efforts.items())
        )
        write_atomically(self.ledger, _LEDGER_HEAD + "".join(rows))


def _serving(entries: Iterable[Entry], degree: int, epsilon: str) -> list[Entry]:
    return sorted(
        (e for e in entries if e.degree >= degree and Decimal(e.epsilon) <= Decimal(epsilon)),
        key=lambda entry: (entry.size, Decimal(entry.epsilon), -entry.degree, entry.for_half),
    )


def _is_needless(entry: Entry, entries: list[Entry]) -> bool:
    """Whether a better rule serves for it. For an antipodal rule, only another such does."""
    serving = _serving(entries, entry.degree, entry.epsilon)
    better = serving[: serving.index(entry)]
    return any(not _is_usable_for_half(entry) or _is_usable_for_half(other) for other in better)


def _is_usable_for_half(entry: Entry) -> bool:
    try:
        return entry.is_antipodal()
    except InputError:  # its certificate is damaged
        return False
