"""capcover enclose"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from capcover import limits
from capcover.api.certify import certify
from capcover.api.enclose import (
    RADIUS,
    enclose,
    memory_needed,
    other_start,
    radius_option,
    starting_degree,
    starting_points,
)
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import (
    output_folder,
    parse_degrees,
    paths_of,
    quiet_option,
    verbose_option,
)
from capcover.cli.reading import reading_options, sets_in
from capcover.errors import InputError, NotProvedError
from capcover.formats.read.either import provable, read_either
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.shipped import catalogue
from capcover.formats.sources import Source, single
from capcover.formats.write.enclosures import write_enclosure
from capcover.formats.write.output import holds_doubles, require_suffix, require_writable
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import Box, rational
from capcover.wording import printable

Made = tuple[Enclosure, Certificate | None]

PROVED = "Rectangles around a spherical design, made by capcover enclose:"
UNPROVED = "Rectangles proposed without proof, by capcover enclose --no-proof:"


@click.command(short_help="Make rectangles around an exact design.")
@click.argument("points", nargs=-1)
@click.option(
    "--degree", metavar="T[-T][,...]", help="Start from a seeded spiral, not from POINTS."
)
@click.option("--radius", default=RADIUS, show_default=True, help="The largest radius of a box.")
@click.option("--seed", type=click.IntRange(min=0), default=0, help="The spiral's seed.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The file to write. For several degrees this is a folder, and a run resumes from it.  "
    "[default: tNNN.txt.gz here]",
)
@click.option("--no-proof", is_flag=True, help="Write the rectangles without certifying them.")
@click.option("--force", is_flag=True, help="Replace what the output folder already holds.")
@verbose_option
@quiet_option
@reading_options
@batch_options
def command(
    points: tuple[str, ...],
    degree: str | None,
    radius: str,
    seed: int,
    output: str | None,
    no_proof: bool,
    force: bool,
    verbose: bool,
    quiet: bool,
    reading: dict[str, Any],
    runner: Runner,
) -> None:
    """Turn (t+1)² starting POINTS into rectangles, and prove that they hold an exact t-design.

    POINTS are files of points or of rectangles, or folders or archives of them.
    Exit status: 0 written, 1 no design found or proved, 2 bad input.
    """
    if not points and degree is None:
        raise click.UsageError("give POINTS, or --degree")
    radius, sources = radius_option(radius), sets_in(points, reading)
    degrees = [] if degree is None else parse_degrees(degree)
    if sources and len(degrees) > 1:
        raise click.UsageError("with POINTS, --degree can only confirm their one degree")
    items: list[Source | int] = [*sources] or [*degrees]
    inputs = paths_of(sources)
    folder = output_folder("." if output is None else output, len(items) > 1)
    taken: set[Path] = set()

    def plan(item: Source | int) -> Plan[Made]:
        if isinstance(item, int):
            start, t, origin = None, item, f"seed {seed}"
        else:
            display(f"{item.name}: reading")
            start = starting_points(read_either(provable(item), **reading))
            t, origin = starting_degree(start, *degrees), f"starting points {start.sha256}"
        target = Path(output or "") if folder is None else folder / catalogue.file_name(t)
        name, recipe = printable(str(target)), f"degree {t}, radius {radius}, {origin}"
        require_suffix(target)
        require_writable(target, inputs)
        if target in taken:
            raise InputError(f"{name}: two inputs have degree {t}, and both would be written here")
        taken.add(target)
        is_kept = folder is not None and target.exists() and not force

        def finish(made: Made) -> int:
            enclosure, certificate = made
            if not is_kept:
                comments = [UNPROVED if certificate is None else PROVED, recipe]
                write_enclosure(enclosure, target, comments=comments, inputs=inputs)
            done = f"{'kept' if is_kept else 'wrote'} {name} (t = {t}, N = {len(enclosure)})"
            done += ", rounded outward into doubles" * holds_doubles(target)
            display.echo(_report(done, start, certificate, verbose or len(items) == 1))
            return 0

        again = "--force makes the file again; if that fails too, " * is_kept
        advice = None if no_proof else again + other_start(t, start is None)
        if is_kept:
            run = partial(_prove, _made_by(recipe, target), advice)
            return Job(name, run, 0 if no_proof else limits.certify_memory(t)), finish
        propose = partial(enclose, start, degree=t, radius=radius, seed=seed)
        run = partial(_make, propose, holds_doubles(target), advice)
        return Job(name, run, memory_needed(t, start is None)), finish

    with Display(quiet) as display:
        raise SystemExit(run_batch(items, plan, runner, display))


def _make(
    propose: Callable[..., Enclosure], as_doubles: bool, advice: str | None, progress: Progress
) -> Made:
    """What is proved must be what is written, so any rounding comes first."""
    enclosure = propose(progress=progress)
    if as_doubles:
        boxes = tuple(Box(*map(rational, row)) for row in enclosure.to_array().tolist())
        enclosure = Enclosure(boxes, enclosure.origin)
    return _prove(enclosure, advice, progress)


def _prove(enclosure: Enclosure, advice: str | None, progress: Progress) -> Made:
    """`advice` is for the case that the proof fails. Without it, none is attempted."""
    if advice is None:
        return enclosure, None
    certificate = certify(enclosure, progress=progress)
    if certificate.to_dict()["design_in_rectangles"] != "proved":
        cause = ", as Y seems singular there" * (certificate.hypotheses["nonsingular"] != "proved")
        raise NotProvedError(
            f"{enclosure.origin.name}: no exact design is proved to lie in the rectangles{cause}. "
            f"Nothing was written; {advice}"
        )
    return enclosure, certificate


def _report(done: str, start: PointSet | None, proof: Certificate | None, details: bool) -> str:
    if not details:
        unused = "; the weights were not used" * (start is not None and start.weights is not None)
        inside = "nothing is proved" if proof is None else "an exact design is proved to lie inside"
        return f"{done}: {inside}{unused}"
    lines = [done, "Nothing is proved yet: run `capcover certify` on it."]
    if proof is not None:
        lines[1] = "An exact design is proved to lie inside the rectangles."
        failure = ["Corollary 3.3 does not apply to them.", *proof.to_dict()["notes"]]
        lines += [proof.statement] if proof.proved else failure
    if start is not None:
        lines.append(f"Start: {start.origin.name}, read as {start.origin.reading}")
    return "\n  ".join(map(printable, lines))


def _made_by(recipe: str, path: Path) -> Enclosure:
    source = single(path)
    if f"# {recipe}\n".encode() not in source.read()[:1000]:
        raise InputError(f"{source.name}: it exists, and was made otherwise; --force replaces it")
    return read_enclosure(source)
