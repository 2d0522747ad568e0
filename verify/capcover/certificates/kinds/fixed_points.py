"""The claim that the very points of a table have exact weights."""

from collections.abc import Iterator

from capcover.certificates.kinds.claim import Document
from capcover.certificates.kinds.design import DesignClaim
from capcover.certificates.witness import read_weights
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.theorems.facts import Facts, WitnessWeights


class FixedPointsClaim(DesignClaim):
    """A design's certificate whose `options.max_move` is 0."""

    @staticmethod
    def fits(document: Document) -> bool:
        """Whether a document that follows the schema is one of these."""
        is_new_design = document["kind"] == DesignClaim.name and document["format_version"] >= 4
        return bool(is_new_design and document["options"]["max_move"] == "0")

    @property
    def has_given_weights(self) -> bool:
        return self.input.weight_total is not None

    def witness_weights(self) -> WitnessWeights:
        """v′, which only a certificate that proves its claim lists."""
        return read_weights(self.document["witness_weights"])

    def _result(self) -> str:
        start = "the one that the certificate lists"
        if self.has_given_weights:
            start = "its given weight" + (" times 4π" if self.input.weight_total == "1" else "")
        return (
            f"A rule of {self.points} distinct points that is exact to degree {self.degree} "
            "exists at the given points themselves, with each weight within "
            f"{self.high('weight_distance')}·4π/N of {start}. {self._signs()}"
        )

    def attempts(
        self, data: PointSet, refined: PointSet | None, progress: Progress
    ) -> Iterator[Facts]:
        from capcover.proofs.fixed_points import FixedPoints

        fixed = FixedPoints(data, self.degree, progress)
        rank = fixed.full_rank()
        yield fixed.measure(rank, self.witness_weights(), refined)

    def memory(self) -> int:
        from capcover.proofs.fixed_points import memory_needed

        return memory_needed(self.points, self.degree)

    def independent_memory(self) -> int:
        from capcover.independent import independent_design

        return independent_design.memory(dict(self.document))

    def independent_refusal(self) -> str | None:
        return None
