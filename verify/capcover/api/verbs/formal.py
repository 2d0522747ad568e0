"""`formal` for one input or many: their folders, their records, and going on from those."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from capcover import limits
from capcover.api.formal import Wishes, all_cores, rectangles_of, settle, wider_covers
from capcover.api.verbs.certificates import Input, numbered
from capcover.batch import Job, Runner
from capcover.batch.driver import Plan, Reporter, run_batch
from capcover.coq import session
from capcover.coq.fingerprint import fingerprint
from capcover.coq.library import CoqLibrary
from capcover.coq.records import CATALOGUE, TheoremRecord, file_name
from capcover.coq.session import Answer
from capcover.coq.verdicts import CoqQuestion, Verdict
from capcover.errors import InputError
from capcover.formats.read.either import provable, read_either
from capcover.formats.sources import Source
from capcover.formats.write.output import make_folder, paths_of, require_writable, write_atomically
from capcover.model import Enclosure
from capcover.wording import counted, printable
from capcover.words import formal as words


@dataclass(frozen=True)
class Batch:
    """How the inputs are read and run, and where the results go."""

    reading: dict[str, str]
    from_catalogue: bool
    output: str | None
    records: str | None
    force: bool
    verbose: bool
    jobs: int | None
    memory: int | None


def prove_files(sources: Sequence[Source], wishes: Wishes, batch: Batch, reporter: Reporter) -> int:
    """Prove, show and save the theorems for each source, and return the exit status.

    Several inputs share the jobs out, and a single one has them all. Without a number of jobs,
    the inputs take turns and each has every core.
    """
    library, inputs, many = CoqLibrary.find(), paths_of(sources), len(sources) > 1
    cores = batch.jobs or all_cores()
    at_once = min(batch.jobs or 1, len(sources)) or 1
    records = _records_folder(batch, many)
    answers: list[Answer] = []

    def plan(item: Input) -> Plan[Answer]:
        folder = _referee_folder(batch, item, many)
        if folder is not None:
            session.require_referee_folder(folder, inputs)
        reporter(f"{item.name}: reading")
        data = read_either(provable(item.source), **batch.reading)
        enclosure = rectangles_of(data, wishes.radius, reporter)
        question = wishes.question(enclosure.degree, cores // at_once)
        name = f"catalogue {Path(item.name).name}" if batch.from_catalogue else item.name
        if getattr(data, "weights", None) is not None:
            name += " (without its weights)"

        def finish(answer: Answer) -> int:
            proved = answer.verdicts[-1].proved
            if not many:
                reporter.echo(words.summary(answer, name))
            elif batch.verbose or not proved:
                reporter.echo(words.summary(answer, name) + "\n")
            else:
                reporter.echo(words.one_line(answer, name))
            answers.append(answer)
            if records is not None:
                _save_records(answer, batch.from_catalogue, records, inputs)
                _withdraw_records(answer, recorded, records, reporter)
            if folder is not None and answer.verdicts[0].proved:
                session.write_referee_folder(answer, folder, inputs)
                if not many:
                    reporter.echo(words.of_folder(answer, str(folder)), err=True)
            elif folder is not None and session.holds_a_result(folder):
                reporter.echo(words.of_older_folder(str(folder)), err=True)
            return 0 if proved else 1

        recorded = () if records is None else _recorded(enclosure, question, library, records)
        kept = () if batch.force else recorded
        if len(kept) == len(question.theorems):
            axioms = tuple(library.allowed_axioms())
            return finish(Answer(question, enclosure, library, kept, axioms))
        memory = question.memory(len(enclosure))
        limits.require_room(item.name, enclosure.degree, memory)
        session.prepare(library, question, cores, reporter)
        wider = wider_covers(data, enclosure, wishes)
        run = partial(settle, library, enclosure, wider, question, kept, batch.force)
        return Job(name, run, memory), finish

    status = run_batch(list(numbered(sources)), plan, Runner(at_once, batch.memory), reporter)
    if many and not batch.verbose:
        _tell_trust(answers, reporter)
    if count := sum(verdict.is_kept for answer in answers for verdict in answer.verdicts):
        reporter.echo(
            f"This rests on {counted(count, 'record')} in {printable(str(records))} that Coq has "
            "not checked again: --force proves again.",
            err=True,
        )
    return status


def _referee_folder(batch: Batch, item: Input, many: bool) -> Path | None:
    if batch.output is None:
        return None
    return Path(batch.output, item.stem) if many else Path(batch.output)


def _records_folder(batch: Batch, many: bool) -> Path | None:
    if batch.records is None and not (many and batch.output is not None):
        return None
    folder = make_folder(batch.records or str(batch.output))
    require_writable(folder / "record.json")
    return folder


def _current_record(path: Path, enclosure: Enclosure) -> TheoremRecord | None:
    """The one in this file, if it is for these rectangles, and its code is unchanged."""
    try:
        record = TheoremRecord.load(path)
    except InputError:
        return None
    return record if record.sha256 == enclosure.sha256 and record.is_current else None


def _recorded(
    enclosure: Enclosure, question: CoqQuestion, library: CoqLibrary, folder: Path
) -> tuple[Verdict, ...]:
    """The verdicts that an earlier run has recorded for this question, up to the first gap."""
    kept = []
    for theorem in question.theorems:
        name = file_name(enclosure.degree, enclosure.sha256, theorem, question.tier)
        record = _current_record(folder / name, enclosure)
        if record is None or record.is_bettered_by(library.coq_version):
            break
        if question.epsilon is None:
            has_epsilon = not record.epsilon_was_demanded
        else:
            has_epsilon = record.epsilon == question.epsilon
        if not (has_epsilon or theorem == "existence"):
            break
        kept.append(Verdict(theorem, None, record.epsilon, is_kept=True))
    return tuple(kept)


def _withdraw_records(
    answer: Answer, recorded: Sequence[Verdict], folder: Path, reporter: Reporter
) -> None:
    """Delete those that a new run has failed to confirm."""
    enclosure, tier = answer.enclosure, answer.question.tier
    for old in recorded[sum(verdict.proved for verdict in answer.verdicts) :]:
        path = folder / file_name(enclosure.degree, enclosure.sha256, old.theorem, tier)
        path.unlink(missing_ok=True)
        reporter.echo(printable(f"deleted {path}, which this run did not confirm"), err=True)


def _save_records(answer: Answer, from_catalogue: bool, folder: Path, inputs: set[Path]) -> None:
    enclosure, question = answer.enclosure, answer.question
    radius = enclosure.origin.options.get("radius")
    proved = [verdict for verdict in answer.verdicts if verdict.proved and not verdict.is_kept]
    for verdict in proved:
        record = TheoremRecord(
            name=CATALOGUE if from_catalogue else Path(enclosure.origin.name).name,
            sha256=enclosure.sha256,
            radius=None if radius is None else str(radius),
            degree=enclosure.degree,
            theorem=verdict.theorem,
            tier=question.tier,
            epsilon=verdict.epsilon,
            epsilon_was_demanded=verdict.theorem == "rule" and question.epsilon is not None,
            cpu_seconds=round(verdict.cpu_seconds, 1),
            with_other_theorem=question.tier == "kernel" and len(proved) > 1,
            resumed_rows=verdict.resumed_rows,
            coq=answer.library.coq_version,
            library=answer.library.sha256,
            code=fingerprint(verdict.theorem, question.tier),
        )
        old = _current_record(folder / record.file_name, enclosure)
        if old is None or record.replaces(old):
            write_atomically(folder / record.file_name, record.to_json(), inputs)


def _tell_trust(answers: Sequence[Answer], reporter: Reporter) -> None:
    """What the short lines of several inputs leave out, said once."""
    proved = [answer for answer in answers if answer.verdicts[-1].proved]
    for line in sorted({line for answer in proved for line in words.trust(answer)}, reverse=True):
        reporter.echo(line)
