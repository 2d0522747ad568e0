"""The figures of the experiments, numbered as in the paper."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from capcover.approx.transform import to_angles, to_vectors
from capcover.formats.shipped.rules import EQUAL, WEIGHTED, Key
from capcover.report.experiments import examples
from capcover.report.experiments.examples import DRAWS, LAMBDAS, MODELS, NOISE, NOISES
from capcover.report.experiments.tables import (
    FITTED_FROM,
    Counts,
    WorstCases,
    paper_range,
    power_law,
    series,
)
from capcover.rigorous.floats import Doubles

PAPERS_RULE = 37, 514
"""The degree and size of the one rule whose size the paper gives."""

_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#777777"
_FILLED: dict[str, Any] = {"c": _BLUE, "marker": "o", "ms": 3.5, "lw": 1}
_HOLLOW: dict[str, Any] = {"c": _ORANGE, "marker": "s", "ms": 4.5, "lw": 1, "mfc": "none"}
_FAMILIES = {WEIGHTED: ("$t_{0.1}$-designs", _FILLED), EQUAL: ("$t$-designs", _HOLLOW)}
_MODELS = {"l1": ("$l_2$–$l_1$", _FILLED), "l2": ("$l_2$–$l_2$", _HOLLOW)}
_NORMS = ("uniform error", "$L_2$ error")
_POINTS = "number of points $N$"


def counts(sizes: Counts) -> Figure:
    figure, (whole, near) = _panels("The fewest points found, each with a proof", 1, 2, (10, 4.4))
    degrees = np.array([t for _, t in series(sizes, WEIGHTED)])
    low, high = np.array([paper_range(t) for t in degrees]).T
    whole.fill_between(degrees, low, high, color="0.9", label="the paper's range for $N(t, ε)$")
    for epsilon, (label, style) in _FAMILIES.items():
        whole.plot(degrees, [sizes[epsilon, t] for t in degrees], label=label, **style)
    near.axhline(0, c=_GREY, lw=0.7)
    near.plot(degrees, [sizes[WEIGHTED, t] for t in degrees] - low, **_FILLED | {"lw": 0, "ms": 5})
    t, count = PAPERS_RULE
    for axes, y in ((whole, count), (near, count - paper_range(t)[0])):
        axes.plot(t, y, "k*", ms=8, label=f"the paper's ${t}_{{0.1}}$-design")
    whole.set(xlabel="degree $t$", ylabel=_POINTS)
    near.set(xlabel="degree $t$", ylabel="$N(t, 0.1)$ less the lower end of that range")
    whole.legend(edgecolor="0.5")
    return figure


def worst_cases(sizes: Counts, errors: WorstCases) -> Figure:
    """The errors, and below them the same without the optimal rate of decay."""
    figure, panels = _panels("Worst-case errors, enclosed in ball arithmetic", 2, 2, (10, 7))
    for axes, below, (s, each) in zip(panels[:2], panels[2:], errors.items(), strict=True):
        for epsilon, (label, style) in _FAMILIES.items():
            keys = series(each, epsilon)
            x, y = np.array([(sizes[key], float(each[key].upper)) for key in keys]).T
            if law := power_law(sizes, each, epsilon):
                label += f", slope ${law[1]:.2f}$"
            axes.loglog(x, y, linestyle="none", label=label, **style)
            late = [t >= FITTED_FROM for _, t in keys]
            below.plot(x[late], (y * x ** (float(s) / 2))[late], linestyle="none", **style)
        axes.set(title=f"$s = {s}$", xlabel=_POINTS, ylabel="$E_s$")
        axes.legend(edgecolor="0.5")
        below.set(xlabel=_POINTS, ylabel=f"$E_s \\cdot N^{{s/2}}$, for $t \\geq {FITTED_FROM}$")
    return figure


def polynomial(example: examples.Polynomial) -> Figure:
    title = (
        f"Example 5.1: a random polynomial of degree {example.degree} from {example.points} noisy "
        f"values (means of {DRAWS} draws)"
    )
    figure, panels = _panels(title, 2, 3, (12, 7))
    for n, norm in enumerate(_NORMS):
        by_lambda, by_noise, gains = panels[3 * n : 3 * n + 3]
        for m, (label, style) in enumerate(_MODELS.values()):
            errors = example.errors[:, m, n]
            least = errors.min(axis=2).mean(axis=1)
            by_lambda.loglog(
                LAMBDAS, errors[NOISES.index(NOISE)].mean(axis=0), label=label, **style
            )
            by_noise.loglog(NOISES, least, **style)
            gains.semilogx(NOISES, 100 * (1 - least / errors[:, :, 0].mean(axis=1)), **style)
        by_lambda.set(xlabel="$\\lambda$", ylabel=norm, xticks=LAMBDAS[::10])
        by_noise.set(xlabel="noise $\\delta$", ylabel=f"least {norm}")
        gains.set(xlabel="noise $\\delta$", ylabel=f"% of the {norm}", ylim=(0, None))
    panels[0].set_title(f"$\\delta = {NOISE}$")
    panels[1].set_title("each draw at its best $\\lambda$")
    panels[2].set_title("what the best $\\lambda$ gains over $\\lambda = 10^{-20}$")
    panels[0].legend(edgecolor="0.5")
    return figure


def franke(sizes: Counts, errors: Mapping[Key, Doubles]) -> Figure:
    title = (
        f"Example 5.2: the Franke function with noise $\\delta = {NOISE}$, by the $l_2$–$l_1$ "
        f"model (means of {DRAWS} draws)"
    )
    figure, panels = _panels(title, 1, 2, (10, 4.4))
    for n, (axes, norm) in enumerate(zip(panels, _NORMS, strict=True)):
        for epsilon, (label, style) in _FAMILIES.items():
            keys = series(errors, epsilon)
            axes.loglog(
                [sizes[k] for k in keys], [errors[k][n] for k in keys], label=label, **style
            )
        axes.set(xlabel=_POINTS, ylabel=f"least {norm}")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.legend(edgecolor="0.5")
    return figure


def cap(example: examples.Cap) -> Figure:
    """Maps of the first draw, turned about the axis so that the cap is on the central meridian."""
    figure = Figure(figsize=(10, 8.4), layout="constrained")
    figure.suptitle("Example 5.3: the Franke function with a cap, whose rim is dashed")
    figure.supxlabel(
        r"The $L_2$ error is $\sqrt{\int (p - f_2)^2}$ over the sphere of area $4\pi$, which is "
        r"$\sqrt{4\pi} \approx 3.54$ times the root mean square error.",
        fontsize="medium",
    )
    rows = figure.subplots(3, 2, subplot_kw={"projection": "mollweide"})
    meridian = to_angles(examples.CAP_CENTRE[None])[1, 0]
    lon, lat = np.meshgrid(np.linspace(-np.pi, np.pi, 361), np.linspace(-np.pi / 2, np.pi / 2, 181))
    grid = to_vectors(np.stack([np.pi / 2 - lat.ravel(), lon.ravel() + meridian]))
    grid = grid.reshape(*lon.shape, 3)
    truth, levels = examples.franke_with_cap(grid), np.linspace(-0.5, 2.75, 27)

    shown = rows[0, 0].contourf(lon, lat, truth, levels, extend="both")
    rows[0, 0].set_title(f"$f_2$, at most {example.size:.2f}")
    theta, phi = to_angles(example.nodes)
    places = (phi - meridian + np.pi) % (2 * np.pi) - np.pi, np.pi / 2 - theta
    rows[0, 1].scatter(*places, c=example.data, s=34, linewidths=0, norm=shown.norm)
    rows[0, 1].set_title(f"{len(theta)} values with noise $\\delta = {examples.CAP_NOISE}$")
    for column, model in enumerate(MODELS):
        name, first = _MODELS[model][0], example.restorations[model][0]
        values = first.fit(grid)
        rows[1, column].contourf(lon, lat, values, levels, extend="both")
        rows[1, column].set_title(f"{name}, $\\lambda = 10^{{{np.log10(first.fit.lam):g}}}$")
        errors = rows[2, column].contourf(
            lon, lat, values - truth, np.linspace(-0.65, 0.65, 14), cmap="RdBu_r", extend="both"
        )
        rows[2, column].set_title(
            f"{name} error: uniform {first.uniform:.2f}, $L_2$ {first.l2:.2f}"
        )
    for axes in rows.flat:
        rim = [np.cos(examples.CAP_RADIUS)]
        axes.contour(
            lon, lat, grid @ examples.CAP_CENTRE, rim, colors="k", linewidths=0.8, linestyles="--"
        )
        axes.set(xticks=[], yticks=[])
    figure.colorbar(shown, ax=rows[:2], shrink=0.6, aspect=25, ticks=np.arange(0, 3, 0.5))
    figure.colorbar(errors, ax=rows[2], shrink=0.85, aspect=17, ticks=[-0.5, 0, 0.5])
    return figure


def _panels(title: str, rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, Any]:
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title)
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes in panels:
        axes.grid(color="0.92")
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels
