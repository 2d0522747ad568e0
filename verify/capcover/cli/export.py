"""capcover export"""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np
from flint import fmpq

from capcover.api.export import Numbers, Rule, epsilon_of, export
from capcover.cli.display import Display
from capcover.cli.options import quiet_option
from capcover.cli.reading import enclosure_options
from capcover.errors import InputError
from capcover.formats.read.either import provable
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.shipped import catalogue
from capcover.formats.sources import single
from capcover.formats.write.output import holds_doubles, paths_of, require_suffix, require_writable
from capcover.formats.write.points import format_points, write_points
from capcover.model import PointSet
from capcover.rigorous.exact import decimal_upper, rational
from capcover.wording import printable


@click.command(short_help="Write nodes and weights, ready to integrate with.")
@click.argument("file", required=False)
@click.option("--degree", type=int, metavar="T", help="Use a shipped rule of this degree.")
@click.option(
    "--epsilon",
    metavar="E",
    help="Use the library's smallest rule whose weights differ at most so much: 0.1 for the fewest "
    "points, 0 for equal weights.  [default: the catalogue's (T+1)² points]",
)
@click.option(
    "--digits", type=int, metavar="D", help="With --epsilon, refine and prove to D decimals."
)
@click.option(
    "--total",
    type=click.Choice(["4pi", "1"]),
    default="4pi",
    show_default=True,
    help="The sum of the weights.",
)
@click.option("--angles", is_flag=True, help="Write rows θ φ w, not x y z w.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@enclosure_options
@quiet_option
def command(
    file: str | None,
    degree: int | None,
    angles: bool,
    output: str | None,
    reading: dict[str, Any],
    quiet: bool,
    **options: Any,
) -> None:
    """Write a proved rule with few points from the library, or nodes from an enclosure.

    Without --epsilon, the doubles θ and φ lie in the rectangles of FILE or of the catalogue, and
    the weights make them exact to degree t.
    """
    if (file is None) == (degree is None):
        raise click.UsageError("give either FILE, or --degree for a shipped rule")
    if options["epsilon"] is not None and (file is not None or reading):
        raise click.UsageError(
            "--epsilon chooses a shipped rule, so no FILE is read: give --degree"
        )
    if options["epsilon"] is None and options["digits"] is not None:
        raise click.UsageError("--digits is for the library's rules: add --epsilon 0.1, or 0")
    source = None
    if options["epsilon"] is None:
        source = single(catalogue.path(degree or 0) if file is None else file)
    inputs = paths_of([source] if source else [])
    if output is not None:
        require_suffix(output)
        require_writable(output, inputs)
        if options["digits"] is not None and holds_doubles(output):
            raise InputError(
                f"{printable(output)}: this format holds doubles, and would lose the --digits; "
                "end the name in .txt, .csv or .json"
            )

    with Display(quiet, "export: working") as display:
        if source is None:
            rule = export(degree or 0, progress=display, **options)
            comments = list(_claims(rule, converted=angles or options["total"] == "1"))
        else:
            rule = export(enclosure := read_enclosure(provable(source), **reading), **options)
            origin = f"from the enclosure {enclosure.sha256}"
            comments = [f"A rule of degree {rule.degree} in doubles, {origin}"]
        table = _table(rule, angles, options["total"])
    if output is None:
        click.echo(format_points(table, comments), nl=False)
    else:
        write_points(table, output, comments=comments, inputs=inputs)


def _claims(rule: Rule, converted: bool) -> Iterator[str]:
    """What is proved of a rule from the library, in ASCII, as any program can skip that."""
    if (certificate := rule.certificate) is None:
        return
    bounds = certificate.bounds

    def bound(name: str) -> str:
        """With digits, one bound holds for the points and the weights alike."""
        return decimal_upper(rational(bounds["refined_distance" if rule.digits else name].upper), 2)

    yield (
        f"A rule of degree {rule.degree} with epsilon = {epsilon_of(certificate)}: "
        f"{certificate.points} points, symmetry {certificate.to_dict()['symmetry']['group']}."
    )
    claim = f"Proved: each direction is within {bound('distance')} of a point of an exact rule"
    if "weight_distance" in bounds:
        claim += f", and each weight within {bound('weight_distance')} times the mean"
    yield f"{claim}."
    if rule.digits is None:
        yield "That holds for the library's decimals, from which these doubles are rounded."
    elif converted:
        yield "That holds for x y z w with the total 4 pi, from which these are converted."


def _table(rule: Rule, angles: bool, total: Any) -> PointSet:
    """The decimals that are written. Weights get more of them than points, as they are smaller."""

    def decimals(values: Numbers, more: int = 0) -> tuple[fmpq, ...]:
        if rule.digits is None:
            return tuple(rational(f"{x:.17g}") for x in values.tolist())
        scale = 10 ** (rule.digits + more)
        return tuple(fmpq((_exact(x) * scale + fmpq(1, 2)).floor(), scale) for x in values)

    rows = np.column_stack([rule.theta, rule.phi]) if angles else rule.xyz
    more = len(str(len(rows))) + (total == "1")
    return PointSet(tuple(map(decimals, rows)), decimals(rule.weights, more), total)


def _exact(number: Any) -> fmpq:
    """The value of one of mpmath's numbers."""
    mantissa, exponent = map(int, number.man_exp)
    return (-1 if number < 0 else 1) * abs(mantissa) * fmpq(2) ** exponent
