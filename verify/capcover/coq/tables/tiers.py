"""Having a hint checked, by Coq's kernel or by the extracted program."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from capcover.coq import kernel
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import Ended, run
from capcover.coq.tables import source
from capcover.coq.tables.files import COLUMNS, HINT, TABLE, WEIGHTS
from capcover.coq.tables.hint import Hint
from capcover.coq.tables.problem import TableProblem
from capcover.errors import NotProvedError
from capcover.formats.write.canonical import plain_decimal
from capcover.limits import available_memory
from capcover.progress import Progress
from capcover.rigorous.exact import rational

JOURNAL = "columns.journal"
_WITH_FULL_STACK = ("sh", "-c", 'ulimit -s "$(ulimit -H -s)"; exec "$@"', "sh")
"""The program goes through its lists of points by recursion."""
_WITH_TIGHT_HEAP = ("env", "OCAMLRUNPARAM=o=20")
"""OCaml then keeps little garbage. By default its heap grows to four times the Jacobian."""
LARGE_COLUMNS = 2**24
"""From so many bytes of columns on, memory matters more than the time of collecting garbage."""
HEAP_PER_BYTE = 4
"""About the size of the tight heap, for each byte of the columns."""


class Outcome(NamedTuple):
    refusal: str | None
    """None if all is proved. Otherwise a `refusal` of Tables/Layout.v, or why a column failed."""
    axioms: tuple[str, ...] = ()
    resumed_rows: int = 0
    """How many columns were taken from the journal of an earlier run."""


def claim_arguments(problem: TableProblem) -> list[str]:
    """The claims, as the extracted program takes them."""
    distance, arguments = plain_decimal(rational(problem.distance)), []
    if problem.epsilon is not None:
        arguments += ["design", TABLE, plain_decimal(rational(problem.epsilon)), distance]
    if (weights := problem.weights) is not None:
        change = plain_decimal(rational(weights.change))
        arguments += ["rule", TABLE, WEIGHTS, distance, change, weights.mass]
    return arguments


def _workers_that_fit(column_bytes: int) -> int:
    """Each comes to hold its own copy of the heap, beside that of the process that started it."""
    return max(1, available_memory() // (HEAP_PER_BYTE * column_bytes) - 1)


@dataclass(frozen=True)
class TableChecker:
    """Both tiers for one problem. Their files are in `folder`."""

    library: CoqLibrary
    problem: TableProblem
    folder: Path
    progress: Progress

    def in_kernel(self, hint: Hint) -> Outcome:
        """Have the kernel check Result.v. If it refuses, run Coq again to find out why."""
        name = self.problem.table.origin.name
        self.progress(f"Coq's kernel is checking {kernel.RESULT}")
        try:
            text = source.result(self.problem, hint)
            axioms = kernel.check_theorems(self.library, self.folder / kernel.RESULT, text, name)
        except kernel.RejectedError:
            self.progress("finding why Coq refuses")
            text = source.examination(self.problem, hint)
            printed = kernel.compile_text(self.library, self.folder / "Forecast.v", text, name)
            plain = re.sub(r"\w+\.|Bad_column|[()]", " ", " ".join(printed))
            if objection := re.search(r"= Some\s+(\w+)", plain):
                return Outcome(objection[1])
            raise
        return Outcome(None, tuple(axioms))

    def write_hint(self, hint: Hint) -> None:
        """For the extracted program. The columns are little-endian integers of 32 bits."""
        (self.folder / HINT).write_text(hint.text(), encoding="ascii")
        with open(self.folder / COLUMNS, "wb") as file:
            for layers in () if hint.inverse is None else hint.inverse.layered(hint.words):
                file.writelines(layer.tobytes() for layer in layers)

    def extracted(self, jobs: int) -> Outcome:
        """Run the program on the written hint. It resumes from the journal of an earlier run."""

        def tell(line: str) -> None:
            match line.split():
                case ["rows", done, total] if done != "0":  # that comes before the equations
                    self.progress(f"checking the inverse: {done} of {total} columns have passed")

        for name, text in source.data_files(self.problem).items():
            (self.folder / name).write_text(text, encoding="ascii")
        self.progress("the extracted checker is computing the equations")
        claims = claim_arguments(self.problem)
        program: list[str | Path] = [*_WITH_FULL_STACK, self.library.table_program]
        if (size := (self.folder / COLUMNS).stat().st_size) >= LARGE_COLUMNS:
            program, jobs = [*_WITH_TIGHT_HEAP, *program], min(jobs, _workers_that_fit(size))
        command = ["prove", str(self.problem.degree), HINT, COLUMNS, str(jobs), JOURNAL]
        ended = run([*program, *command, *claims], self.folder, tell)
        counts = [int(line.split()[1]) for line in ended.lines if line.startswith("rows ")]
        said = [line for line in ended.lines if not line.startswith("rows ")]
        wanted = " ".join(["proved", *(word for word in claims if word in ("design", "rule"))])
        if ended.status == 0 and wanted in said:
            return Outcome(None, tuple(self.library.allowed_axioms()), next(iter(counts), 0))
        if ended.status == 1 and (refusals := [x for x in said if x.startswith("refused ")]):
            return Outcome(refusals[0].split()[1])
        raise NotProvedError(
            f"{self.problem.table.origin.name}: the extracted checker stopped: "
            + Ended(ended.status, said).last_words()
        )
