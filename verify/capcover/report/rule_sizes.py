"""The sizes of the library's rules beside those of published ones, as a table and a figure."""

import math
from pathlib import Path
from typing import NamedTuple

from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.kinds import DesignClaim
from capcover.formats.shipped.rules import EQUAL, WEIGHTED
from capcover.pictures.saving import save
from capcover.report import fewest
from capcover.words.markup import Column, Panel, TextTable

Sizes = dict[int, Certificate]
"""By t, the certificate of the rule that `export` gives."""


class _Kind(NamedTuple):
    key: str
    name: str
    rivals: str
    published: dict[int, tuple[int, str]]
    unknowns: int
    """Of each point."""


_KINDS = {
    EQUAL: _Kind("equal", "Equal weights", "equal weights", fewest.EQUAL_WEIGHTS, 2),
    WEIGHTED: _Kind("weighted", "ε = 0.1", "any positive weights", fewest.POSITIVE_WEIGHTS, 3),
}
_HEADINGS = {
    "points": "N",
    "degree": "degree",
    "group": "group",
    "published": "published",
    "source": "by",
    "difference": "difference",
}
FROM = 20
"""Below this degree, a single orbit is a large share of a rule."""
_OURS, _THEIRS = "#0072b2", "#d55e00"


def table(rules: dict[str, Sizes]) -> TextTable:
    panels, notes, rows = [], [], {t: {"t": str(t)} for t in fewest.DEGREES}
    for epsilon, kind in _KINDS.items():
        columns = [
            Column(f"{kind.key}_{key}", heading, numeric=key not in ("group", "source"))
            for key, heading in _HEADINGS.items()
        ]
        caption = f"{kind.name}, beside the fewest published points with {kind.rivals}"
        panels.append(Panel(caption, [Column("t", "t"), *columns]))
        for t, rule in rules[epsilon].items():
            count, source = kind.published[t]
            group = claim_as(rule, DesignClaim).group
            difference = f"{rule.points - count:+}" if rule.points != count else "0"
            cells = rule.points, rule.degree, group, count, source, difference
            rows[t] |= {column.key: str(x) for column, x in zip(columns, cells, strict=True)}
        notes.append(_summary(kind, rules[epsilon]))
    credit = "; ".join(f"{letter}, {name}" for letter, name in fewest.SOURCES.items())
    notes.append(
        "Each N is that of a proved rule in rules/, whose degree may be above t. The published "
        f"counts are the least for a degree of at least t in the tables of {credit}. Other tables, "
        "such as A. S. Popov's, could not be had, so a smaller N is no record."
    )
    return TextTable(panels, list(rows.values()), notes)


def _summary(kind: _Kind, rules: Sizes) -> str:
    excess = [rule.points / kind.published[t][0] - 1 for t, rule in rules.items()]
    ratio = max(_ratio(kind, t, rule.points) for t, rule in rules.items() if t >= FROM)
    return (
        f"{kind.name}: fewer points than published at {sum(x < 0 for x in excess)} degrees, as "
        f"many at {excess.count(0)}, and more at {sum(x > 0 for x in excess)}. The difference runs "
        f"from {100 * min(excess):+.1f} % to {100 * max(excess):+.1f} %. From t = {FROM}, N is at "
        f"most {math.ceil(1000 * ratio) / 1000}·(t+1)²/{kind.unknowns}."
    )


def _ratio(kind: _Kind, degree: int, size: int) -> float:
    return size * kind.unknowns / (degree + 1) ** 2


def write_figure(rules: dict[str, Sizes], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7), layout="constrained")
    degrees = [t for t in fewest.DEGREES if t >= 10]
    for axes, (epsilon, kind) in zip(figure.subplots(2), _KINDS.items(), strict=True):
        theirs = [_ratio(kind, t, kind.published[t][0]) for t in degrees]
        ours = [_ratio(kind, t, rules[epsilon][t].points) for t in degrees]
        axes.vlines(degrees, theirs, ours, color="0.75", lw=0.8)
        label = f"fewest published, with {kind.rivals}"
        axes.plot(degrees, theirs, "s", c=_THEIRS, ms=5.5, mfc="none", label=label)
        axes.plot(degrees, ours, "o", c=_OURS, ms=3.5, label="capcover, proved")
        axes.set(xlabel="degree $t$")
        axes.set_ylabel(f"$N$ as a multiple of $(t+1)^2/{kind.unknowns}$")
        axes.grid(color="0.92")
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_title(kind.name, loc="left")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.2)
    save(figure, path, dpi=120)
