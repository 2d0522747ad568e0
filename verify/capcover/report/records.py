"""Certificates as tables and figures see them: quickly checked, and never replayed."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from flint import fmpq

from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.kinds import Claim, DesignClaim
from capcover.certificates.kinds.enclosure import ROUTE_OF
from capcover.certificates.replay import faults
from capcover.errors import InputError
from capcover.finding.files import CertificateFile, certificate_files
from capcover.rigorous.exact import Interval, decimal_lower, decimal_upper
from capcover.wording import printable
from capcover.words.summary import VERDICTS

_MEANINGS = {
    "CONDITIONAL": "an exact design near the centres is assumed, and not proved.",
    "NOT PROVED": "the proof did not succeed, which does not show that the claim is false.",
    "INVALID": "the certificate's claims do not follow from its own numbers.",
}


@dataclass(frozen=True)
class Record:
    file: CertificateFile
    certificate: Certificate
    faults: list[str]
    """Why the certificate is no valid derivation. If there are any, it has no bounds to show."""

    @classmethod
    def load(cls, file: CertificateFile) -> "Record":
        claim = claim_of(certificate := file.load())
        claims_nothing = isinstance(claim, DesignClaim) and claim.verdict == "not_proved"
        return cls(file, certificate, [] if claims_nothing else faults(claim))

    @property
    def claim(self) -> Claim:
        return claim_of(self.certificate)

    @property
    def path(self) -> Path:
        """The file on disk, which may be an archive."""
        return self.file.path

    @property
    def degree(self) -> int:
        return self.claim.degree or 0

    @property
    def verdict(self) -> str:
        return "INVALID" if self.faults else VERDICTS[self.claim.verdict]

    @property
    def bounds(self) -> dict[str, Interval]:
        """The bounds that may be shown: an ε only if the verdict rests on its theorem."""
        if self.faults:
            return {}
        return {
            name: ends.interval()
            for name, ends in self.claim.shown_bounds().items()
            if name not in ROUTE_OF or self.claim.verdict != "not_proved"
        }


def load_records(paths: Iterable[Path]) -> list[Record]:
    """The certificates in these files, folders and archives, by degree."""
    records = [Record.load(file) for path in paths for file in certificate_files(path)]
    return sorted(records, key=lambda record: record.degree)


def require_kind(records: Iterable[Record], kind: type[Claim]) -> None:
    for record in records:
        if not isinstance(record.claim, kind):
            raise InputError(
                f"{record.file.name}: its kind is '{record.claim.name}', "
                f"and this table takes certificates of the kind '{kind.name}'"
            )


def invalid(records: Iterable[Record]) -> list[str]:
    """A line for each certificate that fails the quick check."""
    return [
        printable(f"{record.file.name}: INVALID: {'; '.join(record.faults)}")
        for record in records
        if record.faults
    ]


def legend(records: Iterable[Record]) -> list[str]:
    """What each verdict that occurs means, other than "proved"."""
    verdicts = {record.verdict for record in records}
    return [f"{word}: {meaning}" for word, meaning in _MEANINGS.items() if word in verdicts]


def at_most(value: fmpq, digits: int = 7) -> str:
    """`value` rounded up, in the paper's notation."""
    return _scientific(decimal_upper(value, digits), digits)


def at_least(value: fmpq, digits: int = 7) -> str:
    """`value` rounded down, in the paper's notation."""
    return _scientific(decimal_lower(value, digits), digits)


def _scientific(rounded: str, digits: int) -> str:
    mantissa, exponent = f"{Decimal(rounded):.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}" if Decimal(rounded) else "0"
