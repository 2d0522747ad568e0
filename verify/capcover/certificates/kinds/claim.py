"""The fields that every certificate has, and what each kind must say for itself.

Decimals stay the strings that the document holds, since statements quote them. The kinds import
the proofs only when they need them, so that reading a certificate stays quick.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import Interval, decimal_lower, decimal_upper, rational
from capcover.theorems.facts import Facts

Document = Mapping[str, Any]

DERIVED = frozenset(["amplification", "epsilon", "design_distance", "sharp_epsilon"]) | {
    "distance",
    "weight_distance",
    "refined_distance",
}
"""The bounds that follow from a certificate's other numbers."""


class Ends(NamedTuple):
    lower: str
    upper: str

    def interval(self) -> Interval:
        return Interval(rational(self.lower), rational(self.upper))


class RecordedInput(NamedTuple):
    name: str
    sha256: str
    reading: str
    options: Mapping[str, str | bool]
    points_sha256: str | None = None
    weight_total: str | None = None
    resolved: Mapping[str, str] | None = None


class RecordedTable(NamedTuple):
    name: str
    sha256: str


class Claim(ABC):
    """What a certificate says, true or not. docs/certificates.md defines the fields."""

    name: ClassVar[str]
    """The value of the key `kind`."""
    input_type: ClassVar[type]
    refined: RecordedTable | None = None
    least_epsilon: str | None = None

    def __init__(self, document: Document) -> None:
        self.document = document
        """For the checkers that read it themselves, and for writing it again."""
        self.format_version: int = document["format_version"]
        self.verdict: str = document["verdict"]
        self.statement: str = document["statement"]
        self.degree: int | None = document["degree"]
        self.points: int = document["points"]
        self.input = RecordedInput(**document["input"])
        self.hypotheses: Mapping[str, str] = document["hypotheses"]
        self.bounds = {name: Ends(**ends) for name, ends in document["bounds"].items()}
        self.witness: Mapping[str, str] = document["witness"]
        self.conventions: Mapping[str, str] = document["conventions"]
        self.notes: Sequence[str] = document["notes"]
        self.software: Mapping[str, str] = document["software"]

    def low(self, name: str, digits: int = 3) -> str:
        """The lower end of a bound, rounded down."""
        return decimal_lower(rational(self.bounds[name].lower), digits)

    def high(self, name: str, digits: int = 3) -> str:
        """The upper end of a bound, rounded up."""
        return decimal_upper(rational(self.bounds[name].upper), digits)

    def shown_bounds(self) -> dict[str, Ends]:
        """Those that may be shown with no word of explanation."""
        return self.bounds

    def facts(self) -> Facts:
        """The claims that only a replay can confirm."""
        return Facts(
            {name: ends.interval() for name, ends in self.bounds.items() if name not in DERIVED},
            {name: rational(value) for name, value in self.witness.items()},
        )

    def due_statement(self) -> str:
        """What the key `statement` must be. The wording is part of the format."""
        return "Nothing is proved." if self.verdict == "not_proved" else self._result()

    @abstractmethod
    def _result(self) -> str:
        """The statement of a certificate that proves something."""

    @abstractmethod
    def attempts(self, data: Any, refined: PointSet | None, progress: Progress) -> Iterator[Facts]:
        """What fresh computations establish for `data`, which must be of `input_type`."""

    @abstractmethod
    def memory(self) -> int:
        """About the peak bytes of a replay."""

    def independent_memory(self) -> int:
        """About the peak bytes of the independent checker."""
        return 0

    def independent_refusal(self) -> str | None:
        """Why the independent checker does not take this certificate, if it does not."""
        return None
