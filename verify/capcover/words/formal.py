"""What Coq has accepted or refused, as a few lines of text."""

from collections.abc import Iterator, Sequence

from capcover.coq.library import CoqLibrary, has_vm_hole
from capcover.coq.session import Answer
from capcover.coq.verdicts import Tier, Verdict
from capcover.rigorous.exact import decimal_upper, rational
from capcover.wording import printable
from capcover.words import higher
from capcover.words.causes import of_formal_refusal

KEPT = "kept from an earlier run, not checked again"
CHECKERS = {"kernel": "by Coq's kernel", "extracted": "by the checker extracted from Coq"}
_INTEGER_MODULES = ("PrimInt63.", "Sint63.", "Uint63.")
_NO_DESIGN = {
    "Start_outside": (
        "Newton's method from their centres ends outside them. They may hold none, and wider "
        "rectangles may help."
    ),
    "Too_narrow": (
        "Newton's method from their centres gives a set in them, but the bound on its distance "
        "from a design reaches beyond them. Wider rectangles may help."
    ),
    "Not_an_inverse": (
        "The Jacobian of the design's equations, in the angles whose intervals have positive "
        "width, is not shown to have full rank. Too many intervals of width zero have this effect."
    ),
}


def summary(answer: Answer, name: str) -> str:
    lines = [_heading(answer, name), *(f"  {line}".rstrip() for line in _body(answer))]
    return "\n".join(map(printable, lines))


def one_line(answer: Answer, name: str) -> str:
    """For an answer in which everything is proved."""
    line = f"{_heading(answer, name)}, ε = {answer.verdicts[0].epsilon}"
    if (radius := answer.enclosure.origin.options.get("radius")) is not None:
        line += f" in rectangles of radius {radius}"
    if len(answer.verdicts) > 1:
        line += ", and the rectangles hold an exact design"
    if any(verdict.resumed_rows for verdict in answer.verdicts):
        line += ", partly from the journal of an earlier run"
    return printable("; ".join([line, *higher.of_enclosure(answer.enclosure, short=True)]))


def of_folder(answer: Answer, folder: str) -> str:
    """What has been written there."""
    if answer.request.tier == "kernel":
        return printable(f"wrote {folder}, where `make` checks Result.v without Python")
    return printable(
        f"wrote {folder}, with the library and the rectangles that the program read; "
        "only --kernel gives a Result.v for `make` to check"
    )


def of_older_folder(folder: str) -> str:
    return printable(f"{folder} is unchanged, and still holds the result of an earlier run")


def of_deleted_record(path: str) -> str:
    return printable(f"deleted {path}, which this run did not confirm")


def statement(answer: Answer, verdict: Verdict) -> str:
    """In the terms of Claim.v."""
    if verdict.theorem == "rule":
        return f"every_choice_is_a_rule {answer.enclosure.degree} epsilon rectangles"
    return f"some_choice_is_a_design {answer.enclosure.degree} rectangles"


def trust(answer: Answer) -> list[str]:
    """Who checked the theorems, and on which axioms they rest."""
    is_kept = all(verdict.is_kept for verdict in answer.verdicts)
    return trust_in(answer.request.tier, answer.library, answer.axioms, is_kept, "rectangles")


def trust_in(
    tier: Tier, library: CoqLibrary, axioms: Sequence[str], is_kept: bool, data: str
) -> list[str]:
    """The same for any theorem. `data` says what its numbers are."""
    checker = _checked_by(tier, library, data)
    if is_kept:
        checker = "Checked by: nobody in this run. The record of an earlier run is trusted."
    return [checker, _axioms(axioms), *_known_fault(library)]


def of_range(
    name: str, theorem: str, library: CoqLibrary, axioms: Sequence[str], small: bool = False
) -> str:
    """For the closed theorem, which has been written to this file."""
    meaning = "some (t+1)² points of the sphere are a spherical t-design"
    if small:
        meaning = "some spherical t-design has at most 1.1·(t+1)²/2 points"
    lines = [
        f"{name}: proved {CHECKERS['kernel']}",
        f"  Theorem designs_exist : {theorem}.",
        f"    For each of these t, {meaning}.",
        "",
        f"  {_checked_by('kernel', library)}",
        f"  {_axioms(axioms)}",
        *(f"  {line}" for line in _known_fault(library)),
        "  To check it again, run `make` and then `coqc -Q . Capcover FILE` in a folder that "
        "`capcover formal -o` has written.",
    ]
    return "\n".join(map(printable, lines))


