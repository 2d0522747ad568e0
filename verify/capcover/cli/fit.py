"""capcover fit"""

import math
from collections.abc import Sequence
from typing import Any

import click
import numpy as np

from capcover.api.fit import Fit, Model, fit
from capcover.approx.fit import degrees, values_at
from capcover.cli.reading import reading_options
from capcover.cli.streams import say
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.sources import single
from capcover.formats.write.canonical import format_table
from capcover.formats.write.output import paths_of, require_suffix, require_writable
from capcover.formats.write.sheets import Sheet, write_sheet
from capcover.model import PointSet
from capcover.wording import quoted

MAX_SWEEP = 1000


@click.command(short_help="Fit a polynomial to noisy values on a rule (floating point).")
@click.argument("rule")
@click.argument("values")
@click.option("--degree", type=int, required=True, metavar="L", help="The polynomial's degree.")
@click.option(
    "--model",
    type=click.Choice(["l1", "l2"]),
    default="l1",
    show_default=True,
    help="The penalty: λ·Σ|βα| or λ·Σ(βα)².",
)
@click.option(
    "--lambda",
    "sweep",
    default="0",
    show_default=True,
    metavar="X[,...]",
    help="One λ or several. LOW:HIGH:COUNT stands for COUNT values in geometric progression.",
)
@click.option(
    "--beta", metavar="FILE", help="β for each degree or each coefficient.  [default: ℓ(ℓ+1)]"
)
@click.option("--at", metavar="POINTS", help="Write the values at these points, not coefficients.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write here: .csv, .tsv, .json, .npy, .npz, .mat, or else text.",
)
@reading_options
def command(
    rule: str,
    values: str,
    degree: int,
    model: Model,
    sweep: str,
    beta: str | None,
    at: str | None,
    output: str | None,
    reading: dict[str, Any],
) -> None:
    """Fit a polynomial of degree L to VALUES, a column with one number for each node of RULE.

    An index or the nodes may stand beside the values. RULE must be exact to degree 2L, and the
    reading flags are for it. The table has one column for each λ. This is plain floating point:
    nothing is proved.
    """
    lambdas = _parse_sweep(sweep)
    sources = {name: single(name) for name in (rule, values, beta, at) if name is not None}
    inputs = paths_of(sources.values())
    if output is not None:
        require_suffix(output)
        require_writable(output, inputs)
    nodes = read_points(sources[rule], **reading)
    penalties = None if beta is None else sources[beta]
    points = None if at is None else read_points(sources[at])
    first = fit(nodes, sources[values], degree, model=model, beta=penalties)
    fits = [first.with_lambda(lam) for lam in lambdas]
    summary = [
        f"An l2-{model} fit of degree {degree} to {len(nodes)} values, "
        "in plain floating point: nothing here is proved.",
        *(f"Read {reading}" for reading in first.readings),
        *(f"Read {each.origin.name}: {each.origin.reading}" for each in [points] if each),
        *(
            f"fit{number}: lambda = {each.lam:.6g}, weighted residual {each.residual:.6g}, "
            f"{np.count_nonzero(each.coefficients)} of {len(each.coefficients)} coefficients not 0"
            for number, each in enumerate(fits, 1)
        ),
    ]
    sheet = _sheet(fits, points)
    if output is None:
        click.echo(format_table(summary, sheet.columns, sheet.decimals()), nl=False)
    else:
        write_sheet(sheet, output, summary, inputs)
        say("\n".join(summary))


def _parse_sweep(text: str) -> list[float]:
    lambdas: list[float] = []
    for part in text.split(","):
        try:
            numbers = [float(each) for each in part.split(":")]
        except ValueError:
            numbers = []
        match numbers:
            case [lam] if 0 <= lam < math.inf:
                lambdas.append(lam)
            case [low, high, count] if 0 < low < high < math.inf and count in range(
                2, MAX_SWEEP + 1
            ):
                lambdas += np.geomspace(low, high, int(count)).tolist()
            case _:
                raise InputError(
                    f"--lambda: {quoted(part)} is neither a number, 0 or more, nor a sweep such as "
                    f"1e-6:1:13 with 0 < LOW < HIGH and 2 to {MAX_SWEEP} values"
                )
    return lambdas


def _sheet(fits: Sequence[Fit], points: PointSet | None) -> Sheet:
    degree, columns = fits[0].degree, np.column_stack([each.coefficients for each in fits])
    if points is None:
        ell = degrees(degree)
        heading, table = "l k", np.column_stack([ell, np.arange(len(ell)) - ell**2 + 1, columns])
    else:
        vectors = points.to_array()
        heading, table = "x y z", np.column_stack([vectors, values_at(columns, degree, vectors)])
    names = [f"fit{number}" for number in range(1, len(fits) + 1)]
    name = "coefficients" if points is None else "values"
    return Sheet.of_doubles(name, " ".join([heading, *names]), table)
