"""`library`: build a folder of proved rules with few points, or improve it, in rounds of search."""

import math
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from flint import fmpq
from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.api.library_large import add_large_design
from capcover.api.prove import prove
from capcover.approx.arrange import arrange
from capcover.approx.refine import refine
from capcover.approx.search.symmetries import ANTIPODAL_GROUPS, GROUPS, Groups, least_size
from capcover.approx.search.walks import Candidate, Search, quick_antipodal_sizes, quick_sizes
from capcover.attempts import rounded
from capcover.batch import Job, Runner
from capcover.batch.driver import Reporter
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.kinds import DesignClaim
from capcover.coq.processes import cpu_seconds
from capcover.errors import CapcoverError, InputError
from capcover.formats.orbit_files import DECIMALS, ListedOrbit, Orbits
from capcover.formats.shipped.rules import (
    EQUAL,
    EVERY_DEGREE_UP_TO,
    Effort,
    Entry,
    Key,
    Library,
    has_inversion,
)
from capcover.formats.write.output import output_folder, require_writable
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.request import Request
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.geometry import NO_TURN
from capcover.rigorous.groups import point_group

ACCURACY = rational("1e-20")
"""Each rule is proved to lie this near to an exact one."""
ENOUGH = 68
"""Once Newton's method foresees so many bits, rounding to `DECIMALS` makes most of the error."""
SHORTEST_ROUND = 2.0
WIDEST_GAP = 0.05
"""A larger gap to the count is no more promising: at low degrees, it has no rules in it."""
QUICK_ANTIPODAL_FROM = 31
"""From this degree on, an antipodal rule is first sought at a size that is easy to reach."""


class Outcome(NamedTuple):
    found: tuple[Orbits, Certificate] | None
    seconds: float
    finished: bool
    """Whether no smaller size is left to try."""


class Round(NamedTuple):
    """One search for a rule with fewer points than `ceiling`. It touches no file."""

    epsilon: str
    degree: int
    ceiling: int | None
    seed: int
    seconds: float
    """Of this process's own time. A first rule is waited for."""
    antipodal: bool = False

    @property
    def groups(self) -> Groups:
        return ANTIPODAL_GROUPS if self.antipodal else GROUPS

    def shortcut(self) -> tuple[str, range] | None:
        """One group and a few easy sizes, if the round is to take the first rule among those."""
        weighted = self.epsilon != EQUAL
        if self.antipodal and self.degree >= QUICK_ANTIPODAL_FROM:
            group, sizes = "S10", quick_antipodal_sizes(self.degree, weighted)
        elif self.degree > EVERY_DEGREE_UP_TO:
            group, sizes = "I", quick_sizes(self.degree, weighted)
        else:
            return None
        return (group, sizes) if self.ceiling is None or self.ceiling >= sizes.stop else None

    def run(self, progress: Progress = silent) -> Outcome:
        start, candidates, finished = time.process_time(), list[Candidate](), True
        steps = Search(self.degree, float(self.epsilon), None, self.seed, self.groups)
        if shortcut := self.shortcut():
            group, sizes = shortcut
            steps.groups = (group,)
            progress("searching")
            with threadpool_limits(1, user_api="blas"):
                first = next(filter(None, steps.among(sizes)), None)
                proved = first and self._prove(first, progress)
            return Outcome(proved, time.process_time() - start, finished=False)
        steps.ceiling = self.ceiling
        progress(f"searching for fewer than {self.ceiling} points" if self.ceiling else "searching")
        with threadpool_limits(1, user_api="blas"):
            for candidate in steps:
                if candidate is not None:
                    candidates.append(candidate)
                    steps.ceiling = candidate.size
                    progress(f"searching for fewer than {candidate.size} points")
                if steps.ceiling and time.process_time() > start + self.seconds:
                    finished = False
                    break
            found = None
            while candidates and not (found := self._prove(candidates.pop(), progress)):
                finished = False
        return Outcome(found, time.process_time() - start, finished)

    def _prove(self, candidate: Candidate, progress: Progress) -> tuple[Orbits, Certificate] | None:
        """Refine the rule, and prove the very numbers that its file will stand for."""
        progress(f"proving a rule of {candidate.size} points")
        name = Entry(Path(), self.degree, self.epsilon, candidate.size, self.antipodal).path.name
        rough = tuple(
            ListedOrbit(len(points), tuple(map(rational, points[0].tolist())), self._weight(weight))
            for points, weight in zip(candidate.orbits, candidate.weights.tolist(), strict=True)
        )
        refined = self._refined(Orbits(candidate.group, rough).expand(name), candidate.group)
        if refined is None:
            return None
        orbits, first = [], 0
        for size, _, _ in rough:
            orbits.append(
                ListedOrbit(size, refined.rows[first], refined.weights and refined.weights[first])
            )
            first += size
        stored = Orbits(candidate.group, tuple(orbits))
        certificate = prove(stored.expand(name), self.degree, epsilon=self.epsilon)
        return (stored, certificate) if self._is_enough(certificate) else None

    def _is_enough(self, certificate: Certificate) -> bool:
        return (
            bool(certificate)
            and all(rational(x.upper) <= ACCURACY for x in certificate.bounds.values())
            and (not self.antipodal or has_inversion(claim_as(certificate, DesignClaim).group))
        )

    def _refined(self, rule: PointSet, group: str) -> PointSet | None:
        """The rule after Newton's method, with the decimals of its file. Nothing is proved yet."""
        request = Request(rule, self.degree, self.epsilon)
        with proof_arithmetic():
            start = arrange(*request.balls(), group, NO_TURN)
            if start is None or start.unknowns < start.equations(self.degree):
                return None
            proposal = refine(start, self.degree, float(request.max_move), 0, True, silent, ENOUGH)
            return None if proposal.inverse is None else rounded(request, proposal, DECIMALS)

    def _weight(self, weight: float) -> fmpq | None:
        return None if self.epsilon == EQUAL else rational(weight)


