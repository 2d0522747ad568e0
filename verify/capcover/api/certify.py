"""`certify`: every point set in the rectangles is a t_ε-design."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Literal

from numpy.typing import ArrayLike

from capcover import limits
from capcover.approx.defects import WeylSums
from capcover.approx.nearby import chords, designs_near
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.issuing import Number, decimal_option, issue_enclosure
from capcover.certificates.kinds import EnclosureClaim
from capcover.diagnosis.findings import HigherDesign
from capcover.diagnosis.rectangles import Diagnosis, of_centres
from capcover.errors import InputError, NotProvedError
from capcover.formats.read.cover import cover, covered_degree, require_radius
from capcover.formats.read.either import provable, read_either
from capcover.formats.read.enclosures import digits_note
from capcover.formats.write.output import PathLike
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress, silent
from capcover.proofs.enclosure import Measurement, published_facts, require_options
from capcover.rigorous.exact import rational
from capcover.rigorous.floats import proof_arithmetic
from capcover.theorems.existence import is_inside
from capcover.theorems.verdicts import enclosure_verdict
from capcover.words.causes import with_cause
from capcover.words.enclosure import unused_bound
from capcover.words.findings import notes

RADII = [f"{digit}e{power}" for power in range(-20, -1) for digit in range(1, 10)] + ["0.1"]
"""The radii of one significant digit that rectangles around points may have."""
MAX_ATTEMPTS = 3
"""How many radii are tried in the search for the least one."""


def certify(
    enclosure: Enclosure | PointSet | PathLike | ArrayLike,
    *,
    radius: Number | None = None,
    sharp: bool = False,
    assume_existence: bool = False,
    engine: Literal["blas", "arb"] = "blas",
    progress: Progress = silent,
) -> Certificate:
    """Prove that every choice of points from the rectangles is a fundamental t_ε-design.

    `enclosure` is a file, an array of rows θ_lo θ_hi φ_lo φ_hi, or the result of `read_enclosure`.
    It may also be (t+1)² points, whose weights are not used. They are covered with rectangles of
    this `radius`; by default, the least of one significant digit that is proved to hold a design.

    `sharp` also encloses the best possible ε. `assume_existence` skips the proof that an exact
    design is near, and the corollary's verdict is then "conditional" at best. If the centres' Weyl
    sums refute that assumption, nothing is proved from it.

    A failed proof is a certificate with the verdict "not_proved", whose notes say where and why.
    It leaves the claim open: if a hypothesis of the corollary is "false", `sharp` may still prove
    the claim. Only a "false" for the hypothesis "sharp" refutes it. Unusable input raises
    `InputError`. Points with no design nearby raise `NotProvedError`, unless `radius` is given.
    """
    require_options(engine, sharp)
    text = None if radius is None else radius_option(radius)
    prove = partial(_prove, engine=engine, sharp=sharp, assume=assume_existence, progress=progress)
    with proof_arithmetic():
        if not isinstance(data := enclosure, Enclosure | PointSet):
            data = read_either(provable(data))
        degree = degree_of(data, text)
        limits.require_room(data.origin.name, degree, limits.certify_memory(degree, engine))
        if isinstance(data, Enclosure):
            return prove(data)
        findings = of_centres(WeylSums(data.to_array()))
        if text is None:
            return _at_least_radius(data, prove, notes(findings, data.origin), progress)
        higher = [each for each in findings if isinstance(each, HigherDesign)]
        return prove(cover(data, text)).with_notes(notes(higher, data.origin))


def radius_option(radius: Number) -> str:
    require_radius(text := decimal_option(radius, "the radius"))
    return text


def degree_of(data: Enclosure | PointSet, radius: str | None) -> int:
    if isinstance(data, PointSet):
        return covered_degree(data)
    if radius is not None:
        raise InputError(
            f"{data.origin.name}: these are rectangles, and a radius is only for points; "
            "`capcover enclose --radius` makes other rectangles from their centres"
        )
    return data.degree


def _prove(
    enclosure: Enclosure, engine: str, sharp: bool, assume: bool, progress: Progress
) -> Certificate:
    measurement = Measurement(enclosure, engine, sharp, progress)
    facts = published_facts(enclosure, measurement, assume)
    certificate = issue_enclosure(enclosure, facts, engine, sharp, assume)
    failed = [name for name, s in certificate.hypotheses.items() if s in ("false", "undecided")]
    diagnosis, origin = Diagnosis(enclosure, failed, facts), enclosure.origin
    if certificate.verdict != "not_proved":
        claim, findings = claim_as(certificate, EnclosureClaim), [*diagnosis.of_existence(progress)]
        if claim.hypotheses["existence"] == "proved" and not claim.holds_design:
            findings.append(diagnosis.of_room())
        return certificate.with_notes([*unused_bound(claim), *notes(findings, origin)])

    findings = [*diagnosis.of_shape(), *diagnosis.of_existence(progress)]
    if too_few_digits := digits_note(enclosure):
        certificate = certificate.with_notes([too_few_digits, *notes(findings, origin)])
    else:
        certificate = with_cause(certificate, findings, origin)
    epsilon = None
    if not sharp:  # it is advised only if it works, so it is tried
        measurement.sharpen()
        tried = measurement.facts.published()
        epsilon = enclosure_verdict(enclosure.degree, tried, False, True).epsilon
    advice = diagnosis.advice(None if epsilon is None else float(epsilon))
    return certificate.with_notes(notes(advice, origin))


def _at_least_radius(
    points: PointSet,
    prove: Callable[[Enclosure], Certificate],
    remarks: list[str],
    progress: Progress,
) -> Certificate:
    """Try the narrowest rectangles that seem to hold a design, and wider ones after a near miss."""
    misses = []
    for enclosure in islice(_promising_covers(points, progress), MAX_ATTEMPTS):
        options = {**enclosure.origin.options, "least_radius": True}
        certificate = prove(replace(enclosure, origin=replace(enclosure.origin, options=options)))
        if claim_as(certificate, EnclosureClaim).holds_design:
            least = (
                f"The radius {options['radius']} is the least of one significant digit for which "
                "the rectangles were proved to hold an exact design."
            )
            return certificate.with_notes([least, *remarks])
        guess = f"The radius {options['radius']} is an estimate of the least that holds a design."
        misses.append(certificate.with_notes([guess, *remarks]))
        if "design_distance" not in certificate.bounds:
            break
    if misses:
        return misses[0]
    raise NotProvedError(
        f"{points.origin.name}: no design of degree {covered_degree(points)} was found within "
        f"{RADII[-1]} of these points. {' '.join([*remarks, 'With --radius'])}, `capcover certify` "
        f"tries them as they are. Read as: {points.origin.reading}"
    )


def _promising_covers(points: PointSet, progress: Progress) -> Iterator[Enclosure]:
    """Rectangles around the points that seem to hold a design, the narrowest first."""
    centres = [box.centre for box in cover(points, RADII[0]).boxes]
    designs = list(designs_near(centres, covered_degree(points), progress))
    least = min((chords(centres, design).max() for design in designs), default=math.inf)
    radii = [radius_option(radius) for radius in RADII if float(radius) >= least]
    for radius in radii:
        enclosure, reach = cover(points, radius), rational(radius) / 10**9
        wide = float(radius) > 3 * least  # only a point right on a pole can still fail the test
        if wide or any(is_inside(enclosure.boxes, design, reach) for design in designs):
            yield enclosure
