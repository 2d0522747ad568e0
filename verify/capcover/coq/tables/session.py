"""Having Coq check one table, and writing a folder in which a referee can repeat that."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from capcover.coq import kernel, referee
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import cpu_seconds
from capcover.coq.seals import is_intact, seal
from capcover.coq.session import workplace, write_result
from capcover.coq.tables import source
from capcover.coq.tables.files import COLUMNS, HINT, TABLE
from capcover.coq.tables.hint import Hint, propose
from capcover.coq.tables.problem import TableProblem
from capcover.coq.tables.tiers import JOURNAL, Outcome, TableChecker, claim_arguments
from capcover.coq.verdicts import Tier
from capcover.progress import Progress
from capcover.rigorous.groups import Group

_ATTEMPTS = 3
"""Each attempt has new probes. Only the first leaves the inverse to Coq."""
_OF_THE_INVERSE = ("Not_an_inverse", "Malformed_hint", "Too_narrow", "Entries_too_large")
"""The refusals that another attempt may mend."""


@dataclass(frozen=True)
class TableAnswer:
    problem: TableProblem
    tier: Tier
    library: CoqLibrary
    outcome: Outcome
    cpu_seconds: float
    files: Mapping[str, bytes] = field(repr=False)
    """What a referee needs beside the library, if that was asked for and all is proved."""
    is_kept: bool = False
    """Whether it was only read from the record of an earlier run."""

    @property
    def proved(self) -> bool:
        return self.outcome.refusal is None


def default_tier(problem: TableProblem) -> Tier:
    """The kernel, if it should take less than about two minutes."""
    seconds = kernel_seconds(problem.start.group, problem.degree, len(problem.table))
    seconds += 4e-3 * len(problem.table)  # to read the table
    if problem.sigma < 1e-6:  # it needs more limbs and layers, and its inverse must be listed
        seconds *= 3
    return "kernel" if seconds < 120 else "extracted"


def kernel_seconds(group: Group[Any], degree: int, size: int) -> float:
    """About how long the kernel takes for the equations of a design, and for their inverse."""
    invariants = group.invariants(degree)
    steps, count = (max(invariants) + 2) * size * degree, sum(invariants) - 1
    return 2e-6 * steps + 1.5e-5 * count**2 + 3e-8 * count**3


def ask(
    library: CoqLibrary,
    problem: TableProblem,
    tier: Tier,
    jobs: int,
    *,
    afresh: bool = False,
    with_files: bool = False,
    progress: Progress,
) -> TableAnswer:
    """Have a library that is built prove all that the problem claims.

    The extracted tier goes on from a run that was stopped, unless it is to start `afresh`.
    """
    start = cpu_seconds()
    key = f"{problem.table.sha256} {problem.degree} {claim_arguments(problem)}"
    name = f"table-{hashlib.sha256(key.encode()).hexdigest()[:32]}-{tier}"
    with workplace(name, library, progress) as folder:
        checker = TableChecker(library, problem, folder, progress)
        for attempt in range(_ATTEMPTS):
            if tier == "kernel":
                outcome = checker.in_kernel(_hint(checker, attempt == 0, attempt, jobs))
            else:
                outcome = _extracted(checker, attempt, jobs, afresh or attempt > 0)
            if outcome.refusal not in _OF_THE_INVERSE:
                break
        names = [kernel.RESULT]
        if tier == "extracted":
            names = [*source.data_files(problem), HINT, COLUMNS]
        wanted = names if with_files and outcome.refusal is None else []
        files = {name: (folder / name).read_bytes() for name in wanted}
    return TableAnswer(problem, tier, library, outcome, cpu_seconds() - start, files)


def _hint(checker: TableChecker, within_coq: bool, seed: int, jobs: int) -> Hint:
    with threadpool_limits(jobs, user_api="blas"):
        return propose(checker.problem, within_coq, seed, checker.progress)


def _extracted(checker: TableChecker, seed: int, jobs: int, afresh: bool) -> Outcome:
    folder = checker.folder
    if afresh or not is_intact(folder / "hint.seal"):
        (folder / JOURNAL).unlink(missing_ok=True)
        checker.write_hint(_hint(checker, False, seed, jobs))
        seal(folder / "hint.seal", [folder / HINT, folder / COLUMNS])
    return checker.extracted(jobs)


def write_referee_folder(answer: TableAnswer, folder: Path, inputs: Iterable[Path]) -> None:
    """The library with the answer's files, unless it has none."""
    if not answer.files:
        return
    problem, claimed = answer.problem, _claimed(answer.problem)
    if answer.tier == "kernel":
        readme = referee.kernel_readme(claimed, "TableClaim.v")
    else:
        arguments = [str(problem.degree), HINT, COLUMNS, "2", "-", *claim_arguments(problem)]
        commands = (
            "```sh\nmake table-program\nulimit -s hard\n"
            f"Extraction/check_table prove {' '.join(arguments)}\n```\n\n"
            "This prints `proved` and the kinds of the claims. The two files of the hint only\n"
            "serve the proof, so nobody needs to read them."
        )
        readme = referee.extracted_readme(claimed, TABLE, commands, "TableClaim.v")
    write_result(folder, answer.files, readme, inputs)


def states(folder: Path, problem: TableProblem, tier: Tier) -> bool:
    """Whether this referee's folder was written for the problem, in this tier."""
    readme = folder / referee.readme_name(folder)
    if not (readme.is_file() and (folder / (kernel.RESULT if tier == "kernel" else HINT)).exists()):
        return False
    return _claimed(problem).encode() in readme.read_bytes()


def _claimed(problem: TableProblem) -> str:
    degree, size = problem.degree, len(problem.table)
    lines = [
        f"The table has {size} points, and the hash `{problem.table.sha256}`.",
        f"Below, `distance` is {problem.distance}.",
        "",
    ]
    if problem.epsilon is not None:
        lines += [
            f"- `design_near {degree} epsilon distance table`, with ε = {problem.epsilon}.",
            f"  An exact spherical t_ε-design with t = {degree} exists, with each point within",
            "  that distance of its row. With ε = 0 its weights are equal.",
        ]
    if (weights := problem.weights) is not None:
        lines += [
            f"- `rule_near {degree} distance change mass table weights`.",
            f"  A rule that is exact to degree {degree} exists, with each point within that",
            f"  distance of its row. Its weights total {weights.mass.replace('pi', 'π')}, and",
            f"  each is within {weights.change} of the listed one.",
        ]
    return "\n".join(lines)
