"""The claim that every choice of points from some rectangles is a t_ε-design."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from capcover import limits
from capcover.certificates.kinds.claim import Claim, Document, Ends
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress
from capcover.theorems.facts import Facts

ROUTE_OF = {"epsilon": "corollary", "sharp_epsilon": "sharp"}
"""The bounds that are an ε only if the verdict rests on their theorem."""


class EnclosureClaim(Claim):
    name = "enclosure"
    input_type = Enclosure
    degree: int

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.engine: str = document["options"]["engine"]
        self.sharp: bool = document["options"]["sharp"]
        self.assume_existence: bool = document["options"]["assume_existence"]
        self.routes: Sequence[str] = document["routes"]
        self.least_epsilon = document["certified_epsilon"]
        self.holds_design: bool = document["design_in_rectangles"] == "proved"

    def shown_bounds(self) -> dict[str, Ends]:
        return {
            name: ends
            for name, ends in self.bounds.items()
            if name not in ROUTE_OF or ROUTE_OF[name] in self.routes
        }

    def facts(self) -> Facts:
        return replace(super().facts(), inside=self.holds_design)

    def _result(self) -> str:
        choice = (
            f"choice of one point from each of the {self.points} rectangles is a fundamental "
            f"spherical t_ε-design with t = {self.degree} and ε = {self.least_epsilon}."
        )
        if self.verdict == "proved":
            return f"Every {choice}"
        return (
            f"If an exact {self.degree}-design has each point within {self.bounds['radius'].upper} "
            f"of its rectangle's centre, which is assumed and not proved, then every {choice}"
        )

    def attempts(
        self, data: Enclosure, refined: PointSet | None, progress: Progress
    ) -> Iterator[Facts]:
        from capcover.proofs.enclosure import Measurement, require_options

        require_options(self.engine, self.sharp)
        measurement = Measurement(data, self.engine, self.sharp, progress)
        return chain([measurement.facts], measurement.with_witnesses())

    def memory(self) -> int:
        return limits.certify_memory(self.degree, self.engine)

    def independent_memory(self) -> int:
        return 32 * (self.degree + 1) ** 4 + 600 * 2**20