class Builder:
    """Chooses each round, and keeps what it finds and what it cost in the library's folder."""

    def __init__(self, folder: Path, keys: Iterable[Key], antipodal: bool = False) -> None:
        self.library, self._keys = Library(folder, antipodal), list(keys)
        self._efforts = self.library.efforts()

    def next_round(self, busy: Collection[Key] = ()) -> Round | None:
        """The round that is likeliest to gain, or None if there is nothing left to try."""
        best = max((key for key in self._keys if key not in busy), key=self._promise, default=None)
        return None if best is None or not self._promise(best) else self._round(best)

    def _round(self, key: Key) -> Round:
        effort, entry = self._efforts.get(key, Effort()), self.library.smallest(key[1], key[0])
        seconds = max(_round_length(key[1]), effort.fruitless / 2)
        return Round(*key, entry and entry.size, effort.rounds, seconds, self.library.antipodal)

    def finish(self, done: Round, outcome: Outcome) -> Entry | None:
        """Keep the outcome, and return the new rule if there is one."""
        key, entry = (done.epsilon, done.degree), None
        if outcome.found is not None:
            orbits, certificate = outcome.found
            entry = Entry(
                self.library.folder, done.degree, done.epsilon, certificate.points, done.antipodal
            )
            comments = [
                f"A rule of degree {done.degree} with epsilon = {done.epsilon} and {entry.size} "
                f"points, found by capcover library with seed {done.seed}.",
                "Each line stands for a whole orbit. `capcover convert` writes out all points.",
            ]
            self.library.add(entry, orbits.text(comments), certificate.to_json())
        before, spent = self._efforts.get(key, Effort()), math.ceil(outcome.seconds)
        fruitless = 0 if entry else before.fruitless + spent
        self._efforts[key] = Effort(
            before.rounds + 1, before.seconds + spent, fruitless, outcome.finished
        )
        self.library.record(self._efforts)
        return entry

    def _promise(self, key: Key) -> float:
        """It rises with the gap to the least size by counting, and falls with fruitless time."""
        (epsilon, degree), effort = key, self._efforts.get(key, Effort())
        if (upcoming := self._round(key)).ceiling is None or upcoming.shortcut():
            return 1 + 1 / degree
        if degree > EVERY_DEGREE_UP_TO:
            return 0
        gap = upcoming.ceiling / least_size(degree, epsilon != EQUAL, upcoming.groups) - 1
        if effort.finished or gap <= 0:
            return 0
        if gap > WIDEST_GAP and not effort.rounds:  # it has only been served by another rule
            return 1 + 1 / degree
        if epsilon == EQUAL:  # there the count is nearly always reached
            gap *= 5
        length = _round_length(degree)
        return min(gap, WIDEST_GAP) ** 2 * math.sqrt(length) / (length + effort.fruitless)


