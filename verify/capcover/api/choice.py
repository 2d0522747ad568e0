"""Choosing a rule of the library by what its certificate proves. Nothing is replayed."""

import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from capcover.certificates.document import Certificate, claim_as, claim_of
from capcover.certificates.issuing import Number, decimal_option
from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import EQUAL, WEIGHTED, Entry, Library
from capcover.limits import MAX_DEGREE, MAX_LARGE_DEGREE, require_degree
from capcover.model import PointSet
from capcover.wording import counted, decoding, printable

if TYPE_CHECKING:
    from capcover.coq.tables.records import TableRecord


class Choice(NamedTuple):
    entry: Entry
    proof: "Certificate | TableRecord"
    """The rule's certificate, or for a large design the record of Coq's proof."""

    @property
    def certificate(self) -> Certificate:
        if not isinstance(self.proof, Certificate):
            raise InputError(f"{printable(str(self.entry.path))}: it has no certificate")
        return self.proof

    @property
    def epsilon(self) -> Decimal:
        return epsilon_of(self.proof) if isinstance(self.proof, Certificate) else Decimal(EQUAL)

    @property
    def group(self) -> str:
        proof = self.proof
        return claim_as(proof, DesignClaim).group if isinstance(proof, Certificate) else proof.group


def choose(degree: int, epsilon: Number, library: Library) -> Choice:
    """The smallest rule of at least this degree and at most this ε."""
    degree, text = require_degree(degree, MAX_LARGE_DEGREE), _epsilon_option(epsilon)
    if found := next(_within(text, library.candidates(degree, "1")), None):
        return found
    highest = next(_within(text, _highest_first(library)), None)
    if library.antipodal:
        end = f"above degree {highest.entry.degree}" if highest else "at all"
        lack, flags = f"has no antipodal rule {end}", "--symmetry S10 --budget 600"
    else:
        lack = f"ends at degree {highest.entry.degree}" if highest else "has no rule"
        flags = "--budget 600"
    if degree > MAX_DEGREE:
        raise InputError(f"for ε = {text} the library {lack}")
    raise InputError(
        f"for ε = {text} the library {lack}; `capcover search --degree {degree} --epsilon {text} "
        f"{flags} -o rule.txt` finds and proves a {'whole ' if library.antipodal else ''}rule"
    )


def choose_by_size(
    points: int, epsilon: Number, library: Library, highest: int = MAX_LARGE_DEGREE
) -> Choice:
    """The rule of highest degree with at most so many `nodes` and at most this ε."""
    text = _epsilon_option(epsilon)
    if not (isinstance(points, Real) and points > 0 and points % 1 == 0):
        raise InputError(f"the number of points must be a positive whole number, not {points!r}")
    entries = (entry for entry in _highest_first(library) if entry.degree <= highest)
    fitting = (entry for entry in entries if nodes(entry, library) <= points)
    if found := next(_within(text, fitting), None):
        return found
    least = nodes(choose(1, text, library).entry, library)
    raise InputError(
        f"no rule of the library has only {counted(int(points), 'point')}; the smallest has {least}"
    )


def nodes(entry: Entry, library: Library) -> int:
    """How many points of the rule are handed out. Antipodal rules are chosen to be halved."""
    return entry.size // 2 if library.antipodal else entry.size


def all_rules(epsilon: Number | None, library: Library) -> list[Choice]:
    """Those of at most this ε, by degree and size."""
    offered = filter(library.offers, [*library.entries, *library.large])
    entries = sorted(offered, key=lambda e: (e.degree, e.size))
    return list(_within("1" if epsilon is None else _epsilon_option(epsilon), entries))


def default_epsilon(degree: int | None, points: int | None, half: bool) -> str | None:
    """The ε of a request that names none, or None if that request is not for the library."""
    if points is not None or half:
        return WEIGHTED
    if degree is None or degree in catalogue.degrees():
        return None
    degree = require_degree(degree, MAX_LARGE_DEGREE)
    return EQUAL if degree > MAX_DEGREE or Library().smallest(degree, EQUAL) else None


def smaller_rules(degree: int, library: Library) -> str | None:
    """A sentence that leads from the (t+1)² points of an enclosure to the library's fewer."""
    weighted, equal = (library.smallest(degree, epsilon) for epsilon in (WEIGHTED, EQUAL))
    if weighted is None:
        return None
    sentence = (
        f"The library has a smaller rule: `capcover export --degree {degree} --epsilon {WEIGHTED}` "
        f"gives {weighted.size} points in place of {(degree + 1) ** 2}"
    )
    if equal is None:
        return f"{sentence}."
    return f"{sentence}, and --epsilon {EQUAL} gives {equal.size} with equal weights."


def read_proved(choice: Choice) -> PointSet:
    """The rule, if it is the one that the certificate claims to prove."""
    points = choice.entry.read()
    if choice.certificate.sha256 != points.sha256:
        raise InputError(f"{points.origin.name}: its certificate is not for it; reinstall capcover")
    return points


def epsilon_of(certificate: Certificate) -> Decimal:
    """The least ε that a rule's certificate proves."""
    return Decimal(str(claim_of(certificate).least_epsilon))


def _epsilon_option(epsilon: Number) -> str:
    if not 0 <= Decimal(text := decimal_option(epsilon, "ε")) < 1:
        raise InputError(f"ε must be at least 0 and less than 1, not {text}")
    return text


def _highest_first(library: Library) -> Iterator[Entry]:
    entries = [*library.entries, *library.large]
    entries.sort(key=lambda e: (-e.degree, e.size, Decimal(e.epsilon)))
    return filter(library.offers, entries)


def _within(epsilon: str, entries: Iterable[Entry]) -> Iterator[Choice]:
    """Those whose certificate shows at most this ε. It may show less than a file's name does."""
    for entry in entries:
        if Decimal(epsilon) == 0 and entry.epsilon != EQUAL:
            continue
        choice = Choice(entry, _record(entry) if entry.is_large else _certificate(entry))
        if choice.epsilon <= Decimal(epsilon):
            yield choice


def _record(entry: Entry) -> "TableRecord":
    from capcover.coq.tables.records import record_of_large  # which small rules need not import

    return record_of_large(entry)


def _certificate(entry: Entry) -> Certificate:
    """`Certificate.load` without the schema, which is slow to import."""
    name = printable(str(entry.certificate_path))
    with decoding(name, "a certificate"):
        certificate = Certificate(json.loads(entry.certificate_path.read_bytes()))
        claim = claim_as(certificate, DesignClaim)
    if (claim.verdict, claim.degree, claim.points) != ("proved", entry.degree, entry.size):
        raise InputError(f"{name}: it does not prove what its name says; reinstall capcover")
    return certificate
