"""`capcover certify`, for each of its inputs."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from capcover import limits
from capcover.api.certify import certify, degree_of
from capcover.api.proof import Proof
from capcover.api.verbs.certificates import CertificateVerb, Task
from capcover.batch import Job
from capcover.batch.driver import BatchOptions, Reporter
from capcover.certificates.kinds import Claim, EnclosureClaim
from capcover.formats.read.either import provable, read_either
from capcover.formats.sources import Source
from capcover.model import Data, PointSet
from capcover.progress import Progress


class Certify(CertificateVerb[Data]):
    """`reading` has the readers' options, and `arguments` has all the keywords of `certify`."""

    def __init__(
        self,
        inputs: Sequence[Source],
        options: BatchOptions,
        reporter: Reporter,
        reading: Mapping[str, Any],
        arguments: Mapping[str, Any],
        from_catalogue: bool,
    ) -> None:
        super().__init__(inputs, options, reporter)
        self.reading, self.arguments, self.from_catalogue = reading, arguments, from_catalogue

    def read_numbers(self, source: Source) -> tuple[str, Data]:
        data = read_either(provable(source), **self.reading)
        degree_of(data, self.arguments["radius"])  # refuses what cannot be covered
        return shown_name(source, data, self.from_catalogue), data

    def job(self, task: Task[Data]) -> Job[Proof]:
        degree = degree_of(task.data, self.arguments["radius"])
        memory = limits.certify_memory(degree, self.arguments["engine"])
        return Job(task.name, partial(_certify, task.data, **self.arguments), memory)

    def answers(self, data: Data, claim: Claim) -> bool:
        radius, read = self.arguments["radius"], claim.input.options
        others = ("sharp", "assume_existence", "engine")
        return (
            (read.get("radius") == radius or (radius is None and "least_radius" in read))
            and isinstance(claim, EnclosureClaim)
            and all(getattr(claim, name) == self.arguments[name] for name in others)
        )


def shown_name(source: Source, data: Data, from_catalogue: bool) -> str:
    """The input's name in the output. It says so if the input's weights are not used."""
    name = f"catalogue {Path(source.name).name}" if from_catalogue else source.name
    has_weights = isinstance(data, PointSet) and data.weights is not None
    return f"{name} (without its weights)" if has_weights else name


def _certify(data: Data, progress: Progress, **arguments: Any) -> Proof:
    return Proof(certify(data, progress=progress, **arguments))
