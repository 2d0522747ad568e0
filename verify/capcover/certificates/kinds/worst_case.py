"""The claim that a rule's worst-case error lies between two bounds."""

from collections.abc import Iterator

from capcover import limits
from capcover.certificates.kinds.claim import Claim, Document
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import rational
from capcover.theorems.facts import Facts


class WorstCaseClaim(Claim):
    name = "worst_case_error"
    input_type = PointSet

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.s: str = document["options"]["s"]

    def _result(self) -> str:
        low, high = self.low("worst_case_error", 10), self.high("worst_case_error", 10)
        return (
            f"The worst-case error of this rule of {self.points} points for s = {self.s} "
            f"lies between {low} and {high}."
        )

    def attempts(
        self, data: PointSet, refined: PointSet | None, progress: Progress
    ) -> Iterator[Facts]:
        from capcover.proofs.worst_case import measure_error

        yield measure_error(data, rational(self.s), progress)

    def memory(self) -> int:
        return limits.dense_memory(min(4, 3 * self.points), 3 * self.points)

    def independent_refusal(self) -> str:
        return (
            "it bounds a worst-case error, and the independent checker takes only "
            "enclosures, designs and rules; the ordinary check replays it"
        )