def _checked_by(tier: Tier, library: CoqLibrary, data: str = "rectangles") -> str:
    if tier == "kernel":
        return f"Checked by: the kernel of Coq {library.coq_version}, with its virtual machine."
    return (
        "Checked by: an OCaml program, extracted from a checker that is proved sound in Coq "
        f"{library.coq_version}. Coq itself has not seen these {data}, so extraction, OCaml "
        "with Zarith, and our OCaml that reads the numbers and shares out the rows are trusted too."
    )


def _axioms(axioms: Sequence[str]) -> str:
    named = [each.split(".")[-1] for each in axioms if not each.startswith(_INTEGER_MODULES)]
    return (
        f"Axioms, all of Coq's standard library: {', '.join(named)}, and the primitive 63-bit "
        "integers with their specifications."
    )


def _known_fault(library: CoqLibrary) -> list[str]:
    if not has_vm_hole(library.coq_version):
        return []
    return [
        f"A fault of Coq {library.coq_version}: its virtual machine contradicts one of these "
        "axioms, for long shifts by addmuldiv. These proofs do not depend on such shifts. "
        "Coq 8.20 has mended it."
    ]


def _heading(answer: Answer, name: str) -> str:
    size = f"(t = {answer.enclosure.degree}, N = {len(answer.enclosure)})"
    if kept := [verdict for verdict in answer.verdicts if verdict.is_kept]:
        name += f" ({KEPT})" if len(kept) == len(answer.verdicts) else f" (first theorem {KEPT})"
    if not answer.verdicts[0].proved:
        return f"{name}: NOT PROVED {size}"
    if not answer.verdicts[-1].proved:
        return f"{name}: existence NOT PROVED {size}"
    return f"{name}: proved {CHECKERS[answer.request.tier]} {size}"


def _body(answer: Answer) -> Iterator[str]:
    if not answer.verdicts[0].proved:
        yield from of_formal_refusal(answer.enclosure, answer.verdicts[0].refusal)
    for verdict in answer.verdicts:
        yield from _theorem(answer, verdict) if verdict.proved else [_refusal(answer, verdict)]
    yield from higher.of_enclosure(answer.enclosure)
    if "radius" in answer.enclosure.origin.options:
        yield (
            "For the theorem that an exact rule lies near these points, run `capcover prove` "
            "with -o, and give `formal` its certificate."
        )
    if answer.verdicts[0].proved:
        yield ""
        yield from trust(answer)
    if answer.enclosure.origin.reading:
        yield f"Read as: {answer.enclosure.origin.reading}"
    yield f"Hash of the rectangles: {answer.enclosure.sha256}"


def _theorem(answer: Answer, verdict: Verdict) -> Iterator[str]:
    degree = answer.enclosure.degree
    if verdict.theorem == "rule":
        yield f"Theorem claim : {statement(answer, verdict)}."
        yield (
            "  Every choice of one point from each rectangle is a fundamental spherical "
            f"t_ε-design with t = {degree} and ε = {verdict.epsilon}."
        )
    else:
        yield f"Theorem existence : {statement(answer, verdict)}."
        yield f"  Some choice of one point from each rectangle is an exact {degree}-design."
    if verdict.resumed_rows:
        yield (
            f"  {verdict.resumed_rows} rows were checked by an earlier run, whose journal is "
            "trusted. --force starts afresh."
        )


def _refusal(answer: Answer, verdict: Verdict) -> str:
    figure = None if verdict.figure is None else decimal_upper(rational(verdict.figure), 4)
    if verdict.refusal == "Epsilon" and figure is not None and rational(figure) < 1:
        return (
            f"The estimate of the weights gives ε = {figure}, and not the "
            f"{answer.request.epsilon} that was demanded. `capcover certify --sharp` encloses "
            "the best ε that is true."
        )
    if verdict.theorem == "existence" and verdict.refusal in _NO_DESIGN:
        return f"No exact design is shown to lie in the rectangles. {_NO_DESIGN[verdict.refusal]}"
    reasons = {
        "Epsilon": (
            f"The estimate of the weights gives ε = {figure}, and ε must be below 1. Either the "
            "rectangles are too wide, or their centres are too far from a design."
        ),
        "Too_wide": (
            "The matrix Y of the basis at the points is not shown to stay regular while the "
            "points move in their rectangles. With R an approximate inverse, each row of |R·Y − I| "
            f"must sum to less than 1, and one is bounded only by {figure}. So the rectangles are "
            "too wide for this estimate, by about that factor."
        ),
        "Not_an_inverse": (
            "The matrix Y of the basis at the centres is singular, or too nearly so to be "
            "inverted: the centres are not shown to be a fundamental system. A repeated point "
            "has this effect, and `capcover inspect` finds one."
        ),
    }
    return reasons.get(str(verdict.refusal), f"The checker refused its input: {verdict.refusal}.")
