"""The tables of the experiments."""

import math
from collections.abc import Mapping

import numpy as np

from capcover.approx.search.symmetries import least_size
from capcover.certificates.document import Bounds
from capcover.formats.shipped.rules import EQUAL, WEIGHTED, Key
from capcover.report.experiments.examples import (
    CAP_NOISE,
    DRAWS,
    EDGE,
    LAMBDAS,
    MODELS,
    NOISE,
    NOISES,
    NORMS,
    Cap,
    Polynomial,
)
from capcover.rigorous.exact import decimal_upper, rational
from capcover.rigorous.floats import Doubles
from capcover.words.markup import Column, Panel, TextTable

Counts = Mapping[Key, int]
WorstCases = dict[str, dict[Key, Bounds]]
"""E_s by s, then by rule."""

FAMILIES = {WEIGHTED: "ε = 0.1", EQUAL: "equal weights"}
FITTED_FROM = 10
"""Rates of decay are fitted from this degree on."""
TIE = 1e-6
"""Errors that differ by less than this share count as equal."""


def paper_range(t: int) -> tuple[int, int]:
    """Where the paper finds N(t, ε)."""
    return math.ceil((t + 1) ** 2 / 3) + 1, math.ceil((t + 2) ** 2 / 2) + 1


def series(values: Mapping[Key, object], epsilon: str) -> list[Key]:
    """The keys of one family of rules."""
    return [key for key in values if key[0] == epsilon]


def power_law(
    sizes: Counts, errors: Mapping[Key, Bounds], epsilon: str
) -> tuple[float, float] | None:
    """c and p of the least-squares line log E = log c + p·log N, if enough degrees are there."""
    keys = [key for key in series(errors, epsilon) if key[1] >= FITTED_FROM]
    if len(keys) < 3:
        return None
    x, y = np.log([[sizes[key], float(errors[key].upper)] for key in keys]).T
    slope, intercept = np.polyfit(x, y, 1)
    return math.exp(intercept), float(slope)


def counts(sizes: Counts) -> TextTable:
    columns = [
        Column("t", "t"),
        Column("points", "N(t, 0.1)"),
        Column("counting", "by counting"),
        Column("paper_low", "paper, from"),
        Column("paper_high", "paper, to"),
        Column("equal_points", "N(t, 0)"),
        Column("equal_counting", "by counting"),
    ]
    rows = [
        (
            t,
            sizes[WEIGHTED, t],
            least_size(t, True),
            *paper_range(t),
            sizes[EQUAL, t],
            least_size(t, False),
        )
        for _, t in series(sizes, WEIGHTED)
    ]
    notes = [
        "Each N is that of a proved rule in the library, and so an upper bound for the minimum.",
        "By counting: the fewest points that give the proof as many unknowns as equations, with "
        "any symmetry of the search. It limits this method, and is no lower bound for designs.",
        "Paper: the range ⌈(t+1)²/3⌉ + 1 to ⌈(t+2)²/2⌉ + 1 in which it finds N(t, ε).",
    ]
    cells = [{c.key: str(x) for c, x in zip(columns, row, strict=True)} for row in rows]
    return TextTable([Panel("The fewest points found", columns)], cells, notes)


def worst_cases(sizes: Counts, errors: WorstCases) -> TextTable:
    panels, notes = [], ["Each error is the upper end of an enclosure, rounded upward."]
    rows = {t: {"t": str(t)} for _, t in sizes}
    for epsilon, family in FAMILIES.items():
        columns = [Column("t", "t"), Column(f"points_eps{epsilon}", "N")]
        columns += [Column(f"error_s{s}_eps{epsilon}", f"s = {s}") for s in errors]
        panels.append(Panel(f"Worst-case errors, {family}", columns))
        for t, row in rows.items():
            cells = [decimal_upper(rational(e[epsilon, t].upper), 7) for e in errors.values()]
            row |= zip((c.key for c in columns[1:]), [str(sizes[epsilon, t]), *cells], strict=True)
        for s, each in errors.items():
            if law := power_law(sizes, each, epsilon):
                notes.append(
                    f"Least-squares fit for s = {s}, {family}, t ≥ {FITTED_FROM}: "
                    f"{law[0]:.4g}·N^{law[1]:.3f}."
                )
    return TextTable(panels, list(rows.values()), notes)


