"""Table 3.1 as the paper defines it, and its comparison with the printed one."""

from collections.abc import Mapping, Sequence

from capcover.certificates.kinds import EnclosureClaim
from capcover.errors import InputError
from capcover.report import paper
from capcover.report.records import Record, at_least, at_most, legend, require_kind
from capcover.rigorous.exact import Interval, rational
from capcover.words import higher
from capcover.words.markup import Column, Panel, Row, TextTable, footnotes

_DEGREE = Column("t", "t")
_FILE = Column("file", "file", numeric=False)
_VERDICT = Column("verdict", "verdict", numeric=False)
_REMARK = Column("remark", "remark", numeric=False)
_RADIUS = Column("radius_upper", "rad ≤")
_EPSILON = Column("epsilon_upper", "ε̲ ≤")
_SHARP = Column("sharp_epsilon_upper", "best ε ≤")
_CENTRE = Column("centre_epsilon_upper", "ε for X̃ ≤")
_SOURCE = "Bounds are rounded outward from the certificates, which capcover check replays."


def table_3_1(records: Sequence[Record]) -> TextTable:
    require_kind(records, EnclosureClaim)
    separation = Column("separation_lower", "ρ ≥")
    columns = [_DEGREE, _RADIUS, separation, _EPSILON, _CENTRE, _SHARP, _VERDICT, _FILE]
    rows = [_certified(record) for record in records]
    columns += _remarks(rows)
    meanings = {
        _EPSILON.key: "ε̲ is the bound of Corollary 3.3, shown where the verdict rests on it.",
        _SHARP.key: "The best ε is the least that serves every choice of points from the "
        "rectangles.",
    }
    return TextTable(
        [Panel("Certified bounds for the quantities of Table 3.1 of Zhou and Chen", columns)],
        rows,
        [" ".join([*footnotes(rows, meanings), _SOURCE]), *legend(records)],
    )


def comparison(records: Sequence[Record]) -> TextTable:
    require_kind(records, EnclosureClaim)
    records = [record for record in records if record.degree in paper.TABLE_3_1]
    if not records:
        raise InputError("no certificate has a degree of the printed table: 10, 20, …, 100")
    separation = [
        Column("printed_separation", "printed ρ"),
        Column("separation_at_printed_radius_lower", "ρ ≥"),
        Column("largest_neighbour_distance_upper", "largest gap ≤"),
        Column("largest_neighbour_distance_misfit", "misfit"),
        Column("fejes_toth_bound_upper", "Fejes Tóth ≤"),
        Column("printed_separation_exceeds_bound", "exceeded", numeric=False),
    ]
    epsilon = [
        Column("printed_radius", "printed rad"),
        Column("printed_epsilon", "printed ε̲"),
        Column("epsilon_at_printed_radius_upper", "ε̲ ≤"),
        Column("epsilon_with_pi_upper", "with π·a ≤"),
        Column("epsilon_with_pi_misfit", "misfit"),
    ]
    sharp = [Column("sharp_epsilon_lower", "best ε ≥"), _SHARP]
    centre = [Column("printed_centre_epsilon", "printed ε for X̃"), _CENTRE]
    rows = [{**_certified(record), **_compared(record)} for record in records]
    panels = [
        Panel("ρ for the certificates' centres, at the printed radius", [_DEGREE, *separation]),
        Panel("ε̲ for the certificates' centres, at the printed radius", [_DEGREE, *epsilon]),
        Panel(
            "The certificates' own rectangles",
            [_DEGREE, _RADIUS, _EPSILON, *sharp, *centre, _VERDICT, _FILE, *_remarks(rows)],
        ),
    ]
    with_pi = "ε̲ is 2a/(1 − 4a) with a = τ·rad·‖Y⁻¹‖₁, and the next column has π·a in place of a."
    notes = [
        "The printed values are from Table 3.1 of Zhou and Chen. They belong to the enclosures of "
        "Chen, Frommer and Lang; the catalogue's centres are rebuilt, and are not those files.",
        "The largest gap is the largest distance from a centre to its nearest neighbour. No "
        "N points have a separation above the Fejes Tóth bound. Where the printed ρ exceeds it, "
        "that is proved in Arb.",
        *footnotes(rows, {"epsilon_with_pi_upper": with_pi}),
        "A misfit is (ours − printed)/printed for the column before it, from the midpoint of our "
        f"enclosure and rounded away from 0. {_SOURCE}",
    ]
    return TextTable(panels, rows, [*notes, *legend(records)])


def _remarks(rows: Sequence[Row]) -> list[Column]:
    """Even CSV has this column only if some row needs it, so that its usual columns stay."""
    return [_REMARK] if any(_REMARK.key in row for row in rows) else []


def _certified(record: Record) -> Row:
    degree = higher.noted_degree(record.claim)
    return {
        "t": str(record.degree),
        "verdict": record.verdict,
        "file": record.claim.input.name,
        **_ends(record.bounds),
        **({} if degree is None else {"remark": higher.in_short(degree)}),
    }


def _compared(record: Record) -> Row:
    t, bounds = record.degree, record.bounds
    printed = paper.TABLE_3_1[t]
    derived: dict[str, Interval | None] = {"fejes_toth_bound": paper.fejes_toth_bound((t + 1) ** 2)}
    if centres := bounds.get("centre_separation"):
        least = centres.lower - 2 * rational(printed.radius)
        derived["separation_at_printed_radius"] = Interval(least, centres.upper)
    if norm := bounds.get("inverse_norm"):
        derived["epsilon_at_printed_radius"] = paper.epsilon_at_printed_radius(t, norm)
        derived["epsilon_with_pi"] = paper.epsilon_at_printed_radius(t, norm, with_pi=True)
    bounds |= {name: value for name, value in derived.items() if value is not None}

    row = _ends(bounds) | {f"printed_{name}": value for name, value in printed._asdict().items()}
    row["printed_separation_exceeds_bound"] = "yes" if paper.exceeds_fejes_toth_bound(t) else "no"
    explained = {
        "largest_neighbour_distance": printed.separation,
        "epsilon_with_pi": printed.epsilon,
    }
    for name, value in explained.items():
        if name in bounds:
            misfit = (bounds[name].lower + bounds[name].upper) / 2 / rational(value) - 1
            row[f"{name}_misfit"] = (at_most if misfit > 0 else at_least)(misfit, 2)
    return row


def _ends(bounds: Mapping[str, Interval]) -> dict[str, str]:
    lower = {f"{name}_lower": at_least(ends.lower) for name, ends in bounds.items()}
    return lower | {f"{name}_upper": at_most(ends.upper) for name, ends in bounds.items()}
