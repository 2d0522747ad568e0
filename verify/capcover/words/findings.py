"""The words for what a diagnosis found. They are remarks, not claims."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from capcover.diagnosis import findings as found
from capcover.diagnosis.findings import Finding, Plain
from capcover.diagnosis.partial import Remedy
from capcover.model import Origin
from capcover.wording import counted, listed, runs

_PLAIN = {
    Plain.SINGLE_POINT: "A single point cannot be a rule of degree 1.",
    Plain.WEIGHTS_TOTAL_ZERO: "The weights total 0.",
    Plain.SINGULAR: "Y is singular at the centres, or too near to that for double precision.",
    Plain.TRY_SHARP_AT_THE_POINTS: "--sharp --radius 1e-15 proves a claim about the points as they "
    "are.",
    Plain.TRY_THE_LEAST_RADIUS: "Without --radius, the least radius that holds a design is sought.",
    Plain.TRY_ENCLOSE: "`capcover enclose` starts from these centres, and makes narrow rectangles "
    "anew.",
}


class Suspect(NamedTuple):
    """A point to mark in a picture."""

    row: int
    cause: str
    point: int
    """Its index. A row of the file gives several points if its orbit was completed."""


def notes(findings: Iterable[Finding], origin: Origin) -> list[str]:
    """The sentences for a certificate, each once."""
    kinds = _of_rows, _of_tables, _of_rectangles
    sentences = (text for each in findings for kind in kinds for text in kind(each, origin))
    return list(dict.fromkeys(sentences))


def suspects(findings: Iterable[Finding], origin: Origin) -> Iterator[Suspect]:
    """The points that the findings blame."""
    for finding in findings:
        rows: Iterable[int]
        match finding:
            case found.Repeated(pairs):
                rows, cause = dict.fromkeys(row for pair in pairs for row in pair), "repeated"
            case found.Coincident(rows):
                cause = "repeated"
            case found.TooNear(rows, overlap=overlap):
                cause = "caps overlap" if overlap else "the nearest pair"
            case found.TooWide(widest=row):
                rows, cause = [row], "the widest rectangle"
            case found.OffSphere(rows):
                cause = "off the sphere"
            case found.WrongWeight(rows):
                cause = "its weight seems wrong"
            case found.Misplaced(rows):
                cause = "seems misplaced"
            case found.LostRows(rows):
                cause = "part of an incomplete orbit"
            case found.Astray(row) | found.Displaced(row):
                rows, cause = [row], "seems misplaced"
            case Remedy(skip=[*skip]) if skip:
                indices = range(len(origin.table_rows) or max(skip))
                rows, cause = [k for k in indices if origin.row(k) in skip], "seems not to belong"
            case _:
                continue
        yield from (Suspect(origin.row(row), cause, row) for row in rows)


def blamed_rows(points: Iterable[Suspect]) -> list[str]:
    """A line for each cause, as in "Rows 15 to 38: seems misplaced"."""
    rows = defaultdict(set)
    for point in points:
        rows[point.cause].add(point.row)
    return [f"{named_rows(sorted(each)).capitalize()}: {cause}" for cause, each in rows.items()]


def named_rows(rows: Sequence[int]) -> str:
    """As in "row 7" or "rows 1, 2, 15 to 38", for rising numbers."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    return f"rows {listed(runs(rows), 24).replace('-', ' to ')}"


def a_design(degree: int) -> str:
    """As in "a 7-design" and "an 8-design"."""
    vowel = degree in (11, 18) or str(degree).startswith("8")
    return f"{'an' if vowel else 'a'} {degree}-design"


def _of_rows(finding: Finding, origin: Origin) -> Iterator[str]:
    def named(points: Sequence[int]) -> str:
        if len(points) == 1 and not origin.table_rows:
            return f"point {origin.row(points[0])}"
        return named_rows(origin.rows(points))

    match finding:
        case found.Repeated([(one, other), *further], mistyped):
            more = f", and {len(further)} more rows repeat a point" if further else ""
            if origin.table_rows:
                yield f"The same point comes twice, from {named([one, other])}."
            else:
                yield f"Points {origin.row(one)} and {origin.row(other)} are the same{more}."
            if mistyped:
                yield "The Weyl sums are off too, so one of those rows may be mistyped."
            else:
                yield "Each point must be listed once: merge those rows, and add up their weights."
        case found.NegativeWeights(rows):
            yield f"The weight is negative in {named_rows(origin.rows(rows))}."
        case found.OffSphere(rows, error):
            verb = "is" if len(origin.rows(rows)) == 1 else "are"
            yield f"{named(rows).capitalize()} {verb} off the unit sphere, by {error:.1e}."
        case found.WrongWeight(rows, error):
            what = named(rows) if len(rows) == 1 else f"the orbit in {named(rows)}"
            yield f"The weight of {what} seems wrong, by about {error:.0e} of 4π/N."
        case found.Misplaced(rows, None):
            yield f"{named(rows).capitalize()} seems far more misplaced than the others."
        case found.Misplaced(rows, error):
            what = named(rows).capitalize() if len(rows) == 1 else f"The orbit in {named(rows)}"
            yield (
                f"{what} seems misplaced by about {error:.0e}, far more than the others. "
                "Check it for a typing mistake. "
                "If the table is to be repaired, say how far with --max-move."
            )
        case found.LostRows(rows, missing, degree):
            yield (
                f"The table seems symmetric, but {counted(missing, 'row')} of the orbit in "
                f"{named(rows)} {'is' if missing == 1 else 'are'} missing. The complete table "
                f"would seem to have degree {degree}. For a lower degree, pass --degree."
            )
        case found.Astray(row):
            what = named([row]).capitalize()
            yield (
                f"{what} is far from its place. This alone explains the error. "
                "Check it for a typing mistake."
            )


