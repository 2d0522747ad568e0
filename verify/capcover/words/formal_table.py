"""What Coq has accepted or refused of a table of points, as a few lines of text."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from capcover.limits import MAX_DEGREE
from capcover.model import PointSet
from capcover.wording import printable
from capcover.words import formal

if TYPE_CHECKING:
    from capcover.coq.tables.session import TableAnswer

_REFUSALS = {
    "Too_few_equations": "The hint has fewer equations than the group has invariant harmonics.",
    "Points_too_close": "The points are not shown to be distinct.",
    "Not_an_inverse": "The Jacobian of the equations is not shown to have full rank.",
    "Too_narrow": "The witness could not be refined to a rule that is nearly enough exact.",
    "Too_far": "The exact rule is not shown to lie within {distance} of the table.",
    "Weights_too_far": "The exact rule's weights are not shown to keep the certificate's bounds.",
}
NOT_ASKED = (
    "\n\n  This is the verdict of `capcover prove`, so Coq was not asked. Give any options to "
    "`prove`, and its certificate to `formal`."
)
"""Follows the summary of a certificate that proves nothing."""


def name_of(table: PointSet) -> str:
    """Its file's name, and that of its set if one was chosen."""
    name, variable = table.origin.name, table.origin.options.get("variable")
    return f"{name.removesuffix(f':{variable}')}:{variable}" if variable else name


def summary(answer: "TableAnswer") -> str:
    lines = [_heading(answer), *(f"  {line}".rstrip() for line in _body(answer))]
    return "\n".join(map(printable, lines))


def one_line(answer: "TableAnswer") -> str:
    """For an answer in which everything is proved."""
    problem = answer.problem
    kind = "an exact rule" if problem.epsilon is None else f"a design with ε = {problem.epsilon}"
    line = f"{_heading(answer)}, {kind} within {problem.distance}"
    if problem.weights is not None:
        line += f", weights within {problem.weights.change}"
    if problem.weights_ignored:
        line += ", weights not used"
    if answer.outcome.resumed_rows:
        line += ", partly from the journal of an earlier run"
    return printable("; ".join([line, *problem.table.origin.cautions]))


def trust(answer: "TableAnswer") -> list[str]:
    """Who checked the theorems, and on which axioms they rest."""
    axioms = answer.outcome.axioms
    return formal.trust_in(answer.tier, answer.library, axioms, answer.is_kept, "points")


def of_folder(answer: "TableAnswer", folder: str) -> str:
    """What has been written there."""
    if answer.tier == "kernel":
        return printable(f"wrote {folder}, where `make` checks Result.v without Python")
    return printable(
        f"wrote {folder}, with the library and the files that the program read; "
        "only --kernel gives a Result.v for `make` to check"
    )


def _heading(answer: "TableAnswer") -> str:
    problem = answer.problem
    name = name_of(problem.table) + (f" ({formal.KEPT})" if answer.is_kept else "")
    verdict = f"proved {formal.CHECKERS[answer.tier]}" if answer.proved else "NOT PROVED"
    return f"{name}: {verdict} (t = {problem.degree}, N = {len(problem.table)})"


def _body(answer: "TableAnswer") -> Iterator[str]:
    table = answer.problem.table
    if (refusal := answer.outcome.refusal) is not None:
        why = _REFUSALS.get(refusal, "The checker refused its hint: {refusal}.")
        yield why.format(refusal=refusal, distance=answer.problem.distance)
        is_large = answer.problem.degree > MAX_DEGREE
        replay = "" if is_large else " in Coq. `capcover check` replays the certificate"
        yield f"This leaves the claim open{replay}."
    else:
        yield from _theorems(answer)
        yield ""
        yield from trust(answer)
    if table.origin.reading:
        yield f"Read as: {table.origin.reading}"
    yield f"Hash of the table: {table.sha256}"


def _theorems(answer: "TableAnswer") -> Iterator[str]:
    problem = answer.problem
    t, near = problem.degree, f"each point within {problem.distance} of its row"
    meanings = []
    if problem.epsilon is not None:
        design = f"t_ε-design with t = {t} and ε = {problem.epsilon}"
        design = design if float(problem.epsilon) else f"{t}-design"
        unused = " The table's weights were not used." if problem.weights_ignored else ""
        meanings.append(f"An exact spherical {design} exists, {near}.{unused}")
    if (weights := problem.weights) is not None:
        whose = "table's" if problem.table.weights is not None else "certificate's, rounded"
        meanings.append(
            f"A rule that is exact to degree {t} exists, {near}. Its weights total "
            f"{weights.mass.replace('pi', 'π')}, and each is within {weights.change} "
            f"of the {whose}."
        )
    for (name, statement), meaning in zip(problem.statements().items(), meanings, strict=True):
        yield f"Theorem {name} : {statement}."
        yield f"  {meaning}"
    if resumed := answer.outcome.resumed_rows:
        yield (
            f"  {resumed} columns were checked by an earlier run, whose journal is trusted. "
            "--force starts afresh."
        )
