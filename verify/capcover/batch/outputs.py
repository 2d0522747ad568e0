"""Where a batch saves its results, and how a later run goes on from them."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from capcover.batch import Job
from capcover.batch.driver import Plan, Result
from capcover.errors import InputError
from capcover.formats.write.output import output_folder, require_writable
from capcover.wording import printable

KEPT = "kept from an earlier run, not replayed"


class Outputs:
    """What -o names: nothing, one file, or a folder. A run resumes only from a folder."""

    def __init__(self, output: str | None, many: bool, force: bool, inputs: Iterable[Path]) -> None:
        self.folder, self.inputs = output_folder(output, many), set(inputs)
        self.kept = 0
        """How many results of an earlier run have been kept."""
        self._file = None if output is None else Path(output)
        self._resumes = self.folder is not None and not force
        self._claimed: set[Path] = set()

    def claim(self, name: str | Path) -> Path | None:
        """The file for a result that has this name in a folder, or None if nothing is saved."""
        target = self._file if self.folder is None else self.folder / name
        if target is not None:
            require_writable(target, self.inputs)
            if target in self._claimed:
                raise InputError(
                    f"{printable(str(target))}: two inputs give this name, and both would be "
                    "written here"
                )
            self._claimed.add(target)
        return target

    def plan(
        self,
        target: Path | None,
        job: Job[Result],
        earlier: Callable[[Path], Result | Job[Result] | None],
        finish: Callable[[bool, Result], int],
    ) -> Plan[Result]:
        """Run the job, unless an earlier run has left its result at the target.

        `earlier` gives that result, or a job that confirms it, or None if there is none.
        `finish(is_kept, result)` shows the result, saves a new one, and gives the exit status.
        """
        found = earlier(target) if self._resumes and target is not None else None
        if found is None:
            return job, partial(finish, False)
        self.kept += 1
        return (found, partial(finish, True)) if isinstance(found, Job) else finish(True, found)