def polynomial(example: Polynomial) -> TextTable:
    names = {
        "plain": "λ = 1e-20",
        "l1": "l2–l1",
        "l2": "l2–l2",
        "wins": "l2–l1 wins",
        "lambda_l1": "best λ, l2–l1",
        "lambda_l2": "best λ, l2–l2",
    }
    panels, rows = [], [{"noise": f"{noise:g}"} for noise in NOISES]
    for n, norm in enumerate(NORMS):
        columns = [Column(f"{norm}_{key}", heading) for key, heading in names.items()]
        panels.append(Panel(f"Example 5.1: least {norm} errors", [Column("noise", "δ"), *columns]))
        for row, errors in zip(rows, example.errors[:, :, n], strict=True):
            l1, l2 = errors.min(axis=2)
            cells = [f"{x.mean():.4g}" for x in (errors[0, :, 0], l1, l2)]
            cells.append(f"{np.sum(l1 < l2 * (1 - TIE))} of {DRAWS}")
            cells += map(_best_lambda, errors.mean(axis=1))
            row |= zip((column.key for column in columns), cells, strict=True)
    note = (
        f"A random polynomial of degree {example.degree} on {example.points} points. Errors are "
        f"means over {DRAWS} draws of noise, each with its best λ. A win is a draw with an error "
        "smaller by more than one part in 10⁶. The λ shown is the best for the mean error, "
        "if any wins over the smallest."
    )
    return TextTable(panels, rows, [note])


def _best_lambda(errors: Doubles) -> str:
    return f"{LAMBDAS[errors.argmin()]:.0e}" if errors.min() < errors[0] * (1 - TIE) else "none"


def franke(sizes: Counts, errors: Mapping[Key, Doubles]) -> TextTable:
    """Compare the families at equal degree, and at equal N by interpolation."""
    weighted, equal = series(errors, WEIGHTED), series(errors, EQUAL)
    ours, theirs = (np.array([sizes[key] for key in keys]) for keys in (weighted, equal))
    shared = (theirs.min() <= ours) & (ours <= theirs.max())
    rows = []
    for n, norm in enumerate(NORMS):
        left, right = (np.array([errors[key][n] for key in keys]) for keys in (weighted, equal))
        interpolated = np.exp(np.interp(np.log(ours), np.log(theirs), np.log(right)))
        for basis, ratios in (("t", left / right), ("N", (left / interpolated)[shared])):
            wins, median = f"{np.sum(ratios < 1)} of {len(ratios)}", f"{np.median(ratios):.3f}"
            rows.append({"norm": norm, "basis": basis, "wins": wins, "ratio": median})
    columns = [
        Column("norm", "error", numeric=False),
        Column("basis", "at equal", numeric=False),
        Column("wins", "ε = 0.1 wins"),
        Column("ratio", "median ratio of errors"),
    ]
    note = (
        f"The Franke function, δ = {NOISE}, the l2–l1 model with L = ⌊t/2⌋; means over {DRAWS} "
        "draws, each with its best λ. At equal N, the equal-weight errors are interpolated on "
        "log–log axes."
    )
    return TextTable([Panel("Example 5.2: ε = 0.1 against equal weights", columns)], rows, [note])


def cap(example: Cap) -> TextTable:
    names = {
        "uniform": "uniform error",
        "l2": "L2 error",
        "edge": "rms error on the edge",
        "roughness": "L2 norm of the gradient",
        "size": "largest value",
    }
    rows = []
    for field, name in names.items():
        l1, l2 = (np.array([getattr(r, field) for r in example.restorations[m]]) for m in MODELS)
        means = {"l1": f"{l1.mean():.3f}", "l2": f"{l2.mean():.3f}"}
        rows.append({"name": name, **means, "wins": f"{np.sum(l1 < l2)} of {DRAWS}"})
    columns = [
        Column("name", "mean of", numeric=False),
        Column("l1", "l2–l1"),
        Column("l2", "l2–l2"),
        Column("wins", "l2–l1 is smaller"),
    ]
    note = (
        f"{len(example.nodes)} points, δ = {CAP_NOISE}, {DRAWS} draws, each with the λ of its "
        f"least uniform error. The edge is the band within {EDGE} of the cap's rim. The largest "
        f"value of f₂ itself is {example.size:.3f}. L2 norms are for the sphere of area 4π."
    )
    return TextTable([Panel("Example 5.3: the Franke function with a cap", columns)], rows, [note])
