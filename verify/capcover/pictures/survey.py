"""A map of the points beside their Weyl sums. It is in floating point, and no proof."""

import math
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from capcover.approx.transform import to_angles
from capcover.rigorous.floats import Doubles
from capcover.wording import counted, listed, printable
from capcover.words.findings import blamed_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from capcover.api.survey import Survey

UNVERIFIED = "Unverified floating point: this picture proves nothing."
MAX_MARKS = 12
_FINE, _OFF, _BEYOND = "#0072b2", "#d55e00", "#999999"
_FLOOR = 1e-18
"""Smaller sums, and those that vanish by symmetry, are drawn at this height."""


def draw(found: "Survey") -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    grid = figure.add_gridspec(1, 2, width_ratios=[5, 4])
    _map(figure.add_subplot(grid[0], projection="mollweide"), found)
    _sums(figure.add_subplot(grid[1], yscale="log"), found)
    what = counted(len(found.vectors), "point" if found.radii is None else "rectangle")
    figure.suptitle(f"{_shown(found.name)}: {what}", parse_math=False)
    figure.supxlabel(UNVERIFIED, fontsize="small", color="0.35")
    return figure


def findings(found: "Survey") -> list[str]:
    """What the picture shows, in words."""
    size = found.defects[: found.degree].max()
    lines = [f"Weyl sums up to degree {found.degree}: about {size:.0e} or less"]
    if found.off_from is not None:
        lines = [f"Weyl sums up to degree {found.degree}: off from degree {found.off_from}"]
    if found.weights is not None and abs((total := found.weights.mean()) - 1) > 1e-4:
        lines.append(f"The weights total {total:.5g} of what they should")
    return lines + blamed_rows(found.suspects)


def _map(axes: Any, found: "Survey") -> None:
    theta, phi = to_angles(found.vectors)
    count, latitude = len(theta), np.pi / 2 - theta
    size = float(np.clip(14000 / count, 3, 60))
    style = {"s": size, "linewidths": 0, "rasterized": count > 2000, "clip_on": False, "zorder": 3}
    values, label = found.weights, r"weight, in units of $4\pi/N$"
    if found.radii is not None:
        values, label = found.radii, "cap radius, in radians"
    if values is None or np.ptp(values) <= 1e-9 * np.abs(values).max():
        axes.scatter(phi, latitude, c=_FINE, **style)
        axes.set_xlabel("equal weights" if values is None else f"{label}: {values[0]:.3g}")
    else:
        dots = axes.scatter(phi, latitude, c=values, **_colours(values), **style)
        bar = axes.figure.colorbar(
            dots, axes.inset_axes([0.15, -0.12, 0.7, 0.04]), location="bottom"
        )
        bar.set_label(label)
        if (negative := values < 0).any():
            rings = style | {"s": 2.5 * size, "linewidths": 0.8}
            axes.scatter(phi[negative], latitude[negative], fc="none", ec="k", marker="s", **rings)
            bar.set_label(f"{label}; a square marks a negative one")

    places = defaultdict(list)
    for point, row in list({each.point: each.row for each in found.suspects}.items())[:MAX_MARKS]:
        places[tuple(found.vectors[point].round(1) + 0.0)].append((point, row))
    for marks in places.values():
        points, rows = np.transpose(marks)
        x, y = phi[points], latitude[points]
        axes.scatter(x, y, s=190, fc="none", ec=_OFF, linewidths=2, clip_on=False, zorder=4)
        axes.annotate(
            listed([*map(str, rows)], 6),
            (x[0], y[0]),
            (10, -16 if y[0] > 1 else 10),
            textcoords="offset points",
            annotation_clip=False,
            color=_OFF,
            weight="bold",
            bbox={"boxstyle": "round,pad=0.15", "fc": "w", "ec": "none", "alpha": 0.9},
            zorder=5,
        )
    axes.set_title("\n".join(findings(found)[1:]), color=_OFF, fontsize="medium", pad=12)
    axes.set(xticklabels=[], yticklabels=[])
    axes.grid(color="0.9")
    axes.spines["geo"].set_color("0.6")


def _colours(values: Doubles) -> dict[str, Any]:
    from matplotlib import colormaps, colors

    dark = colors.ListedColormap(colormaps["viridis"](np.linspace(0, 0.88, 256)))  # no pale yellow
    return {"cmap": dark, "norm": "log" if 0 < 100 * values.min() < values.max() else None}


def _sums(axes: Any, found: "Survey") -> None:
    from matplotlib.ticker import MaxNLocator

    sizes = np.maximum(found.defects, _FLOOR)
    degrees = np.arange(1, len(sizes) + 1)
    beyond = degrees > found.degree
    off = ~beyond & (degrees >= (found.off_from or math.inf))
    usual = max([found.rounding, *sizes[: (found.off_from or 1) - 1]])
    off &= sizes > min(10 * usual, 0.1 * sizes[~beyond].max())
    for chosen, colour in ((~beyond & ~off, _FINE), (off, _OFF), (beyond, _BEYOND)):
        axes.plot(degrees[chosen], sizes[chosen], "o", c=colour, ms=5 if len(sizes) < 60 else 2.5)
    axes.plot(degrees, sizes, c="0.85", lw=0.8, zorder=1)
    axes.axvline(found.degree + 0.5, c="0.3", lw=0.8, ls="--", label=f"$t = {found.degree}$")
    axes.axhline(found.rounding, c="0.3", lw=0.8, ls=":", label="the level of rounding")
    axes.set_title(findings(found)[0], fontsize="medium", c="k" if not found.off_from else _OFF)
    axes.set(xlabel=r"degree $\ell$", ylabel="size, as the move of one point")
    axes.set(xlim=(0, len(sizes) + 1), ylim=(_FLOOR / 300, max(10, 4 * sizes.max())))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(color="0.94")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower left", ncols=2, fontsize="small", frameon=False, borderaxespad=0.1)


def _shown(name: str) -> str:
    """The end of a path, with escapes for what the font lacks."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    name = printable(Path(name).name)
    name = "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in name)
    return name if len(name) <= 70 else f"…{name[-69:]}"
