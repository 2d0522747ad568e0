"""`formal`: the conclusion of Corollary 3.3, or that of `prove`, as a theorem of Coq."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, cast

from numpy.typing import ArrayLike

from capcover.api.certify import degree_of, radius_option
from capcover.api.formal_range import prove_range
from capcover.api.formal_records import require_records_folder
from capcover.api.formal_rectangles import answer_for_rectangles, resolve_request
from capcover.api.prove import prove
from capcover.api.prove_request import LargeDegreeError
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.issuing import Number, decimal_option
from capcover.certificates.kinds import DesignClaim
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.coq.session import Answer
from capcover.coq.verdicts import Tier
from capcover.errors import InputError
from capcover.finding.files import CertificateFile
from capcover.finding.inputs import read_input
from capcover.finding.refined import find_refined
from capcover.formats.decode.contents import Readable
from capcover.formats.read.either import read_either
from capcover.formats.shipped.rules import large_design
from capcover.formats.sources import Source
from capcover.formats.write.output import PathLike
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.exact import rational
from capcover.words import formal as words
from capcover.words import formal_table as table_words
from capcover.words.summary import summary as summary_of

if TYPE_CHECKING:
    from capcover.coq.tables.session import TableAnswer


@dataclass(frozen=True)
class FormalResult:
    """What Coq has accepted. It is true if every theorem that was asked for is proved."""

    proved: bool
    epsilon: Decimal | None
    """That of `every_choice_is_a_rule` or `design_near`, or None if neither is proved."""
    theorems: tuple[str, ...]
    """The statements that are proved, in the terms of Claim.v."""
    tier: Tier
    axioms: tuple[str, ...] = field(repr=False)
    sha256: str = field(repr=False)
    """Of the rectangles or the table. It is empty for a closed theorem."""
    summary: str = field(repr=False)
    """What the command prints. It says which estimate failed."""
    answer: Answer | None = field(default=None, repr=False, compare=False)
    """For the command line. This and those below are no part of the public interface."""
    deleted_records: tuple[Path, ...] = field(default=(), repr=False, compare=False)
    table_answer: "TableAnswer | None" = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        return self.summary


def formal(
    enclosure: Enclosure | PointSet | Certificate | PathLike | ArrayLike | None = None,
    *,
    table: PointSet | PathLike | ArrayLike | None = None,
    refined: PointSet | None = None,
    radius: Number | None = None,
    epsilon: Number | None = None,
    existence: bool = False,
    tier: Tier | None = None,
    output: PathLike | None = None,
    records: PathLike | None = None,
    force: bool = False,
    closed: PathLike | None = None,
    degrees: Iterable[int] | None = None,
    small: bool = False,
    jobs: int | None = None,
    progress: Progress = silent,
) -> FormalResult:
    """Have Coq prove that every choice of points from the rectangles is a fundamental t_ε-design.

    `enclosure` and `radius` are as for `certify`. `epsilon` demands an ε; by default it is about
    the least that the checker can prove. `existence` also proves that some choice is an exact
    design. `tier` is "kernel" or "extracted"; by default the kernel takes t ≤ 30. `output` is a
    folder in which a referee can check the result without Python. `jobs` is the number of cores
    to use, by default all.

    `records` is a folder in which each theorem is noted. What an earlier run has noted there is
    not proved again, unless `force` is true. With `closed` and `degrees` in place of `enclosure`,
    the kernel proves that a design with (t+1)² points exists for each of these degrees, and that
    theorem is written to the file `closed`. With `small`, it has at most 1.1·(t+1)²/2 points.

    Given a certificate of `prove`, Coq proves that an exact rule lies near its `table`. That table
    and a `refined` one are found as `check` finds them, unless they are given. Points whose number
    is no square are first proved as by `prove` without options. Above degree 214, where `prove`
    ends, Coq alone proves that a design with equal weights is near them.

    A failed proof is a result that is false. Unusable input or a missing Coq raises `InputError`.
    """
    require_options(radius, epsilon, tier, jobs)
    cores = int(jobs or all_cores())
    if enclosure is None or closed is not None or degrees is not None or small:
        others = (enclosure, radius, epsilon, output, tier == "extracted" or None)
        if closed is None or degrees is None or any(each is not None for each in others):
            raise InputError("give either an enclosure, or else `closed` and `degrees` alone")
        folder = None if records is None else require_records_folder(records)
        theorem, axioms, summary = prove_range(
            list(degrees), os.fspath(closed), bool(small), folder, cores, progress
        )
        return FormalResult(True, None, (theorem,), "kernel", tuple(axioms), "", summary)

    library = CoqLibrary.find()
    inputs = [Path(enclosure)] if isinstance(enclosure, str | os.PathLike) else []
    file = _certificate_file(enclosure)
    data = file.load() if file else enclosure
    if not isinstance(data, Enclosure | PointSet | Certificate):
        data = read_numbers(data)
    if not isinstance(data, Certificate) and not (table is None and refined is None):
        raise InputError("`table` and `refined` are only for a certificate of `prove`")
    if (referee := None if output is None else Path(output)) is not None:
        session.require_referee_folder(referee, inputs)
    folder = None if records is None else require_records_folder(records)
    if isinstance(data, Certificate) or is_bare_table(data):
        if radius is not None or epsilon is not None or existence:
            raise InputError(
                "a radius, an ε and existence are only for rectangles or (t+1)² points; for a "
                "table, give the options to `capcover prove`, and its certificate to `formal`"
            )
        from capcover.api.formal_large import large_problem  # these import SciPy
        from capcover.api.formal_table import answer_to, problem_of

        try:
            certificate, points, refined = _with_certificate(data, file, table, refined, progress)
        except LargeDegreeError as large:
            problem = large_problem(cast(PointSet, data), large.degree, progress)
        else:
            if certificate.verdict != "proved":
                text = summary_of(certificate, table_words.name_of(points)) + table_words.NOT_ASKED
                return FormalResult(False, None, (), tier or "kernel", (), points.sha256, text)
            problem = problem_of(certificate, points, refined, progress)
        return _of_table(
            answer_to(problem, library, tier, referee, folder, force, cores, inputs, progress)
        )
    reach = None if radius is None else radius_option(radius)
    answer, deleted = answer_for_rectangles(
        data,
        reach,
        resolve_request(degree_of(data, reach), epsilon, bool(existence), tier, cores),
        library,
        referee=referee,
        records=folder,
        force=force,
        cores=cores,
        inputs=inputs,
        progress=progress,
    )
    return _result(answer, deleted)


def read_numbers(source: Readable, **reading: str | None) -> Enclosure | PointSet:
    """As `read_either`. But a large design of the library may have more points than that takes."""
    path = source.path if isinstance(source, Source) else source
    names_a_set = isinstance(source, Source) and source.variable is not None
    entry = large_design(Path(path)) if isinstance(path, str | os.PathLike) else None
    if entry is None or reading or names_a_set:
        return read_either(source, **reading)
    return entry.read()


def is_bare_table(data: Enclosure | PointSet) -> bool:
    """Whether these are points whose number is no square, so that they form no enclosure."""
    return isinstance(data, PointSet) and math.isqrt(len(data)) ** 2 != len(data)


def _certificate_file(given: object) -> CertificateFile | None:
    if isinstance(given, str | os.PathLike) and os.fspath(given).lower().endswith(".json"):
        file = CertificateFile(Path(given))
        return file if file.bears_mark() else None
    return None


def _with_certificate(
    data: Certificate | Enclosure | PointSet,
    file: CertificateFile | None,
    table: PointSet | PathLike | ArrayLike | None,
    refined: PointSet | None,
    progress: Progress,
) -> tuple[Certificate, PointSet, PointSet | None]:
    """The certificate, its table and its refined table."""
    if isinstance(data, PointSet):
        return prove(data, progress=progress), data, None
    if not (isinstance(data, Certificate) and isinstance(claim_of(data), DesignClaim)):
        raise InputError(
            f"{file.name if file else 'the certificate'}: it is not one of `capcover prove`; "
            "for rectangles, give `formal` their own file"
        )
    if not isinstance(points := read_input(data, table, file), PointSet):
        raise InputError(f"{points.origin.name}: these are rectangles, and no table of points")
    return data, points, refined or find_refined(data, file, points)


def _of_table(answer: "TableAnswer") -> FormalResult:
    problem, proved = answer.problem, answer.proved
    return FormalResult(
        proved=proved,
        epsilon=Decimal(problem.epsilon) if proved and problem.epsilon is not None else None,
        theorems=tuple(problem.statements().values()) if proved else (),
        tier=answer.tier,
        axioms=answer.outcome.axioms,
        sha256=problem.table.sha256,
        summary=table_words.summary(answer),
        table_answer=answer,
    )


def _result(answer: Answer, deleted_records: Sequence[Path]) -> FormalResult:
    rule, proved = answer.verdicts[0], [each for each in answer.verdicts if each.proved]
    return FormalResult(
        proved=answer.verdicts[-1].proved,
        epsilon=None if rule.epsilon is None else Decimal(rule.epsilon),
        theorems=tuple(words.statement(answer, verdict) for verdict in proved),
        tier=answer.request.tier,
        axioms=answer.axioms if proved else (),
        sha256=answer.enclosure.sha256,
        summary=words.summary(answer, answer.enclosure.origin.name),
        answer=answer,
        deleted_records=tuple(deleted_records),
    )


def require_options(
    radius: Number | None, epsilon: Number | None, tier: Tier | None, jobs: int | None
) -> None:
    """Refuse bad options, before any input is read."""
    if tier not in (None, "kernel", "extracted"):
        raise InputError(f"the tier must be 'kernel' or 'extracted', not {tier!r}")
    if epsilon is not None and not 0 <= rational(decimal_option(epsilon, "epsilon")) < 1:
        raise InputError(f"epsilon must be at least 0 and below 1, not {epsilon}")
    if radius is not None:
        radius_option(radius)
    if not (jobs is None or (isinstance(jobs, Integral) and jobs >= 1)):
        raise InputError(f"jobs must be a positive whole number, not {jobs!r}")


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
