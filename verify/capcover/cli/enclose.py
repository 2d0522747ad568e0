"""capcover enclose"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from capcover.api.certify import certify
from capcover.api.enclose import RADIUS, enclose, memory_needed, radius_option, starting_degree
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import output_folder, parse_degrees, paths_of, quiet_option
from capcover.cli.reading import reading_options
from capcover.errors import InputError, NotProvedError
from capcover.formats import catalogue
from capcover.formats.enclosures import read_enclosure, write_enclosure
from capcover.formats.output import require_writable
from capcover.formats.points import read_points
from capcover.formats.sources import Source, expand, single
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress
from capcover.wording import printable

Made = tuple[Enclosure, Certificate | None]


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
    quiet: bool,
    reading: dict[str, Any],
    runner: Runner,
) -> None:
    """Turn (t+1)² starting POINTS into rectangles, and prove that they hold an exact t-design.

    POINTS are files of points, or folders or archives of them.
    Exit status: 0 written, 1 no design found or proved, 2 bad input.
    """
    if not points and degree is None:
        raise click.UsageError("give POINTS, or --degree")
    radius, sources = radius_option(radius), expand(points)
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
            start = read_points(item, **reading)
            t, origin = starting_degree(start, *degrees), f"starting points {start.sha256}"
        target = Path(output or "") if folder is None else folder / catalogue.file_name(t)
        name, recipe = printable(str(target)), f"degree {t}, radius {radius}, {origin}"
        require_writable(target, inputs)
        if target in taken:
            raise InputError(f"{name}: two inputs have degree {t}, and both would be written here")
        taken.add(target)
        if folder is not None and target.exists() and not force:
            _require_same_recipe(target, recipe)
            display.echo(f"{name}: kept from an earlier run, not proved again")
            return 0

        def finish(made: Made) -> int:
            enclosure, certificate = made
            comments = ["Rectangles around a spherical design, made by capcover enclose:", recipe]
            write_enclosure(enclosure, target, comments=comments, inputs=inputs)
            display.echo(f"wrote {name} (t = {t}, N = {len(enclosure)})\n  {_proved(certificate)}")
            return 0

        run = partial(_make, start, t, radius, seed, not no_proof)
        return Job(name, run, memory_needed(t, start is None)), finish

    with Display(quiet) as display:
        raise SystemExit(run_batch(items, plan, runner, display))


def _make(
    start: PointSet | None, degree: int, radius: str, seed: int, proof: bool, progress: Progress
) -> Made:
    enclosure = enclose(start, degree=degree, radius=radius, seed=seed, progress=progress)
    if not proof:
        return enclosure, None
    certificate = certify(enclosure, progress=progress)
    if certificate.to_dict()["design_in_rectangles"] != "proved":
        raise NotProvedError(
            f"{enclosure.origin.name}: no exact design is proved to lie in the rectangles, so "
            "nothing was written; try other points, another --seed or a larger --radius"
        )
    return enclosure, certificate


def _proved(certificate: Certificate | None) -> str:
    if certificate is None:
        return "Nothing is proved yet: run `capcover certify` on it."
    wide = "They are too wide for Corollary 3.3: try `capcover certify --sharp`."
    corollary = certificate.statement if certificate.proved else wide
    return f"An exact design is proved to lie inside the rectangles.\n  {corollary}"


def _require_same_recipe(path: Path, recipe: str) -> None:
    source = single(path)
    if f"# {recipe}\n".encode() not in source.read()[:1000]:
        raise InputError(f"{source.name}: it exists, and was made otherwise; --force replaces it")
    read_enclosure(source)
