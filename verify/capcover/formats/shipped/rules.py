"""A folder of proved rules with few points, such as the one that ships with capcover."""

import gzip
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.orbit_files import parse_orbits
from capcover.formats.shipped.catalogue import ROOT
from capcover.formats.write.output import write_atomically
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
EQUAL, WEIGHTED = EPSILONS = ("0", "0.1")
LEDGER, ANTIPODAL_LEDGER = "searches.md", "searches-antipodal.md"

Key = tuple[str, int]
"""A rule's ε and t."""

_NAME = re.compile(r"t([0-9]{3})-eps(0|0\.[0-9]+)-n([1-9][0-9]*)(-antipodal)?\.orbits\.gz")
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

    def is_antipodal(self) -> bool:
        """Whether its certificate's group takes each point to its antipode."""
        with decoding(printable(str(self.certificate_path)), "a certificate"):
            symmetry = json.loads(self.certificate_path.read_bytes()).get("symmetry")
            return symmetry is not None and has_inversion(symmetry["group"])

    def read(self) -> PointSet:
        """What `read_points` gives for the file, in far less time."""
        name = printable(str(self.path))
        with decoding(name, "a file of orbits"):
            text = gzip.decompress(self.path.read_bytes()).decode()
        return parse_orbits(text, name).expand(name)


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
        names = filter(None, (_NAME.fullmatch(path.name) for path in sorted(folder.glob("t*"))))
        found = (
            Entry(folder, int(name[1]), name[2], int(name[3]), bool(name[4])) for name in names
        )
        self.entries = [entry for entry in found if entry.certificate_path.is_file()]

    def candidates(self, degree: int, epsilon: str) -> Iterator[Entry]:
        """The rules of at least this degree and at most this ε, the smallest and best first."""
        return filter(self.offers, _serving(self.entries, degree, epsilon))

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
