"""The claim that an exact design, or an exact rule with weights, lies near a table of points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from capcover import limits
from capcover.certificates.kinds.claim import Claim, Document, RecordedTable
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import rational
from capcover.theorems.facts import Facts, Invariance

if TYPE_CHECKING:
    from capcover.request import Request


class RecordedSymmetry(NamedTuple):
    group: str
    orbits: Mapping[str, int]
    frame: Sequence[str]

    def sizes(self) -> list[tuple[int, int]]:
        """The sizes of the orbits in ascending order, each with the number that have it."""
        return sorted((int(size), count) for size, count in self.orbits.items())

    def invariance(self) -> Invariance:
        w, x, y, z = map(int, self.frame)
        return Invariance(self.group, (w, x, y, z), tuple(self.sizes()))


class DesignClaim(Claim):
    name = "design"
    input_type = PointSet
    degree: int

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.epsilon: str | None = document["options"]["epsilon"]
        """The ε that was demanded, or None if any weights would do."""
        self.max_move: str = document["options"]["max_move"]
        self.is_weighted = self.epsilon is None or bool(rational(self.epsilon) > 0)

        # Format 1 has none of the keys below.
        self.certified_epsilon: str | None = document.get("certified_epsilon")
        self.least_epsilon = self.certified_epsilon or self.epsilon
        self.weights: str = document.get("weights", "undecided")
        self.weights_ignored = "weights_ignored" in document
        self.defective_degree: int = document.get("defective_degree", 1)
        self.refined = RecordedTable(**document["refined"]) if "refined" in document else None
        symmetry = document.get("symmetry")
        self.symmetry = RecordedSymmetry(**symmetry) if symmetry else None
        self.group = self.symmetry.group if self.symmetry else "C1"
        self.has_witness_set = "witness_set" in document

    def facts(self) -> Facts:
        invariance = self.symmetry.invariance() if self.symmetry else None
        return replace(super().facts(), symmetry=invariance)

    def _result(self) -> str:
        sentences = self._rule() if self.epsilon is None else self._design()
        if self.group != "C1":
            sentences += f" It has the symmetry {self.group}."
        if self.weights_ignored:
            sentences += " The table's weights were not used."
        return sentences

    def _rule(self) -> str:
        scaled = " times 4π" if self.input.weight_total == "1" else ""
        return (
            f"A rule of {self.points} distinct points that is exact to degree {self.degree} "
            f"exists, each point within {self.high('distance')} of its given point, and each "
            f"weight within {self.high('weight_distance')}·4π/N of its given weight{scaled}. "
            + self._signs()
        )

    def _signs(self) -> str:
        least = self.certified_epsilon
        signs = {
            "positive": "All its weights are positive"
            + (f", and it is a t_ε-design with ε = {least}." if least else "."),
            "not_all_positive": "Not all its weights are positive.",
        }
        return signs.get(self.weights, "Its weights are not proved to be all positive.")

    def _design(self) -> str:
        design = f"{self.degree}-design with"
        if self.is_weighted:
            design = f"t_ε-design with t = {self.degree}, ε = {self.epsilon} and"
        return (
            f"An exact spherical {design} {self.points} distinct points exists, "
            f"each within {self.high('distance')} of its given point."
        )

    def request(self, points: PointSet) -> "Request":
        """What the certificate answers."""
        from capcover.request import Request

        return Request(points, self.degree, self.epsilon, self.max_move)

    def attempts(
        self, data: PointSet, refined: PointSet | None, progress: Progress
    ) -> Iterator[Facts]:
        """For formats 1 and 2. From format 3 on, the replay measures the `witness_set` instead."""
        from capcover.frozen.replay import replayed

        found = replayed(self.request(data), self.facts(), refined, progress)
        return (facts for facts, _ in found)

    def memory(self) -> int:
        orbits = sum(self.symmetry.orbits.values()) if self.symmetry else 0
        width = 3 * (orbits or self.points)
        return limits.dense_memory(min((self.degree + 1) ** 2, width), width)

    def independent_memory(self) -> int:
        from capcover.independent import independent_design

        return independent_design.memory(dict(self.document)) if self.has_witness_set else 0

    def independent_refusal(self) -> str | None:
        if self.verdict != "proved" or self.has_witness_set:
            return None
        return (
            f"it has format {self.format_version}, which holds no witness for the "
            "independent checker; `capcover check --upgrade OLD -o NEW/` adds one"
        )
