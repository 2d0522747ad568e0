"""Proving in Coq's kernel: find what can be proved, state it, and have `coqc` accept it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from flint import fmpq

from capcover.coq import source
from capcover.coq.extracted import Checker
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import cpu_seconds, run
from capcover.coq.verdicts import CoqQuestion, Theorem, Verdict
from capcover.errors import NotProvedError
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.rigorous.exact import decimal_upper, rational

RESULT = "Result.v"
_UNIT = 2**80
"""The denominator of `least_epsilon`, in Checker/Checker.v."""


def prove(
    library: CoqLibrary,
    enclosure: Enclosure,
    question: CoqQuestion,
    folder: Path,
    progress: Progress,
) -> tuple[list[Verdict], list[str]]:
    """A verdict for each theorem up to the first that fails, and the axioms that Coq printed.

    A forecast proposes ε or refuses. Only the compilation of Result.v makes it a proof.
    """
    start, name = cpu_seconds(), enclosure.origin.name
    verdicts = []
    for theorem in question.theorems:
        progress("finding what can be proved")
        if library.has_program:
            checker = Checker(library, enclosure, question, folder, progress)
            verdicts.append(checker.forecast(theorem))
        else:
            verdicts.append(_forecast_in_coq(library, enclosure, theorem, question.epsilon, folder))
        if not verdicts[-1].proved:
            break
    if (epsilon := verdicts[0].epsilon) is None:
        return verdicts, []
    progress(f"Coq's kernel is checking {RESULT}")
    text = source.result(enclosure, epsilon, [each.theorem for each in verdicts if each.proved])
    axioms = check_theorems(library, folder / RESULT, text, name)
    return [replace(each, cpu_seconds=cpu_seconds() - start) for each in verdicts], axioms


def check_theorems(library: CoqLibrary, path: Path, text: str, name: str) -> list[str]:
    """The axioms of the theorems in a text of ours. If Coq refuses it, this raises an error."""
    return _accepted_axioms(_compile(library, path, text, name), library, name)


def _compile(library: CoqLibrary, path: Path, text: str, name: str) -> list[str]:
    """What Coq prints in accepting the text. If it does not accept it, this raises an error."""
    path.write_text(text, encoding="ascii")
    options = ["-q", "-noglob", "-w", "-all", "-Q", str(library.folder), "Capcover"]
    ended = run(["coqc", *options, path.name], path.parent)
    if ended.status != 0:
        raise NotProvedError(f"{name}: Coq did not accept {path.name}: {ended.last_words()}")
    return ended.lines


def _accepted_axioms(printed: Iterable[str], library: CoqLibrary, name: str) -> list[str]:
    """The full names of what `Print Assumptions` has listed. Any but the library's is an error.

    Coq starts a line with each name, less the modules that are imported, and indents the rest.
    """
    found = {line.split()[0] for line in printed if line and not line[0].isspace()}
    if "Axioms:" not in found:
        raise NotProvedError(f"{name}: Coq did not list the axioms of the theorem")
    allowed, axioms = library.allowed_axioms(), set()
    for short in found - {"Axioms:"}:
        if not (full := [each for each in allowed if f".{each}".endswith(f".{short}")]):
            raise NotProvedError(f"{name}: the theorem assumes {short}, which is not allowed")
        axioms.add(full[0])
    return sorted(axioms)


def _forecast_in_coq(
    library: CoqLibrary, enclosure: Enclosure, theorem: Theorem, demanded: str | None, folder: Path
) -> Verdict:
    """Without OCaml, Coq itself runs the checker beforehand, which doubles the time."""
    name, text = enclosure.origin.name, source.examination(enclosure, theorem)
    printed = " ".join(_compile(library, folder / "Forecast.v", text, name))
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
            return Verdict(theorem, None, demanded or proposed)
    raise NotProvedError(f"{name}: Coq's forecast cannot be read")
