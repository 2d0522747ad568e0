"""Running the extracted checker."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from flint import fmpq
from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import Ended, cpu_seconds, run
from capcover.coq.seals import is_intact, seal
from capcover.coq.verdicts import FormalRequest, Shortcut, Theorem, Verdict
from capcover.errors import NotProvedError
from capcover.formats.write.canonical import format_table, is_exact, plain_decimal
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.rigorous.exact import decimal_upper, rational

RECTANGLES = "rectangles.txt"
START = "start.txt"
NONE = "-"
"""Stands for an argument that the program is not given."""
_DIGITS = 40
"""The largest number of digits in an ε."""


def canonical_text(enclosure: Enclosure) -> str:
    """What the program reads: the exact numbers, and nothing else of the input."""
    return _as_text(enclosure.boxes)


def start_text(shortcut: Shortcut) -> str:
    """The program reads a start as rectangles of width zero."""
    return _as_text((theta, theta, phi, phi) for theta, phi in shortcut.start)


def _as_text(boxes: Iterable[Sequence[fmpq]]) -> str:
    rows = (map(exactly, box) for box in boxes)
    return format_table([], "theta_lo theta_hi phi_lo phi_hi", rows)


def exactly(value: fmpq) -> str:
    if is_exact([[value]], as_doubles=False):
        return plain_decimal(value)
    return f"{value.p}/{value.q}"


def _as_decimal(printed: str) -> str:
    """A number that the program prints is a decimal, or a fraction over a power of ten."""
    return decimal_upper(fmpq(*Fraction(printed).as_integer_ratio()), _DIGITS)


def propose_shortcut(
    enclosure: Enclosure, rule: Verdict, request: FormalRequest, progress: Progress
) -> Shortcut | None:
    """Propose how to derive existence from the proved `rule`. None if no design is found."""
    from capcover.coq.start import fine_start  # which imports SciPy

    progress("finding a start near a design")
    with threadpool_limits(request.jobs, user_api="blas"):
        start = fine_start(enclosure)
    return None if start is None else Shortcut(str(rule.reached or rule.epsilon), start)


def require_room_for_existence(enclosure: Enclosure, request: FormalRequest) -> None:
    """Check the memory for existence without the shortcut, whose matrix is twice the rule's."""
    needed = request.memory(len(enclosure), matrices=2)
    limits.require_room(enclosure.origin.name, enclosure.degree, needed)


@dataclass(frozen=True)
class Checker:
    """The program for one enclosure. Its hints and journals stay in `folder` for a later run."""

    library: CoqLibrary
    enclosure: Enclosure
    request: FormalRequest
    folder: Path
    progress: Progress

    def prove_existence(self, rule: Verdict) -> Verdict:
        """Prove existence by the shortcut if possible, and else with a second matrix product."""
        start = cpu_seconds()
        shortcut = propose_shortcut(self.enclosure, rule, self.request, self.progress)
        if shortcut is not None and self.accepts(shortcut):
            verdict = Verdict("existence", None, shortcut=shortcut)
        else:
            require_room_for_existence(self.enclosure, self.request)
            verdict = self.prove("existence")
        return replace(verdict, cpu_seconds=cpu_seconds() - start)

    def accepts(self, shortcut: Shortcut) -> bool:
        """Whether the shortcut shows a design in the rectangles, if the rule holds for its ε."""
        self.progress("checking that a design lies near that start")
        self._write_rectangles()
        (self.folder / START).write_text(start_text(shortcut), encoding="ascii")
        epsilon = plain_decimal(rational(shortcut.reached))
        ended = self._run("longitudes", START, epsilon)
        if ended.status == 0 and f"holds a design if reached {epsilon}" in ended.lines:
            return True
        if ended.status == 1 and "refused Longitudes" in ended.lines:
            return False
        raise self._stopped(ended)

    def prove(self, theorem: Theorem) -> Verdict:
        """Make an approximate inverse as the hint, and have the program check the theorem."""
        start = cpu_seconds()
        self._write_rectangles()
        hint = self.folder / f"{theorem}.hint"
        if not is_intact(stamp := hint.with_suffix(".seal")):
            self._write_hint(theorem, hint)
            seal(stamp, [hint])
        verdict = self.check(theorem, hint.name, f"{theorem}.journal")
        return replace(verdict, cpu_seconds=cpu_seconds() - start)

    def forecast(self, theorem: Theorem) -> Verdict:
        """What the kernel will find: with no hint, the program makes the one that Coq would."""
        self._write_rectangles()
        return self.check(theorem, NONE, NONE)

    def check(self, theorem: Theorem, hint: str, journal: str) -> Verdict:
        """Run the program with these files of the folder."""
        self.progress(f"preparing to check the {theorem}")
        argument = NONE  # for existence this is the start, which the program finds by itself
        if theorem == "rule" and self.request.epsilon is not None:
            argument = plain_decimal(rational(self.request.epsilon))
        ended = self._run(theorem, hint, argument, str(self.request.jobs), journal)
        said = {words[0]: words[1:] for words in map(str.split, ended.lines) if words}
        resumed = next((int(x.split()[1]) for x in ended.lines if x.startswith("rows ")), 0)
        if ended.status == 0 and theorem == "rule" and "proved" in said:
            epsilon = _as_decimal(said["proved"][0])
            reached = _as_decimal(said["reached"][0]) if "reached" in said else None
            return Verdict(theorem, None, epsilon, resumed_rows=resumed, reached=reached)
        if ended.status == 0 and theorem == "existence" and "holds a design" in ended.lines:
            return Verdict(theorem, None, resumed_rows=resumed)
        if ended.status == 1 and "refused" in said:
            why, *figures = said["refused"] + said.get("least", [])
            return Verdict(theorem, why, figure=_as_decimal(figures[0]) if figures else None)
        raise self._stopped(ended)

    def _write_rectangles(self) -> None:
        (self.folder / RECTANGLES).write_text(canonical_text(self.enclosure), encoding="ascii")

    def _write_hint(self, theorem: Theorem, hint: Path) -> None:
        from capcover.coq import hints  # which imports SciPy

        self.progress(f"tabulating the matrix for the {theorem}")
        matrix = self.folder / "matrix"
        if (ended := self._run("matrix" if theorem == "rule" else "jacobian", matrix.name)).status:
            raise self._stopped(ended)
        self.progress("inverting the matrix approximately")
        write = hints.write_inverse if theorem == "rule" else hints.write_right_inverse
        with threadpool_limits(self.request.jobs, user_api="blas"):
            write(matrix, self.enclosure, hint)
        matrix.unlink()

    def _run(self, command: str, *arguments: str) -> Ended:
        def tell(line: str) -> None:
            match line.split():
                case ["rows", done, total]:
                    self.progress(f"checking the {command}: {done} of {total} rows have passed")

        common = [command, str(self.enclosure.degree), RECTANGLES]
        return run([self.library.program, *common, *arguments], self.folder, tell)

    def _stopped(self, ended: Ended) -> NotProvedError:
        ended = Ended(ended.status, [line for line in ended.lines if not line.startswith("rows ")])
        return NotProvedError(
            f"{self.enclosure.origin.name}: the extracted checker stopped: {ended.last_words()}"
        )
