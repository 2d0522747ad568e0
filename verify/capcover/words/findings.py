"""The words for what a diagnosis found. They are remarks, not claims, and count rows from 1."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from capcover.diagnosis import findings as found
from capcover.diagnosis.findings import Finding, Plain

_PLAIN = {
    Plain.SINGLE_POINT: "One point is no rule of degree 1.",
    Plain.WEIGHTS_TOTAL_ZERO: "The weights total 0.",
    Plain.SINGULAR: "Y is singular at the centres, or too near to that for double precision.",
    Plain.TRY_SHARP_AT_THE_POINTS: "--sharp --radius 1e-15 proves a claim about the points as they "
    "are.",
    Plain.TRY_THE_LEAST_RADIUS: "Without --radius, the least radius that holds a design is sought.",
    Plain.TRY_ENCLOSE: "`capcover enclose` starts from these centres, and makes narrow rectangles "
    "anew.",
}


class Suspect(NamedTuple):
    """A row to mark in a picture."""

    row: int
    cause: str


def notes(findings: Iterable[Finding]) -> list[str]:
    """The sentences for a certificate, each once."""
    sentences = (
        sentence for each in findings for sentence in (*_of_points(each), *_of_rectangles(each))
    )
    return list(dict.fromkeys(sentences))


def suspects(findings: Iterable[Finding]) -> Iterator[Suspect]:
    """The rows that the findings blame."""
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
            case found.OffSphere(row):
                rows, cause = [row], "off the sphere"
            case found.WrongWeight(row):
                rows, cause = [row], "its weight seems wrong"
            case found.Misplaced(row) | found.Astray(row) | found.Displaced(row):
                rows, cause = [row], "seems misplaced"
            case _:
                continue
        yield from (Suspect(row + 1, cause) for row in rows)


def _of_points(finding: Finding) -> Iterator[str]:
    match finding:
        case Plain():
            yield _PLAIN[finding]
        case found.Repeated([(one, other), *further], mistyped):
            more = f", and {len(further)} more rows repeat a point" if further else ""
            yield f"Points {one + 1} and {other + 1} are the same{more}."
            if mistyped:
                yield "The Weyl sums are off too, so one of those rows may be mistyped."
            else:
                yield "Each point must stand once: merge those rows, and add up their weights."
        case found.WeightsOutOfBounds(least, greatest):
            advice = "a t_ε-design has only positive weights, so no ε will do"
            if least > 0:
                advice = f"ε would have to exceed {max(1 - least, 1 - 1 / greatest):.4g}"
            yield f"The weights run from {least:.4g} to {greatest:.4g} times 4π/N: {advice}."
        case found.OffSphere(row, error):
            yield f"Point {row + 1} is off the unit sphere, by {error:.1e}."
        case found.WrongTotal(share, total):
            cause = "rows may be missing" if share < 1 else "rows may stand twice"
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
        case found.WrongWeight(row, error):
            yield f"The weight of point {row + 1} seems wrong, by about {error:.0e} of 4π/N."
        case found.Misplaced(row, None):
            yield f"Point {row + 1} seems far more misplaced than the others."
        case found.Misplaced(row, error):
            yield (
                f"Point {row + 1} seems misplaced by about {error:.0e}, far more than the others. "
                "If the table is to be repaired, say how far with --max-move."
            )
        case found.Astray(row):
            yield f"Point {row + 1} is far from its place, which explains all: is it mistyped?"
        case found.TooFewDigits(step):
            move = 10.0 ** math.ceil(math.log10(100 * step) - 0.01)
            yield (
                f"The table has too few digits: its rounding alone is worth {step:.0e}. "
                f"Try --max-move {move:.0e}.".replace("e-0", "e-")
            )


def _of_rectangles(finding: Finding) -> Iterator[str]:
    match finding:
        case found.Coincident((one, other)):
            yield (
                f"The centres of rows {one + 1} and {other + 1} coincide, so Y is singular. "
                "Was one copied over another?"
            )
        case found.TooNear((one, other), apart, overlap=True):
            yield (
                f"The caps around rows {one + 1} and {other + 1} overlap: their centres are "
                f"{apart:.1e} apart."
            )
        case found.TooNear((one, other), apart):
            yield f"The centres of rows {one + 1} and {other + 1} are only {apart:.1e} apart."
        case found.TooWide(limit, too_wide, count, row, radius):
            yield (
                f"The corollary needs radii below about {limit:.1e}, and that fails for {too_wide} "
                f"of the {count}. The widest is that of row {row + 1}, with {radius:.1e}."
            )
        case found.Displaced(row, error):
            yield f"Row {row + 1} seems displaced by about {error:.0e}, far more than the rest."
        case found.DesignOutOfReach(distance):
            yield (
                f"A design seems to lie about {distance:.0e} from the centres, but that is too far "
                "for a proof that starts from Y at the centres."
            )
        case found.ThroughDoubles(distance):
            yield (
                f"The centres are about {distance:.0e} from a design. They seem to have gone "
                "through doubles, which are coarser than the widths."
            )
        case found.NoDesignNear(distance, first):
            far = "far" if distance is None else f"about {distance:.0e}"
            yield f"The centres are {far} from a design: the Weyl sums are off from degree {first}."
        case found.SharpProves(epsilon):
            yield f"With --sharp, `capcover certify` proves the claim for ε ≈ {epsilon:.1e}."
        case found.EncloseAnother(degree):
            yield f"`capcover enclose --degree {degree}` makes another enclosure of this degree."