def _of_tables(finding: Finding, origin: Origin) -> Iterator[str]:
    match finding:
        case Plain():
            yield _PLAIN[finding]
        case found.WeightsOutOfBounds(least, greatest):
            advice = "a t_ε-design has only positive weights, so no ε will do"
            if least > 0:
                advice = f"ε would have to exceed {max(1 - least, 1 - 1 / greatest):.4g}"
            yield f"The weights run from {least:.4g} to {greatest:.4g} times 4π/N: {advice}."
        case found.WrongTotal(share, total):
            cause = "rows may be missing" if share < 1 else "rows may be listed twice"
            digits = 1 - math.floor(math.log10(min(abs(share - 1), 0.1)))
            yield (
                f"The weights total {share:.{digits}f} of {total.replace('pi', 'π')}, so {cause}, "
                "or a weight is wrong."
            )
        case found.Defect(degree, size):
            yield (
                f"The Weyl sums are off from degree {degree}, as if one point had moved by "
                f"{size:.1e}."
            )
        case found.TooFewDigits(step):
            move = 10.0 ** math.ceil(math.log10(100 * step) - 0.01)
            yield (
                f"The table has too few digits: rounding alone can move a point by {step:.0e}. "
                f"Try --max-move {move:.0e}.".replace("e-0", "e-")
            )
        case Remedy(degree, count, orbits, skip):
            what = "The table seems to list only a part of a rule."
            if orbits is None:
                verb = "seems" if len(skip) == 1 else "seem"
                what = f"{named_rows(skip).capitalize()} {verb} not to belong to the rule."
            then = f"it has {count} points and seems to have degree {degree}"
            yield f"{what} With {finding.flags} {then}."
        case found.HigherDegree(degree):
            yield f"The table seems to have the higher degree {degree}: try --degree {degree}."
        case found.OtherWeights(degree, epsilon):
            state = "is read without" if "not read:" in origin.reading else "has no"
            reach = f"The table {state} weights. Unequal ones seem to reach degree {degree}"
            if (enough := math.ceil(1000 * epsilon + 0.5) / 1000) < 1:
                yield f"{reach}: --degree {degree} --epsilon {enough:g} solves for them."
            else:
                yield f"{reach}, but not all of them are clearly positive."


def _of_rectangles(finding: Finding, origin: Origin) -> Iterator[str]:
    def both(rows: tuple[int, int]) -> str:
        return "rows {} and {}".format(*map(origin.row, rows))

    match finding:
        case found.Coincident(rows):
            yield (
                f"The centres of {both(rows)} coincide, so Y is singular. "
                "Was one copied over another?"
            )
        case found.TooNear(rows, apart, overlap=True):
            yield (f"The caps around {both(rows)} overlap: their centres are {apart:.1e} apart.")
        case found.TooNear(rows, apart):
            yield f"The centres of {both(rows)} are only {apart:.1e} apart."
        case found.TooWide(limit, too_wide, count, row, radius):
            what = "One rectangle is" if too_wide == 1 else "The rectangles are"
            yield (
                f"{what} too wide. "
                f"The corollary needs radii below about {limit:.1e}, and that fails for {too_wide} "
                f"of the {count}. The widest is that of row {origin.row(row)}, with {radius:.1e}."
            )
        case found.Displaced(row, error):
            number = origin.row(row)
            yield f"Row {number} seems displaced by about {error:.0e}, far more than the rest."
        case found.HigherDesign(degree):
            yield (
                f"The points seem to be {a_design(degree)}. Their number sets the lower degree "
                "of this result; `capcover prove` can show the higher one."
            )
        case found.NoWidth(rows):
            yield (
                "No design can be proved to lie in the rectangles themselves, because an interval "
                f"has width zero in {len(rows)} of them, first in row {origin.row(rows[0])}. "
                "`capcover enclose` makes rectangles that hold one."
            )
        case found.LittleRoom(row, reach):
            yield (
                "The design that was found may lie outside a rectangle: the narrowest, in row "
                f"{origin.row(row)}, reaches {reach:.1e} from its centre. "
                "`capcover enclose` makes rectangles that hold one."
            )
        case found.DesignOutOfReach(distance):
            yield (
                f"A design seems to lie about {distance:.0e} from the centres, but that is too far "
                "for a proof that starts from Y at the centres."
            )
        case found.ThroughDoubles(distance):
            yield (
                f"The centres are about {distance:.0e} from a design. They seem to have been "
                "rounded to doubles, which are coarser than the widths."
            )
        case found.NoDesignNear(distance, first):
            far = "far" if distance is None else f"about {distance:.0e}"
            yield f"The centres are {far} from a design: the Weyl sums are off from degree {first}."
        case found.SharpProves(epsilon):
            yield f"With --sharp, `capcover certify` proves the claim for ε ≈ {epsilon:.1e}."
        case found.EncloseAnother(degree):
            yield f"`capcover enclose --degree {degree}` makes another enclosure of this degree."
