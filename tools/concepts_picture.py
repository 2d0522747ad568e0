"""Draw docs/concepts.png: python tools/concepts_picture.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

import capcover
from capcover.approx.defects import weyl_defects

DEGREE = 13
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#888888"


def globe(axes: Axes, rule: capcover.Rule, title: str) -> None:
    """The near half of the sphere. A dot's area grows with its weight, four times exaggerated."""
    x, y, z = rule.xyz.T
    sizes = 60 * (rule.weights / rule.weights.mean()) ** 4
    axes.add_patch(Circle((0, 0), 1, fill=False, color=GREY))
    axes.scatter(x[z > 0], y[z > 0], sizes[z > 0], BLUE)
    axes.set(title=title, xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect=1)
    axes.axis("off")


def weyl_sums(axes: Axes, rule: capcover.Rule) -> None:
    sizes = np.maximum(weyl_defects(rule.xyz, DEGREE + 5), 1e-16)
    degrees = np.arange(1, len(sizes) + 1)
    axes.scatter(degrees, sizes, 20, np.where(degrees <= DEGREE, BLUE, GREY))
    axes.axvline(DEGREE + 0.5, color=GREY, linestyle="--")
    axes.set(title="The design's Weyl sums\nvanish up to t", xlabel="degree", yscale="log")
    axes.set_xticks([1, 5, 9, DEGREE, 17])
    axes.spines[["top", "right"]].set_visible(False)


def rectangle(axes: Axes) -> None:
    axes.add_patch(Rectangle((-1, -0.7), 2, 1.4, color=BLUE, alpha=0.15))
    for label, x, y, colour in (
        ("the exact design's point", -0.1, 0.3, BLUE),
        ("any point that you pick", 0.1, -0.3, ORANGE),
    ):
        axes.plot(x, y, "o", color=colour)
        axes.text(x, y + 0.1, label, ha="center", color=colour)
    axes.set(title="One rectangle of an enclosure,\nmagnified", xlim=(-1.1, 1.1), ylim=(-1, 1))
    axes.set(xlabel="longitude φ", ylabel="colatitude θ", xticks=[], yticks=[])
    axes.spines[["top", "right"]].set_visible(False)


def main() -> None:
    equal, weighted = (capcover.export(DEGREE, epsilon=epsilon) for epsilon in (0, 0.1))
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    first, second, third, fourth = figure.subplots(1, 4)
    globe(first, equal, f"A {DEGREE}-design:\n{len(equal.weights)} equal weights")
    globe(second, weighted, f"With ε = 0.1:\n{len(weighted.weights)} nearly equal weights")
    weyl_sums(third, equal)
    rectangle(fourth)
    path = Path(__file__).parents[1] / "docs" / "concepts.png"
    figure.savefig(path, dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    main()
