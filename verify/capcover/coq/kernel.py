"""Proving in Coq's kernel: find what can be proved, state it, and have `coqc` accept it."""

import re
from dataclasses import replace
from pathlib import Path

from flint import fmpq

from capcover.coq import source
from capcover.coq.axioms import accepted_axioms
from capcover.coq.extracted import Checker, propose_shortcut, require_room_for_existence
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import cpu_seconds, run
from capcover.coq.verdicts import FormalRequest, Shortcut, Theorem, Verdict
from capcover.errors import NotProvedError
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.rigorous.exact import decimal_upper, rational

RESULT = "Result.v"
_UNIT = 2**80
"""The denominator of `least_epsilon`, in Checker/Checker.v."""


class RejectedError(NotProvedError):
    """Coq found an error in a file."""


def prove(
    library: CoqLibrary,
    enclosure: Enclosure,
    request: FormalRequest,
    folder: Path,
    progress: Progress,
) -> tuple[list[Verdict], list[str]]:
    """A verdict for each theorem up to the first that fails, and the axioms that Coq printed.

    A forecast proposes ε or refuses. Only the compilation of Result.v makes it a proof.
    """
    start, name = cpu_seconds(), enclosure.origin.name
    checker = Checker(library, enclosure, request, folder, progress)
    progress("finding what can be proved")
    verdicts = [rule := _forecast(checker, "rule")]
    if rule.epsilon is None:
        return verdicts, []
    if "existence" in request.theorems:
        verdicts.append(_forecast_existence(checker, rule))
    progress(f"Coq's kernel is checking {RESULT}")
    theorems = [each.theorem for each in verdicts if each.proved]
    text = source.result(enclosure, rule.epsilon, theorems, verdicts[-1].shortcut)
    axioms = check_theorems(library, folder / RESULT, text, name)
    return [replace(each, cpu_seconds=cpu_seconds() - start) for each in verdicts], axioms


def check_theorems(library: CoqLibrary, path: Path, text: str, name: str) -> list[str]:
    """The axioms of the theorems in a text of ours. If Coq refuses it, this raises an error."""
    return accepted_axioms(compile_text(library, path, text, name), library.allowed_axioms(), name)


def compile_text(library: CoqLibrary, path: Path, text: str, name: str) -> list[str]:
    """What Coq prints in accepting the text. If it does not accept it, this raises an error."""
    path.write_text(text, encoding="ascii")
    options = ["-q", "-noglob", "-w", "-all", "-Q", str(library.folder), "Capcover"]
    ended = run(["coqc", *options, path.name], path.parent)
    if cause := ended.interruption():
        raise NotProvedError(f"{name}: `coqc` did not finish {path.name}: {cause}")
    if ended.status != 0:
        raise RejectedError(f"{name}: Coq did not accept {path.name}: {ended.last_words()}")
    return ended.lines


def _forecast(checker: Checker, theorem: Theorem) -> Verdict:
    if checker.library.has_program:
        return checker.forecast(theorem)
    demanded = checker.request.epsilon
    return _forecast_in_coq(checker.library, checker.enclosure, theorem, demanded, checker.folder)


def _forecast_existence(checker: Checker, rule: Verdict) -> Verdict:
    """Forecast existence by the shortcut if possible, and else with a second matrix product."""
    if (shortcut := find_shortcut(checker, rule)) is not None:
        return Verdict("existence", None, shortcut=shortcut)
    require_room_for_existence(checker.enclosure, checker.request)
    return _forecast(checker, "existence")


def find_shortcut(checker: Checker, rule: Verdict) -> Shortcut | None:
    """One that will be accepted, for a `rule` that is proved."""
    shortcut = propose_shortcut(checker.enclosure, rule, checker.request, checker.progress)
    return shortcut if shortcut is not None and _will_accept(checker, shortcut) else None


def _will_accept(checker: Checker, shortcut: Shortcut) -> bool:
    if checker.library.has_program:
        return checker.accepts(shortcut)
    name, text = checker.enclosure.origin.name, source.trial(checker.enclosure, shortcut)
    printed = compile_text(checker.library, checker.folder / "Forecast.v", text, name)
    return " ".join(printed).split() == ["=", "true", ":", "bool"]


def _forecast_in_coq(
    library: CoqLibrary, enclosure: Enclosure, theorem: Theorem, demanded: str | None, folder: Path
) -> Verdict:
    """Without OCaml, Coq itself runs the checker beforehand, which doubles the time."""
    name, text = enclosure.origin.name, source.examination(enclosure, theorem)
    printed = " ".join(compile_text(library, folder / "Forecast.v", text, name))
    match re.findall(r"\w+", re.sub(r"Outcome\.|%Z", "", printed)):
        case ["Failed", why, *figure, "outcome"]:
            return Verdict(theorem, why, figure=figure[0] if figure else None)
        case ["Reached", _, "outcome"] if theorem == "existence":
            return Verdict(theorem, None)
        case ["Reached", bound, "outcome"]:
            least = fmpq(int(bound), _UNIT)
            proposed = decimal_upper(least, 4)
            if not least <= rational(demanded or proposed) < 1:
                return Verdict(theorem, "Epsilon", figure=proposed)
            reached = proposed if rational(proposed) < 1 else None
            return Verdict(theorem, None, demanded or proposed, reached=reached)
    raise NotProvedError(f"{name}: Coq's forecast cannot be read")
