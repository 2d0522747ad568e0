"""`capcover prove`, for each of its inputs."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from capcover.api.proof import Proof
from capcover.api.prove import RefinedTable, prove, require_refined_file, write_refined
from capcover.api.prove_request import matches_request, memory_needed
from capcover.api.verbs.certificates import CertificateVerb, Task
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter
from capcover.certificates.kinds import Claim
from capcover.formats.read.points import read_points
from capcover.formats.sources import Source
from capcover.model import PointSet
from capcover.progress import Progress


class Prove(CertificateVerb[PointSet]):
    """`reading` has the readers' options, and `arguments` has the other keywords of `prove`."""

    def __init__(
        self,
        inputs: Sequence[Source],
        options: BatchOptions,
        reporter: Reporter,
        reading: Mapping[str, Any],
        arguments: Mapping[str, Any],
        refined: str | None,
    ) -> None:
        super().__init__(inputs, options, reporter)
        self.reading, self.arguments, self.refined = reading, arguments, refined

    def read_numbers(self, source: Source) -> tuple[str, PointSet]:
        require_refined_file(self.refined, self.arguments["digits"], self.outputs.inputs)
        return source.name, read_points(source, **self.reading)

    def job(self, task: Task[PointSet]) -> Job[Proof]:
        memory = memory_needed(task.data, self.arguments["degree"], self.arguments["max_move"])
        return Job(task.name, partial(_prove, task.data, self.refined, **self.arguments), memory)

    def answers(self, data: PointSet, claim: Claim) -> bool:
        """An earlier certificate is never kept if the refined points have to be written."""
        return self.refined is None and matches_request(claim, data, **self.arguments)

    def save(self, task: Task[PointSet], result: Proof, is_kept: bool) -> bool:
        if self.refined is not None and result.refined is not None:
            write_refined(result.refined, result.certificate, self.refined, self.outputs.inputs)
        return super().save(task, result, is_kept)


def _prove(points: PointSet, name: str | None, progress: Progress, **arguments: Any) -> Proof:
    """This writes no file, so that it can run on another machine."""
    refined = None if name is None else RefinedTable(name)
    certificate = prove(points, refined=refined, progress=progress, **arguments)
    return Proof(certificate, None if refined is None else refined.table)
