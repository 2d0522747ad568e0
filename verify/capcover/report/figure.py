"""Figure 3.1: the certified ε against t, beside what the paper prints."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from capcover.certificates.kinds import EnclosureClaim
from capcover.pictures.saving import save
from capcover.report import paper
from capcover.report.records import Record, at_most, require_kind
from capcover.rigorous.exact import Interval, float_upper

_EPSILON = r"$\underline{\varepsilon}$"
_PRINTED, _COROLLARY, _SHARP, _ASSUMED = "#d55e00", "#0072b2", "#009e73", "#777777"


def write_figure(records: Sequence[Record], path: Path) -> None:
    save(draw(records), path, 160, [record.path for record in records])


def draw(records: Sequence[Record]) -> Any:
    """The matplotlib figure. What is not proved, or is invalid, is left out."""
    from matplotlib.figure import Figure

    require_kind(records, EnclosureClaim)
    figure = Figure(figsize=(7.5, 5.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")

    def mark(label: str, points: Iterable[tuple[int, Interval | None]], **style: Any) -> None:
        if shown := [(t, float_upper(ends.upper)) for t, ends in points if ends is not None]:
            axes.plot(*zip(*shown, strict=True), linestyle="none", label=label, **style)

    def bound(name: str, verdict: str = "proved") -> list[tuple[int, Interval | None]]:
        chosen = (record for record in records if record.verdict == verdict and record.degree > 1)
        return [(record.degree, record.bounds.get(name)) for record in chosen]

    degrees = range(2, 101)
    curve = "the paper's curve $10^{-14.4}\\,(t+1)^{6.9}$"
    axes.plot(degrees, [*map(paper.fitted_epsilon, degrees)], "--", c=_PRINTED, lw=1, label=curve)
    printed = [float(row.epsilon) for row in paper.TABLE_3_1.values()]
    axes.plot([*paper.TABLE_3_1], printed, "s", c=_PRINTED, ms=5, label=f"{_EPSILON} as printed")
    at_printed_radius = (
        (t, paper.epsilon_at_printed_radius(t, norm))
        for t, norm in bound("inverse_norm")
        if t in paper.TABLE_3_1 and norm is not None
    )
    hollow = {"marker": "o", "ms": 5, "mfc": "none"}
    mark(
        f"{_EPSILON} for our centres at the printed radius",
        at_printed_radius,
        c=_COROLLARY,
        **hollow,
    )
    mark(
        f"certified {_EPSILON} at our own radius", bound("epsilon"), marker="o", ms=3, c=_COROLLARY
    )
    mark(
        r"certified sharp $\varepsilon$ at our own radius",
        bound("sharp_epsilon"),
        marker="D",
        ms=2.5,
        c=_SHARP,
    )
    mark(f"conditional {_EPSILON}", bound("epsilon", "CONDITIONAL"), marker="x", c=_ASSUMED)

    radii = [record.bounds["radius"].upper for record in records if record.bounds]
    own = f": at most {at_most(max(radii), 2)}" if radii else ""
    low, high = (f(float(row.radius) for row in paper.TABLE_3_1.values()) for f in (min, max))
    figure.supxlabel(
        "The radius is the greatest distance from a rectangle's centre to its points, in radians.\n"
        f"Our own radius is that of the certified rectangles{own}. "
        f"The printed one is {low:.1e} to {high:.1e}.",
        fontsize="small",
    )

    last = max([100, *(record.degree for record in records)])
    ticks = [t for t in (2, 3, 5, 10, 20, 30, 50, 70, 100, 150, 200) if t <= last]
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)
    axes.set(xlabel="degree $t$", ylabel=r"$\varepsilon$")
    axes.set_title(r"Every choice of points from the rectangles is a $t_\varepsilon$-design")
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", edgecolor="0.5")
    return figure
