"""Running many independent jobs: in this process, in several, or on a Dask cluster."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass

from capcover.batch.jobs import Finished, Job, Result, memory_refusal, run_job
from capcover.progress import Progress

__all__ = ["Job", "Runner"]


@dataclass(frozen=True)
class Runner:
    jobs: int = 1
    """How many jobs may run at once on this machine."""
    memory: int | None = None
    """The bytes that they may use together. By default, what is available at the start."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then run the jobs."""

    def run(
        self, jobs: Iterable[Job[Result]], progress: Progress
    ) -> Generator[Finished[Result], None, None]:
        """Yield each job with its result or its error, as it finishes.

        Jobs are drawn only as workers become free. Closing the generator stops the run.
        """
        if self.scheduler is not None:
            from capcover.batch.cluster import run_on_cluster

            yield from run_on_cluster(jobs, self.scheduler, progress)
        elif self.jobs > 1:
            from capcover.batch.local import run_in_processes

            yield from run_in_processes(jobs, self.jobs, self.memory, progress)
        else:
            for job in jobs:
                yield job, memory_refusal(job, self.memory) or run_job(job, progress)
