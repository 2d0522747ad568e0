"""`certify`: every point set in the rectangles is a t_ε-design."""

from typing import Literal

from numpy.typing import ArrayLike

from capcover.approx.diagnose import first_defective_degree
from capcover.approx.newton import angles_of
from capcover.approx.transform import to_vectors
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import issue
from capcover.errors import InputError
from capcover.formats.enclosures import digits_note, read_enclosure
from capcover.formats.output import PathLike
from capcover.model import Enclosure
from capcover.progress import Progress, silent
from capcover.proofs.enclosure import Measurement
from capcover.rigorous.floats import proof_arithmetic
from capcover.theorems.facts import Facts
from capcover.theorems.verdicts import design_distance, design_distance_lower, enclosure_verdict


def certify(
    enclosure: Enclosure | PathLike | ArrayLike,
    *,
    sharp: bool = False,
    assume_existence: bool = False,
    engine: Literal["blas", "arb"] = "blas",
    progress: Progress = silent,
) -> Certificate:
    """Prove that every choice of points from the rectangles is a fundamental t_ε-design.

    `enclosure` is a file, an array of rows θ_lo θ_hi φ_lo φ_hi, or the result of `read_enclosure`.
    `sharp` also encloses the best possible ε. `assume_existence` skips the proof that an exact
    design is near, and the corollary's verdict is then "conditional" at best. An assumption that
    the centres' Weyl sums refute is not made.

    A failed proof is a certificate with the verdict "not_proved", which leaves the claim open
    unless it calls a hypothesis "false". Unusable input raises `InputError`.
    """
    require_options(engine, sharp)
    with proof_arithmetic():
        enclosure = read_enclosure(enclosure)
        degree = enclosure.degree
        measurement = Measurement(enclosure, engine, sharp, progress)
        facts = measurement.facts.published()
        refuted = design_distance_lower(degree, facts) > facts.bounds["radius"].upper
        if not (assume_existence or refuted):
            facts = _with_best_witness(enclosure, measurement) or facts
        conclusion = enclosure_verdict(degree, facts, assume_existence, sharp)

    notes = []
    if refuted:
        centres = to_vectors(angles_of([box.centre for box in enclosure.boxes]))
        notes.append(
            "No exact design lies within rad of the centres: their Weyl sums are off from "
            f"degree {first_defective_degree(centres, degree)}."
        )
    if conclusion.verdict == "not_proved" and (note := digits_note(enclosure)):
        notes.append(note)
    options: dict[str, str | bool] = {
        "engine": engine,
        "assume_existence": bool(assume_existence),
        "sharp": bool(sharp),
    }
    return issue("enclosure", enclosure, degree, options, facts, conclusion, notes)


def require_options(engine: str, sharp: bool) -> None:
    if engine not in ("blas", "arb"):
        raise InputError(f"the engine must be 'blas' or 'arb', not {engine!r}")
    if sharp and engine == "arb":
        raise InputError("the sharp ε needs the default engine")


def _with_best_witness(enclosure: Enclosure, measurement: Measurement) -> Facts | None:
    """Take Newton steps until a design is proved to be near, and if possible to be inside."""
    widths = [width for box in enclosure.boxes for width in box.half_widths]
    may_be_inside = all(width > 0 for width in (widths[2], *widths[4:]))
    best, best_rank = None, None
    for steps, measured in enumerate(measurement.with_witnesses()):
        facts = measured.published()
        distance = design_distance(enclosure.degree, facts)
        near = distance is not None and distance <= facts.bounds["radius"].upper
        rank = (near, facts.inside, distance is not None, -(distance or 0))
        if best_rank is None or rank > best_rank:
            best, best_rank = facts, rank
        if near and (facts.inside or not may_be_inside or steps >= 3):
            break
    return best