class Built(NamedTuple):
    gains: int
    rounds: int
    seconds: float
    missing: int
    """How many of the rules that were asked for are still not there."""
    status: int
    """The worst exit status of a round."""


def build(
    output: str,
    keys: Sequence[Key],
    budget: float,
    runner: Runner,
    reporter: Reporter,
    antipodal: bool = False,
) -> Built:
    """Run rounds for these rules until they have had `budget` seconds, or none can gain."""
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")
    output_folder(output, many=True)
    builder = Builder(Path(output), (key for key in keys if key[1] <= limits.MAX_DEGREE), antipodal)
    require_writable(builder.library.ledger)
    running, failed = dict[str, Round](), list[Round]()
    spent, rounds, gains, status = 0.0, 0, 0, 0

    def upcoming() -> Round | None:
        busy = {(each.epsilon, each.degree) for each in (*running.values(), *failed)}
        return builder.next_round(busy) if spent < budget else None

    def jobs() -> Iterator[Job[Outcome]]:
        while (each := upcoming()) is not None:
            running[name := f"t = {each.degree}, ε = {each.epsilon}"] = each
            yield Job(name, each.run, _memory(each))

    while upcoming():  # a round that ends may open another
        with closing(runner.run(jobs(), reporter)) as finished:
            for job, outcome in finished:
                done = running.pop(job.name)
                if isinstance(outcome, CapcoverError):
                    failed.append(done)
                    status = max(status, reporter.fail(outcome))
                    continue
                spent, rounds = spent + outcome.seconds, rounds + 1
                if entry := builder.finish(done, outcome):
                    gains += 1
                    before = f", down from {done.ceiling}" if done.ceiling else ""
                    reporter.echo(f"{job.name}: {entry.size} points are proved{before}")
    missing = sum(builder.library.smallest(t, e) is None for e, t in keys if t <= limits.MAX_DEGREE)
    built = Built(gains, rounds, spent, missing, status)
    large = {t for _, t in keys if t > limits.MAX_DEGREE} - {
        x.degree for x in builder.library.large
    }
    for degree in sorted(large):
        built = _with_large_design(built, Path(output), degree, budget, runner.jobs, reporter)
    return built


def _with_large_design(
    before: Built, folder: Path, degree: int, budget: float, cores: int, reporter: Reporter
) -> Built:
    """One more round, which finds and proves a design above degree 214, if the budget allows it."""
    gains, rounds, spent, missing, status = before
    if spent >= budget:
        return before._replace(missing=missing + 1)
    name, start = f"t = {degree}, ε = {EQUAL}", cpu_seconds()
    try:
        entry = add_large_design(folder, degree, cores, lambda step: reporter(f"{name}: {step}"))
    except CapcoverError as error:
        missing, status = missing + 1, max(status, reporter.fail(error))
    else:
        gains += 1
        reporter.echo(f"{name}: {entry.size} points are proved by the checker extracted from Coq")
    return Built(gains, rounds + 1, spent + cpu_seconds() - start, missing, status)


def _memory(each: Round) -> int:
    """About the peak bytes of a round."""
    if shortcut := each.shortcut():
        equations = (each.degree + 1) ** 2 // len(point_group(shortcut[0]))
        return limits.dense_memory(equations, equations) + 100 * each.degree**3
    equations = (each.degree + 1) ** 2 // 2
    return limits.dense_memory(equations, equations)


def _round_length(degree: int) -> float:
    return SHORTEST_ROUND + degree**2 / 250
